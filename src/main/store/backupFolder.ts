import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, statfsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { HOUR_MS } from '../../engine/common/time.ts';
import { tidyAway } from '../disk.ts';

type BackupKind = 'automatic' | 'manual' | 'before-restore' | 'before-upgrade';

export interface BackupEntry {
  name: string;
  kind: BackupKind;
  timeMs: number;
  bytes: number;
}

const NAME = /^(automatic|manual|before-restore|before-upgrade)-[\w-]+\.sqlite$/;
const STAMP = /(\d{4}-\d\d-\d\d)T(\d\d)(\d\d)(\d\d)Z/;
const ABANDONED_AFTER_MS = HOUR_MS;

export const backupsDir = (dataDir: string): string => join(dataDir, 'backups');

/** `2026-03-01T120000Z`: sorts by time and is a legal file name on Windows. */
export const fileStamp = (timeMs: number): string =>
  `${new Date(timeMs).toISOString().slice(0, 19).replaceAll(':', '')}Z`;

export const diagnosticsName = (nowMs: number): string => `feederdesk-diagnostics-${fileStamp(nowMs)}.zip`;

export function newBackupPath(folder: string, kind: BackupKind | 'damaged', nowMs: number): string {
  for (let copy = 1; ; copy++) {
    const path = join(folder, `${kind}-${fileStamp(nowMs)}${copy > 1 ? `-${copy}` : ''}.sqlite`);
    if (!existsSync(path)) return path;
  }
}

/** On the database's own disk, so that it can be renamed into place. Rotation removes it if its maker is killed. */
export const scratchPath = (dataDir: string): string => join(backupsDir(dataDir), `${randomUUID()}.partial`);

export function freeBytesOf(folder: string): number {
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize;
}

/** A folder that cannot be read holds no backups; the next attempt to write one says why. */
function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Newest first. */
export function listBackups(dataDir: string): BackupEntry[] {
  return namesIn(backupsDir(dataDir))
    .flatMap((name) => {
      const kind = NAME.exec(name)?.[1] as BackupKind | undefined;
      const stats = kind && statSync(join(backupsDir(dataDir), name), { throwIfNoEntry: false });
      if (!kind || !stats) return [];
      const [, day, ...clock] = STAMP.exec(name) ?? [];
      const timeMs = Date.parse(`${day}T${clock.join(':')}Z`) || Math.round(stats.mtimeMs);
      return [{ name, kind, timeMs, bytes: stats.size }];
    })
    .sort((a, b) => b.timeMs - a.timeMs);
}

/** Backups dated after `nowMs` come from a clock that was wrong: they neither count as recent nor push out true ones. */
export const automaticBackups = (dataDir: string, nowMs: number): BackupEntry[] =>
  listBackups(dataDir).filter(({ kind, timeMs }) => kind === 'automatic' && timeMs <= nowMs);

/**
 * Removes the oldest automatic backups, and what a backup that was killed left behind. Gives the names of those that
 * must wait for the next time, such as one that is being copied.
 */
export function rotateBackups(dataDir: string, keep: number, nowMs: number): string[] {
  const folder = backupsDir(dataDir);
  const ageMs = (name: string): number =>
    nowMs - (statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? nowMs);
  const abandoned = namesIn(folder).filter(
    (name) => /\.partial(-journal)?$/.test(name) && ageMs(name) > ABANDONED_AFTER_MS,
  );
  const surplus = automaticBackups(dataDir, nowMs).slice(keep);
  return [...abandoned, ...surplus.map((entry) => entry.name)].filter((name) => !tidyAway(join(folder, name)));
}
