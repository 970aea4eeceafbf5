import Sqlite, { type Database } from 'better-sqlite3';
import { join } from 'node:path';
import { text } from '../../engine/common/text.ts';
import { MINUTE_MS } from '../../engine/common/time.ts';
import { lockDataFolder, lockIdOf } from './folderLock.ts';
import { backUpBeforeUpgrade, latestVersion, migrate, schemaVersion, type Migration } from './migrations.ts';
import { canShrink, compactOldFile } from './space.ts';
import { faultOf } from './storageError.ts';

/** Upgrading many years of measurements takes minutes. */
const TURN_WAIT_MS = 30 * MINUTE_MS;

const STOP_IT_FIRST = text(
  'This version has to upgrade the records, which that process could then no longer use. Stop it first, and try again. Nothing was changed.',
  '此版本需要升级记录，升级后该进程将无法再使用这些记录。请先停止该进程，然后重试。目前未作任何更改。',
);

/** Processes that upgrade wait here for each other, so that none takes another for one that operates the folder. */
function inTurn(dataDir: string, work: () => void): void {
  const turn = new Sqlite(join(dataDir, 'upgrade.lock'), { timeout: TURN_WAIT_MS });
  try {
    turn.pragma('journal_mode = MEMORY');
    turn.exec('BEGIN EXCLUSIVE');
    work();
  } finally {
    turn.close();
  }
}

/** The folder stays locked meanwhile, so that the earlier release cannot begin to operate it either. */
function migrateIdle(db: Database, dataDir: string, migrations: Migration[]): void {
  if (schemaVersion(db) >= latestVersion(migrations)) return;
  const lock = lockIdOf(dataDir) ? undefined : lockDataFolder(dataDir, STOP_IT_FIRST);
  try {
    backUpBeforeUpgrade(db);
    migrate(db, migrations);
  } finally {
    lock?.release();
  }
}

/** The records work without it, so a full disk or another writer only puts it off until the next opening. */
function compactIfPossible(db: Database, dataDir: string): void {
  try {
    if (!canShrink(db)) inTurn(dataDir, () => compactOldFile(db));
  } catch (error) {
    if (!['diskFull', 'deviceFailed', 'locked'].includes(faultOf(error) ?? '')) throw error;
  }
}

/** Brings a data folder's database to this release's schema. It is refused while another process operates the folder. */
export function upgrade(db: Database, dataDir: string, migrations: Migration[]): void {
  const version = schemaVersion(db);
  if (version === 0) migrate(db, migrations);
  else if (version < latestVersion(migrations)) inTurn(dataDir, () => migrateIdle(db, dataDir, migrations));
  compactIfPossible(db, dataDir);
}
