import type { Text } from '../../engine/common/text.ts';
import type { StepMinutes } from '../../engine/dispatch/problem.ts';
import type { Schedule, Status } from '../../engine/dispatch/schedule.ts';
import type { ForecastOrigin } from '../../engine/forecast/dayAhead/origin.ts';
import { found, insertRow, sql, type Database } from './sql.ts';
import { SCHEDULES_WITH_INPUTS, STALE_BITS, staleReasonsOf, type StaleReason } from './staleness.ts';

/** A `revision` is an operator's change to another schedule; a `correction` comes from the live cycle. */
export type ScheduleKind = 'plan' | 'revision' | 'correction' | 'rerun';
export type ScheduleState = 'proposed' | 'active' | 'rejected' | 'superseded';

/** What takes effect when nobody has approved a plan by midnight. */
export type Fallback = 'proposal' | 'hold';

export interface ApprovalDecision {
  verdict: 'approved' | 'rejected';
  /** Null when the console decided on its own. */
  operator: string | null;
  note: string;
  timeMs: number;
  fallback?: Fallback;
}

export interface ScheduleSummary {
  id: number;
  siteId: number;
  siteName: string;
  siteVersionId: number;
  siteVersion: number;
  currency: string;
  forecastId: number;
  forecastName: string;
  /** Only where the forecast was made from the site's history. */
  forecastOrigin?: ForecastOrigin;
  /** Made from an invented forecast. */
  isSynthetic: boolean;
  parentId: number | null;
  day: string;
  /** Counts from 1 for each site and day. */
  version: number;
  kind: ScheduleKind;
  state: ScheduleState;
  status: Status;
  solver: Schedule['solver'];
  stepMinutes: StepMinutes;
  /** The span that was solved, which `cost`, `objective` and `gap` refer to. */
  startMs: number;
  endMs: number;
  cost: number;
  objective: number;
  gap: number | null;
  /** Of the whole day, with the periods kept from the parent. */
  dayCost: number;
  cause: Text | null;
  createdMs: number;
  decision: ApprovalDecision | null;
  /** Empty while its inputs are current. */
  staleReasons: StaleReason[];
}

type Row = Omit<ScheduleSummary, 'cause' | 'decision' | 'forecastOrigin' | 'staleReasons'> &
  Record<'cause' | 'decision' | 'forecastOrigin', string | null> & { staleReasons: number };

const SUMMARIES = `
  SELECT s.id, s.site_id AS siteId, v.name AS siteName, v.id AS siteVersionId, v.version AS siteVersion, v.currency,
    p.id AS forecastId, p.name AS forecastName, p.is_synthetic AS isSynthetic, s.parent_id AS parentId, s.day, s.version,
    s.kind, s.state, s.status, s.solver, s.step_minutes AS stepMinutes, s.start_ms AS startMs, s.end_ms AS endMs,
    s.cost, s.objective, s.gap, s.day_cost AS dayCost, s.cause, s.created_ms AS createdMs,
    p.origin AS forecastOrigin,
    (SELECT json_patch(json_object('verdict', verdict, 'operator', operator, 'note', note, 'timeMs', time_ms),
        json_object('fallback', fallback))
      FROM decisions WHERE schedule_id = s.id) AS decision,
    ${STALE_BITS} AS staleReasons
  FROM ${SCHEDULES_WITH_INPUTS}`;

const summaryOf = ({ forecastOrigin, ...row }: Row): ScheduleSummary => ({
  ...row,
  ...(forecastOrigin && { forecastOrigin: JSON.parse(forecastOrigin) as ForecastOrigin }),
  isSynthetic: Boolean(row.isSynthetic),
  cause: JSON.parse(row.cause ?? 'null') as Text | null,
  decision: JSON.parse(row.decision ?? 'null') as ApprovalDecision | null,
  staleReasons: staleReasonsOf(row.staleReasons),
});

const select = (db: Database, clauses: string, ...values: unknown[]): ScheduleSummary[] =>
  sql<Row>(db, `${SUMMARIES} ${clauses}`)
    .all(...values)
    .map(summaryOf);

export const readScheduleSummary = (db: Database, id: number): ScheduleSummary =>
  found(select(db, 'WHERE s.id = ?', id).at(0), 'schedule', id);

export const activeScheduleOn = (db: Database, siteId: number, day: string): ScheduleSummary | undefined =>
  select(db, "WHERE s.site_id = ? AND s.day = ? AND s.state = 'active'", siteId, day).at(0);

export const activeIdOn = (db: Database, siteId: number, day: string): number | undefined =>
  sql<number>(db, "SELECT id FROM schedules WHERE site_id = ? AND day = ? AND state = 'active'")
    .pluck()
    .get(siteId, day);

/** Every version of the days from `fromDay` to `toDay`, oldest first. */
export const listSchedules = (db: Database, siteId: number, fromDay: string, toDay = fromDay): ScheduleSummary[] =>
  select(db, 'WHERE s.site_id = ? AND s.day BETWEEN ? AND ? ORDER BY s.day, s.version', siteId, fromDay, toDay);

export const listWaitingCorrections = (
  db: Database,
  siteId: number,
  fromDay: string,
  toDay: string,
): ScheduleSummary[] =>
  select(
    db,
    `WHERE s.id IN (SELECT id FROM schedules INDEXED BY proposed_schedules
       WHERE site_id = ? AND state = 'proposed' AND day BETWEEN ? AND ? AND kind = 'correction')
     ORDER BY s.day, s.version`,
    siteId,
    fromDay,
    toDay,
  );

export const newestWaiting = (db: Database, siteId: number, day: string): ScheduleSummary | undefined =>
  listSchedules(db, siteId, day).findLast(({ state }) => state === 'proposed');

/** The schedules of a day that were ever approved, and when, oldest first. */
export const listApprovals = (db: Database, siteId: number, day: string): { id: number; timeMs: number }[] =>
  sql<{ id: number; timeMs: number }>(
    db,
    `SELECT s.id, d.time_ms AS timeMs FROM schedules s JOIN decisions d ON d.schedule_id = s.id
     WHERE s.site_id = ? AND s.day = ? AND d.verdict = 'approved' ORDER BY s.state = 'active', d.id`,
  ).all(siteId, day);

/** Those that wait for a decision, latest day and newest version first. */
export const listProposals = (db: Database, siteId: number, fromDay: string, limit: number): ScheduleSummary[] =>
  select(
    db,
    `WHERE s.id IN (SELECT id FROM schedules INDEXED BY proposed_schedules
       WHERE site_id = ? AND state = 'proposed' AND day >= ? ORDER BY day DESC, version DESC LIMIT ?)
     ORDER BY s.day DESC, s.version DESC`,
    siteId,
    fromDay,
    limit,
  );

/** The days up to `toDay` that have a schedule, latest first. */
export const listPlannedDays = (db: Database, siteId: number, toDay: string, limit: number): string[] =>
  sql<string>(db, 'SELECT DISTINCT day FROM schedules WHERE site_id = ? AND day <= ? ORDER BY day DESC LIMIT ?')
    .pluck()
    .all(siteId, toDay, limit);

export function setScheduleState(db: Database, id: number, state: ScheduleState): void {
  sql(db, 'UPDATE schedules SET state = ? WHERE id = ?').run(state, id);
}

export function addDecision(db: Database, scheduleId: number, { timeMs, ...decision }: ApprovalDecision): void {
  insertRow(db, 'decisions', { schedule_id: scheduleId, ...decision, time_ms: timeMs });
}
