import { QUARTER_HOUR_MS, quarterStart } from '../common/time.ts';
import { endOf, type Measurement, type Quality } from './measurement.ts';
import { QUANTITIES } from './quantities.ts';

/** The ages from which values may be thinned. Live operation reads the raw values of up to a week ago. */
export const THINNING_DAYS = [7, 3650] as const;

export interface StoredMeasurement extends Measurement {
  /** Only on a value that thinning made: how many measured values it stands for. */
  thinnedFrom?: number;
  /** Only where thinning kept the last of several values: the time of the first. */
  thinnedSinceMs?: number;
}

/** The time of the first measured value that it stands for. */
export const firstTimeOf = ({ thinnedSinceMs, timeMs }: StoredMeasurement): number => thinnedSinceMs ?? timeMs;

/** A value that came late or out of order is no use for control, but is history. */
export const isHistory = (quality: Quality): boolean =>
  quality === 'good' || quality === 'late' || quality === 'outOfOrder';

const countOf = ({ thinnedFrom = 1 }: StoredMeasurement): number => thinnedFrom;

function meanOf(values: StoredMeasurement[]): number {
  let [mean, count] = [0, 0];
  for (const one of values) {
    // The same steps as in `quarterMeans`, so that a profile's quarter-hours stay the same to the last bit.
    const level = one.quantity === 'profile' ? Math.max(0, Number(one.value)) : Number(one.value);
    const isFirst = count === 0;
    count += countOf(one);
    mean = isFirst ? level : mean + ((level - mean) * countOf(one)) / count;
  }
  return mean;
}

/** One value for several of the same channel, source and quality. */
function merged(values: StoredMeasurement[]): StoredMeasurement {
  const [first, last] = [values[0], values[values.length - 1]];
  if (first === last) return first;
  const thinnedFrom = values.reduce((sum, one) => sum + countOf(one), 0);
  if (last.quantity === 'soc' || last.value === null || !isHistory(last.quality)) {
    const thinnedSinceMs = values.reduce((firstMs, one) => Math.min(firstMs, firstTimeOf(one)), Infinity);
    return { ...last, thinnedFrom, thinnedSinceMs };
  }
  return {
    ...first,
    spanMs: values.reduce((endMs, one) => Math.max(endMs, endOf(one)), first.timeMs) - first.timeMs,
    value: meanOf(values),
    receivedMs: values.reduce((latestMs, one) => Math.max(latestMs, one.receivedMs), -Infinity),
    thinnedFrom,
  };
}

export const SPIKE_RATIO = 1.5;

/** Of one quarter-hour's sound imports, the one reading that stands far above all the others. */
export function spikeIn(values: StoredMeasurement[]): StoredMeasurement | undefined {
  const [highest, next] = values.toSorted((a, b) => Number(b.value) - Number(a.value));
  const isSpike = next && !highest.thinnedFrom && Number(highest.value) > SPIKE_RATIO * Math.abs(Number(next.value));
  return isSpike ? highest : undefined;
}

/** One channel's values of one quarter-hour. */
function thinQuarter(values: StoredMeasurement[]): StoredMeasurement[] {
  const endMs = quarterStart(values[0].timeMs) + QUARTER_HOUR_MS;
  const isState = QUANTITIES[values[0].quantity].isWhole;
  // In a mean, a wild reading could no longer be kept out of the month's peak.
  const spike = values[0].quantity === 'gridKw' && spikeIn(values.filter(({ quality }) => isHistory(quality)));
  let changes = 0;
  const sets = Map.groupBy(values, (one, i) => {
    if (one === spike || one.source === 'typed' || endOf(one) > endMs) return i;
    if (isState && i > 0 && one.value !== values[i - 1].value) changes++;
    return `${one.source} ${one.quality} ${one.value === null} ${isHistory(one.quality) ? changes : ''}`;
  });
  return [...sets.values()].map(merged);
}

/**
 * Values of one quantity, oldest first, as quarter-hour values, in no order. Sources and qualities are never mixed.
 * A charge and a flagged value keep the last reading, a state keeps each change, and the rest become means. What was
 * typed, reaches into the next quarter-hour or is a spike of the import, stays. Thinning the result again changes nothing.
 */
export const thinned = (values: StoredMeasurement[]): StoredMeasurement[] =>
  [...Map.groupBy(values, ({ name }) => name).values()].flatMap((own) =>
    [...Map.groupBy(own, ({ timeMs }) => quarterStart(timeMs)).values()].flatMap(thinQuarter),
  );
