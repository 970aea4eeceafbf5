import Sqlite, { type Database } from 'better-sqlite3';
import { existsSync, mkdirSync, realpathSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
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
    mkdirSync(dirname(path), { recursive: true });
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

/** Copies a database and reads every page and index of the copy. */
export function copyChecked(source: string, copy: string): void {
  discard(copy);
  const db = openUntouched(source);
  try {
    assertReadable(db, latestVersion(listMigrations(migrationsDir)));
    db.prepare('VACUUM INTO ?').run(copy);
  } finally {
    db.close();
  }
  const written = new Sqlite(copy, { readonly: true });
  try {
    if (!isWhole(written)) throw storageError('damaged', source);
  } finally {
    written.close();
  }
}

export const isWhole = (db: Database): boolean =>
  db.pragma('integrity_check(1)', { simple: true }) === 'ok' && !db.prepare('PRAGMA foreign_key_check').get();

export function discard(path: string): void {
  for (const file of [path, `${path}-journal`].filter(existsSync)) rmSync(file);
}
