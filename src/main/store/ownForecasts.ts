import type { Span } from '../../engine/common/time.ts';
import type { IssuedForecast } from '../../engine/forecast/dayAhead/origin.ts';
import { found, sql, unpack, type Database } from './sql.ts';

export function readIssuedForecast(db: Database, profileId: number): IssuedForecast {
  const blob = sql<Buffer | null>(db, 'SELECT as_issued FROM profiles WHERE id = ?').pluck().get(profileId);
  return unpack(found(blob ?? undefined, 'profile', profileId)) as IssuedForecast;
}

/**
 * One forecast from history for each day of a span that has any: the last that was stored before the day began, or else
 * the first. So what is learned during a day or after it changes no score.
 */
export const listOwnForecastIds = (db: Database, siteId: number, { fromMs, toMs }: Span): number[] =>
  sql<number>(
    db,
    `SELECT id FROM (
       SELECT id, start_ms, row_number() OVER (
         PARTITION BY start_ms ORDER BY CASE WHEN created_ms < start_ms THEN created_ms END DESC,
           CASE WHEN created_ms < start_ms THEN id END DESC, created_ms, id) AS place
       FROM profiles WHERE site_id = ? AND kind = 'forecast' AND start_ms >= ? AND start_ms < ? AND origin IS NOT NULL)
     WHERE place = 1 ORDER BY start_ms`,
  )
    .pluck()
    .all(siteId, fromMs, toMs);
