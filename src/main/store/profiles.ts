import { randomUUID } from 'node:crypto';
import { addDays, dayOf, daySpan, MINUTE_MS, type Span } from '../../engine/common/time.ts';
import type { ForecastOrigin, IssuedForecast } from '../../engine/forecast/dayAhead/origin.ts';
import { endMsOf, type Profiles } from '../../engine/series/profiles.ts';
import { bytesOf, profilesIn, sampleRowOf } from './samples.ts';
import { digestOf, found, insertRow, pack, sql, type Database } from './sql.ts';

export type ProfileKind = 'forecast' | 'actuals';

export interface ProfileSummary {
  id: number;
  siteId: number;
  kind: ProfileKind;
  name: string;
  isSynthetic: boolean;
  startMs: number;
  endMs: number;
  stepMinutes: number;
  columns: string[];
  createdMs: number;
  /** Only for a forecast that was made here, from the site's history. */
  origin?: ForecastOrigin;
}

export interface NewProfiles extends Pick<ProfileSummary, 'siteId' | 'kind' | 'name'> {
  profiles: Profiles;
  isSynthetic?: boolean;
  own?: { origin: ForecastOrigin; issued: IssuedForecast };
}

type SummaryRow = Omit<ProfileSummary, 'columns' | 'origin'> & { columns: string; origin: string | null };

const SUMMARIES = `
  SELECT id, site_id AS siteId, kind, name, is_synthetic AS isSynthetic, start_ms AS startMs, end_ms AS endMs,
    step_minutes AS stepMinutes, columns, created_ms AS createdMs, origin
  FROM profiles`;

const summaryOf = ({ origin, ...row }: SummaryRow): ProfileSummary => ({
  ...row,
  isSynthetic: Boolean(row.isSynthetic),
  columns: JSON.parse(row.columns) as string[],
  ...(origin && { origin: JSON.parse(origin) as ForecastOrigin }),
});

export const readProfileSummary = (db: Database, profileId: number): ProfileSummary =>
  summaryOf(found(sql<SummaryRow>(db, `${SUMMARIES} WHERE id = ?`).get(profileId), 'profile', profileId));

/** Those that came from files, newest first; with `day`, only those that hold all of it. */
export function listProfiles(
  db: Database,
  query: { siteId: number; kind: ProfileKind; day?: string; limit: number },
): ProfileSummary[] {
  const filter = query.day
    ? 'id IN (SELECT profile_id FROM profile_days WHERE site_id = @siteId AND kind = @kind AND day = @day)'
    : 'site_id = @siteId AND kind = @kind';
  return sql<SummaryRow>(
    db,
    `${SUMMARIES} WHERE ${filter} AND NOT is_synthetic AND origin IS NULL
     ORDER BY created_ms DESC, id DESC LIMIT @limit`,
  )
    .all(query)
    .map(summaryOf);
}

/** The imported actuals that reach into a span, newest first. */
export const listActualsBetween = (
  db: Database,
  siteId: number,
  { fromMs, toMs }: Span,
): { id: number; endMs: number; digest: string }[] =>
  sql<ReturnType<typeof listActualsBetween>[number]>(
    db,
    `SELECT id, end_ms AS endMs, digest FROM profiles
     WHERE site_id = ? AND kind = 'actuals' AND NOT is_synthetic AND end_ms > ? AND start_ms < ?
     ORDER BY created_ms DESC, id DESC`,
  ).all(siteId, fromMs, toMs);

export const readProfiles = (db: Database, profileId: number): Profiles =>
  profilesIn(
    readProfileSummary(db, profileId),
    sql<Buffer>(db, 'SELECT samples FROM profiles WHERE id = ?').pluck().get(profileId) as Buffer,
  );

/** The series that span a day, newest first, and any real one before a synthetic one. */
export const profileIdsOn = (db: Database, siteId: number, kind: ProfileKind, day: string): number[] =>
  sql<number>(
    db,
    `SELECT p.id FROM profile_days d JOIN profiles p ON p.id = d.profile_id
     WHERE d.site_id = ? AND d.kind = ? AND d.day = ? ORDER BY p.is_synthetic, p.created_ms DESC, p.id DESC`,
  )
    .pluck()
    .all(siteId, kind, day);

