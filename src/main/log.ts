import { appendFileSync, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { makeFolder, moveFile, PATIENCE_MS } from './disk.ts';

type Level = 'info' | 'warn' | 'error';
export type Log = Record<Level, (message: string, details?: unknown) => void>;

const MAX_FILE_BYTES = 2 ** 20;
const MAX_DETAILS_LENGTH = 8000;
const FILE_NAMES = ['feederdesk.log', ...[1, 2, 3, 4].map((age) => `feederdesk.${age}.log`)];

/** Newest first; the older ones may not exist yet. */
export const logFiles = (dataDir: string): string[] => FILE_NAMES.map((name) => join(dataDir, 'logs', name));

/** One JSON object a line, written at once so that the last line before a crash is there. */
export function openLog(dataDir: string, now: () => number = Date.now): Log {
  const files = logFiles(dataDir);
  const writer =
    (level: Level) =>
    (message: string, details?: unknown): void => {
      const entry = { time: new Date(now()).toISOString(), level, pid: process.pid, message, details: brief(details) };
      try {
        makeFolder(join(dataDir, 'logs'));
        rotateIfFull(files);
        appendFileSync(files[0], `${JSON.stringify(entry)}\n`);
      } catch {
        // A full disk is reported by the write that matters; the log must not hide it with a second error.
      }
    };
  return { info: writer('info'), warn: writer('warn'), error: writer('error') };
}

function brief(details: unknown): string | undefined {
  if (details === undefined) return undefined;
  const written = typeof details === 'string' ? details : inspect(details, { depth: 4, breakLength: Infinity });
  return written.slice(0, MAX_DETAILS_LENGTH);
}

function rotateIfFull(files: string[]): void {
  if ((statSync(files[0], { throwIfNoEntry: false })?.size ?? 0) < MAX_FILE_BYTES) return;
  // Only up to the first gap, so that trying again pushes out no more of the old files.
  const gap = files.findIndex((file) => !existsSync(file));
  try {
    for (let age = gap < 0 ? files.length - 1 : gap; age > 0; age--)
      moveFile(files[age - 1], files[age], PATIENCE_MS.none);
  } catch {
    // While a viewer has one of them open, the newest grows.
  }
}
