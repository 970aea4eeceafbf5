import { dayOf, daySpanAt } from '../../../engine/common/time.ts';
import { reindexProfileDays } from '../profiles.ts';
import { addSiteVersion, currentSiteVersion, listSites, readSiteSummary, type Authorship } from '../sites.ts';
import { sql, type Database } from '../sql.ts';
import { mergeSchedules } from './mergeSchedules.ts';
import { copyRow, idOf, mapRows, rowsOf, type IdMap } from './rows.ts';

export interface Merged {
  siteId: number;
  siteName: string;
  isNewSite: boolean;
  added: Record<'siteVersions' | 'profiles' | 'schedules', number>;
  /** The site was edited on both sides, and the version here stays current. */
  keptLocalSite: boolean;
}

interface Keyed {
  id: number;
  uid: string;
  digest: string;
}

/** Adds what `file` holds and `db` lacks, and changes no record that is here. Call it in a transaction. */
export function mergeTransfer(db: Database, file: Database, by: Authorship): Merged {
  const [incoming] = listSites(file);
  const knownId = findSite(db, file);
  const zoneBefore = knownId && readSiteSummary(db, knownId).timeZone;
  const siteId = knownId ?? copyRow(db, 'sites', { ...rowsOf(file, 'sites')[0], auto_apply: 0, is_archived: 0 });
  const { versions, keptLocalSite } = mergeVersions(db, file, siteId, knownId === undefined, by);
  const { name, timeZone } = readSiteSummary(db, siteId);
  const profiles = mergeProfiles(db, file, siteId);
  mergeWeather(db, file, siteId);
  mergeOutages(db, file, siteId, knownId === undefined ? Infinity : daySpanAt(by.timeMs, timeZone).fromMs);
  const zonesDiffer = timeZone !== incoming.timeZone || timeZone !== (zoneBefore ?? timeZone);
  if (zonesDiffer) reindexProfileDays(db, siteId, timeZone);
  const schedules = mergeSchedules(db, file, { siteId, versions, profiles, today: dayOf(by.timeMs, timeZone), by });
  const added = {
    siteVersions: versions.addedIds.length,
    profiles: profiles.addedIds.length,
    schedules: schedules.addedIds.length,
  };
  return { siteId, siteName: name, isNewSite: knownId === undefined, added, keptLocalSite };
}

/** The same site, or failing that one that once read exactly alike, as when both sides opened the same site file. */
function findSite(db: Database, file: Database): number | undefined {
  const first = (from: string, query: string): number | undefined =>
    sql<string>(file, from)
      .pluck()
      .all()
      .reduce<number | undefined>((found, key) => found ?? idOf(db, query, key), undefined);
  return (
    first('SELECT uid FROM sites', 'SELECT id FROM sites WHERE uid = ?') ??
    first('SELECT uid FROM schedules', 'SELECT site_id FROM schedules WHERE uid = ?') ??
    first('SELECT uid FROM profiles', 'SELECT site_id FROM profiles WHERE uid = ?') ??
    first('SELECT uid FROM site_versions', 'SELECT site_id FROM site_versions WHERE uid = ?') ??
    first(
      'SELECT digest FROM site_versions ORDER BY version DESC',
      `SELECT s.id FROM site_versions v JOIN sites s ON s.id = v.site_id
       WHERE v.digest = ? AND s.is_example = ${Number(listSites(file)[0].isExample)} ORDER BY s.is_archived, s.id`,
    )
  );
}

function mergeVersions(
  db: Database,
  file: Database,
  siteId: number,
  isNewSite: boolean,
  by: Authorship,
): { versions: IdMap; keptLocalSite: boolean } {
  const rows = rowsOf<Keyed>(file, 'site_versions', 'version');
  const local = isNewSite ? undefined : currentSiteVersion(db, siteId);
  const localDigest = sql<string>(db, 'SELECT digest FROM site_versions WHERE id = ?').pluck().get(local?.id);
  const versions = mapRows(
    rows,
    ({ digest }) => idOf(db, 'SELECT max(id) FROM site_versions WHERE site_id = ? AND digest = ?', siteId, digest),
    (row) => {
      const version = 1 + (idOf(db, 'SELECT max(version) FROM site_versions WHERE site_id = ?', siteId) ?? 0);
      return copyRow(db, 'site_versions', { ...row, site_id: siteId, version });
    },
  );
  if (versions.addedIds.length === 0) return { versions, keptLocalSite: false };
  const diverged = rows.some(({ digest }) => digest === localDigest) ? undefined : local;
  // The last version is the current one, so whichever is to be current is stored again unless it is last already.
  addSiteVersion(db, siteId, (diverged ?? currentSiteVersion(file, listSites(file)[0].id)).site, by);
  return { versions, keptLocalSite: diverged !== undefined };
}

function mergeWeather(db: Database, file: Database, siteId: number): void {
  for (const row of rowsOf<Keyed>(file, 'weather'))
    if (!idOf(db, 'SELECT id FROM weather WHERE site_id = ? AND digest = ?', siteId, row.digest))
      copyRow(db, 'weather', { ...row, site_id: siteId });
}

/** A file never decides what runs, so a site that is already here takes only the outages that ended before today. */
function mergeOutages(db: Database, file: Database, siteId: number, untilMs: number): void {
  for (const row of rowsOf<{ uid: string; to_ms: number | null }>(file, 'outages'))
    if ((row.to_ms ?? Infinity) <= untilMs && !idOf(db, 'SELECT id FROM outages WHERE uid = ?', row.uid))
      copyRow(db, 'outages', { ...row, site_id: siteId });
}

function mergeProfiles(db: Database, file: Database, siteId: number): IdMap {
  const daysOf = sql<Record<string, unknown>>(
    file,
    'SELECT * FROM profile_days WHERE site_id = ? AND kind = ? AND profile_id = ?',
  );
  return mapRows(
    rowsOf<Keyed>(file, 'profiles'),
    ({ uid }) => idOf(db, 'SELECT id FROM profiles WHERE uid = ?', uid),
    (row) => {
      const id = copyRow(db, 'profiles', { ...row, site_id: siteId });
      for (const day of daysOf.all(row.site_id, row.kind, row.id))
        copyRow(db, 'profile_days', { ...day, site_id: siteId, profile_id: id });
      return id;
    },
  );
}
