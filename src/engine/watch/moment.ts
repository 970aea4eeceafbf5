import { MINUTE_MS } from '../common/time.ts';
import type { Horizon, StartState } from '../dispatch/problem.ts';
import type { Accuracy } from '../estimation/accuracy.ts';
import { channelFor, channelsOf } from '../measurements/channels.ts';
import { channelKey, endOf, isSourceFlag, type Measurement, type Quality } from '../measurements/measurement.ts';
import type { Quantity } from '../measurements/quantities.ts';
import type { Orders } from '../realtime/orders.ts';
import { STEP_MINUTES } from '../realtime/scheme.ts';
import { columnsOf } from '../site/columns.ts';
import type { Site } from '../site/schema.ts';

/** A measurement that ended longer ago than this no longer says how things stand. */
export const PRESENT_WITHIN_MS = 30 * MINUTE_MS;

/** A channel's newest value, by its key. */
export type Latest = Map<string, Measurement & { value: number }>;

/** All that is known of a feeder at one instant. */
export interface Moment {
  site: Site;
  timeMs: number;
  /** A station's values each have a time of their own. Those that were received from here on are this moment's news. */
  newSinceMs?: number;
  /** Good values, and none from after `timeMs`. */
  latest: Latest;
  /** The last readings of the meters that give no number, an impossible or flagged one, or always the same. */
  faulty: Map<string, Measurement>;
  /** Those of the last few minutes, with the ones in force last. Empty unless there were orders throughout. */
  recentOrders: Orders[];
  orders?: Orders;
  /** As planned for the start of the quarter-hour. */
  state: StartState;
  /** The day-ahead forecast of each profile column that has one. */
  forecast: Record<string, number>;
  pricePerKwh: number;
  exportPricePerKwh?: number;
  accuracy: Accuracy;
}

/** A poll is one of many, so what it shows is believed when it repeats. A file's row or a typed value stands alone. */
export const isPolled = ({ source }: Measurement): boolean => source !== 'folder' && source !== 'typed';

/** What polls show must last this long to be believed. */
export const CONFIRM_MS = 2 * MINUTE_MS;

/** What is wrong with a meter, as against the time of its value. */
export type MeterFault = 'notANumber' | 'outOfRange' | 'frozen' | 'flagged';

export function meterFaultOf(quality: Quality): MeterFault | undefined {
  if (isSourceFlag(quality)) return 'flagged';
  return quality === 'notANumber' || quality === 'outOfRange' || quality === 'frozen' ? quality : undefined;
}

/**
 * Each channel's newest good value, and the meters that have since gone wrong, whose last good value no longer counts.
 * An empty cell of a file is no fault, since its columns may be read at different rates. `measurements` are oldest first.
 */
export function readingsAt(measurements: Measurement[], timeMs: number): Pick<Moment, 'latest' | 'faulty'> {
  const latest: Latest = new Map();
  const runs = new Map<string, { sinceMs: number; last: Measurement }>();
  for (const one of measurements) {
    const [key, ageMs] = [channelKey(one), timeMs - endOf(one)];
    if (ageMs < 0 || ageMs > PRESENT_WITHIN_MS) continue;
    const known = latest.get(key);
    if (known && endOf(known) > endOf(one)) continue;
    if (one.quality === 'good' && one.value !== null) {
      latest.set(key, { ...one, value: one.value });
      if (runs.get(key)?.last.source === one.source) runs.delete(key);
    } else if (meterFaultOf(one.quality) && (isPolled(one) || one.value !== null))
      runs.set(key, { sinceMs: runs.get(key)?.sinceMs ?? endOf(one), last: one });
  }
  const faulty = new Map<string, Measurement>();
  for (const [key, { sinceMs, last }] of runs) {
    if (last.quantity === 'profile' || (isPolled(last) && endOf(last) - sinceMs < CONFIRM_MS)) continue;
    faulty.set(key, last);
    if (latest.get(key)?.source === last.source) latest.delete(key);
  }
  return { latest, faulty };
}

/** The instant that a reading is of. A file's row ends with its period, and belongs to it. */
export const instantOf = (reading: Measurement): number => endOf(reading) - Math.sign(reading.spanMs);

/** Of the readings that the estimator weighs. */
export const newestMeter = (site: Site, latest: Latest): Measurement | undefined =>
  [...latest.values()]
    .filter((one) => channelFor(channelsOf(site), one)?.accuracy)
    .reduce<Measurement | undefined>((a, b) => (a && endOf(a) >= endOf(b) ? a : b), undefined);

export const valueOf = ({ latest }: Moment, quantity: Quantity, name = ''): number | undefined =>
  latest.get(channelKey({ quantity, name }))?.value;

/** Below these, a bus is dead and the feeder head draws nothing. */
export const DEAD_PU = 0.1;
const NO_IMPORT_KW = 5;

/**
 * Two meters or more, one of them at the source or the head, say that the whole feeder is dead, and none says otherwise.
 * Against the head and two more, one voltage is outvoted: it may be on the busbar, or be holding its last value.
 */
export function isBlackout(moment: Moment): boolean {
  const voltages = [...moment.latest.values()].filter(({ quantity }) => quantity === 'voltage');
  const dead = voltages.filter(({ value }) => value < DEAD_PU);
  const gridKw = valueOf(moment, 'gridKw');
  if (Math.abs(gridKw ?? 0) >= NO_IMPORT_KW) return false;
  const isHeadRead = gridKw !== undefined || dead.some(({ name }) => Number(name) === moment.site.network.source);
  if (dead.length === voltages.length) return isHeadRead && dead.length + Number(gridKw !== undefined) >= 2;
  const isHeadDead = gridKw !== undefined && Math.abs(valueOf(moment, 'gridKvar') ?? 0) < NO_IMPORT_KW;
  return isHeadDead && dead.length >= 2 && dead.length === voltages.length - 1;
}

/** One quarter-hour at these levels. Where one is not known, a load is nominal and a unit has all of its rating. */
export function horizonAt(
  { site, timeMs, pricePerKwh, exportPricePerKwh }: Moment,
  levels: Record<string, number>,
): Horizon {
  const series = columnsOf(site).map(({ name }) => [name, [levels[name] ?? 1]]);
  return {
    stepMinutes: STEP_MINUTES,
    timesMs: [timeMs],
    series: Object.fromEntries(series),
    pricePerKwh: [pricePerKwh],
    ...(exportPricePerKwh !== undefined && { exportPricePerKwh: [exportPricePerKwh] }),
  };
}
