import Sqlite from 'better-sqlite3';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { migrationsDir } from '../paths.ts';
import { assertReadable, databasePath, openUntouched } from './database.ts';
import { publishFile } from './durableFile.ts';
import { latestVersion, listMigrations } from './migrations.ts';
import { asStorageError, faultOf, storageError } from './storageError.ts';

/** Writes one consistent, checked copy of a data folder's database, while others go on reading and writing it. */
export function writeBackup(dataDir: string, path: string): void {
  if (!existsSync(databasePath(dataDir))) throw storageError('missing', dataDir);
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
  if (!isWhole(copy)) throw storageError('damaged', source);
}

export function discard(path: string): void {
  for (const file of [path, `${path}-journal`].filter(existsSync)) rmSync(file);
}

function isWhole(path: string): boolean {
  const db = new Sqlite(path, { readonly: true });
  try {
    return db.pragma('integrity_check(1)', { simple: true }) === 'ok' && !db.prepare('PRAGMA foreign_key_check').get();
  } finally {
    db.close();
  }
}
