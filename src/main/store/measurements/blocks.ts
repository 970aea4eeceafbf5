import type { StoredMeasurement } from '../../../engine/measurements/thinning.ts';
import { sql, type Database } from '../sql.ts';
import { storageError } from '../storageError.ts';
import { decodeBlock, decodeTimes, encodeBlock, indexFrom, type DecodedBlock } from './block.ts';
import type { Group } from './groups.ts';

export interface BlockEntry {
  id: number;
  firstMs: number;
  lastMs: number;
  valueCount: number;
  rawFromMs: number | null;
}

/** Larger blocks would hardly be smaller for each value, and take longer to read and to rewrite. */
export const FULL_BLOCK = 12_000;

export const isSmall = ({ valueCount }: BlockEntry): boolean => valueCount < FULL_BLOCK / 2;

export const rawFromOf = (entries: BlockEntry[]): number =>
  entries.reduce((firstMs, { rawFromMs }) => Math.min(firstMs, rawFromMs ?? Infinity), Infinity);

const ENTRIES = `SELECT id, first_ms AS firstMs, last_ms AS lastMs, value_count AS valueCount, raw_from_ms AS rawFromMs
  FROM measurement_blocks WHERE group_id = ?`;

const compare = (a: string, b: string): number => (a === b ? 0 : a < b ? -1 : 1);

export const oldestFirst = (a: StoredMeasurement, b: StoredMeasurement): number =>
  a.timeMs - b.timeMs || compare(a.quantity, b.quantity) || compare(a.name, b.name);

/** Those that end at `fromMs` or later, oldest first. */
export const blocksFrom = (db: Database, groupId: number, fromMs: number, limit: number): BlockEntry[] =>
  sql<BlockEntry>(db, `${ENTRIES} AND last_ms >= ? ORDER BY last_ms LIMIT ?`).all(groupId, fromMs, limit);

/** Those that end before `toMs`, newest first. */
export const blocksBefore = (db: Database, groupId: number, toMs: number, limit: number): BlockEntry[] =>
  sql<BlockEntry>(db, `${ENTRIES} AND last_ms < ? ORDER BY last_ms DESC LIMIT ?`).all(groupId, toMs, limit);

/** Those that reach into [fromMs, toMs), oldest first. */
export function blocksBetween(db: Database, groupId: number, fromMs: number, toMs: number): BlockEntry[] {
  const found: BlockEntry[] = [];
  for (const entry of sql<BlockEntry>(db, `${ENTRIES} AND last_ms >= ? ORDER BY last_ms`).iterate(groupId, fromMs)) {
    if (entry.firstMs >= toMs) break;
    found.push(entry);
  }
  return found;
}

/** Those whose span, widened by `marginMs`, holds one of these rising times. */
export function blocksAt(db: Database, groupId: number, timesMs: ArrayLike<number>, marginMs = 0): BlockEntry[] {
  const found: BlockEntry[] = [];
  for (let fromMs = timesMs[0] - marginMs; ;) {
    const [entry] = blocksFrom(db, groupId, fromMs, 1);
    const nextMs = entry && timesMs[indexFrom(timesMs, entry.firstMs - marginMs)];
    if (nextMs === undefined) return found;
    if (nextMs <= entry.lastMs + marginMs) found.push(entry);
    fromMs = Math.max(entry.lastMs + 1, nextMs - marginMs);
  }
}

/** SQLite's own checks do not look inside a block, but its checksum does. */
export function checked<Result>(db: Database, decode: () => Result): Result {
  try {
    return decode();
  } catch (error) {
    throw storageError('damaged', db.name, error);
  }
}

export const bytesOfBlock = (db: Database, { id }: BlockEntry): Buffer =>
  sql<Buffer>(db, 'SELECT block FROM measurement_blocks WHERE id = ?').pluck().get(id) as Buffer;

export function readBlock(db: Database, group: Group, entry: BlockEntry): DecodedBlock {
  const bytes = bytesOfBlock(db, entry);
  return checked(db, () => decodeBlock(group, bytes));
}

export function readTimes(db: Database, entry: BlockEntry): Float64Array {
  const bytes = bytesOfBlock(db, entry);
  return checked(db, () => decodeTimes(bytes));
}

export const valuesIn = (db: Database, group: Group, entries: BlockEntry[]): StoredMeasurement[] =>
  ([] as StoredMeasurement[]).concat(...entries.map((entry) => readBlock(db, group, entry)()));

/** Of about equal size. The values of one time stay together, so that blocks do not overlap. */
function cutIntoBlocks(values: StoredMeasurement[]): StoredMeasurement[][] {
  const size = Math.ceil(values.length / Math.max(1, Math.round(values.length / FULL_BLOCK)));
  const parts: StoredMeasurement[][] = [];
  for (let start = 0, end = size; start < values.length; start = end, end += size) {
    while (end < values.length && values[end].timeMs === values[end - 1].timeMs) end++;
    parts.push(values.slice(start, end));
  }
  return parts;
}

/** Stores `values`, which are oldest first and lie in the span of no other block, in place of the `old` blocks. */
export function replaceBlocks(
  db: Database,
  group: Group,
  old: BlockEntry[],
  values: StoredMeasurement[],
  rawFromMs: number,
): void {
  for (const { id } of old) sql(db, 'DELETE FROM measurement_blocks WHERE id = ?').run(id);
  const insert = sql(
    db,
    `INSERT INTO measurement_blocks (group_id, first_ms, last_ms, value_count, bytes, raw_from_ms, block)
     VALUES (?, ?, ?, ?, ?, ?, ?)`,
  );
  for (const part of cutIntoBlocks(values)) {
    const [firstMs, lastMs, block] = [part[0].timeMs, part[part.length - 1].timeMs, encodeBlock(group, part)];
    const ownRawFromMs = part.find(({ timeMs }) => timeMs >= rawFromMs)?.timeMs ?? null;
    insert.run(group.id, firstMs, lastMs, part.length, block.length, ownRawFromMs, block);
  }
}
