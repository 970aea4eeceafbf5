import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { text } from '../../../engine/common/text.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import { appendAudit } from '../../store/audit.ts';
import { isOperated, lockIdOf } from '../../store/folderLock.ts';
import {
  addAliases,
  aliasesOf,
  forgetOutboxWrites,
  formerSites,
  knownOwnerOf,
  saveKnownOwner,
  siteIdOfUid,
  siteUidOf,
  type FolderRole,
} from '../../store/siteFolders.ts';
import { currentSite, listSites, readSiteSummary, siteDayOf } from '../../store/sites.ts';
import {
  isSameFolder,
  namesIn,
  placeMark,
  readMark,
  setAside,
  stampMark,
  type Mark,
  type Owner,
} from '../../telemetry/folder/ownerMark.ts';
import { isTableFile } from '../../telemetry/folder/watchedFolder.ts';
import {
  dayFileName,
  daysIn,
  newestOutboxFile,
  outboxPath,
  readOutboxFile,
  stopOtherWrites,
} from '../../telemetry/outboxFile.ts';
import { perService, type Context } from '../core/context.ts';
import { FOLDER_NAMES, type Refusal } from './refusal.ts';

/** An owner that has not stamped its mark for this long has stopped. */
const SILENT_MS = 60_000;
const STAMP_MS = 10_000;
const MOST_TRIES = 5;

export interface Claim {
  siteId: number;
  role: FolderRole;
  folder: string;
  /** The folder was named on the command line, where a site is known by its name, whatever the data folder. */
  isByName: boolean;
  takesOver?: boolean;
}

/** Whose a folder is. The files of release 1.0.0 give only a name. */
type Holder = Pick<Owner, 'site'> & Partial<Owner>;

/** The outboxes that this service has marked. As it closes, it shows that it has stopped. */
const heldOutboxes = perService((context) => {
  const held = new Map<string, number>();
  context.onClose(() => held.forEach((siteId, folder) => leaveOutbox(context, siteId, folder)));
  return held;
});

const isFromHere = ({ dataDir }: Context, owner: Holder): boolean =>
  owner.host === hostname() && isSameFolder(owner.dataDir ?? '', resolve(dataDir));

function filesOf(role: FolderRole, folder: string): string[] {
  return role === 'outbox' ? daysIn(folder).map(dayFileName) : namesIn(folder).filter(isTableFile);
}

function holderOf({ db }: Context, { siteId, role, folder }: Claim, { owner }: Mark): Holder | undefined {
  if (owner) return owner;
  const file = role === 'outbox' ? newestOutboxFile(folder) : undefined;
  if (file?.siteUid) return { site: file.site, siteUid: file.siteUid };
  const former = formerSites(db).find((site) => site[role] === folder && (!file || file.site === site.name));
  if (former && filesOf(role, folder).length > 0) return { site: former.name, siteUid: former.uid };
  const known = knownOwnerOf(db, siteId, role);
  return file ? { site: file.site } : known?.folder === folder ? known : undefined;
}

/** Two feeders may bear one name, but then their devices differ. */
function sharesDevices({ db }: Context, { siteId, role, folder }: Claim): boolean {
  const theirs = Object.keys((role === 'outbox' && newestOutboxFile(folder)?.periods[0]?.devices) || {});
  const ours = devicesOf(currentSite(db, siteId));
  return theirs.length === 0 || ours.length === 0 || ours.some(({ id }) => theirs.includes(id));
}

function isSameSite(context: Context, claim: Claim, { site, siteUid, takenFromUid }: Holder): boolean {
  const { db } = context;
  const { uids, names } = aliasesOf(db, claim.siteId);
  const isNamesake = site === readSiteSummary(db, claim.siteId).name;
  if (siteUid === undefined) {
    const isFormerName = names.includes(site) && !listSites(db).some(({ name }) => name === site);
    return (isNamesake || isFormerName) && sharesDevices(context, claim);
  }
  const idHere = siteIdOfUid(db, siteUid);
  if (idHere !== undefined) return idHere === claim.siteId;
  if (takenFromUid === uids[0]) return false;
  return uids.includes(siteUid) || (claim.isByName && isNamesake && sharesDevices(context, claim));
}

/** Whether another process is writing this outbox. On this computer that is known at once, also after a kill. */
function rivalOf(context: Context, folder: string, { owner, seenMs }: Mark): Refusal['kind'] | undefined {
  if (!owner || Date.now() - seenMs > SILENT_MS) return undefined;
  if (owner.host !== hostname()) return 'otherComputer';
  if (!isSameFolder(owner.folder, folder)) return undefined;
  if (!isFromHere(context, owner)) return isOperated(owner.dataDir) ? 'otherProcess' : undefined;
  // A cloned computer has this one's name and paths, and shows only by replacing a mark that this service made.
  const isReplaced = owner.lockId !== undefined && owner.lockId !== lockIdOf(context.dataDir);
  return isReplaced && heldOutboxes(context).has(folder) ? 'otherComputer' : undefined;
}

