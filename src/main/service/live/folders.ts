import { dirname, resolve } from 'node:path';
import { InputError } from '../../../engine/common/inputError.ts';
import { literal, text, type Text } from '../../../engine/common/text.ts';
import { isHeld, makeFolder } from '../../disk.ts';
import { codeOf, isFileError } from '../../files/userFile.ts';
import { appendAudit } from '../../store/audit.ts';
import { lockIdOf } from '../../store/folderLock.ts';
import { listSchedules } from '../../store/schedules.ts';
import {
  addAliases,
  aliasesOf,
  chosenFolders,
  defaultFolders,
  FOLDER_ROLES,
  isDefaultName,
  saveChosenFolders,
  settledName,
  settleName,
  spareName,
  usualName,
  type FolderRole,
  type Folders,
} from '../../store/siteFolders.ts';
import { listSites } from '../../store/sites.ts';
import { storageError } from '../../store/storageError.ts';
import { isSameFolder, namesIn, readMark } from '../../telemetry/folder/ownerMark.ts';
import { newestOutboxFile } from '../../telemetry/outboxFile.ts';
import { record, type Context } from '../core/context.ts';
import { refusalOf, type Claim } from './holder.ts';
import { claimFolder, leaveOutbox } from './ownership.ts';
import { FOLDER_NAMES, refusalError, type Refusal } from './refusal.ts';
import { isRenamed } from './renamed.ts';

export type { Folders };

export interface FolderChoice extends Partial<Folders> {
  /** Takes a folder that another owns, and sets the files in it aside. */
  takesOver?: boolean;
  /** Given where the site comes from a file, whose name may have changed. It hears of each folder that is kept. */
  onRenamed?: (note: Text) => void;
}

/** A folder that cannot be read says nothing. Using it raises the alarm. */
function orElse<Result>(fallback: Result, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (isFileError(error)) return fallback;
    throw error;
  }
}

/** After a restore, a site's id may be one that another had, and a transfer file may bring that one back. */
function freeName(context: Context, siteId: number, isByName: boolean): string {
  const { db, dataDir } = context;
  const { uids } = aliasesOf(db, siteId);
  const taken = listSites(db).flatMap(({ id }) => (id === siteId ? [] : (settledName(db, id) ?? [])));
  const usual = defaultFolders(dataDir, usualName(siteId));
  const own = FOLDER_ROLES.flatMap((role) =>
    namesIn(dirname(usual[role]))
      .filter((name) => isDefaultName(name) && !taken.includes(name))
      .filter((name) => uids.includes(readMark(defaultFolders(dataDir, name)[role], role).owner?.siteUid ?? '')),
  );
  if (own.length > 0) return own[0];
  const file = newestOutboxFile(usual.outbox);
  const isOthers =
    taken.includes(usualName(siteId)) ||
    FOLDER_ROLES.some((role) =>
      refusalOf(context, { siteId, role, folder: usual[role], isByName, operation: 'started' }),
    ) ||
    (!isByName && file && !file.siteUid && file.version > listSchedules(db, siteId, file.day).length);
  return isOthers ? spareName(db, siteId) : usualName(siteId);
}

const defaultNameOf = (context: Context, siteId: number, isByName = false): string =>
  settledName(context.db, siteId) ?? orElse(usualName(siteId), () => freeName(context, siteId, isByName));

export const foldersOf = (context: Context, siteId: number): Folders => ({
  ...defaultFolders(context.dataDir, defaultNameOf(context, siteId)),
  ...chosenFolders(context.db, siteId),
});

/** For a folder that is about to be used. From then on the site's default folders never move by themselves. */
export function claimOf(context: Context, siteId: number, role: FolderRole): Claim {
  settleName(context.db, siteId, defaultNameOf(context, siteId));
  const isByName = chosenFolders(context.db, siteId)[role] !== undefined;
  return { siteId, role, folder: foldersOf(context, siteId)[role], isByName };
}

/** A watched folder may be one that can only be read, so it need not bear a mark. */
export const claimWatched = (context: Context, claim: Claim): Refusal | undefined =>
  orElse(undefined, () => claimFolder(context, claim));

interface User {
  id: number;
  name: string;
  role: FolderRole;
}

/** The other sites of this data folder that are set to use a folder, whether or not they have yet. */
const othersIn = (context: Context, { siteId, folder }: Claim): User[] =>
  listSites(context.db).flatMap(({ id, name }) => {
    const folders = id === siteId ? undefined : foldersOf(context, id);
    return FOLDER_ROLES.filter((role) => folders && isSameFolder(folders[role], folder)).map((role) => ({
      id,
      name,
      role,
    }));
  });

function auditFolders(context: Context, siteId: number): void {
  const { watch, outbox } = foldersOf(context, siteId);
  const summary = text(
    `The watched folder is now ${watch}, and the outbox ${outbox}.`,
    `监视目录改为 ${watch}，输出目录改为 ${outbox}。`,
  );
  appendAudit(context.db, { timeMs: context.nowMs(), siteId, action: 'live.folders', summary });
}

