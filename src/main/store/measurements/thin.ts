import { DAY_MS, QUARTER_HOUR_MS, quarterStart } from '../../../engine/common/time.ts';
import { thinned } from '../../../engine/measurements/thinning.ts';
import { readSetting, writeSetting } from '../database.ts';
import { partlyStoredFiles } from '../fileProgress.ts';
import { inTransaction, sql, type Database } from '../sql.ts';
import {
  blocksBefore,
  blocksBetween,
  blocksFrom,
  isSmall,
  oldestFirst,
  rawFromOf,
  replaceBlocks,
  valuesIn,
} from './blocks.ts';
import { readGroup } from './groups.ts';
import { sealWaiting } from './seal.ts';

const SETTING = 'thinning.afterDays';

/** Null while thinning is off. */
export const thinningAfterDays = (db: Database): number | null => (readSetting(db, SETTING) ?? null) as number | null;

export const saveThinning = (db: Database, afterDays: number | null): void => writeSetting(db, SETTING, afterDays);

/** Undefined while thinning is off. It moves once a day, so that a block is not rewritten for each quarter-hour. */
export function thinnedBeforeMs(db: Database, nowMs: number): number | undefined {
  const afterDays = thinningAfterDays(db);
  return afterDays === null ? undefined : (Math.floor(nowMs / DAY_MS) - afterDays) * DAY_MS;
}

interface RawBlock {
  groupId: number;
  rawFromMs: number;
}

/**
 * A site waits while one of its files is partly stored. The rest of the file may lie between two stored values of a
 * quarter-hour, and could not be told from a repeat once those are thinned.
 */
const oldestRaw = (db: Database, beforeMs: number): RawBlock | undefined =>
  sql<RawBlock>(
    db,
    `SELECT group_id AS groupId, raw_from_ms AS rawFromMs FROM measurement_blocks
     WHERE raw_from_ms < ?
       AND group_id NOT IN (SELECT id FROM channel_groups WHERE site_id IN (SELECT value FROM json_each(?)))
     ORDER BY raw_from_ms LIMIT 1`,
  ).get(beforeMs, JSON.stringify(partlyStoredFiles(db).map(({ siteId }) => siteId)));

function thinBlock(db: Database, { groupId, rawFromMs }: RawBlock, beforeMs: number): void {
  const group = readGroup(db, groupId);
  const fromMs = quarterStart(rawFromMs);
  const [first, second = first] = blocksFrom(db, groupId, rawFromMs, 2);
  const { lastMs } = isSmall(first) ? second : first;
  // Whole quarter-hours only, so the last one waits for the next block, which may hold the rest of it.
  const toMs = Math.min(beforeMs, Math.max(fromMs + QUARTER_HOUR_MS, quarterStart(lastMs)));
  const entries = blocksBetween(db, groupId, fromMs, toMs);
  const [before] = blocksBefore(db, groupId, fromMs, 1);
  if (before && isSmall(before)) entries.unshift(before);
  const values = valuesIn(db, group, entries);
  const done = [
    ...values.filter(({ timeMs }) => timeMs < fromMs),
    ...thinned(values.filter(({ timeMs }) => timeMs >= fromMs && timeMs < toMs)).sort(oldestFirst),
  ];
  replaceBlocks(db, group, entries, done, Infinity);
  const rest = values.filter(({ timeMs }) => timeMs >= toMs);
  const restRawFromMs = rawFromOf(entries.filter((entry) => entry.lastMs >= toMs));
  replaceBlocks(db, group, [], rest, restRawFromMs);
  sql(db, 'UPDATE channel_groups SET thinned_to_ms = max(coalesce(thinned_to_ms, @toMs), @toMs) WHERE id = @id').run({
    id: groupId,
    toMs,
  });
}

/** Thins about one block of the values from before `beforeMs`, the start of a quarter-hour. False if none was left. */
export const thinStep = (db: Database, beforeMs: number): boolean =>
  sealWaiting(db, beforeMs) ||
  (oldestRaw(db, beforeMs) !== undefined &&
    inTransaction(db, () => {
      const block = oldestRaw(db, beforeMs);
      if (block) thinBlock(db, block, beforeMs);
      return true;
    }));
