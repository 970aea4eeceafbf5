import Sqlite, { type Database } from 'better-sqlite3';
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { makeFolder } from '../disk.ts';
import { migrationsDir } from '../paths.ts';
import { copyChecked, discard } from './backup.ts';
import { assertReadable, openUntouched } from './database.ts';
import { latestVersion, listMigrations, migrate, schemaVersion } from './migrations.ts';
import { asStorageError, faultOf, storageError } from './storageError.ts';

/** Opens a backup for one piece of reading, and never changes it. One of an earlier release is upgraded in `scratch`. */
export function readBackup<Result>(file: string, scratch: string, read: (db: Database) => Result): Result {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw storageError('noSuchFile', file);
  const migrations = listMigrations(migrationsDir);
  let db: Database | undefined;
  try {
    db = openUntouched(file);
    assertReadable(db, latestVersion(migrations));
    if (schemaVersion(db) === 0) throw storageError('badBackup', file);
    if (schemaVersion(db) < latestVersion(migrations)) {
      db.close();
      db = upgradedCopy(file, scratch);
    }
    return read(db);
  } catch (error) {
    const fault = faultOf(error);
    throw fault === 'damaged' || fault === 'foreign' ? storageError('badBackup', file) : asStorageError(error, file);
  } finally {
    db?.close();
    discard(scratch);
  }
}

function upgradedCopy(file: string, copy: string): Database {
  let db: Database | undefined;
  try {
    makeFolder(dirname(copy));
    copyChecked(file, copy);
    migrate((db = new Sqlite(copy)), listMigrations(migrationsDir));
    return db;
  } catch (error) {
    db?.close();
    throw asStorageError(error, dirname(copy));
  }
}
