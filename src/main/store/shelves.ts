import type { AlarmCondition } from '../../engine/alarms/condition.ts';
import { insertRow, sql, type Database } from './sql.ts';

/** Sets aside every episode of a cause, until a time or until one is more urgent than `priority`. */
export interface Shelf {
  siteId: number;
  cause: string;
  alarmId: number;
  priority: AlarmCondition['priority'];
  operator: string;
  reason: string;
  untilMs: number;
}

const SHELVES = `
  SELECT site_id AS siteId, cause, alarm_id AS alarmId, priority, operator, reason, until_ms AS untilMs
  FROM alarm_shelves`;

export const listShelves = (db: Database, siteId: number): Shelf[] =>
  sql<Shelf>(db, `${SHELVES} WHERE site_id = ? ORDER BY until_ms`).all(siteId);

export const listExpiredShelves = (db: Database, nowMs: number): Shelf[] =>
  sql<Shelf>(db, `${SHELVES} WHERE until_ms <= ?`).all(nowMs);

export const findShelf = (db: Database, siteId: number, cause: string): Shelf | undefined =>
  sql<Shelf>(db, `${SHELVES} WHERE site_id = ? AND cause = ?`).get(siteId, cause);

export function removeShelf(db: Database, { siteId, cause }: Shelf): void {
  sql(db, 'DELETE FROM alarm_shelves WHERE site_id = ? AND cause = ?').run(siteId, cause);
}

/** It takes the place of any shelf of the same cause. */
export function saveShelf(db: Database, shelf: Shelf): void {
  const { siteId, alarmId, untilMs, ...rest } = shelf;
  removeShelf(db, shelf);
  insertRow(db, 'alarm_shelves', { site_id: siteId, alarm_id: alarmId, until_ms: untilMs, ...rest });
}
