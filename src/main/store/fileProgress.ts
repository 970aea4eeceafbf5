import type { FileTrails } from '../../engine/measurements/judgedFile.ts';
import type { Quality } from '../../engine/measurements/measurement.ts';
import { readSetting, writeSetting } from './database.ts';
import { sql, type Database } from './sql.ts';

export type QualityCounts = Partial<Record<Quality, number>>;

/** What has to outlast a stop or a crash while a watched file is taken. */
export interface FileProgress {
  /** Its place in the order of arrival: what the folder had given before it. */
  place?: { modifiedMs: number; trails: FileTrails };
  /** `size` and `headDigest` tell the same file, grown or not, from another of its name. */
  tries?: { crashes: number; size: number; headDigest: string; openIn?: string; lastError?: string };
  /** Its values are stored up to the slice with this digest. Kept afterwards, for when the file grows. */
  storedDigest?: string;
  /** The slices after those that this reading has stored so far. */
  storedRun?: { digest: string; count: number };
  /** What has been added so far. */
  counts?: QualityCounts;
}

const prefixOf = (siteId: number): string => `live.${siteId}.file/`;

export const readFileProgress = (db: Database, siteId: number, name: string): FileProgress =>
  (readSetting(db, prefixOf(siteId) + name) as FileProgress | undefined) ?? {};

export function saveFileProgress(db: Database, siteId: number, name: string, progress: FileProgress): void {
  if (Object.values(progress).some(Boolean)) writeSetting(db, prefixOf(siteId) + name, progress);
  else sql(db, 'DELETE FROM settings WHERE key = ?').run(prefixOf(siteId) + name);
}

export function changeFileProgress(db: Database, siteId: number, name: string, changes: FileProgress): void {
  saveFileProgress(db, siteId, name, { ...readFileProgress(db, siteId, name), ...changes });
}

export function namesWithProgress(db: Database, siteId: number): string[] {
  const prefix = prefixOf(siteId);
  return sql<string>(db, 'SELECT key FROM settings WHERE key > ? AND key < ?')
    .pluck()
    .all(prefix, prefix.replace(/\/$/, '0'))
    .map((key) => key.slice(prefix.length));
}

/** The files of which some slices are stored and others are not. */
export const partlyStoredFiles = (db: Database): { siteId: number; name: string }[] =>
  sql<number>(db, 'SELECT id FROM sites')
    .pluck()
    .all()
    .flatMap((siteId) => namesWithProgress(db, siteId).map((name) => ({ siteId, name })))
    .filter(({ siteId, name }) => readFileProgress(db, siteId, name).counts);
