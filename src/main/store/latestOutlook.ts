import { sql, type Database } from './sql.ts';

/** The newest next-hour forecast of each profile column, for each quarter-hour from `fromMs`, as known at `nowMs`. */
export function latestOutlook(
  db: Database,
  siteId: number,
  fromMs: number,
  nowMs: number,
): Map<number, Map<string, number>> {
  const rows = sql<{ timeMs: number; name: string; value: number }>(
    db,
    `SELECT time_ms AS timeMs, name, value FROM issued_forecasts
     WHERE site_id = ? AND time_ms >= ? AND issued_ms <= ? ORDER BY time_ms, issued_ms`,
  ).all(siteId, fromMs, nowMs);
  const byTime = Map.groupBy(rows, ({ timeMs }) => timeMs);
  return new Map(
    [...byTime].map(([timeMs, values]) => [timeMs, new Map(values.map(({ name, value }) => [name, value]))]),
  );
}
