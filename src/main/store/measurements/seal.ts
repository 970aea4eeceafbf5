/**
 * Rows are sealed a few thousand at a time into one small block for each group, and small blocks that lie side by side
 * are later joined. So each value is written about three times, and no step is long.
 */
import { clamp } from '../../../engine/common/numbers.ts';
import type { Measurement } from '../../../engine/measurements/measurement.ts';
import { CLOCK_TOLERANCE_MS } from '../../../engine/measurements/quality.ts';
import { inTransaction, sql, type Database } from '../sql.ts';
import { indexFrom } from './block.ts';
import {
  blocksBefore,
  blocksBetween,
  blocksFrom,
  FULL_BLOCK,
  isSmall,
  oldestFirst,
  rawFromOf,
  replaceBlocks,
  valuesIn,
  type BlockEntry,
} from './blocks.ts';
import { countChannels, intoGroups, type Group } from './groups.ts';
import { noteNewest } from './newest.ts';
import { rowTimeAfter, saveRows, takeRows } from './rows.ts';

const [FEWEST_ROWS, MOST_ROWS] = [1024, 4096];
const MOST_SMALL_BLOCKS = 64;

function whileSmall(entries: BlockEntry[]): BlockEntry[] {
  const end = entries.findIndex((entry) => !isSmall(entry));
  return end < 0 ? entries : entries.slice(0, end);
}

/** Joins the small blocks around a time, if there are enough. False if it did nothing. */
function joinBlocks(db: Database, group: Group, aroundMs: number, untilMs: number): boolean {
  const before = whileSmall(blocksBefore(db, group.id, aroundMs, 2 * MOST_SMALL_BLOCKS)).reverse();
  const after = whileSmall(blocksFrom(db, group.id, aroundMs, MOST_SMALL_BLOCKS));
  // The last is left out, since the screens read the latest values again and again.
  const small = [...before, ...after.filter(({ firstMs }) => firstMs <= Math.max(aroundMs, untilMs))].slice(0, -1);
  let count = 0;
  const run = small.filter(({ valueCount }) => count < FULL_BLOCK && (count += valueCount));
  if (count < FULL_BLOCK && run.length < MOST_SMALL_BLOCKS) return false;
  replaceBlocks(db, group, run, valuesIn(db, group, run), rawFromOf(run));
  return true;
}

/** `values` are oldest first. Each takes the place of a sealed one of its channel and time. */
function sealGroup(db: Database, group: Group, values: Measurement[], aheadMs: number): void {
  const timesMs = values.map(({ timeMs }) => timeMs);
  let done = 0;
  const addBlocksBefore = (timeMs: number): void => {
    const end = Math.max(done, indexFrom(timesMs, timeMs));
    // A block that reached into the future would have to be rewritten for every value until then.
    for (const cut of [clamp(indexFrom(timesMs, aheadMs), done, end), end])
      replaceBlocks(db, group, [], values.slice(done, (done = cut)), -Infinity);
  };
  for (const entry of blocksBetween(db, group.id, timesMs[0], timesMs[timesMs.length - 1] + 1)) {
    addBlocksBefore(entry.firstMs);
    const late = values.slice(done, (done = indexFrom(timesMs, entry.lastMs + 1)));
    if (!late.length) continue;
    const all = [...valuesIn(db, group, [entry]), ...late].sort(oldestFirst);
    const kept = all.filter((one, i) => i + 1 === all.length || oldestFirst(one, all[i + 1]) !== 0);
    replaceBlocks(db, group, [entry], kept, Math.min(rawFromOf([entry]), late[0].timeMs));
  }
  addBlocksBefore(Infinity);
  noteNewest(db, group, values);
  sql(db, 'UPDATE channel_groups SET sealed_to_ms = max(coalesce(sealed_to_ms, @lastMs), @lastMs) WHERE id = @id').run({
    id: group.id,
    lastMs: timesMs[timesMs.length - 1],
  });
}

/** Each channel and time may be in `values` only once. */
export function seal(db: Database, siteId: number, values: Measurement[]): void {
  if (!values.length) return;
  const groups = intoGroups(db, siteId, values);
  const aheadMs = values.reduce((last, { receivedMs }) => Math.max(last, receivedMs), -Infinity) + CLOCK_TOLERANCE_MS;
  // The groups of a station fill up together. These few keep pace with them, and the rest have their turn next time.
  let joins = Math.ceil(Math.max((2 * groups.size) / MOST_SMALL_BLOCKS, (2 * values.length) / FULL_BLOCK));
  for (const [group, own] of groups) {
    sealGroup(db, group, own.sort(oldestFirst), aheadMs);
    if (joins > 0 && joinBlocks(db, group, own[0].timeMs, aheadMs)) joins--;
  }
}

/** Stores values whose channel and time are not stored yet: as rows, or sealed with the rows once there are enough. */
export function storeNew(db: Database, siteId: number, values: Measurement[]): void {
  const wouldReach = (rows: number): boolean =>
    values.length >= rows || rowTimeAfter(db, siteId, -Infinity, rows - values.length - 1) !== undefined;
  if (wouldReach(FEWEST_ROWS) && wouldReach(Math.min(MOST_ROWS, 2 * countChannels(db, siteId))))
    seal(db, siteId, [...takeRows(db, siteId, MOST_ROWS), ...values]);
  // In the order of the key, so that they fill few pages.
  else saveRows(db, siteId, values.toSorted(oldestFirst));
}

/** Seals some of the rows that an upgrade left, or that are from before `beforeMs`. False if there were none. */
export function sealWaiting(db: Database, beforeMs = -Infinity, rows = MOST_ROWS): boolean {
  const siteId = sql<number>(db, 'SELECT id FROM sites')
    .pluck()
    .all()
    .find(
      (id) =>
        (rowTimeAfter(db, id, -Infinity, 0) ?? Infinity) < beforeMs ||
        rowTimeAfter(db, id, -Infinity, MOST_ROWS) !== undefined,
    );
  if (siteId !== undefined) inTransaction(db, () => seal(db, siteId, takeRows(db, siteId, rows)));
  return siteId !== undefined;
}
