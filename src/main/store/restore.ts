import Sqlite from 'better-sqlite3';
import { existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { migrationsDir } from '../paths.ts';
import { copyChecked, discard, writeBackup } from './backup.ts';
import { backupsDir, newBackupPath } from './backupFolder.ts';
import { databasePath } from './database.ts';
import { publishFile } from './durableFile.ts';
import { listMigrations, migrate, schemaVersion } from './migrations.ts';
import { asStorageError, faultOf, storageError } from './storageError.ts';

export interface Restored {
  /** Where the records that were replaced are kept; absent if the folder had none. */
  previous?: string;
}

const ALL_PAGES = 2 ** 31 - 1;

/**
 * Replaces a data folder's records with a backup's, wholly or not at all, and keeps the replaced ones.
 * The caller holds the folder's lock, and has closed its own connections.
 */
export async function restoreBackup(dataDir: string, file: string, nowMs: number): Promise<Restored> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw storageError('noSuchFile', file);
  const staged = join(dataDir, 'restoring.partial');
  try {
    mkdirSync(dataDir, { recursive: true });
    stage(file, staged);
    return await install(staged, dataDir, nowMs);
  } catch (error) {
    throw asStorageError(error, dataDir);
  } finally {
    discard(staged);
  }
}

/** Checks and upgrades a copy, so that a bad backup is refused before anything is touched. */
function stage(file: string, staged: string): void {
  try {
    copyChecked(file, staged);
  } catch (error) {
    throw ['damaged', 'foreign'].includes(faultOf(error) ?? '') ? storageError('badBackup', file, error) : error;
  }
  const db = new Sqlite(staged);
  try {
    if (schemaVersion(db) === 0) throw storageError('badBackup', file);
    migrate(db, listMigrations(migrationsDir));
  } finally {
    db.close();
  }
}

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
  mkdirSync(backupsDir(dataDir), { recursive: true });
  for (const suffix of suffixes) renameSync(path + suffix, kept + suffix);
  return existsSync(kept) ? kept : undefined;
}
