import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { publishWritten } from '../store/durableFile.ts';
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
 */
export function writeOutboxFile(path: string, content: OutboxFile, assertOwner: () => void): void {
  const write = (partial: string): void => {
    writeFileSync(partial, `${JSON.stringify(content)}\n`);
    assertOwner();
  };
  publishWritten(path, write, join(dirname(path), `.${basename(path)}${OWN_PARTIAL}`));
}

/** For a new owner, after it has placed its mark: what other processes are about to publish never appears. */
export function stopOtherWrites(folder: string): void {
  for (const name of namesIn(folder))
    if (/^\.[\d-]+\.json\..*partial$/.test(name) && !name.endsWith(OWN_PARTIAL))
      rmSync(join(folder, name), { force: true, maxRetries: 3 });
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
