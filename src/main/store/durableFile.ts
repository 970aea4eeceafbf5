import { closeSync, fsyncSync, openSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';

function flush(path: string, flags: string): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Gives a finished file its name so that, even after a power cut, `path` is either as before or whole. */
export function publishFile(partialPath: string, path: string): void {
  flush(partialPath, 'r+');
  renameSync(partialPath, path);
  // Windows cannot open a folder; NTFS journals the rename itself.
  if (process.platform !== 'win32') flush(dirname(path), 'r');
}
