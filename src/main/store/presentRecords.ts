import Sqlite from 'better-sqlite3';
import { statSync } from 'node:fs';
import { databasePath, type Database } from './database.ts';

/** Reads the records that a restore is to replace. Missing or damaged ones give `none`, and must not stop it. */
export function readPresent<Result>(dataDir: string, none: Result, read: (db: Database) => Result): Result {
  let db: Database | undefined;
  try {
    // Neither upgraded nor, if it is empty, opened: it is kept for salvage as it is.
    if (statSync(databasePath(dataDir)).size === 0) return none;
    db = new Sqlite(databasePath(dataDir), { readonly: true });
    return read(db);
  } catch {
    return none;
  } finally {
    db?.close();
  }
}
