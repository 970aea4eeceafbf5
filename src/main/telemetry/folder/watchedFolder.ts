import { existsSync, writeFileSync, type Stats } from 'node:fs';
import { readdir, rename, stat } from 'node:fs/promises';
import { join, parse } from 'node:path';
import type { Text } from '../../../engine/common/text.ts';
import { makeFolder, moveFile, PATIENCE_MS, tidyAway } from '../../disk.ts';

const TABLE_FILE = /^(?!\.|~\$).*\.(csv|tsv|txt|xlsx|xls)$/i;

export const isTableFile = (name: string): boolean => TABLE_FILE.test(name);

/** One state of a file. A file that changes is a new arrival. */
export interface FolderFile {
  name: string;
  size: number;
  modifiedMs: number;
}

export const isSameFile = (a: FolderFile, b: FolderFile | undefined): boolean =>
  a.size === b?.size && a.modifiedMs === b.modifiedMs;

const fileOf = (name: string, { size, mtimeMs }: Stats): FolderFile => ({ name, size, modifiedMs: mtimeMs });

/**
 * The tables in a folder, and how long each has stood still. It lists the folder instead of asking to be notified,
 * because notifications are lost on network shares and across a sleep.
 */
export class WatchedFolder {
  readonly path: string;
  private seen = new Map<string, FolderFile & { sinceMs: number }>();

  constructor(path: string) {
    this.path = path;
  }

  /** Oldest first. `steadyMs` is the time on a monotonic clock. */
  async list(steadyMs: number): Promise<(FolderFile & { stillMs: number })[]> {
    const names = (await readdir(this.path)).filter(isTableFile);
    const files = (await Promise.all(names.map((name) => this.look(name)))).filter((file) => file !== undefined);
    const sinceMs = (file: FolderFile): number => {
      const before = this.seen.get(file.name);
      return before && isSameFile(file, before) ? before.sinceMs : steadyMs;
    };
    this.seen = new Map(files.map((file) => [file.name, { ...file, sinceMs: sinceMs(file) }]));
    return files
      .map((file) => ({ ...file, stillMs: steadyMs - sinceMs(file) }))
      .sort((a, b) => a.modifiedMs - b.modifiedMs || a.name.localeCompare(b.name, 'en', { numeric: true }));
  }

  /** Undefined if it has gone, or is no file. */
  async look(name: string): Promise<FolderFile | undefined> {
    const stats = await stat(join(this.path, name)).catch(() => undefined);
    return stats?.isFile() ? fileOf(name, stats) : undefined;
  }

  /** Synchronous, so that no stop comes between the move and its record. */
  setAside(name: string, reason: Text): void {
    const path = this.freePath('rejected', name);
    writeFileSync(`${path}.reason.txt`, `${reason.en}\n${reason.zh}\n`);
    try {
      moveFile(join(this.path, name), path, PATIENCE_MS.brief);
    } catch (error) {
      tidyAway(`${path}.reason.txt`);
      throw error;
    }
  }

  async archive(name: string): Promise<void> {
    await rename(join(this.path, name), this.freePath('taken', name));
  }

  private freePath(subfolder: string, fileName: string): string {
    const folder = join(this.path, subfolder);
    makeFolder(folder);
    const { name, ext } = parse(fileName);
    let path = join(folder, fileName);
    for (let copy = 2; existsSync(path); copy++) path = join(folder, `${name} (${copy})${ext}`);
    return path;
  }
}
