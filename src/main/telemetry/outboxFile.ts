import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { isHeld, makeFolder, PATIENCE_MS, removeFile, tidyAway } from '../disk.ts';
import { publishFile } from '../store/durableFile.ts';
import { namesIn } from './folder/ownerMark.ts';

const setPoint = z.object({
  kw: z.number(),
  kvar: z.number(),
  on: z.boolean().optional(),
  isUncapped: z.boolean().optional(),
});

const outboxSchema = z.object({
  format: z.literal(1),
  site: z.string(),
  /** Release 1.0.0 wrote none. */
  siteUid: z.string().optional(),
  day: z.string(),
  scheduleId: z.int(),
  version: z.int(),
  status: z.string(),
  /** Made on invented data or on a simulated clock: never for real equipment. */
  isSimulated: z.boolean(),
  /** Null when it was applied on its own. */
  approvedBy: z.string().nullable(),
  approvedAt: z.string(),
  /** Only where nobody had approved a plan by midnight. */
  fallback: z.enum(['proposal', 'hold']).optional(),
  periods: z.array(
    z.object({ time: z.string(), end: z.string(), tap: z.int(), devices: z.record(z.string(), setPoint) }),
  ),
});

export type OutboxFile = z.output<typeof outboxSchema>;

const OWN_PARTIAL = `.${randomUUID()}.partial`;

export const dayFileName = (day: string): string => `${day}.json`;

export const outboxPath = (folder: string, day: string): string => join(folder, dayFileName(day));

/** The days that an outbox has a file for. */
export const daysIn = (folder: string): string[] =>
  namesIn(folder).flatMap((name) => /^(\d{4}-\d\d-\d\d)\.json$/.exec(name)?.[1] ?? []);

/**
 * A reader sees the whole of the old file or the whole of the new one. `assertOwner` runs once the file lies ready
 * under its hidden name. A new owner either is seen by it, or finds that file and deletes it: see `stopOtherWrites`.
 * It does not wait for a held file. The hidden one then stays for the next try, since a virus scanner would seize a new
 * one each time.
 */
export function writeOutboxFile(path: string, content: OutboxFile, assertOwner: () => void): void {
  const partial = join(dirname(path), `.${basename(path)}${OWN_PARTIAL}`);
  const json = `${JSON.stringify(content)}\n`;
  makeFolder(dirname(path));
  try {
    if (!existsSync(partial) || readFileSync(partial, 'utf8') !== json) writeFileSync(partial, json);
    assertOwner();
    publishFile(partial, path, PATIENCE_MS.none);
  } catch (error) {
    if (!isHeld(error)) tidyAway(partial);
    throw error;
  }
}

/** For a new owner, after it has placed its mark: what other processes are about to publish never appears. */
export function stopOtherWrites(folder: string): void {
  for (const name of namesIn(folder))
    if (/^\.[\d-]+\.json\..*partial$/.test(name) && !name.endsWith(OWN_PARTIAL))
      removeFile(join(folder, name), PATIENCE_MS.brief);
}

/** Undefined if there is none, or it is not an outbox file. */
export function readOutboxFile(path: string): OutboxFile | undefined {
  try {
    return outboxSchema.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    return undefined;
  }
}

/** The file that was written last, of those that can be read. */
export function newestOutboxFile(folder: string): OutboxFile | undefined {
  const files = daysIn(folder)
    .map((day) => outboxPath(folder, day))
    .map((path) => ({ path, writtenMs: statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 }));
  for (const { path } of files.sort((a, b) => b.writtenMs - a.writtenMs)) {
    const content = readOutboxFile(path);
    if (content) return content;
  }
  return undefined;
}
