import type { Text } from '../../engine/common/text.ts';
import type { StartState } from '../../engine/dispatch/problem.ts';
import type { Decision } from '../../engine/realtime/decision.ts';
import { insertRow, sql, type Database } from './sql.ts';

export interface LiveRun {
  kind: 'plan' | 'cycle' | 'forced';
  key: string;
  timeMs: number;
  outcome: Decision['outcome'] | 'planned' | 'noPlan';
  deviation: number | null;
  summary: Text;
  scheduleId: number | null;
  createdMs: number;
}

export interface WatchedFile {
  name: string;
  size: number;
  modifiedMs: number;
  outcome: 'measurements' | 'forecast' | 'rejected';
  summary: Text;
  openRowMs: number | null;
  takenMs: number;
}

type Stored<Row> = Omit<Row, 'summary'> & { summary: string };

const withSummary = <Row extends { summary: string }>(row: Row): Omit<Row, 'summary'> & { summary: Text } => ({
  ...row,
  summary: JSON.parse(row.summary) as Text,
});

export function addRun(db: Database, siteId: number, run: LiveRun): void {
  insertRow(db, 'live_runs', {
    site_id: siteId,
    kind: run.kind,
    key: run.key,
    time_ms: run.timeMs,
    outcome: run.outcome,
    deviation: run.deviation,
    summary: JSON.stringify(run.summary),
    schedule_id: run.scheduleId,
    created_ms: run.createdMs,
  });
}

export const hasRun = (db: Database, siteId: number, kind: 'plan' | 'cycle', key: string): boolean =>
  sql(db, "SELECT 1 FROM live_runs WHERE site_id = ? AND kind = ? AND key = ? AND kind <> 'forced'").get(
    siteId,
    kind,
    key,
  ) !== undefined;

/** Newest first. */
export const listRuns = (db: Database, siteId: number, limit: number): LiveRun[] =>
  sql<Stored<LiveRun>>(
    db,
    `SELECT kind, key, time_ms AS timeMs, outcome, deviation, summary, schedule_id AS scheduleId, created_ms AS createdMs
     FROM live_runs INDEXED BY live_runs_by_site WHERE site_id = ? ORDER BY id DESC LIMIT ?`,
  )
    .all(siteId, limit)
    .map(withSummary);

export function readDayStart(db: Database, siteId: number, day: string): StartState | undefined {
  const source = 'SELECT state FROM day_start_states WHERE site_id = ? AND day = ?';
  const row = sql<{ state: string }>(db, source).get(siteId, day);
  return row && (JSON.parse(row.state) as StartState);
}

export function saveDayStart(db: Database, siteId: number, day: string, state: StartState): void {
  sql(db, 'INSERT OR IGNORE INTO day_start_states VALUES (?, ?, ?)').run(siteId, day, JSON.stringify(state));
}

/** Whether any day from `fromDay` up to, but not including, `toDay` was run live or has an active plan. */
export const wasOperatedBetween = (db: Database, siteId: number, fromDay: string, toDay: string): boolean =>
  sql(
    db,
    `SELECT 1 FROM day_start_states WHERE site_id = @siteId AND day >= @fromDay AND day < @toDay
     UNION ALL SELECT 1 FROM schedules WHERE site_id = @siteId AND day >= @fromDay AND day < @toDay AND state = 'active'`,
  ).get({ siteId, fromDay, toDay }) !== undefined;

const WATCHED_FILES = `SELECT name, size, modified_ms AS modifiedMs, outcome, summary, open_row_ms AS openRowMs,
  taken_ms AS takenMs FROM watched_files WHERE site_id = ?`;

export function saveWatchedFile(db: Database, siteId: number, file: WatchedFile): void {
  sql(
    db,
    `INSERT OR REPLACE INTO watched_files (site_id, name, size, modified_ms, outcome, summary, open_row_ms, taken_ms)
     VALUES (?, @name, @size, @modifiedMs, @outcome, @summary, @openRowMs, @takenMs)`,
  ).run(siteId, { ...file, summary: JSON.stringify(file.summary) });
}

export function findWatchedFile(db: Database, siteId: number, name: string): WatchedFile | undefined {
  const row = sql<Stored<WatchedFile>>(db, `${WATCHED_FILES} AND name = ?`).get(siteId, name);
  return row && withSummary(row);
}

/** Newest first. */
export const listWatchedFiles = (db: Database, siteId: number, limit: number): WatchedFile[] =>
  sql<Stored<WatchedFile>>(db, `${WATCHED_FILES} ORDER BY id DESC LIMIT ?`).all(siteId, limit).map(withSummary);

interface OutboxWrite {
  scheduleId: number;
  path: string;
  writtenMs: number;
}

export function saveOutboxWrite(db: Database, { scheduleId, path, writtenMs }: OutboxWrite): void {
  sql(db, 'INSERT OR REPLACE INTO outbox_writes VALUES (?, ?, ?)').run(scheduleId, path, writtenMs);
}

/** The active schedules from a day on, and where each was last written. */
export const outboxWritesFrom = (
  db: Database,
  siteId: number,
  day: string,
): { scheduleId: number; day: string; version: number; path: string | null; writtenMs: number | null }[] =>
  sql<ReturnType<typeof outboxWritesFrom>[number]>(
    db,
    `SELECT id AS scheduleId, day, version, path, written_ms AS writtenMs
     FROM schedules LEFT JOIN outbox_writes ON schedule_id = id
     WHERE site_id = ? AND day >= ? AND state = 'active' ORDER BY day`,
  ).all(siteId, day);
