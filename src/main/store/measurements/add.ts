import { QUARTER_HOUR_MS, quarterStart } from '../../../engine/common/time.ts';
import { endOf, type Measurement, type Quality } from '../../../engine/measurements/measurement.ts';
import { firstTimeOf, isHistory, type StoredMeasurement } from '../../../engine/measurements/thinning.ts';
import { inTransaction, sql, type Database } from '../sql.ts';
import { blocksAt, readBlock, readTimes } from './blocks.ts';
import { byGroup, groupsFrom } from './groups.ts';
import { findRow, rowTimesBetween, saveRows } from './rows.ts';
import { seal, storeNew } from './seal.ts';

/** One channel at one time. */
interface Slot {
  /** Where its value was before this delivery. */
  storedIn?: 'rows' | 'blocks';
  value?: Measurement;
  isChanged?: boolean;
  /** The thinned values of its channel and quarter-hour. */
  thinned?: StoredMeasurement[];
}

/** By quantity, name and time. Keys made of text would take most of the time of a large delivery. */
class Slots {
  readonly #quantities = new Map<string, Map<string, Map<number, Slot>>>();

  timesOf({ quantity, name }: Measurement): Map<number, Slot> {
    const names = this.#quantities.get(quantity) ?? new Map<string, Map<number, Slot>>();
    const times = names.get(name) ?? new Map<number, Slot>();
    if (!times.size) this.#quantities.set(quantity, names.set(name, times));
    return times;
  }

  at(one: Measurement): Slot {
    const times = this.timesOf(one);
    return times.get(one.timeMs) ?? (times.set(one.timeMs, {}).get(one.timeMs) as Slot);
  }
}

const rankOf = (quality: Quality): number => Number(quality === 'good') + Number(isHistory(quality));

const risingTimes = (values: Measurement[]): Float64Array =>
  Float64Array.from(new Set(values.map(({ timeMs }) => timeMs))).sort();

function findSealed(db: Database, siteId: number, delivery: Measurement[], firstMs: number, slots: Slots): void {
  const groups = groupsFrom(db, siteId, firstMs);
  for (const [group, own] of groups.length ? byGroup(groups, delivery) : []) {
    const timesMs = risingTimes(own);
    const marginMs = timesMs[0] < (group.thinnedToMs ?? -Infinity) ? QUARTER_HOUR_MS : 0;
    const [fromMs, toMs] = [timesMs[0] - marginMs, timesMs[timesMs.length - 1] + marginMs + 1];
    const thinned: StoredMeasurement[] = [];
    const quarterOf = ({ name, timeMs }: StoredMeasurement): string => `${quarterStart(timeMs)} ${name}`;
    for (const entry of blocksAt(db, group.id, timesMs, marginMs))
      for (const one of readBlock(db, group, entry)(fromMs, toMs)) {
        const slot = slots.timesOf(one).get(one.timeMs);
        if (slot) Object.assign(slot, { storedIn: 'blocks', value: one });
        if (one.thinnedFrom) thinned.push(one);
      }
    const byQuarter = Map.groupBy(thinned, quarterOf);
    if (thinned.length) for (const one of own) slots.at(one).thinned = byQuarter.get(quarterOf(one));
  }
}

/** Adds to the count those of `timesMs` that no site has a value of yet. */
function countTimes(db: Database, timesMs: Set<number>): void {
  const rising = Float64Array.from(timesMs).sort();
  const groupIds = sql<number>(db, 'SELECT id FROM channel_groups WHERE sealed_to_ms >= ?').pluck();
  for (const groupId of timesMs.size ? groupIds.all(rising[0]) : [])
    for (const entry of timesMs.size ? blocksAt(db, groupId, rising) : [])
      for (const timeMs of readTimes(db, entry)) timesMs.delete(timeMs);
  if (timesMs.size) sql(db, 'UPDATE measurement_totals SET distinct_times = distinct_times + ?').run(timesMs.size);
}

/** Whether it may be one of the values that `old` stands for, which would then count twice. */
const mayRepeat = (one: Measurement, old: StoredMeasurement): boolean =>
  one.source === old.source &&
  one.timeMs >= firstTimeOf(old) &&
  endOf(one) <= endOf(old) &&
  rankOf(one.quality) <= rankOf(old.quality);

function takesSlot({ value: known, thinned }: Slot, one: Measurement, revisedMs: number | null): boolean {
  if (thinned?.some((old) => mayRepeat(one, old))) return false;
  if (!known || (known.quality !== 'good' && one.quality === 'good')) return true;
  return one.timeMs === revisedMs && one.source === known.source && one.value !== known.value;
}

/**
 * Stores all or none, and returns those that were new. A time is stored once for each channel: a flagged value gives
 * way to a good one, and at `revisedMs` a source may put its own value right, such as one from a half-written row.
 */
export function addMeasurements(
  db: Database,
  siteId: number,
  measurements: Measurement[],
  revisedMs: number | null = null,
): Measurement[] {
  if (!measurements.length) return [];
  return inTransaction(db, () => {
    const slots = new Slots();
    const own = measurements.map((one) => slots.at(one));
    const timesMs = risingTimes(measurements);
    const rowTimesMs = new Set(rowTimesBetween(db, timesMs[0], timesMs[timesMs.length - 1]));
    measurements.forEach((one, i) => {
      const row = rowTimesMs.has(one.timeMs) && findRow(db, siteId, one);
      if (row) Object.assign(own[i], { storedIn: 'rows', value: row });
    });
    findSealed(db, siteId, measurements, timesMs[0], slots);

    const changed: Slot[] = [];
    const added = measurements.filter((one, i) => {
      const slot = own[i];
      if (!takesSlot(slot, one, revisedMs)) return false;
      if (!slot.isChanged) changed.push(slot);
      [slot.value, slot.isChanged] = [one, true];
      return true;
    });
    const changedIn = (storedIn: Slot['storedIn']): Measurement[] =>
      changed.filter((slot) => slot.storedIn === storedIn).map(({ value }) => value as Measurement);
    const fresh = changedIn(undefined);
    countTimes(db, new Set(fresh.map(({ timeMs }) => timeMs).filter((timeMs) => !rowTimesMs.has(timeMs))));
    saveRows(db, siteId, changedIn('rows'));
    seal(db, siteId, changedIn('blocks'));
    storeNew(db, siteId, fresh);
    return added;
  });
}
