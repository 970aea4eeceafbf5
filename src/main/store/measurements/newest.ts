/** Each channel's newest sealed value is kept beside the blocks, so that finding it reads no block. */
import type { StoredMeasurement } from '../../../engine/measurements/thinning.ts';
import { sql, type Database } from '../sql.ts';
import { decodeBlock, encodeBlock } from './block.ts';
import { blocksBetween, checked, oldestFirst, readBlock } from './blocks.ts';
import type { Group } from './groups.ts';

function readNewest(db: Database, group: Group, withFlagged: boolean): Map<string, StoredMeasurement> {
  const source = `SELECT ${withFlagged ? 'of_any' : 'of_good'} FROM newest_measurements WHERE group_id = ?`;
  const bytes = sql<Buffer>(db, source).pluck().get(group.id);
  const values = bytes ? checked(db, () => decodeBlock(group, bytes)()) : [];
  return new Map(values.map((one) => [one.name, one]));
}

/** Call it with whatever is sealed. Where a good value is revised to a flagged one, that one marks its place. */
export function noteNewest(db: Database, group: Group, values: StoredMeasurement[]): void {
  const [ofAny, ofGood] = [true, false].map((withFlagged) => {
    const newest = readNewest(db, group, withFlagged);
    for (const one of values) {
      const knownMs = newest.get(one.name)?.timeMs ?? -Infinity;
      if (one.timeMs === knownMs || (one.timeMs > knownMs && (withFlagged || one.quality === 'good')))
        newest.set(one.name, one);
    }
    return encodeBlock(group, [...newest.values()].sort(oldestFirst));
  });
  sql(db, 'INSERT OR REPLACE INTO newest_measurements VALUES (?, ?, ?)').run(group.id, ofAny, ofGood);
}

/** Each channel's newest sealed value in [fromMs, toMs]. */
export function newestSealed(
  db: Database,
  group: Group,
  fromMs: number,
  toMs: number,
  withFlagged: boolean,
): StoredMeasurement[] {
  const counts = (one: StoredMeasurement): boolean => one.timeMs <= toMs && (withFlagged || one.quality === 'good');
  const noted = [...readNewest(db, group, withFlagged).values()].filter(({ timeMs }) => timeMs >= fromMs);
  const found = noted.filter(counts);
  // Only a value that is stamped ahead of the clock, or was revised, hides the one before it.
  const hidden = new Set(noted.filter((one) => !counts(one)).map(({ name }) => name));
  for (const entry of hidden.size ? blocksBetween(db, group.id, fromMs, toMs + 1).reverse() : []) {
    for (const one of readBlock(db, group, entry)(fromMs, toMs + 1).reverse())
      if (counts(one) && hidden.delete(one.name)) found.push(one);
    if (!hidden.size) break;
  }
  return found;
}
