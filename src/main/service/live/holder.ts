import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, resolve } from 'node:path';
import { databasePath } from '../../store/database.ts';
import { isOperated, lockIdOf } from '../../store/folderLock.ts';
import { outboxWritesFrom } from '../../store/live.ts';
import {
  aliasesOf,
  formerSites,
  knownOwnerOf,
  siteIdOfUid,
  type Aliases,
  type FolderRole,
} from '../../store/siteFolders.ts';
import { currentSite, listSites, readSiteSummary, siteDayOf } from '../../store/sites.ts';
import { isAlike, outlineIn, outlineOf } from '../../telemetry/folder/likeness.ts';
import { isSameFolder, namesIn, readMark, type Mark, type Owner } from '../../telemetry/folder/ownerMark.ts';
import { isTableFile } from '../../telemetry/folder/watchedFolder.ts';
import {
  dayFileName,
  daysIn,
  newestOutboxFile,
  outboxPath,
  readOutboxFile,
  type OutboxFile,
} from '../../telemetry/outboxFile.ts';
import { perService, type Context } from '../core/context.ts';
import type { Refusal } from './refusal.ts';
import { isSimulated } from './simulated.ts';

/** An owner that has not stamped its mark for this long has stopped. */
const SILENT_MS = 60_000;

export interface Claim {
  siteId: number;
  role: FolderRole;
  folder: string;
  /** The folder was named on the command line, where a site is known by its name, whatever the data folder. */
  isByName: boolean;
  takesOver?: boolean;
  /** Live operation was `started` in this data folder, or is `resumed` from records that came from another. */
  operation?: 'started' | 'resumed';
  /** What the site was, in this data folder, before its site file got a new name. */
  renamedFrom?: Aliases;
}

/** Whose a folder is. The files of release 1.0.0 give only a name. */
export type Holder = Pick<Owner, 'site'> & Partial<Owner>;

/** The outboxes that this service has marked, each with its site. */
export const heldOutboxes = perService(() => new Map<string, number>());

export const isFromHere = ({ dataDir }: Context, owner: Holder): boolean =>
  owner.host === hostname() && isSameFolder(owner.dataDir ?? '', resolve(dataDir));

export function filesOf(role: FolderRole, folder: string): string[] {
  return role === 'outbox' ? daysIn(folder).map(dayFileName) : namesIn(folder).filter(isTableFile);
}

export const writerOf = (file: OutboxFile): Holder => ({
  site: file.site,
  siteUid: file.siteUid,
  outline: outlineIn(file),
});

function holderOf({ db }: Context, { siteId, role, folder }: Claim, { owner }: Mark): Holder | undefined {
  if (owner?.outline) return owner;
  const file = role === 'outbox' ? newestOutboxFile(folder) : undefined;
  if (owner) return { ...owner, outline: file && outlineIn(file) };
  if (file?.siteUid) return writerOf(file);
  const former = formerSites(db).find((site) => site[role] === folder && (!file || file.site === site.name));
  if (former && filesOf(role, folder).length > 0)
    return { site: former.name, siteUid: former.uid, outline: file && outlineIn(file) };
  const known = knownOwnerOf(db, siteId, role);
  return file ? writerOf(file) : known?.folder === folder ? known : undefined;
}

export function isSameSite({ db }: Context, claim: Claim, holder: Holder): boolean {
  const { siteId, folder, isByName, renamedFrom } = claim;
  const { site, siteUid, takenFromUid, outline } = holder;
  const { uids, names } = aliasesOf(db, siteId);
  const isNamesake = site === readSiteSummary(db, siteId).name;
  const looksAlike = (): boolean => !outline || isAlike(outlineOf(currentSite(db, siteId)), outline);
  if (siteUid === undefined) {
    const isFormerName = names.includes(site) && !listSites(db).some(({ name }) => name === site);
    const hasWrittenHere = (): boolean =>
      outboxWritesFrom(db, siteId, '').some(({ path }) => path && dirname(path) === folder);
    if (renamedFrom?.names.includes(site)) return true;
    return (isNamesake || isFormerName) && (looksAlike() || hasWrittenHere());
  }
  if (renamedFrom?.uids.includes(siteUid)) return true;
  const idHere = siteIdOfUid(db, siteUid);
  if (idHere !== undefined) return idHere === siteId;
  // A trial only borrows the folder.
  if (takenFromUid === uids[0] && !holder.isSimulated) return false;
  return uids.includes(siteUid) || (isByName && isNamesake && looksAlike());
}

