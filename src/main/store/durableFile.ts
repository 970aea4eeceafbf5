import { closeSync, fsyncSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { makeFolder, moveFile, PATIENCE_MS, tidyAway, whenFree } from '../disk.ts';

function flush(path: string, flags: string): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Gives a finished file its name so that, even after a power cut, `path` is either as before or whole. */
export function publishFile(partialPath: string, path: string, patienceMs = PATIENCE_MS.long): void {
  whenFree(patienceMs, () => flush(partialPath, 'r+'));
  moveFile(partialPath, path, patienceMs);
  // Windows cannot open a folder; NTFS journals the rename itself.
  if (process.platform !== 'win32') flush(dirname(path), 'r');
}

/** Has `write` make the file under another name, so that a reader sees the whole of the old file or of the new. */
export function publishWritten(path: string, write: (partial: string) => void): void {
  const partial = `${path}.${process.pid}.partial`;
  makeFolder(dirname(path));
  try {
    write(partial);
    publishFile(partial, path);
  } finally {
    tidyAway(partial);
  }
}
