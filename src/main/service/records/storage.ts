import { sum } from '../../../engine/common/numbers.ts';
import { THINNING_DAYS } from '../../../engine/measurements/thinning.ts';
import { freeBytesOf, listBackups } from '../../store/backupFolder.ts';
import { readDatabase } from '../../store/database.ts';
import { partlyStoredFiles } from '../../store/fileProgress.ts';
import { thinnedBeforeMs, thinningAfterDays } from '../../store/measurements/thin.ts';
import { readSiteSummary } from '../../store/sites.ts';
import { measureUsage, type Usage } from '../../store/usage.ts';

export interface Storage extends Usage {
  bytesPerDay: number | null;
  bytesPerYear: number | null;
  backupBytes: number;
  freeBytes: number;
  /** Until the disk is full. Null where nothing grows, or that is not yet known. */
  daysLeft: number | null;
  /** Null while thinning is off. */
  thinningAfterDays: number | null;
  thinningDaysAllowed: readonly [min: number, max: number];
  /** The watched files that are partly stored. Their sites are not thinned meanwhile. */
  thinningWaitsFor: { site: string; file: string }[];
}

/**
 * Each automatic backup grows as the records do, and a new one is written before the oldest is removed. Those that are
 * yet to be written need their room too.
 */
export function daysUntilFull(
  { databaseBytes, freeBytes, bytesPerDay }: Pick<Storage, 'databaseBytes' | 'freeBytes' | 'bytesPerDay'>,
  backups: { keep: number; automaticBytes: number },
): number | null {
  if (!bytesPerDay) return null;
  const copies = backups.keep + 1;
  const roomBytes = freeBytes + backups.automaticBytes - copies * databaseBytes;
  return Math.max(0, Math.floor(roomBytes / ((copies + 1) * bytesPerDay)));
}

export function storageOf({ dataDir, nowMs, keep }: { dataDir: string; nowMs: number; keep: number }): Storage {
  const usage = readDatabase(dataDir, (db) => ({
    ...measureUsage(db, nowMs, thinnedBeforeMs(db, nowMs)),
    thinningAfterDays: thinningAfterDays(db),
    thinningWaitsFor: (thinningAfterDays(db) === null ? [] : partlyStoredFiles(db)).map(({ siteId, name }) => ({
      site: readSiteSummary(db, siteId).name,
      file: name,
    })),
  }));
  const backups = listBackups(dataDir);
  const automaticBytes = sum(backups.filter(({ kind }) => kind === 'automatic').map(({ bytes }) => bytes));
  const bytesPerDay = usage.measuredDays ? sum(usage.kinds.map((kind) => kind.bytesPerDay ?? 0)) : null;
  const figures = { ...usage, bytesPerDay, freeBytes: freeBytesOf(dataDir) };
  return {
    ...figures,
    bytesPerYear: bytesPerDay && 365 * bytesPerDay,
    thinningDaysAllowed: THINNING_DAYS,
    backupBytes: sum(backups.map(({ bytes }) => bytes)),
    daysLeft: daysUntilFull(figures, { keep, automaticBytes }),
  };
}
