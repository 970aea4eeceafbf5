// What Windows refuses and other systems allow: making a drive's root, and moving or deleting a file that is open.
import { accessSync, constants, existsSync, mkdirSync, renameSync, statSync, unlinkSync } from 'node:fs';
import { mkdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';

/** How long to wait for a held file. Live operation shares its thread with the console, so there it is `brief`. */
export const PATIENCE_MS = { none: 0, brief: 60, long: 5000 };

const LONGEST_PAUSE_MS = 200;

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** With its parents. Windows answers EPERM for the root of a drive or a share, although it is there. */
export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    if (!isFolder(path)) throw error;
  }
}

export async function makeFolderAsync(path: string): Promise<void> {
  try {
    await mkdir(path, { recursive: true });
  } catch (error) {
    if (!(await stat(path).catch(() => undefined))?.isDirectory()) throw error;
  }
}

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Waiting would not help: the folder is closed to us, or the file is read-only or a folder. */
const isProtected = (path: string): boolean =>
  !isWritable(dirname(path)) || (existsSync(path) && (isFolder(path) || !isWritable(path)));

/**
 * Whether a reader or a virus scanner may have the file open. Windows says EBUSY of a file that is to be opened, moved
 * or deleted, and EPERM of one that is to be replaced. A Windows share says the like to Linux, or EACCES.
 */
export function isHeld(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { code, syscall, path, dest } = error as NodeJS.ErrnoException & { dest?: string };
  if (code === 'EBUSY') return syscall !== undefined;
  const isRefused = (code === 'EPERM' || code === 'EACCES') && (syscall === 'rename' || syscall === 'unlink');
  return isRefused && ![path, dest].some((one) => one !== undefined && isProtected(one));
}

/** Tries `work` again while its file is held. It blocks the thread meanwhile. */
export function whenFree(patienceMs: number, work: () => void): void {
  for (let waitedMs = 0; ;) {
    try {
      return work();
    } catch (error) {
      if (!isHeld(error) || waitedMs >= patienceMs) throw error;
      const pauseMs = Math.min(waitedMs + 5, LONGEST_PAUSE_MS, patienceMs - waitedMs);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs);
      waitedMs += pauseMs;
    }
  }
}

/** Replaces what is at `to`. */
export const moveFile = (from: string, to: string, patienceMs: number): void =>
  whenFree(patienceMs, () => renameSync(from, to));

/** One that is not there counts as removed. */
export function removeFile(path: string, patienceMs: number): void {
  try {
    whenFree(patienceMs, () => unlinkSync(path));
  } catch (error) {
    if (!['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

/** For a file that does no harm by staying, so that it neither fails finished work nor hides why work failed. */
export function tidyAway(path: string): boolean {
  try {
    removeFile(path, PATIENCE_MS.none);
    return true;
  } catch {
    return false;
  }
}
