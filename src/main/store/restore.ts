import Sqlite from 'better-sqlite3';
import { existsSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { text } from '../../engine/common/text.ts';
import { makeFolder, moveFile, PATIENCE_MS } from '../disk.ts';
import { migrationsDir } from '../paths.ts';
import { appendAudit } from './audit.ts';
import { copyChecked, discard, writeBackup } from './backup.ts';
import { backupsDir, newBackupPath, scratchPath } from './backupFolder.ts';
import { databasePath } from './database.ts';
import { publishFile } from './durableFile.ts';
import { lockDataFolder, type FolderLock } from './folderLock.ts';
import { listMigrations, migrate, schemaVersion } from './migrations.ts';
import { carryFoldersOver } from './restoredFolders.ts';
import { carryDraftsOver } from './siteDrafts.ts';
import type { Authorship } from './sites.ts';
import { compactOldFile } from './space.ts';
import { asStorageError, faultOf, storageError } from './storageError.ts';

export interface Restored {
  /** Where the records that were replaced are kept; absent if the folder had none. */
  previous?: string;
}

const ALL_PAGES = 2 ** 31 - 1;

export interface BackupSource {
  file: string;
  /** What the user calls the file. */
  label: string;
  /** The page may not choose paths, so an uploaded backup's folder settings are kept only if already in use. */
  isUpload?: boolean;
}

interface RestoreOrder extends BackupSource {
  dataDir: string;
  by: Authorship;
}

/** Checks and upgrades a copy of a backup, so that a bad one is refused before anything is touched. Returns its path. */
export function stageBackup(order: RestoreOrder): string {
  const { dataDir, file, label } = order;
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw storageError('noSuchFile', label);
  const staged = scratchPath(dataDir);
  try {
    makeFolder(dirname(staged));
    copyChecked(file, staged);
    prepare(staged, order);
    return staged;
  } catch (error) {
    discard(staged);
    const fault = faultOf(error);
    if (fault === 'newer') throw storageError(fault, label);
    throw fault === 'damaged' || fault === 'foreign'
      ? storageError('badBackup', label)
      : asStorageError(error, dataDir);
  }
}

function prepare(staged: string, { dataDir, label, isUpload, by }: RestoreOrder): void {
  const db = new Sqlite(staged);
  try {
    if (schemaVersion(db) === 0) throw storageError('badBackup', label);
    migrate(db, listMigrations(migrationsDir));
    compactOldFile(db);
    db.transaction(() => carryFoldersOver(db, dataDir, by.timeMs, isUpload))();
    carryDraftsOver(db, dataDir);
    const name = basename(label);
    const summary = text(`Restored the records from "${name}".`, `已从“${name}”恢复记录。`);
    appendAudit(db, { ...by, action: 'records.restored', summary });
  } finally {
    db.close();
  }
}

/**
 * Replaces a data folder's records with a staged backup, wholly or not at all, and keeps the replaced ones.
 * It is refused while a service operates the folder, so a console closes its own first.
 */
export async function installBackup(staged: string, dataDir: string, nowMs: number): Promise<Restored> {
  let lock: FolderLock | undefined;
  try {
    lock = lockDataFolder(dataDir);
    return await install(staged, dataDir, nowMs);
  } catch (error) {
    throw asStorageError(error, dataDir);
  } finally {
    lock?.release();
    discard(staged);
  }
}

export const restoreStopped = async (dataDir: string, file: string, by: Authorship): Promise<Restored> =>
  installBackup(stageBackup({ dataDir, file, label: file, by }), dataDir, by.timeMs);

async function install(staged: string, dataDir: string, nowMs: number): Promise<Restored> {
  if (statSync(databasePath(dataDir), { throwIfNoEntry: false })?.size) {
    try {
      return await overwrite(staged, dataDir, newBackupPath(backupsDir(dataDir), 'before-restore', nowMs));
    } catch (error) {
      if (faultOf(error) !== 'damaged') throw error;
    }
  }
  const previous = setAside(dataDir, nowMs);
  publishFile(staged, databasePath(dataDir));
  return { previous };
}

/** SQLite's online backup is one transaction on its target, so a reader sees the old records or the new. */
async function overwrite(staged: string, dataDir: string, previous: string): Promise<Restored> {
  const source = new Sqlite(staged, { readonly: true });
  // Called once the target's write lock is held: nothing can be stored between this copy and the replacement.
  const progress = (): number => {
    if (!existsSync(previous)) writeBackup(dataDir, previous);
    return ALL_PAGES;
  };
  try {
    const { totalPages } = await source.backup(databasePath(dataDir), { progress });
    // The driver reports a lock that it did not get as an empty success.
    if (totalPages === 0) throw storageError('locked', dataDir);
    return { previous };
  } finally {
    source.close();
  }
}

/** A damaged database is kept for salvage. Its log must go with it, or SQLite would apply it to the restored file. */
function setAside(dataDir: string, nowMs: number): string | undefined {
  const path = databasePath(dataDir);
  const kept = newBackupPath(backupsDir(dataDir), 'damaged', nowMs);
  const suffixes = ['-wal', '-shm', '-journal', ''].filter((suffix) => existsSync(path + suffix));
  for (const suffix of suffixes) moveFile(path + suffix, kept + suffix, PATIENCE_MS.long);
  return existsSync(kept) ? kept : undefined;
}