/** A site that loses a folder goes back to its default, or to a spare one if that was the default. */
function moveOut(context: Context, { id: siteId, role }: User, folder: string): void {
  const { db, dataDir } = context;
  const before = foldersOf(context, siteId);
  saveChosenFolders(db, siteId, { ...chosenFolders(db, siteId), [role]: undefined });
  if (isSameFolder(foldersOf(context, siteId)[role], folder)) {
    const name = spareName(db, siteId);
    const spare = defaultFolders(dataDir, name)[role];
    saveChosenFolders(db, siteId, { ...before, [role]: spare === folder ? `${spare}-2` : spare });
  }
  auditFolders(context, siteId);
}

/** Where the folder is the site's under its former name, the site of that name leaves it, and the files stay. */
function afterRenaming(context: Context, claim: Claim, formers: User[], tell: (note: Text) => void): Claim {
  const { db } = context;
  const { siteId, role, folder } = claim;
  if (formers.length === 0) return claim;
  for (const former of formers)
    if (isSameFolder(foldersOf(context, former.id)[former.role], folder)) moveOut(context, former, folder);
  const known = formers.map(({ id }) => aliasesOf(db, id));
  const renamedFrom = { uids: known.flatMap(({ uids }) => uids), names: known.flatMap(({ names }) => names) };
  addAliases(db, siteId, { uids: renamedFrom.uids, names: [] });
  const [{ en, zh }, { name }] = [FOLDER_NAMES[role], formers[0]];
  const summary = text(
    `This site has the network and devices of "${name}", so it is taken for that site renamed, and keeps the ${en} ${folder}. The earlier records stay under "${name}".`,
    `本站点的网络和设备与“${name}”相同，视为该站点更名，继续使用${zh} ${folder}。此前的记录仍在“${name}”名下。`,
  );
  appendAudit(db, { timeMs: context.nowMs(), siteId, action: 'live.folders', summary });
  tell(summary);
  return { ...claim, renamedFrom };
}

/**
 * Two refusals pass by themselves, so the first write waits for that, with an alarm: a process on another computer may
 * have been killed a moment ago, and live operation may be about to be started here.
 */
function refuse(refusal: Refusal | undefined): void {
  if (refusal && refusal.kind !== 'otherComputer' && refusal.kind !== 'otherDataFolder') throw refusalError(refusal);
}

/** Checks the folders that are named, or both where the site is about to be operated or takes its own back. */
export function saveFolders(context: Context, siteId: number, choice: FolderChoice): Folders {
  const { watch, outbox, takesOver, onRenamed } = choice;
  const { db } = context;
  return record(context, () => {
    const isOperating = lockIdOf(context.dataDir) !== undefined;
    settleName(db, siteId, defaultNameOf(context, siteId, isOperating));
    const before = foldersOf(context, siteId);
    const chosen = { ...(watch && { watch: resolve(watch) }), ...(outbox && { outbox: resolve(outbox) }) };
    const after = { ...before, ...chosen };
    const isNamed = (role: FolderRole): boolean => role in chosen || (!watch && !outbox);
    const wanted = FOLDER_ROLES.filter((role) => isOperating || isNamed(role)).map((role): Claim => ({
      siteId,
      role,
      folder: after[role],
      isByName: true,
      takesOver: takesOver && isNamed(role),
      operation: isOperating ? 'started' : undefined,
    }));
    const formers = wanted.map((claim) =>
      onRenamed && !claim.takesOver && claim.folder !== before[claim.role]
        ? othersIn(context, claim).filter(({ id }) => isRenamed(db, siteId, id, after.outbox))
        : [],
    );
    const claims = onRenamed ? wanted.map((claim, i) => afterRenaming(context, claim, formers[i], onRenamed)) : wanted;
    for (const claim of claims.filter((one) => !one.takesOver)) {
      const { role, folder } = claim;
      const [other] = folder === before[role] ? [] : othersIn(context, claim);
      refuse(other && { kind: 'otherSite', role, folder, site: other.name, ownedAs: other.role });
      refuse(orElse(undefined, () => refusalOf(context, claim)));
    }
    for (const folder of Object.values(after)) usable(folder, () => makeFolder(folder));
    for (const claim of claims) {
      if (!claim.takesOver) refuse(orElse(undefined, () => claimFolder(context, claim)));
      else {
        for (const other of othersIn(context, claim)) moveOut(context, other, claim.folder);
        usable(claim.folder, () => claimFolder(context, claim));
      }
    }
    if (after.watch === before.watch && after.outbox === before.outbox) return after;
    if (!isSameFolder(after.outbox, before.outbox)) leaveOutbox(context, siteId, before.outbox);
    saveChosenFolders(db, siteId, { ...chosenFolders(db, siteId), ...chosen });
    auditFolders(context, siteId);
    return after;
  });
}

function usable(path: string, use: () => unknown): void {
  try {
    use();
  } catch (error) {
    if (!isFileError(error)) throw error;
    if (isHeld(error)) throw storageError('held', path, error);
    throw new InputError({
      code: 'folders.unusable',
      place: literal(path),
      cause: text(`This cannot be used as a folder (${codeOf(error)}).`, `无法用作目录（${codeOf(error)}）。`),
      cure: text('Name a folder that you may write to.', '请指定一个可写入的目录。'),
    });
  }
}
