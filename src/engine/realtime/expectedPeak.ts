import { sum } from '../common/numbers.ts';
import { addDays, daySpan, monthOf, QUARTER_HOUR_MS, quartersIn } from '../common/time.ts';
import { devicesOf, withRole } from '../devices/index.ts';
import type { Horizon } from '../dispatch/problem.ts';
import { quarterMean, type Profiles } from '../series/profiles.ts';
import { columnsOf } from '../site/columns.ts';
import type { Site } from '../site/schema.ts';
import { STEP_HOURS, STEP_MINUTES } from './scheme.ts';

/** The last week shows a fall of the load sooner, and four weeks outweigh one hard week. The lower answer is taken. */
const LOOK_BACK_DAYS = [7, 28];
/** Of the days looked back on, this share must be whole. */
const LEAST_KNOWN_SHARE = 0.5;
/** The chance that is accepted of the month staying under its expected peak. */
const MISS_CHANCE = 0.1;
/** Weather and weekends last, so this many days count as one draw. */
const DAYS_A_DRAW = 3;

/**
 * An import that no dispatch could have stayed under on a day: over any stretch of it, the mean load, less all that the
 * units, shedding and the stores could give. Losses only raise it. `consumedKwh` is what
 * the devices must draw in the day. NaN unless the day is whole.
 */
export function leastPeakKwOn(site: Site, actuals: Profiles, day: string, consumedKwh = 0): number {
  const { fromMs, toMs } = daySpan(day, site.timeZone);
  const devices = devicesOf(site);
  const stores = devices.flatMap(({ store, reach }) => (store ? { ...store, mostKw: reach.kw[1] } : []));
  const firmKw =
    sum(devices.map(({ store, column, reach }) => (store || column ? 0 : reach.kw[1]))) +
    sum(site.network.buses.map(({ generationKw = 0 }) => generationKw));
  const columns = columnsOf(site);
  const netKwh = [0];
  for (let timeMs = fromMs; timeMs < toMs; timeMs += QUARTER_HOUR_MS) {
    const drawnKw = columns.map(
      ({ name, kind, nominalKw }) => (kind === 'load' ? 1 : -1) * nominalKw * quarterMean(actuals, name, timeMs),
    );
    netKwh.push(netKwh[netKwh.length - 1] + (sum(drawnKw) - firmKw) * STEP_HOURS);
  }
  const quarters = netKwh.length - 1;
  const spareKwh = sum(stores.map(({ energyKwh, socStart, socEnd = socStart }) => (socStart - socEnd) * energyKwh));
  let leastKw = Math.max(0, (netKwh[quarters] + consumedKwh - spareKwh) / (quarters * STEP_HOURS));
  for (let length = 1; length <= quarters; length++) {
    const hours = length * STEP_HOURS;
    const storedKw = sum(
      stores.map(({ mostKw, energyKwh, socMin, socMax }) => Math.min(mostKw, ((socMax - socMin) * energyKwh) / hours)),
    );
    for (let end = length; end <= quarters; end++)
      leastKw = Math.max(leastKw, (netKwh[end] - netKwh[end - length]) / hours - storedKw);
  }
  return leastKw;
}

/** What the devices that are loads draw on a usual day. */
function consumedKwhOn(site: Site, day: string): number {
  const timesMs = quartersIn(daySpan(day, site.timeZone));
  const horizon: Horizon = { stepMinutes: STEP_MINUTES, timesMs, series: {}, pricePerKwh: timesMs.map(() => 0) };
  return -STEP_HOURS * sum(withRole(site, 'consumer').flatMap(({ steadyKw }) => steadyKw({ site, horizon })));
}

/** The days that follow one in its month. */
const laterDaysInMonth = (day: string): string[] =>
  Array.from({ length: 30 }, (_, i) => addDays(day, i + 1)).filter((later) => monthOf(later) === monthOf(day));

/**
 * A peak that one of the `daysLeft` after `day` is all but sure to force, judged by the days before it. Holding the
 * import under that would cost money and save none. Undefined near the month's end, or with too little history.
 */
export function expectedPeakKwOn(
  site: Site,
  actuals: Profiles,
  day: string,
  daysLeft = laterDaysInMonth(day).length,
): number | undefined {
  if (!site.grid.demandCharge?.pricePerKw || daysLeft < DAYS_A_DRAW) return undefined;
  const consumedKwh = consumedKwhOn(site, day);
  const pastKw = Array.from({ length: Math.max(...LOOK_BACK_DAYS) }, (_, i) =>
    leastPeakKwOn(site, actuals, addDays(day, -1 - i), consumedKwh),
  );
  // n draws all stay under the quantile q with the chance qⁿ.
  const quantile = MISS_CHANCE ** (DAYS_A_DRAW / daysLeft);
  const levelsKw = LOOK_BACK_DAYS.flatMap((days) => {
    const known = pastKw.slice(0, days).filter(Number.isFinite);
    if (known.length < LEAST_KNOWN_SHARE * days) return [];
    return known.sort((a, b) => a - b)[Math.floor(quantile * (known.length - 1))];
  });
  return levelsKw.length ? Math.floor(Math.min(...levelsKw)) : undefined;
}
