import { createHash } from 'node:crypto';
import { closeSync, openSync, readdirSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { databasePath, openDatabase, writeSetting } from '../../src/main/store/database.ts';

/** Every file of a folder, its locks aside, with a digest of its bytes, to show that nothing changed. */
export const fingerprint = (folder: string) =>
  Object.fromEntries(
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile() && !/\.(lock|pid)$/.test(entry.name))
      .map(({ name }) => [
        name,
        createHash('sha256')
          .update(readFileSync(join(folder, name)))
          .digest('hex'),
      ]),
  );

export function storeSetting(dataDir: string, key: string, value: unknown) {
  const db = openDatabase(dataDir);
  writeSetting(db, key, value);
  db.close();
  return databasePath(dataDir);
}

export function withSqlite<Result>(path: string, work: (db: Sqlite.Database) => Result): Result {
  const db = new Sqlite(path);
  try {
    return work(db);
  } finally {
    db.close();
  }
}

export const settingKeys = (path: string) =>
  withSqlite(path, (db) => db.prepare('SELECT key FROM settings ORDER BY key').pluck().all());

/** Every row of every table. */
export const allRows = (db: Sqlite.Database) =>
  Object.fromEntries(
    (db.prepare("SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name").pluck().all() as string[]).map(
      (table) => [table, db.prepare(`SELECT * FROM ${table}`).all()],
    ),
  );

/** Overwrites the first page of a table, as a failing disk would. */
export function damageTable(path: string, table: string) {
  const { page, size } = withSqlite(path, (db) => ({
    page: db.prepare('SELECT rootpage FROM sqlite_schema WHERE name = ?').pluck().get(table) as number,
    size: db.pragma('page_size', { simple: true }) as number,
  }));
  const file = openSync(path, 'r+');
  writeSync(file, Buffer.alloc(size, 0xa5), 0, size, (page - 1) * size);
  closeSync(file);
}

export const storageFault = (fault: string) => ({ faults: [{ code: `storage.${fault}` }] });

export function thrownBy(work: () => unknown): unknown {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

export const rowCounts = (db: Sqlite.Database) =>
  Object.fromEntries(Object.entries(allRows(db)).map(([table, rows]) => [table, rows.length]));
