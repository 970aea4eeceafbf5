import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { text } from '../../../engine/common/text.ts';
import { appendAudit } from '../../store/audit.ts';
import { lockIdOf } from '../../store/folderLock.ts';
import {
  addAliases,
  forgetOutboxWrites,
  saveInheritedDays,
  saveKnownOwner,
  siteUidOf,
} from '../../store/siteFolders.ts';
import { currentSite, siteDayOf } from '../../store/sites.ts';
import { outlineOf } from '../../telemetry/folder/likeness.ts';
import { placeMark, readMark, removeMarks, setAside, stampMark, type Owner } from '../../telemetry/folder/ownerMark.ts';
import { daysIn, stopOtherWrites } from '../../telemetry/outboxFile.ts';
import { perService, type Context } from '../core/context.ts';
import {
  filesOf,
  heldOutboxes,
  isFromHere,
  refusalInOtherRole,
  refusalUnder,
  rivalOf,
  type Claim,
  type Holder,
} from './holder.ts';
import { strayFiles } from './inherited.ts';
import { FOLDER_NAMES, type Refusal } from './refusal.ts';
import { isSimulated } from './simulated.ts';

const STAMP_MS = 10_000;
const MOST_TRIES = 5;

/** As a service closes, it shows in each of its outboxes that it has stopped. */
const leftOnClose = perService((context) => {
  const held = heldOutboxes(context);
  context.onClose(() => held.forEach((siteId, folder) => leaveOutbox(context, siteId, folder)));
  return held;
});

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

function auditStrays({ db, nowMs }: Context, { siteId, folder }: Claim, names: string[]): void {
  const summary = text(
    `Set aside ${names.join(', ')} in the outbox ${folder}: simulated set points, or another site's.`,
    `输出目录 ${folder} 中的 ${names.join('、')} 是仿真的或其他站点的设定值，已另行存放。`,
  );
  appendAudit(db, { timeMs: nowMs(), siteId, action: 'live.folders', summary });
}

function takeFromOtherRole(context: Context, claim: Claim): void {
  const other = refusalInOtherRole(context, claim);
  if (!other) return;
  const { folder, ownedAs } = other;
  setAside(folder, filesOf(ownedAs, folder));
  removeMarks(folder, ownedAs);
  saveKnownOwner(context.db, claim.siteId, ownedAs, null);
  auditChange(context, { ...claim, role: ownedAs }, other, true);
}

/** Marks the folder as the site's, or says why it may not be. Throws what the disk refuses. */
export function claimFolder(context: Context, claim: Claim): Refusal | undefined {
  const { db } = context;
  const { siteId, role, folder } = claim;
  const isOutbox = role === 'outbox';
  const site = currentSite(db, siteId);
  const self: Owner = {
    siteUid: siteUidOf(db, siteId),
    site: site.name,
    host: hostname(),
    dataDir: resolve(context.dataDir),
    folder,
    lockId: isOutbox ? lockIdOf(context.dataDir) : undefined,
    outline: outlineOf(site),
    isSimulated: isSimulated(db),
  };
  if (claim.takesOver) takeFromOtherRole(context, claim);
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const mark = readMark(folder, role);
    const { owner } = mark;
    const isOwn = owner?.siteUid === self.siteUid && isFromHere(context, owner);
    const isCurrent = (['site', 'outline', 'isSimulated'] as const).every((key) =>
      isDeepStrictEqual(owner?.[key], self[key]),
    );
    if (isOwn && isCurrent && (self.lockId ?? owner.lockId) === owner.lockId) {
      if (isOutbox && Math.abs(Date.now() - mark.seenMs) > STAMP_MS) stampMark(folder, role, mark, Date.now());
      return undefined;
    }
    const refusal = refusalUnder(context, claim, mark) ?? refusalInOtherRole(context, claim);
    if (refusal && !claim.takesOver) {
      const { kind, siteUid, ownedAs = role } = refusal;
      if (kind === 'otherSite') saveKnownOwner(db, siteId, ownedAs, { folder, site: refusal.site, siteUid });
      return refusal;
    }
    if (!refusal && owner) addAliases(db, siteId, { uids: [owner.siteUid], names: [] });
    // Reading takes nothing away, so a site may watch its folder from two data folders.
    if (!refusal && !isOutbox && owner && !isFromHere(context, owner) && !claim.renamedFrom) return undefined;

    const isNewOwner = !isOwn || owner.isSimulated !== self.isSimulated;
    const unwanted = (): string[] =>
      refusal ? filesOf(role, folder) : isOutbox && isNewOwner ? strayFiles(context, claim, owner) : [];
    // Before the mark, so that no crash leaves them under the new owner; and after it, for a write that was under way.
    const before = unwanted();
    setAside(folder, before);
    const takenFromUid = refusal
      ? refusal.siteUid
      : owner?.isSimulated && !self.isSimulated
        ? undefined
        : owner?.takenFromUid;
    if (!placeMark(folder, role, mark, { ...self, takenFromUid })) continue;
    saveKnownOwner(db, siteId, role, null);
    if (isOutbox) stopOtherWrites(folder);
    const after = unwanted();
    setAside(folder, after);
    const moved = [...before, ...after];

    const earlier = refusal ?? (isOwn ? undefined : owner);
    if (isOutbox && self.lockId) leftOnClose(context).set(folder, siteId);
    if (isOutbox && (earlier || moved.length > 0))
      forgetOutboxWrites(db, siteId, siteDayOf(db, siteId, context.nowMs()));
    if (isOutbox && isNewOwner) saveInheritedDays(db, siteId, daysIn(folder));
    if (earlier && (refusal || !claim.renamedFrom)) auditChange(context, claim, earlier, refusal !== undefined);
    if (!refusal && moved.length > 0) auditStrays(context, claim, moved);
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
