import Sqlite, { type Database } from 'better-sqlite3';
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder } from '../disk.ts';
import { migrationsDir } from '../paths.ts';
import { listBackups } from './backupFolder.ts';
import { APPLICATION_ID, latestVersion, listMigrations, type Migration } from './migrations.ts';
import { allowShrinking } from './space.ts';
import { sql } from './sql.ts';
import { asStorageError, storageError } from './storageError.ts';
import { upgrade } from './upgrade.ts';

export type { Database };

interface OpenOptions {
  /** For listing records: nothing is created, and a folder with no database is an error. */
  readOnly?: boolean;
  /** How long to wait for another writer. */
  busyTimeoutMs?: number;
  migrations?: Migration[];
}

const BUSY_TIMEOUT_MS = 5000;

/** Reading every page of a larger file would slow each start; there the daily backup does it. */
const CHECKED_AT_START_BYTES = 16 * 2 ** 20;

export const databasePath = (dataDir: string): string => join(dataDir, 'feederdesk.sqlite');

/** Opens, and if need be creates or upgrades, a data folder's database. A commit is on the disk when it returns. */
export function openDatabase(dataDir: string, options: OpenOptions = {}): Database {
  const { readOnly = false, busyTimeoutMs = BUSY_TIMEOUT_MS, migrations = listMigrations(migrationsDir) } = options;
  const path = databasePath(dataDir);
  let db: Database | undefined;
  try {
    if (readOnly && !existsSync(path)) throw storageError('missing', dataDir);
    ensureWritable(dataDir);
    if (existsSync(path)) refuseUnusable(dataDir, latestVersion(migrations), busyTimeoutMs);
    db = new Sqlite(path, { timeout: busyTimeoutMs });
    configure(db);
    upgrade(db, dataDir, migrations);
    if (readOnly) db.pragma('query_only = ON');
    return db;
  } catch (error) {
    db?.close();
    throw asStorageError(error, dataDir);
  }
}

/** Opens a data folder's database for one piece of reading. */
export function readDatabase<Result>(dataDir: string, read: (db: Database) => Result): Result {
  const db = openDatabase(dataDir, { readOnly: true });
  try {
    return read(db);
  } catch (error) {
    throw asStorageError(error, dataDir);
  } finally {
    db.close();
  }
}

/** Throws unless the file is a feederdesk database, or still blank, that this release can read. */
export function assertReadable(db: Database, newestVersion: number): void {
  const { id, version, objects } = db
    .prepare(
      `SELECT application_id AS id, user_version AS version, (SELECT count(*) FROM sqlite_schema) AS objects
       FROM pragma_application_id, pragma_user_version`,
    )
    .get() as { id: number; version: number; objects: number };
  if (id !== APPLICATION_ID && objects > 0) throw storageError('foreign', db.name);
  if (version > newestVersion) throw storageError('newer', db.name);
}

/**
 * For looking at a file that may have to be refused. Closing a writable connection would fold a left-over write-ahead
 * log into it; a read-only one would leave a new log behind where there was none.
 */
export const openUntouched = (path: string, timeout = BUSY_TIMEOUT_MS): Database =>
  new Sqlite(path, { timeout, fileMustExist: true, readonly: existsSync(`${path}-wal`) });

function refuseUnusable(dataDir: string, newestVersion: number, timeout: number): void {
  const path = databasePath(dataDir);
  const { size } = statSync(path);
  // SQLite takes a file of no bytes or one for a new database. Backups beside it show that it once held records.
  if (size === 1 || (size === 0 && listBackups(dataDir).length > 0)) throw storageError('damaged', path);
  const db = openUntouched(path, timeout);
  try {
    assertReadable(db, newestVersion);
    if (size <= CHECKED_AT_START_BYTES && db.pragma('quick_check(1)', { simple: true }) !== 'ok')
      throw storageError('damaged', path);
  } finally {
    db.close();
  }
}

/**
 * SQLite would quietly open a protected file for reading and fail at the operator's first decision. Even a reader
 * would leave protected log files behind, which then refuse writers after the file itself has been freed.
 */
function ensureWritable(dataDir: string): void {
  makeFolder(dataDir);
  for (const path of [dataDir, databasePath(dataDir)].filter(existsSync)) accessSync(path, constants.W_OK);
}

function configure(db: Database): void {
  if (db.pragma('page_count', { simple: true }) === 0) allowShrinking(db);
  db.pragma('journal_mode = WAL');
  db.pragma('synchronous = FULL');
  db.pragma('fullfsync = ON');
  db.pragma('foreign_keys = ON');
  db.pragma(`journal_size_limit = ${64 * 2 ** 20}`);
}

/** A setting is undefined until it is first written. */
export const readSettingJson = (db: Database, key: string): string | undefined =>
  sql<string>(db, 'SELECT value FROM settings WHERE key = ?').pluck().get(key);

export function readSetting(db: Database, key: string): unknown {
  const json = readSettingJson(db, key);
  return json === undefined ? undefined : JSON.parse(json);
}

export function writeSetting(db: Database, key: string, value: unknown): void {
  sql(db, 'INSERT OR REPLACE INTO settings (key, value) VALUES (?, ?)').run(key, JSON.stringify(value));
}
