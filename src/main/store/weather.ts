import type { Span } from '../../engine/common/time.ts';
import type { Profiles } from '../../engine/series/profiles.ts';
import { profilesIn, sampleRowOf } from './samples.ts';
import { insertRow, sql, type Database } from './sql.ts';

export interface WeatherSummary {
  id: number;
  name: string;
  startMs: number;
  endMs: number;
  stepMinutes: number;
  columns: string[];
  createdMs: number;
}

type Row = Omit<WeatherSummary, 'columns'> & { columns: string };

const FIELDS = `id, name, start_ms AS startMs, end_ms AS endMs, step_minutes AS stepMinutes, columns,
  created_ms AS createdMs`;
const NEWEST_FIRST = 'ORDER BY created_ms DESC, id DESC';

const summaryOf = (row: Row): WeatherSummary => ({ ...row, columns: JSON.parse(row.columns) as string[] });

/** False if the site's newest weather file already has these values. */
export function addWeather(db: Database, siteId: number, name: string, profiles: Profiles, timeMs: number): boolean {
  const row = sampleRowOf(profiles);
  const newest = sql<{ digest: string; createdMs: number }>(
    db,
    `SELECT digest, created_ms AS createdMs FROM weather WHERE site_id = ? ${NEWEST_FIRST} LIMIT 1`,
  ).get(siteId);
  if (newest?.digest === row.digest) return false;
  insertRow(db, 'weather', { ...row, site_id: siteId, name, created_ms: Math.max(timeMs, newest?.createdMs ?? 0) });
  return true;
}

export const listWeather = (db: Database, siteId: number, limit: number): WeatherSummary[] =>
  sql<Row>(db, `SELECT ${FIELDS} FROM weather WHERE site_id = ? ${NEWEST_FIRST} LIMIT ?`)
    .all(siteId, limit)
    .map(summaryOf);

/** The files that reach into a span, newest first. */
export const readWeatherFiles = (db: Database, siteId: number, { fromMs, toMs }: Span): Profiles[] =>
  sql<Row & { samples: Buffer }>(
    db,
    `SELECT ${FIELDS}, samples FROM weather WHERE site_id = ? AND end_ms > ? AND start_ms < ? ${NEWEST_FIRST}`,
  )
    .all(siteId, fromMs, toMs)
    .map((row) => profilesIn(summaryOf(row), row.samples));
