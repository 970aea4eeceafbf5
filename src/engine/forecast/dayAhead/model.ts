import type { Design } from './hourlyFit.ts';
import type { WeatherColumn } from './request.ts';

/** How one kind of series is forecast from a sheet: a plain guess, and a regression for what that misses. */
export interface Model extends Omit<Design, 'target'> {
  /** From what was known when the cell's day was forecast; NaN if that was nothing. */
  guess: (cell: number) => number;
  /** What a miss at this cell is proportional to. At 0 the guess is certain, as PV's is at night. */
  scale: (cell: number) => number;
  /** How far the 90% interval reaches below and above a forecast level, in scales, before there are misses to learn from. */
  firstReach: (slot: number, level: number) => [below: number, above: number];
  /** Misses are alike within about this many hours of the day, and this many scales of the forecast's level. */
  alike: { hours: number; level: number };
  /** How much larger the misses are on a new day than on those that the fit learned from, with a long history. */
  optimism: number;
  /** With readings this much older, the variance of a miss doubles. */
  driftDays: number;
  range: { min: number; max: number };
  weather: WeatherColumn[];
}

/** With fewer days of both weather and readings, the weather's effect cannot be learned. */
export const MIN_OVERLAP_DAYS = 2;