/** The series in force on a day. */
export const profileIdOn = (db: Database, siteId: number, kind: ProfileKind, day: string): number | undefined =>
  profileIdsOn(db, siteId, kind, day).at(0);

/** The whole days from the first to the last that a series spans. */
export function wholeDaysOf({ startMs, endMs }: Pick<ProfileSummary, 'startMs' | 'endMs'>, timeZone: string): string[] {
  const days: string[] = [];
  const afterLast = dayOf(endMs, timeZone);
  for (let day = addDays(dayOf(startMs - 1, timeZone), 1); day < afterLast; day = addDays(day, 1)) days.push(day);
  return days;
}

function digestsByDay(profiles: Profiles, timeZone: string): Map<string, string> {
  const { startMs, stepMinutes, columns } = profiles;
  const names = Object.keys(columns).sort();
  const indexOf = (timeMs: number): number => (timeMs - startMs) / (stepMinutes * MINUTE_MS);
  const digests = new Map<string, string>();
  for (const day of wholeDaysOf({ startMs, endMs: endMsOf(profiles) }, timeZone)) {
    const span = daySpan(day, timeZone);
    const [from, to] = [Math.floor(indexOf(span.fromMs)), Math.ceil(indexOf(span.toMs))];
    const samples = names.map((name) => columns[name].subarray(from, to));
    if (samples.some((values) => values.some(Number.isFinite)))
      digests.set(day, digestOf(JSON.stringify(names), ...samples.map(bytesOf)));
  }
  return digests;
}

function indexDays(db: Database, profileId: number, digests: Map<string, string>): void {
  const { siteId, kind } = readProfileSummary(db, profileId);
  for (const [day, digest] of digests)
    insertRow(db, 'profile_days', { site_id: siteId, kind, day, profile_id: profileId, digest });
}

/** For a site whose time zone has changed, which moves its midnights. */
export function reindexProfileDays(db: Database, siteId: number, timeZone: string): void {
  sql(db, 'DELETE FROM profile_days WHERE site_id = ?').run(siteId);
  for (const id of sql<number>(db, 'SELECT id FROM profiles WHERE site_id = ?').pluck().all(siteId))
    indexDays(db, id, digestsByDay(readProfiles(db, id), timeZone));
}

/** The same series given again is stored once, unless another has taken its place since. */
export function addProfiles(
  db: Database,
  { siteId, kind, name, profiles, isSynthetic = false, own }: NewProfiles,
  timeZone: string,
  timeMs: number,
): { id: number; isNew: boolean } {
  const row = sampleRowOf(profiles);
  const origin = own ? JSON.stringify(own.origin) : null;
  const twinId = sql<number | null>(
    db,
    'SELECT max(id) FROM profiles WHERE site_id = ? AND kind = ? AND digest = ? AND is_synthetic = ? AND origin IS ?',
  )
    .pluck()
    .get(siteId, kind, row.digest, Number(isSynthetic), origin);
  if (twinId && (isSynthetic || !isOvertaken(db, twinId))) return { id: twinId, isNew: false };
  const newestMs = sql<number | null>(db, 'SELECT max(created_ms) FROM profiles WHERE site_id = ? AND kind = ?')
    .pluck()
    .get(siteId, kind);
  const id = insertRow(db, 'profiles', {
    uid: randomUUID(),
    site_id: siteId,
    kind,
    name,
    is_synthetic: isSynthetic,
    ...row,
    // What is stored now is the newest, even if the clock was set back.
    created_ms: Math.max(timeMs, newestMs ?? 0),
    origin,
    as_issued: own && pack(own.issued),
  });
  indexDays(db, id, digestsByDay(profiles, timeZone));
  return { id, isNew: true };
}

const isOvertaken = (db: Database, profileId: number): boolean =>
  sql(
    db,
    `SELECT 1 FROM profiles own JOIN profiles later ON later.site_id = own.site_id AND later.kind = own.kind
     WHERE own.id = ? AND (later.created_ms, later.id) > (own.created_ms, own.id) AND NOT later.is_synthetic
       AND later.start_ms < own.end_ms AND later.end_ms > own.start_ms`,
  ).get(profileId) !== undefined;
