import { readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { publishWritten } from '../store/durableFile.ts';

const setPoint = z.object({
  kw: z.number(),
  kvar: z.number(),
  on: z.boolean().optional(),
  isUncapped: z.boolean().optional(),
});

const outboxSchema = z.object({
  format: z.literal(1),
  site: z.string(),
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

export const outboxPath = (folder: string, day: string): string => join(folder, `${day}.json`);

/** A reader sees the whole of the old file or the whole of the new one. */
export function writeOutboxFile(path: string, content: OutboxFile): void {
  const hidden = join(dirname(path), `.${basename(path)}.partial`);
  publishWritten(path, (partial) => writeFileSync(partial, `${JSON.stringify(content)}\n`), hidden);
}

/** Undefined if there is none, or it is not an outbox file. */
export function readOutboxFile(path: string): OutboxFile | undefined {
  try {
    return outboxSchema.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    return undefined;
  }
}
