import { causeOf, worstOf, type RatedCondition } from '../../engine/alarms/episodes.ts';
import { DAY_MS, type Span } from '../../engine/common/time.ts';
import { listShelves, type Shelf } from './shelves.ts';
import { found, insertRow, sql, type Database } from './sql.ts';

/**
 * Why a record ended although its cause was not seen to go: it became more urgent once acknowledged, and goes on as a
 * new record, or the readings stopped.
 */
export type Ending = 'escalated' | 'unmeasured';

/** One episode. It is open until it has both cleared and been acknowledged. Once cleared it reads as at its worst. */
export interface Alarm extends RatedCondition {
  id: number;
  siteId: number;
  raisedMs: number;
  clearedMs: number | null;
  ending: Ending | null;
  /** How much of its time fell in gaps in operation. */
  unwatchedMs: number;
  /** Of a standing alarm that has eased. */
  worst: RatedCondition | null;
  acknowledgedMs: number | null;
  acknowledgedBy: string | null;
  note: string | null;
  shelved: Pick<Shelf, 'untilMs' | 'operator' | 'reason'> | null;
}

type Row = Omit<Alarm, keyof RatedCondition | 'worst' | 'shelved'> & {
  key: string;
  condition: string;
  worst: string | null;
};

/** Bounds a search by the time of clearing, which has no index. */
const LONGEST_EPISODE_MS = 7 * DAY_MS;

// An episode that was read from a late file rests on that file's rows, whether or not anything was running.
const ALARMS = `
  SELECT id, site_id AS siteId, key, condition, worst, raised_ms AS raisedMs, cleared_ms AS clearedMs, ending,
    acknowledged_ms AS acknowledgedMs, acknowledged_by AS acknowledgedBy, note,
    (SELECT total(min(to_ms, coalesce(cleared_ms, to_ms)) - max(from_ms, raised_ms)) FROM operation_gaps
     WHERE key NOT LIKE 'past:%' AND to_ms > raised_ms AND from_ms < coalesce(cleared_ms, to_ms)) AS unwatchedMs
  FROM alarms`;

function select(db: Database, clauses: string, ...values: unknown[]): Alarm[] {
  const rows = sql<Row>(db, `${ALARMS} ${clauses}`).all(...values);
  // Every query is of one site.
  const shelves = rows.length ? listShelves(db, rows[0].siteId) : [];
  return rows.map(({ condition, worst, ...row }) => {
    const isOpen = row.clearedMs === null || row.acknowledgedMs === null;
    const shelf = isOpen ? shelves.find(({ cause }) => cause === causeOf(row)) : undefined;
    return {
      ...(JSON.parse(condition) as RatedCondition),
      ...row,
      worst: worst === null ? null : { ...(JSON.parse(worst) as RatedCondition), key: row.key },
      shelved: shelf ? { untilMs: shelf.untilMs, operator: shelf.operator, reason: shelf.reason } : null,
    };
  });
}

export const readAlarm = (db: Database, id: number): Alarm => found(select(db, 'WHERE id = ?', id).at(0), 'alarm', id);

/** Those whose cause is still there. */
export const listStandingAlarms = (db: Database, siteId: number): Alarm[] =>
  select(db, 'INDEXED BY one_standing_alarm WHERE site_id = ? AND cleared_ms IS NULL', siteId);

export const findStandingAlarm = (db: Database, siteId: number, key: string): Alarm | undefined =>
  select(db, 'INDEXED BY one_standing_alarm WHERE site_id = ? AND key = ? AND cleared_ms IS NULL', siteId, key).at(0);

export const listOpenAlarms = (db: Database, siteId: number): Alarm[] =>
  select(db, 'INDEXED BY open_alarms WHERE site_id = ? AND (cleared_ms IS NULL OR acknowledged_ms IS NULL)', siteId);

/** The worst that ended for want of readings, from an instant on. */
export function findUnmeasuredAlarm(db: Database, siteId: number, sinceMs: number): Alarm | undefined {
  const raised = 'INDEXED BY alarms_by_time WHERE site_id = ? AND raised_ms >= ?';
  const ended = select(
    db,
    `${raised} AND ending = 'unmeasured' AND cleared_ms >= ?`,
    siteId,
    sinceMs - LONGEST_EPISODE_MS,
    sinceMs,
  );
  return ended.length ? worstOf(ended) : undefined;
}

/** Those raised in a span, newest first. */
export const listAlarms = (db: Database, siteId: number, { fromMs, toMs }: Span, limit: number): Alarm[] =>
  select(
    db,
    'WHERE site_id = ? AND raised_ms >= ? AND raised_ms < ? ORDER BY raised_ms DESC, id DESC LIMIT ?',
    siteId,
    fromMs,
    toMs,
    limit,
  );

/** Those raised before an instant that then stood or waited to be acknowledged, oldest first. */
export const listAlarmsOpenAt = (db: Database, siteId: number, timeMs: number): Alarm[] =>
  select(
    db,
    `WHERE site_id = @siteId AND raised_ms < @timeMs
       AND (coalesce(cleared_ms, @timeMs) >= @timeMs OR coalesce(acknowledged_ms, @timeMs) >= @timeMs)
     ORDER BY raised_ms, id`,
    { siteId, timeMs },
  );

const jsonOf = (condition: RatedCondition): string => JSON.stringify({ ...condition, key: undefined });

export const addAlarm = (db: Database, siteId: number, condition: RatedCondition, timeMs: number): number =>
  insertRow(db, 'alarms', { site_id: siteId, key: condition.key, condition: jsonOf(condition), raised_ms: timeMs });

/** As it was last stored, without the record around it. */
export function readCondition(db: Database, { id, key }: Alarm): RatedCondition {
  const json = sql<string>(db, 'SELECT condition FROM alarms WHERE id = ?').pluck().get(id);
  return { ...(JSON.parse(found(json, 'alarm', id)) as RatedCondition), key };
}

export function restateAlarm(db: Database, id: number, condition: RatedCondition, worst: RatedCondition | null): void {
  const update = sql(db, 'UPDATE alarms SET condition = ?, worst = ? WHERE id = ?');
  update.run(jsonOf(condition), worst && jsonOf(worst), id);
}

export function markAlarmCleared(db: Database, id: number, timeMs: number, ending: Ending | null): void {
  sql(
    db,
    'UPDATE alarms SET cleared_ms = ?, ending = ?, condition = coalesce(worst, condition), worst = NULL WHERE id = ?',
  ).run(timeMs, ending, id);
}

export function markAlarmAcknowledged(db: Database, id: number, operator: string, note: string, timeMs: number): void {
  const update = sql(db, 'UPDATE alarms SET acknowledged_ms = ?, acknowledged_by = ?, note = ? WHERE id = ?');
  update.run(timeMs, operator, note, id);
}
