import { sealWaiting } from './measurements/seal.ts';
import type { Database } from './sql.ts';

/** Free pages up to this many are left for new records to use. */
const SPARE_PAGES = 128;
const PAGES_IN_STEP = 512;
const ROWS_IN_UPGRADE_STEP = 50_000;

/** Call it on a blank file, or before VACUUM. */
export const allowShrinking = (db: Database): void => void db.pragma('auto_vacuum = INCREMENTAL');

export const canShrink = (db: Database): boolean => db.pragma('auto_vacuum', { simple: true }) !== 0;

/** Gives some of the file's free pages back to the disk. False if there were too few. */
export function shrinkStep(db: Database): boolean {
  if (!canShrink(db) || (db.pragma('freelist_count', { simple: true }) as number) <= SPARE_PAGES) return false;
  db.exec(`PRAGMA incremental_vacuum(${PAGES_IN_STEP})`);
  return true;
}

/**
 * Seals the rows of a file from before blocks, and rewrites it without the space that they took. Every step leaves it
 * whole, and one that was interrupted is taken up again by the next call.
 */
export function compactOldFile(db: Database): void {
  if (canShrink(db)) return;
  while (sealWaiting(db, -Infinity, ROWS_IN_UPGRADE_STEP));
  allowShrinking(db);
  db.exec('VACUUM');
  db.pragma('wal_checkpoint(TRUNCATE)');
}
