import { sum } from '../common/numbers.ts';
import { QUARTER_HOUR_MS, quarterStart, type Span } from '../common/time.ts';
import { devicesOf } from '../devices/index.ts';
import type { Site } from '../site/schema.ts';
import { endOf } from './measurement.ts';
import { isHistory, spikeIn, SPIKE_RATIO, type StoredMeasurement } from './thinning.ts';

/** The mean import of one quarter-hour. */
export interface ImportMean {
  timeMs: number;
  kw: number;
  origin: 'measured' | 'estimated';
  /** How many readings it rests on. An estimate counts as one. */
  count: number;
}

/** A spike of this many times the quarter-hour's other readings is not believed, however small the site. */
const WILD_RATIO = 2;
/** A feeder is believed to draw up to this many times its nominal load and all that its devices can take. */
const BELIEVED_OVERLOAD = 1.5;

function believedKwOf(site: Site): number {
  const loadKw = sum(site.network.buses.map((bus) => Math.max(0, bus.loadKw)));
  const drawnKw = -sum(devicesOf(site).map(({ reach }) => reach.kw[0]));
  return Math.min(site.grid.maxImportKw, BELIEVED_OVERLOAD * (loadKw + drawnKw));
}

const countOf = (values: StoredMeasurement[]): number => sum(values.map(({ thinnedFrom = 1 }) => thinnedFrom));

const meanKwOf = (values: StoredMeasurement[]): number =>
  sum(values.map(({ value, thinnedFrom = 1 }) => Number(value) * thinnedFrom)) / countOf(values);

/** From the feeder head's sound readings that had ended within the span, without a quarter-hour's one wild reading. */
export function importMeansOf(site: Site, readings: Iterable<StoredMeasurement>, { fromMs, toMs }: Span): ImportMean[] {
  const quarters = new Map<number, StoredMeasurement[]>();
  for (const one of readings) {
    if (!isHistory(one.quality) || one.value === null || endOf(one) > toMs) continue;
    const endMs = Math.max(endOf(one), one.timeMs + 1);
    for (let timeMs = Math.max(fromMs, quarterStart(one.timeMs)); timeMs < endMs; timeMs += QUARTER_HOUR_MS)
      if (!quarters.get(timeMs)?.push(one)) quarters.set(timeMs, [one]);
  }
  const believedKw = believedKwOf(site);
  return [...quarters].map(([timeMs, all]) => {
    const spike = spikeIn(all);
    const others = all.filter((one) => one !== spike);
    const mostKw = countOf(others) > 1 ? Math.min(believedKw, WILD_RATIO * meanKwOf(others)) : believedKw;
    const sound = spike && Number(spike.value) > mostKw ? others : all;
    return { timeMs, kw: meanKwOf(sound), origin: 'measured', count: countOf(sound) };
  });
}

/**
 * Of means in time order, those that are not wild. A lone reading has only its neighbours to vouch for it, so it is
 * passed over if it is a spike among them and more than the feeder is believed to draw.
 */
export function believedOf(site: Site, means: ImportMean[]): ImportMean[] {
  const believedKw = believedKwOf(site);
  const isWild = ({ kw, count }: ImportMean, i: number): boolean => {
    if (count > 1 || kw <= believedKw) return false;
    // One reading of a file in hours stands for four quarter-hours.
    const neighbours = [
      means.slice(0, i).findLast((one) => one.kw !== kw),
      means.slice(i).find((one) => one.kw !== kw),
    ];
    const besideKw = neighbours.flatMap((one) => one?.kw ?? []);
    return kw > SPIKE_RATIO * (besideKw.length ? Math.max(...besideKw) : believedKw);
  };
  return means.filter((mean, i) => !isWild(mean, i));
}

/** The first of the highest that is believed. */
export const highestOf = (site: Site, means: ImportMean[]): ImportMean | undefined =>
  believedOf(site, means).reduce<ImportMean | undefined>(
    (highest, mean) => (mean.kw > (highest?.kw ?? -Infinity) ? mean : highest),
    undefined,
  );