function refusalUnder(context: Context, claim: Claim, mark: Mark): Refusal | undefined {
  const { role, folder } = claim;
  const holder = holderOf(context, claim, mark);
  if (!holder) return undefined;
  const rival = role === 'outbox' ? rivalOf(context, folder, mark) : undefined;
  const kind = isSameSite(context, claim, holder) ? rival : 'otherSite';
  const elsewhere = mark.owner && !isFromHere(context, holder) ? mark.owner : undefined;
  const host = elsewhere?.host === hostname() ? undefined : elsewhere?.host;
  return kind && { kind, role, folder, site: holder.site, siteUid: holder.siteUid, dataDir: elsewhere?.dataDir, host };
}

/** Why the site may not use the folder. It changes nothing. */
export const refusalOf = (context: Context, claim: Claim): Refusal | undefined =>
  refusalUnder(context, claim, readMark(claim.folder, claim.role));

/** The files of other sites in an unmarked outbox, which two sites could share under release 1.0.0. */
function strayFiles(context: Context, claim: Claim): string[] {
  const today = siteDayOf(context.db, claim.siteId, context.nowMs());
  const { names } = aliasesOf(context.db, claim.siteId);
  const isStray = (day: string): boolean => {
    const file = day >= today ? readOutboxFile(outboxPath(claim.folder, day)) : undefined;
    return file !== undefined && !names.includes(file.site) && !isSameSite(context, claim, file);
  };
  return daysIn(claim.folder).filter(isStray).map(dayFileName);
}

function auditChange({ db, nowMs }: Context, { siteId, role, folder }: Claim, from: Holder, isTaken: boolean): void {
  const { en, zh } = FOLDER_NAMES[role];
  const summary = isTaken
    ? text(
        `Took the ${en} ${folder} over from "${from.site}", whose files were set aside.`,
        `已从“${from.site}”接管${zh} ${folder}，其文件已另行存放。`,
      )
    : text(
        `Went on with the ${en} ${folder}, last used from the data folder ${from.dataDir}.`,
        `继续使用${zh} ${folder}，此前使用它的数据目录为 ${from.dataDir}。`,
      );
  appendAudit(db, { timeMs: nowMs(), siteId, action: 'live.folders', summary });
}

/** Marks the folder as the site's, or says why it may not be. Throws what the disk refuses. */
export function claimFolder(context: Context, claim: Claim): Refusal | undefined {
  const { db } = context;
  const { siteId, role, folder } = claim;
  const isOutbox = role === 'outbox';
  const self: Owner = {
    siteUid: siteUidOf(db, siteId),
    site: readSiteSummary(db, siteId).name,
    host: hostname(),
    dataDir: resolve(context.dataDir),
    folder,
    lockId: isOutbox ? lockIdOf(context.dataDir) : undefined,
  };
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const mark = readMark(folder, role);
    const { owner } = mark;
    const isOwn = owner?.siteUid === self.siteUid && isFromHere(context, owner);
    if (isOwn && owner.site === self.site && (self.lockId ?? owner.lockId) === owner.lockId) {
      if (isOutbox && Math.abs(Date.now() - mark.seenMs) > STAMP_MS) stampMark(folder, role, mark, Date.now());
      return undefined;
    }
    const refusal = refusalUnder(context, claim, mark);
    if (refusal && !claim.takesOver) {
      const { kind, site, siteUid } = refusal;
      if (kind === 'otherSite') saveKnownOwner(db, siteId, role, { folder, site, siteUid });
      return refusal;
    }
    if (!refusal && owner) addAliases(db, siteId, { uids: [owner.siteUid], names: [] });
    // Reading takes nothing away, so a site may watch its folder from two data folders.
    if (!refusal && !isOutbox && owner && !isFromHere(context, owner)) return undefined;

    const unwanted = (): string[] =>
      refusal ? filesOf(role, folder) : isOutbox && !owner ? strayFiles(context, claim) : [];
    // Before the mark, so that no crash leaves them under the new owner; and after it, for a write that was under way.
    if (refusal) setAside(folder, unwanted());
    const takenFromUid = refusal ? refusal.siteUid : owner?.takenFromUid;
    if (!placeMark(folder, role, mark, { ...self, takenFromUid })) continue;
    saveKnownOwner(db, siteId, role, null);
    if (isOutbox) stopOtherWrites(folder);
    const moved = unwanted();
    setAside(folder, moved);

    const earlier = refusal ?? (isOwn ? undefined : owner);
    if (isOutbox && self.lockId) heldOutboxes(context).set(folder, siteId);
    if (isOutbox && (earlier || moved.length > 0))
      forgetOutboxWrites(db, siteId, siteDayOf(db, siteId, context.nowMs()));
    if (earlier) auditChange(context, claim, earlier, refusal !== undefined);
    return undefined;
  }
  throw Object.assign(new Error(`The owner of ${folder} keeps changing.`), { code: 'EBUSY' });
}

/** The outbox stays the site's, but another process may write it for that site at once. */
export function leaveOutbox(context: Context, siteId: number, folder: string): void {
  try {
    const mark = readMark(folder, 'outbox');
    const { owner } = mark;
    if (owner?.siteUid !== siteUidOf(context.db, siteId) || !isFromHere(context, owner)) return;
    if (!rivalOf(context, folder, mark)) stampMark(folder, 'outbox', mark, 0);
  } catch {
    // A folder that cannot be reached is free once its mark has been silent.
  }
}
