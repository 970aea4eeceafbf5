import { randomUUID } from 'node:crypto';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import Sqlite from 'better-sqlite3';
import { InputError } from '../../engine/common/inputError.ts';
import { literal, text, type Text } from '../../engine/common/text.ts';
import { makeFolder } from '../disk.ts';

export interface FolderLock {
  release: () => void;
}

/** Long enough to outlast another process's `isOperated`. */
const PROBE_WAIT_MS = 100;

const STOP_OR_MOVE = text(
  'Stop it first, or choose another folder with --data.',
  '请先停止该进程，或用 --data 指定其他目录。',
);

const lockIds = new Map<string, string>();

const lockPath = (dataDir: string): string => join(dataDir, 'operating.lock');

/** New each time that this process locks the data folder, and undefined while it does not hold it. */
export const lockIdOf = (dataDir: string): string | undefined => lockIds.get(resolve(dataDir));

/**
 * Makes this process the one that operates a data folder. The lock is SQLite's on an empty file, so the operating
 * system holds it and drops it the moment that the process dies: there is no stale lock to detect or wait out.
 */
export function lockDataFolder(dataDir: string, cure = STOP_OR_MOVE): FolderLock {
  makeFolder(dataDir);
  const holderFile = join(dataDir, 'operating.pid');
  const lock = new Sqlite(lockPath(dataDir), { timeout: PROBE_WAIT_MS });
  try {
    lock.pragma('journal_mode = MEMORY');
    lock.exec('BEGIN EXCLUSIVE');
    writeFileSync(holderFile, String(process.pid));
  } catch (error) {
    lock.close();
    throw error instanceof Sqlite.SqliteError && error.code === 'SQLITE_BUSY'
      ? inUse(dataDir, holderFile, cure)
      : error;
  }
  lockIds.set(resolve(dataDir), randomUUID());
  return {
    release() {
      if (lock.open) lockIds.delete(resolve(dataDir));
      lock.close();
    },
  };
}

/** Whether any process on this computer holds the lock. One that cannot be looked at counts as held. */
export function isOperated(dataDir: string): boolean {
  let lock: Sqlite.Database | undefined;
  try {
    if (!statSync(lockPath(dataDir), { throwIfNoEntry: false })) return false;
    lock = new Sqlite(lockPath(dataDir), { readonly: true, timeout: 0 });
    lock.pragma('schema_version');
    return false;
  } catch {
    return true;
  } finally {
    lock?.close();
  }
}

function inUse(dataDir: string, holderFile: string, cure: Text): InputError {
  const pid = readHolder(holderFile);
  return new InputError({
    code: 'data.locked',
    place: literal(dataDir),
    cause: text(
      `Another feederdesk process${pid && ` (pid ${pid})`} is already operating this data folder.`,
      `另一个 feederdesk 进程${pid && `（进程号 ${pid}）`}正在使用此数据目录。`,
    ),
    cure,
  });
}

function readHolder(holderFile: string): string {
  try {
    return readFileSync(holderFile, 'utf8');
  } catch {
    return '';
  }
}
