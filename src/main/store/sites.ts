import { randomUUID } from 'node:crypto';
import { dayOf } from '../../engine/common/time.ts';
import type { Site } from '../../engine/site/schema.ts';
import type { Signature } from './audit.ts';
import { RecentBySite } from './recent.ts';
import { digestOf, found, insertRow, pack, sql, unpack, type Database } from './sql.ts';

export interface SiteSummary {
  id: number;
  name: string;
  timeZone: string;
  currency: string;
  /** Its data is invented, unless a file was given. */
  isExample: boolean;
  isArchived: boolean;
  /** Corrections become active without an operator. */
  autoApply: boolean;
  versionId: number;
  version: number;
  updatedMs: number;
}

export interface SiteVersionSummary {
  id: number;
  siteId: number;
  version: number;
  operator: string | null;
  note: string;
  createdMs: number;
}

interface SiteVersion extends SiteVersionSummary {
  /** Shared between readers: copy it before changing it. */
  site: Site;
}

export interface Authorship extends Signature {
  timeMs: number;
}

const SUMMARIES = `
  SELECT s.id, v.name, v.time_zone AS timeZone, v.currency, s.is_example AS isExample, s.is_archived AS isArchived,
    s.auto_apply AS autoApply, v.id AS versionId, v.version, v.created_ms AS updatedMs
  FROM sites s JOIN site_versions v
    ON v.id = (SELECT id FROM site_versions WHERE site_id = s.id ORDER BY version DESC LIMIT 1)`;

const VERSION_COLUMNS = 'id, site_id AS siteId, version, operator, note, created_ms AS createdMs';

const withFlags = (row: SiteSummary): SiteSummary => ({
  ...row,
  isExample: Boolean(row.isExample),
  isArchived: Boolean(row.isArchived),
  autoApply: Boolean(row.autoApply),
});

export const listSites = (db: Database): SiteSummary[] =>
  sql<SiteSummary>(db, `${SUMMARIES} ORDER BY s.id`).all().map(withFlags);

export const readSiteSummary = (db: Database, siteId: number): SiteSummary =>
  withFlags(found(sql<SiteSummary>(db, `${SUMMARIES} WHERE s.id = ?`).get(siteId), 'site', siteId));

export const listSiteVersions = (db: Database, siteId: number): SiteVersionSummary[] =>
  sql<SiteVersionSummary>(
    db,
    `SELECT ${VERSION_COLUMNS} FROM site_versions WHERE site_id = ? ORDER BY version DESC`,
  ).all(siteId);

// The engine keeps a feeder's tree for each site object, so the same object is handed out again.
const recentSites = new RecentBySite<Site>(8);

const siteOf = (db: Database, siteId: number, digest: string): Site =>
  recentSites.get(siteId, digest, () => {
    const stored = sql<Buffer>(db, 'SELECT site FROM site_versions WHERE site_id = ? AND digest = ? LIMIT 1').pluck();
    return unpack(stored.get(siteId, digest) as Buffer) as Site;
  });

export function readSiteVersion(db: Database, versionId: number): SiteVersion {
  const row = sql<SiteVersionSummary & { digest: string }>(
    db,
    `SELECT ${VERSION_COLUMNS}, digest FROM site_versions WHERE id = ?`,
  ).get(versionId);
  const { digest, ...summary } = found(row, 'siteVersion', versionId);
  return { ...summary, site: siteOf(db, summary.siteId, digest) };
}

export const currentSiteVersion = (db: Database, siteId: number): SiteVersion =>
  readSiteVersion(db, readSiteSummary(db, siteId).versionId);

/** Live operation asks for these many times at each poll of each site, so it reads no more than the one column. */
function currentColumn(db: Database, siteId: number, column: 'digest' | 'time_zone'): string {
  const newest = sql<string>(db, `SELECT ${column} FROM site_versions WHERE site_id = ? ORDER BY version DESC LIMIT 1`);
  return found(newest.pluck().get(siteId), 'site', siteId);
}

export const currentSite = (db: Database, siteId: number): Site =>
  siteOf(db, siteId, currentColumn(db, siteId, 'digest'));

/** The site's calendar day at an instant. */
export const siteDayOf = (db: Database, siteId: number, timeMs: number): string =>
  dayOf(timeMs, currentColumn(db, siteId, 'time_zone'));

/** Give it a version in the same transaction. */
export const addSite = (db: Database, timeMs: number, isExample: boolean): number =>
  insertRow(db, 'sites', { uid: randomUUID(), is_example: isExample, created_ms: timeMs });

/** Returns the new version's id, or undefined if the site already reads so. */
export function addSiteVersion(db: Database, siteId: number, site: Site, by: Authorship): number | undefined {
  const digest = digestOf(JSON.stringify(site));
  const last = sql<{ version: number; digest: string }>(
    db,
    'SELECT version, digest FROM site_versions WHERE site_id = ? ORDER BY version DESC LIMIT 1',
  ).get(siteId);
  if (last?.digest === digest) return undefined;
  return insertRow(db, 'site_versions', {
    uid: randomUUID(),
    site_id: siteId,
    version: (last?.version ?? 0) + 1,
    name: site.name,
    time_zone: site.timeZone,
    currency: site.currency,
    digest,
    operator: by.operator,
    note: by.note ?? '',
    created_ms: by.timeMs,
    site: pack(site),
  });
}

export function setSiteFlag(db: Database, siteId: number, flag: 'auto_apply' | 'is_archived', isOn: boolean): void {
  sql(db, `UPDATE sites SET ${flag} = ? WHERE id = ?`).run(Number(isOn), siteId);
}
