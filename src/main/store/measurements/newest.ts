/** Each channel's newest sealed value is kept beside the blocks, so that finding it reads no block. */
import type { StoredMeasurement } from '../../../engine/measurements/thinning.ts';
import { sql, type Database } from '../sql.ts';
import { decodeBlock, encodeBlock } from './block.ts';
import { blocksBetween, checked, oldestFirst, readBlock } from './blocks.ts';
import type { Group } from './groups.ts';

/** Undefined for the good ones where they are the same as the others, as they mostly are. */
function readNoted(db: Database, group: Group, column: 'of_any' | 'of_good'): StoredMeasurement[] | undefined {
  const bytes = sql<Buffer>(db, `SELECT ${column} FROM newest_measurements WHERE group_id = ?`).pluck().get(group.id);
  return bytes?.length ? checked(db, () => decodeBlock(group, bytes)()) : undefined;
}

function newestOf(known: StoredMeasurement[], values: StoredMeasurement[], withFlagged: boolean): StoredMeasurement[] {
  const newest = new Map(known.map((one) => [one.name, one]));
  for (const one of values) {
    const knownMs = newest.get(one.name)?.timeMs ?? -Infinity;
    if (one.timeMs === knownMs || (one.timeMs > knownMs && (withFlagged || one.quality === 'good')))
      newest.set(one.name, one);
  }
  return [...newest.values()].sort(oldestFirst);
}

/** Call it with whatever is sealed. Where a good value is revised to a flagged one, that one marks its place. */
export function noteNewest(db: Database, group: Group, values: StoredMeasurement[]): void {
  const known = readNoted(db, group, 'of_any') ?? [];
  const ofAny = newestOf(known, values, true);
  const ofGood = ofAny.every(({ quality }) => quality === 'good')
    ? Buffer.alloc(0)
    : encodeBlock(group, newestOf(readNoted(db, group, 'of_good') ?? known, values, false));
  sql(db, 'INSERT OR REPLACE INTO newest_measurements VALUES (?, ?, ?)').run(
    group.id,
    encodeBlock(group, ofAny),
    ofGood,
  );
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
  const all = (withFlagged ? undefined : readNoted(db, group, 'of_good')) ?? readNoted(db, group, 'of_any') ?? [];
  const noted = all.filter(({ timeMs }) => timeMs >= fromMs);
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
