import type { Span } from '../../engine/common/time.ts';
import type { IssuedForecast } from '../../engine/forecast/dayAhead/origin.ts';
import { found, sql, unpack, type Database } from './sql.ts';

export function readIssuedForecast(db: Database, profileId: number): IssuedForecast {
  const blob = sql<Buffer | null>(db, 'SELECT as_issued FROM profiles WHERE id = ?').pluck().get(profileId);
  return unpack(found(blob ?? undefined, 'profile', profileId)) as IssuedForecast;
}

/** For each day in a span that has any, the last forecast that was made from history. Earliest day first. */
export const listOwnForecastIds = (db: Database, siteId: number, { fromMs, toMs }: Span): number[] =>
  sql<number>(
    db,
    `SELECT max(id) FROM profiles
     WHERE site_id = ? AND kind = 'forecast' AND start_ms >= ? AND start_ms < ? AND origin IS NOT NULL
     GROUP BY start_ms ORDER BY start_ms`,
  )
    .pluck()
    .all(siteId, fromMs, toMs);
