import Sqlite, { type Database } from 'better-sqlite3';
import { chmodSync, copyFileSync, existsSync, realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { makeFolder, tidyAway } from '../disk.ts';
import { migrationsDir } from '../paths.ts';
import { assertReadable, databasePath, openUntouched } from './database.ts';
import { publishFile } from './durableFile.ts';
import { latestVersion, listMigrations } from './migrations.ts';
import { asStorageError, faultOf, storageError } from './storageError.ts';

/** Writes one consistent, checked copy of a data folder's database, while others go on reading and writing it. */
export function writeBackup(dataDir: string, path: string): void {
  if (!existsSync(databasePath(dataDir))) throw storageError('missing', dataDir);
  if (isSameFile(path, databasePath(dataDir))) throw storageError('exists', path);
  const partial = `${path}.${process.pid}.partial`;
  try {
    makeFolder(dirname(path));
    copyChecked(databasePath(dataDir), partial);
    publishFile(partial, path);
  } catch (error) {
    throw asStorageError(error, faultOf(error) === 'damaged' ? databasePath(dataDir) : path);
  } finally {
    discard(partial);
  }
}

const isSameFile = (one: string, other: string): boolean =>
  existsSync(one) && realpathSync.native(one) === realpathSync.native(other);

/** Copies a database into one file, and reads every page and index of the copy. */
export function copyChecked(source: string, copy: string): void {
  snapshot(source, copy);
  const db = new Sqlite(copy);
  try {
    db.pragma('journal_mode = DELETE');
    assertOurs(db);
    if (!isWhole(db)) throw storageError('damaged', source);
  } finally {
    db.close();
  }
}

const assertOurs = (db: Database): void => assertReadable(db, latestVersion(listMigrations(migrationsDir)));

function snapshot(source: string, copy: string): void {
  discard(copy);
  const db = openUntouched(source);
  try {
    if (isStranded(db)) {
      copyFileSync(source, copy);
      chmodSync(copy, 0o644);
    } else {
      db.prepare('VACUUM INTO ?').run(copy);
    }
  } finally {
    db.close();
  }
}

/** True if SQLite cannot read it for a full or protected disk, but a plain copy is whole as there is no WAL file. */
function isStranded(db: Database): boolean {
  try {
    assertOurs(db);
    return false;
  } catch (error) {
    const hasLog = Boolean(statSync(`${db.name}-wal`, { throwIfNoEntry: false })?.size);
    if (hasLog || !['diskFull', 'readOnly'].includes(faultOf(error) ?? '')) throw error;
    return true;
  }
}

export const isWhole = (db: Database): boolean =>
  db.pragma('integrity_check(1)', { simple: true }) === 'ok' && !db.prepare('PRAGMA foreign_key_check').get();

export function discard(path: string): void {
  for (const file of [path, `${path}-journal`]) tidyAway(file);
}
