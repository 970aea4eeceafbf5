import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { readSetting, writeSetting } from './database.ts';
import { found, sql, type Database } from './sql.ts';

export interface Folders {
  watch: string;
  outbox: string;
}

export type FolderRole = keyof Folders;

export const FOLDER_ROLES: FolderRole[] = ['watch', 'outbox'];

/** Kept apart from the live settings: only the command line may name a path, never the console's page. */
export const chosenFolders = (db: Database, siteId: number): Partial<Folders> =>
  readSetting(db, `live.${siteId}.folders`) ?? {};

export const saveChosenFolders = (db: Database, siteId: number, folders: Partial<Folders>): void =>
  writeSetting(db, `live.${siteId}.folders`, folders);

export const defaultFolders = (dataDir: string, name: string): Folders => ({
  watch: resolve(dataDir, 'inbox', name),
  outbox: resolve(dataDir, 'outbox', name),
});

export const isDefaultName = (name: unknown): name is string =>
  typeof name === 'string' && /^site-\d+(-[0-9a-f]{8})?$/.test(name);

export const usualName = (siteId: number): string => `site-${siteId}`;

/** For a site whose usual folders belong to another. */
export const spareName = (db: Database, siteId: number): string =>
  `${usualName(siteId)}-${createHash('sha256').update(siteUidOf(db, siteId)).digest('hex').slice(0, 8)}`;

/**
 * The name of a site's default folders, once that is settled. Release 1.0.0 stored none, and a site that it ran has
 * the usual one. An uploaded backup may hold any value, so it is checked.
 */
export function settledName(db: Database, siteId: number): string | undefined {
  const stored = readSetting(db, `live.${siteId}.folderName`);
  if (isDefaultName(stored)) return stored;
  const used = `SELECT 1 FROM watched_files WHERE site_id = @siteId
    UNION ALL SELECT 1 FROM schedules JOIN outbox_writes ON schedule_id = id WHERE site_id = @siteId LIMIT 1`;
  return sql(db, used).get({ siteId }) ? usualName(siteId) : undefined;
}

export function settleName(db: Database, siteId: number, name: string): void {
  if (readSetting(db, `live.${siteId}.folderName`) !== name) writeSetting(db, `live.${siteId}.folderName`, name);
}

export const siteUidOf = (db: Database, siteId: number): string =>
  found(sql<string>(db, 'SELECT uid FROM sites WHERE id = ?').pluck().get(siteId), 'site', siteId);

export const siteIdOfUid = (db: Database, uid: string): number | undefined =>
  sql<number>(db, 'SELECT id FROM sites WHERE uid = ?').pluck().get(uid);

/** What a site has been known by: its versions' names, and whatever a transfer or a restore added. */
export interface Aliases {
  uids: string[];
  names: string[];
}

export function aliasesOf(db: Database, siteId: number): Aliases {
  const { uids = [], names = [] } = (readSetting(db, `live.${siteId}.aliases`) ?? {}) as Partial<Aliases>;
  const own = sql<string>(db, 'SELECT DISTINCT name FROM site_versions WHERE site_id = ?').pluck().all(siteId);
  return { uids: [...new Set([siteUidOf(db, siteId), ...uids])], names: [...new Set([...own, ...names])] };
}

export function addAliases(db: Database, siteId: number, added: Aliases): void {
  const known = aliasesOf(db, siteId);
  const [uids, names] = (['uids', 'names'] as const).map((key) => [...new Set([...known[key], ...added[key]])]);
  if (uids.length > known.uids.length || names.length > known.names.length)
    writeSetting(db, `live.${siteId}.aliases`, { uids, names });
}

/** A site that a restore took out of the records. Its folders are still there. */
export interface FormerSite extends Folders {
  uid: string;
  name: string;
  timeZone: string;
  isExample: boolean;
}

export const formerSites = (db: Database): FormerSite[] => (readSetting(db, 'live.formerSites') ?? []) as FormerSite[];

export const saveFormerSites = (db: Database, sites: FormerSite[]): void => writeSetting(db, 'live.formerSites', sites);

/** The owner that last kept a site out of a folder. It is still the owner when the reader has deleted everything. */
export interface KnownOwner {
  folder: string;
  site: string;
  siteUid?: string;
}

export const knownOwnerOf = (db: Database, siteId: number, role: FolderRole): KnownOwner | null =>
  (readSetting(db, `live.${siteId}.${role}Owner`) ?? null) as KnownOwner | null;

export function saveKnownOwner(db: Database, siteId: number, role: FolderRole, owner: KnownOwner | null): void {
  if (JSON.stringify(knownOwnerOf(db, siteId, role)) !== JSON.stringify(owner))
    writeSetting(db, `live.${siteId}.${role}Owner`, owner);
}

/** `isDue` until the outbox has been compared with restored records; then the days whose files that took away. */
export interface OutboxReview {
  isDue?: boolean;
  withdrawnDays?: string[];
}

export const outboxReviewOf = (db: Database, siteId: number): OutboxReview =>
  readSetting(db, `live.${siteId}.outboxReview`) ?? {};

export const saveOutboxReview = (db: Database, siteId: number, review: OutboxReview): void =>
  writeSetting(db, `live.${siteId}.outboxReview`, review);

/** The days whose files were in the outbox when the site came to it, and have not been written since. */
export const inheritedDaysOf = (db: Database, siteId: number): string[] =>
  (readSetting(db, `live.${siteId}.inheritedDays`) ?? []) as string[];

export function saveInheritedDays(db: Database, siteId: number, days: string[]): void {
  if (inheritedDaysOf(db, siteId).join() !== days.join()) writeSetting(db, `live.${siteId}.inheritedDays`, days);
}

export const placeOf = (dataDir: string): string => `${hostname()}:${resolve(dataDir)}`;

/** A backup carries the switch to another data folder, so the place where it was turned on is kept with it. */
export const saveStartedIn = (db: Database, siteId: number, dataDir: string): void =>
  writeSetting(db, `live.${siteId}.startedIn`, placeOf(dataDir));

export const wasStartedIn = (db: Database, siteId: number, dataDir: string): boolean =>
  readSetting(db, `live.${siteId}.startedIn`) === placeOf(dataDir);

/** What is not known to be written is written again. True if anything was known. */
export function forgetOutboxWrites(db: Database, siteId: number, fromDay: string): boolean {
  const writes = sql(
    db,
    'DELETE FROM outbox_writes WHERE schedule_id IN (SELECT id FROM schedules WHERE site_id = ? AND day >= ?)',
  ).run(siteId, fromDay);
  const hold = sql(
    db,
    "UPDATE settings SET value = json_remove(value, '$.path') WHERE key = ? AND value ->> 'path' IS NOT NULL",
  ).run(`live.${siteId}.hold`);
  return writes.changes + hold.changes > 0;
}