/** Whether another process is writing this outbox. On this computer that is known at once, also after a kill. */
export function rivalOf(context: Context, folder: string, { owner, seenMs }: Mark): Refusal['kind'] | undefined {
  if (!owner || Date.now() - seenMs > SILENT_MS) return undefined;
  if (owner.host !== hostname()) return 'otherComputer';
  if (!isSameFolder(owner.folder, folder)) return undefined;
  if (!isFromHere(context, owner)) return isOperated(owner.dataDir) ? 'otherProcess' : undefined;
  // A cloned computer has this one's name and paths, and shows only by replacing a mark that this service made.
  const isReplaced = owner.lockId !== undefined && owner.lockId !== lockIdOf(context.dataDir);
  return isReplaced && heldOutboxes(context).has(folder) ? 'otherComputer' : undefined;
}

/** The reader may have deleted the files, so with none it goes by the mark. */
function isTrialOnReal(context: Context, { siteId, folder }: Claim, { owner }: Mark): boolean {
  if (!isSimulated(context.db) || owner?.isSimulated) return false;
  if (owner && !isFromHere(context, owner)) return true;
  const realToday = siteDayOf(context.db, siteId, Date.now());
  const ahead = daysIn(folder).filter((day) => day >= realToday);
  const files = [newestOutboxFile(folder), ...ahead.map((day) => readOutboxFile(outboxPath(folder, day)))];
  return files.some((file) => file?.isSimulated === false);
}

/** Opening a copy of the records, to look at them, must not change what the feeder follows. */
function isMereCopy(context: Context, { folder, operation }: Claim, { owner }: Mark): boolean {
  if (!owner || operation === 'started' || isFromHere(context, owner)) return false;
  // Another computer's disk cannot be looked at. With the same path it is taken for this one, renamed.
  if (owner.host !== hostname()) return !operation && owner.dataDir !== resolve(context.dataDir);
  return isSameFolder(owner.folder, folder) && existsSync(databasePath(owner.dataDir));
}

function kindOfRefusal(context: Context, claim: Claim, mark: Mark, holder: Holder): Refusal['kind'] | undefined {
  if (!isSameSite(context, claim, holder)) return 'otherSite';
  if (claim.role !== 'outbox') return undefined;
  if (isTrialOnReal(context, claim, mark)) return 'realOwner';
  return rivalOf(context, claim.folder, mark) ?? (isMereCopy(context, claim, mark) ? 'otherDataFolder' : undefined);
}

export function refusalUnder(context: Context, claim: Claim, mark: Mark): Refusal | undefined {
  const { role, folder } = claim;
  const holder = holderOf(context, claim, mark);
  if (!holder) return undefined;
  const kind = kindOfRefusal(context, claim, mark, holder);
  const elsewhere = mark.owner && !isFromHere(context, holder) ? mark.owner : undefined;
  const host = elsewhere?.host === hostname() ? undefined : elsewhere?.host;
  return kind && { kind, role, folder, site: holder.site, siteUid: holder.siteUid, dataDir: elsewhere?.dataDir, host };
}

/** One site's watched folder cannot be another's outbox. A site may use one folder for both. */
export function refusalInOtherRole(context: Context, claim: Claim): (Refusal & { ownedAs: FolderRole }) | undefined {
  const ownedAs = claim.role === 'outbox' ? 'watch' : 'outbox';
  const refusal = refusalUnder(context, { ...claim, role: ownedAs }, readMark(claim.folder, ownedAs));
  return refusal?.kind === 'otherSite' ? { ...refusal, role: claim.role, ownedAs } : undefined;
}

/** Why the site may not use the folder. It changes nothing. */
export const refusalOf = (context: Context, claim: Claim): Refusal | undefined =>
  refusalUnder(context, claim, readMark(claim.folder, claim.role)) ?? refusalInOtherRole(context, claim);
