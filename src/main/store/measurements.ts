import { DAY_MS, HOUR_MS, QUARTER_HOUR_MS } from '../../engine/common/time.ts';
import { channelKey, endOf, type Measurement } from '../../engine/measurements/measurement.ts';
import { quarterMeans } from '../../engine/measurements/quarterMeans.ts';
import { isHistory } from '../../engine/measurements/thinning.ts';
import type { Profiles } from '../../engine/series/profiles.ts';
import { readEstimatedLevels } from './estimates.ts';
import { oldestFirst } from './measurements/blocks.ts';
import { groupsFrom } from './measurements/groups.ts';
import { newestSealed } from './measurements/newest.ts';
import { iterateMeasurements } from './measurements/read.ts';
import { lastGoodRow, newestRows } from './measurements/rows.ts';
import { inSnapshot, sql, type Database } from './sql.ts';

export { addMeasurements } from './measurements/add.ts';
export { hasMeasurements, iterateMeasurements, readMeasurements } from './measurements/read.ts';

export const LONGEST_SPAN_MS = HOUR_MS;
const LATEST_WITHIN_MS = DAY_MS;

const newestInBlocks = (db: Database, siteId: number, fromMs: number, toMs: number, withFlagged: boolean) =>
  groupsFrom(db, siteId, fromMs).flatMap((group) => newestSealed(db, group, fromMs, toMs, withFlagged));

/** When the last good value came, if that was within 24 hours. */
export const lastMeasuredMs = (db: Database, siteId: number, nowMs: number): number | null =>
  inSnapshot(db, () => {
    let last = lastGoodRow(db, siteId, nowMs - LATEST_WITHIN_MS, nowMs);
    for (const one of newestInBlocks(db, siteId, last?.timeMs ?? nowMs - LATEST_WITHIN_MS, nowMs, false))
      if (!last || oldestFirst(last, one) < 0) last = one;
    return last ? Math.min(endOf(last), nowMs) : null;
  });

/** Each channel's newest value of the last 24 hours: its newest good one, unless `withFlagged`. */
export const latestMeasurements = (db: Database, siteId: number, nowMs: number, withFlagged = false): Measurement[] =>
  inSnapshot(db, () => {
    const latest = new Map<string, Measurement>();
    for (const find of [newestRows, newestInBlocks])
      for (const one of find(db, siteId, nowMs - LATEST_WITHIN_MS, nowMs, withFlagged)) {
        const key = channelKey(one);
        if (one.timeMs > (latest.get(key)?.timeMs ?? -Infinity)) latest.set(key, one);
      }
    return [...latest.values()];
  });

type Taken = 'good' | 'alsoLate';

/** Weeks of one-minute values pass through here each cycle, so they are never all held at once. */
function* profileSamples(db: Database, siteId: number, fromMs: number, toMs: number, taken: Taken) {
  for (const one of iterateMeasurements(db, siteId, fromMs - LONGEST_SPAN_MS, toMs, ['profile'])) {
    if (taken === 'good' ? one.quality !== 'good' : !isHistory(one.quality)) continue;
    if (!one.thinnedFrom) yield one;
    // A mean keeps the weight of its values, and is left out if some of them are from after the span.
    else if (endOf(one) < toMs || toMs % QUARTER_HOUR_MS === 0) for (let i = 0; i < one.thinnedFrom; i++) yield one;
  }
}

/**
 * The load, PV and wind as quarter-hour means: the good measurements, else what the state estimates showed, else NaN.
 * `columns` are there even if unmeasured.
 */
export function measuredProfiles(
  db: Database,
  siteId: number,
  fromMs: number,
  toMs: number,
  columns: string[] = [],
  taken: Taken = 'good',
): Profiles {
  const profiles = quarterMeans(profileSamples(db, siteId, fromMs, toMs, taken), fromMs, toMs, columns);
  const { startMs } = profiles;
  const length = Math.ceil((toMs - startMs) / QUARTER_HOUR_MS);
  for (const [timeMs, levels] of readEstimatedLevels(db, siteId, startMs, toMs))
    for (const [name, level] of Object.entries(levels)) {
      const values = (profiles.columns[name] ??= new Float64Array(length).fill(NaN));
      const index = (timeMs - startMs) / QUARTER_HOUR_MS;
      if (Number.isNaN(values[index])) values[index] = level;
    }
  return profiles;
}

/** Distinct measurement times over all sites, flagged ones included. Thinning leaves the count as it is. */
export const countMeasuredTimes = (db: Database): number =>
  sql<{ count: number }>(db, 'SELECT distinct_times AS count FROM measurement_totals').get()?.count ?? 0;
