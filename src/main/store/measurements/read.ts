import type { Quantity } from '../../../engine/measurements/quantities.ts';
import type { StoredMeasurement } from '../../../engine/measurements/thinning.ts';
import { inSnapshot, type Database } from '../sql.ts';
import { indexFrom, type DecodedBlock } from './block.ts';
import { blocksBetween, blocksFrom, bytesOfBlock, oldestFirst, readBlock, readTimes } from './blocks.ts';
import { groupsFrom } from './groups.ts';
import { readRows, rowTimeAfter } from './rows.ts';

/** About this many values of each group are in memory while a span is gone through. */
const PAGE_VALUES = 2048;

function inOrder(sealed: StoredMeasurement[][], rows: StoredMeasurement[]): StoredMeasurement[] {
  const all: StoredMeasurement[] = [];
  for (const part of [...sealed, rows]) for (const one of part) all.push(one);
  return all.sort(oldestFirst);
}

/** Those stamped in [fromMs, toMs), flagged ones included, oldest first. Other quantities than those named cost nothing. */
export const readMeasurements = (
  db: Database,
  siteId: number,
  fromMs: number,
  toMs: number,
  quantities?: Quantity[],
): StoredMeasurement[] =>
  inSnapshot(db, () => {
    const sealed = groupsFrom(db, siteId, fromMs, quantities).flatMap((group) =>
      blocksBetween(db, group.id, fromMs, toMs).map((entry) => readBlock(db, group, entry)(fromMs, toMs)),
    );
    return inOrder(sealed, readRows(db, siteId, fromMs, toMs, quantities));
  });

/** As `readMeasurements`, but never all in memory. The database may be used between two values. */
export function* iterateMeasurements(
  db: Database,
  siteId: number,
  fromMs: number,
  toMs: number,
  quantities?: Quantity[],
): Iterable<StoredMeasurement> {
  // Known by its bytes, since a block may be rewritten between two pages.
  const open = new Map<number, { bytes: Buffer; decoded: DecodedBlock }>();

  function pageFrom(startMs: number): { endMs: number; values: StoredMeasurement[] } {
    let endMs = Math.min(toMs, (rowTimeAfter(db, siteId, startMs, 2 * PAGE_VALUES) ?? Infinity) + 1);
    const next = groupsFrom(db, siteId, startMs, quantities).flatMap((group) =>
      blocksFrom(db, group.id, startMs, 1).map((entry) => ({ group, entry })),
    );
    for (const { firstMs, lastMs, valueCount } of next.map(({ entry }) => entry)) {
      const pageMs = Math.ceil(((lastMs + 1 - firstMs) * PAGE_VALUES) / valueCount);
      endMs = Math.min(endMs, lastMs + 1, Math.max(startMs, firstMs) + pageMs);
    }
    const sealed = next
      .filter(({ entry }) => entry.firstMs < endMs)
      .map(({ group, entry }) => {
        const [bytes, known] = [bytesOfBlock(db, entry), open.get(group.id)];
        const decoded = known?.bytes.equals(bytes) ? known.decoded : readBlock(db, group, entry);
        open.set(group.id, { bytes, decoded });
        return decoded(startMs, endMs);
      });
    return { endMs, values: inOrder(sealed, readRows(db, siteId, startMs, endMs, quantities)) };
  }

  for (let startMs = fromMs; startMs < toMs;) {
    const { endMs, values } = inSnapshot(db, () => pageFrom(startMs));
    yield* values;
    startMs = endMs;
  }
}

export const hasMeasurements = (db: Database, siteId: number, fromMs: number, toMs: number): boolean =>
  inSnapshot(db, () => {
    if ((rowTimeAfter(db, siteId, fromMs, 0) ?? Infinity) < toMs) return true;
    return groupsFrom(db, siteId, fromMs).some((group) =>
      blocksFrom(db, group.id, fromMs, 1).some((entry) => {
        if (entry.firstMs >= fromMs || entry.lastMs < toMs) return entry.firstMs < toMs;
        const timesMs = readTimes(db, entry);
        return timesMs[indexFrom(timesMs, fromMs)] < toMs;
      }),
    );
  });
