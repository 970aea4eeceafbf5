import type { Remembered } from '../../engine/formats/series/remembered.ts';
import type { Mapping } from '../../engine/formats/series/settings.ts';
import type { ProfileKind } from './profiles.ts';
import { sql, type Database } from './sql.ts';

const MOST_RECALLED = 200;

/** The latest used first. */
export const listSeriesMappings = (db: Database, siteId: number, kind: ProfileKind): Remembered[] =>
  sql<Record<keyof Remembered, string>>(
    db,
    'SELECT layout, stem, mapping FROM series_mappings WHERE site_id = ? AND kind = ? ORDER BY used_ms DESC LIMIT ?',
  )
    .all(siteId, kind, MOST_RECALLED)
    .map((row) => ({ ...row, mapping: JSON.parse(row.mapping) as Mapping }));

export function saveSeriesMapping(
  db: Database,
  siteId: number,
  kind: ProfileKind,
  { layout, stem, mapping }: Remembered,
  timeMs: number,
): void {
  sql(
    db,
    'INSERT OR REPLACE INTO series_mappings (site_id, kind, layout, stem, mapping, used_ms) VALUES (?, ?, ?, ?, ?, ?)',
  ).run(siteId, kind, layout, stem, JSON.stringify(mapping), timeMs);
}
