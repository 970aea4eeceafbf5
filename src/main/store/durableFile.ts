import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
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

export function writeWholeFile(path: string, content: string | Uint8Array): void {
  const partial = `${path}.${process.pid}.partial`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(partial, content);
    publishFile(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}
