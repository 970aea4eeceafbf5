/** A site's latest arrivals, one row each. There are never many, except just after an upgrade. */
import type { Channel, Measurement } from '../../../engine/measurements/measurement.ts';
import { sql, type Database } from '../sql.ts';

const FIELDS = 'quantity, name, span_ms AS spanMs, value, source, quality, received_ms AS receivedMs';
const ROWS = `SELECT time_ms AS timeMs, ${FIELDS} FROM measurements WHERE site_id = ?`;
const IN_ORDER = 'ORDER BY time_ms, quantity, name';

export function saveRows(db: Database, siteId: number, values: Measurement[]): void {
  const save = sql(
    db,
    `INSERT OR REPLACE INTO measurements (time_ms, site_id, quantity, name, span_ms, value, source, quality, received_ms)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
  );
  for (const { timeMs, quantity, name, spanMs, value, source, quality, receivedMs } of values)
    save.run(timeMs, siteId, quantity, name, spanMs, value, source, quality, receivedMs);
}

export const readRows = (
  db: Database,
  siteId: number,
  fromMs: number,
  toMs: number,
  quantities?: string[],
): Measurement[] =>
  sql<Measurement>(
    db,
    `${ROWS} AND time_ms >= ? AND time_ms < ?
       AND (@quantities IS NULL OR quantity IN (SELECT value FROM json_each(@quantities))) ${IN_ORDER}`,
  ).all(siteId, fromMs, toMs, { quantities: quantities ? JSON.stringify(quantities) : null });

export const findRow = (
  db: Database,
  siteId: number,
  { timeMs, quantity, name }: Measurement,
): Measurement | undefined =>
  sql<Measurement>(db, `${ROWS} AND time_ms = ? AND quantity = ? AND name = ?`).get(siteId, timeMs, quantity, name);

export const rowChannels = (db: Database, siteId: number): Channel[] =>
  sql<Channel>(db, 'SELECT DISTINCT quantity, name FROM measurements WHERE site_id = ?').all(siteId);

/** The distinct times in [fromMs, toMs] of the rows of every site. */
export const rowTimesBetween = (db: Database, fromMs: number, toMs: number): number[] =>
  sql<number>(
    db,
    'SELECT DISTINCT time_ms FROM measurements WHERE site_id IN (SELECT id FROM sites) AND time_ms BETWEEN ? AND ?',
  )
    .pluck()
    .all(fromMs, toMs);

/** The time of the row that comes after `skipped` others from `fromMs` on. */
export const rowTimeAfter = (db: Database, siteId: number, fromMs: number, skipped: number): number | undefined =>
  sql<number>(
    db,
    'SELECT time_ms FROM measurements WHERE site_id = ? AND time_ms >= ? ORDER BY time_ms LIMIT 1 OFFSET ?',
  )
    .pluck()
    .get(siteId, fromMs, skipped);

/** Each channel's newest in [fromMs, toMs]. */
export const newestRows = (
  db: Database,
  siteId: number,
  fromMs: number,
  toMs: number,
  withFlagged: boolean,
): Measurement[] =>
  sql<Measurement>(
    db,
    `SELECT max(time_ms) AS timeMs, ${FIELDS} FROM measurements
     WHERE site_id = ? AND time_ms BETWEEN ? AND ? AND (quality = 'good' OR ?) GROUP BY quantity, name`,
  ).all(siteId, fromMs, toMs, Number(withFlagged));

export const lastGoodRow = (db: Database, siteId: number, fromMs: number, toMs: number): Measurement | undefined =>
  sql<Measurement>(
    db,
    `${ROWS} AND time_ms BETWEEN ? AND ? AND quality = 'good' ORDER BY time_ms DESC, quantity DESC, name DESC LIMIT 1`,
  ).get(siteId, fromMs, toMs);

/** Removes and returns the oldest. */
export function takeRows(db: Database, siteId: number, limit: number): Measurement[] {
  const rows = sql<Measurement>(db, `${ROWS} ${IN_ORDER} LIMIT ?`).all(siteId, limit);
  const last = rows.at(-1);
  if (last)
    sql(db, 'DELETE FROM measurements WHERE site_id = ? AND (time_ms, quantity, name) <= (?, ?, ?)').run(
      siteId,
      last.timeMs,
      last.quantity,
      last.name,
    );
  return rows;
}
