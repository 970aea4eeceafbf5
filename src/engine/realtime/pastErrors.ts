import { clamp } from '../common/numbers.ts';
import { DAY_MS, HOUR_MS, QUARTER_HOUR_MS, quartersIn } from '../common/time.ts';
import type { SiteColumn } from '../devices/kind.ts';
import type { Horizon } from '../dispatch/problem.ts';
import { historyStartMs } from '../forecast/forecaster.ts';
import { knownUntilMs, quarterMean } from '../series/profiles.ts';
import { columnsOf } from '../site/columns.ts';
import type { Situation } from './decision.ts';

interface ColumnErrors {
  /** By period, per unit: the forecast is off by less than this nine times in ten. */
  reach: number[];
  /** The time constant with which an error fades. */
  fadeHours: number;
}

/** By column: how the day-ahead forecast has erred on this site. */
export type PastErrors = Record<string, ColumnErrors>;

const COVERAGE = 0.9;
/** With fewer days of errors than this, what is usual makes up the rest. */
const ENOUGH_DAYS = 7;
const QUARTERS_AN_HOUR = HOUR_MS / QUARTER_HOUR_MS;
/** How fast an error fades is read from what is left of it after this long. */
const LAG_HOURS = 4;
const FADE_RANGE_HOURS = [2, 24] as const;

/** What is usual for one substation or one plant. `reach` takes the forecast level. */
const USUAL: Record<SiteColumn['kind'], { reach: (level: number) => number; fadeHours: number }> = {
  load: { reach: (level) => 0.1 * Math.abs(level), fadeHours: 8 },
  pv: { reach: (level) => 0.6 * level, fadeHours: 4 },
  wind: { reach: () => 0.3, fadeHours: 6 },
  dispatchable: { reach: () => 0, fadeHours: 6 },
};

const hourOf = (timeMs: number): number => Math.floor((timeMs % DAY_MS) / HOUR_MS);

const blended = (seen: number, usual: number, days: number): number =>
  usual + Math.min(1, days / ENOUGH_DAYS) * (seen - usual);

/** Reads only the actuals that have ended by the moment of the decision. */
export function pastErrorsOf({ site, dayAhead, actuals, timeMs }: Situation, restOfDay: Horizon): PastErrors {
  const fromMs = historyStartMs(timeMs, site.timeZone);
  const knownMs = knownUntilMs(actuals, timeMs);
  const timesMs = quartersIn({ fromMs, toMs: knownMs });
  const errorsOf = ({ name, kind }: SiteColumn): ColumnErrors => {
    const errors = timesMs.map((atMs) => quarterMean(actuals, name, atMs) - quarterMean(dayAhead, name, atMs));
    const byHour = Array.from({ length: 24 }, (): number[] => []);
    errors.forEach((error, i) => Number.isNaN(error) || byHour[hourOf(timesMs[i])].push(Math.abs(error)));
    const seen = byHour.map((sizes) => Float64Array.from(sizes).sort()[Math.floor(COVERAGE * sizes.length)] ?? 0);
    const reach = restOfDay.timesMs.map((atMs, t) => {
      const hour = hourOf(atMs);
      return blended(seen[hour], USUAL[kind].reach(restOfDay.series[name][t]), byHour[hour].length / QUARTERS_AN_HOUR);
    });
    // PV's error follows the sun, which would hide how the weather lasts.
    return { reach, fadeHours: kind === 'pv' ? USUAL.pv.fadeHours : fadeHoursOf(errors, USUAL[kind].fadeHours) };
  };
  return Object.fromEntries(columnsOf(site).map((column) => [column.name, errorsOf(column)]));
}

/** From the least-squares share of an error that is left after the lag. */
function fadeHoursOf(errors: number[], usualHours: number): number {
  const lag = LAG_HOURS * QUARTERS_AN_HOUR;
  let [products, squares, count] = [0, 0, 0];
  for (let i = lag; i < errors.length; i++) {
    if (Number.isNaN(errors[i] + errors[i - lag])) continue;
    products += errors[i] * errors[i - lag];
    squares += errors[i - lag] ** 2;
    count++;
  }
  if (!squares) return usualHours;
  const [leastShare, mostShare] = FADE_RANGE_HOURS.map((hours) => Math.exp(-LAG_HOURS / hours));
  const seenHours = -LAG_HOURS / Math.log(clamp(products / squares, leastShare, mostShare));
  return blended(seenHours, usualHours, count / (24 * QUARTERS_AN_HOUR));
}
