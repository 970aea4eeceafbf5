import { clamp } from '../../common/numbers.ts';
import { QUARTERS_PER_DAY as DAY } from '../stream.ts';
import { seasonWeights, type HourlyFit } from './hourlyFit.ts';
import type { Model } from './model.ts';
import { rowOf, type Sheet } from './sheet.ts';
import { cellsOf } from './smoothing.ts';

/** The share of actuals left beyond an edge. */
const TAIL = { each: 0.05, only: 0.085 };
/** With this many days of misses, they count as much as the model's first reach. */
const HALF_TRUST_DAYS = 6;

interface Misses {
  /** In scales, rising. The other arrays follow this order. */
  sizes: Float64Array;
  levels: Float64Array;
  slots: Uint8Array;
  weights: Float64Array;
  /** Work space. */
  running: Float64Array;
}

/** The indices that sort `values`. Each is packed below its rounded value, as a native sort is many times faster. */
function orderOf(values: Float64Array): Float64Array {
  const { length } = values;
  const keys = cellsOf(length, (i) => Math.round(1e6 * (clamp(values[i], -100, 100) + 100)) * length + i).sort();
  return cellsOf(length, (i) => keys[i] % length);
}

function missesOf(sheet: Sheet, model: Model, { cells, misses }: HourlyFit): Misses {
  const { length } = cells;
  const rowWeights = seasonWeights(sheet.seasonDays, 30, 0.03);
  const scales = cellsOf(length, (i) => model.scale(cells[i]));
  const order = orderOf(cellsOf(length, (i) => misses[i] / scales[i]));
  const inOrder = (valueOf: (i: number) => number): Float64Array => cellsOf(length, (rank) => valueOf(order[rank]));
  return {
    sizes: inOrder((i) => misses[i] / scales[i]),
    levels: inOrder((i) => (sheet.values[cells[i]] - misses[i]) / scales[i]),
    slots: new Uint8Array(inOrder((i) => cells[i] % DAY)),
    weights: inOrder((i) => rowWeights[rowOf(cells[i])]),
    running: new Float64Array(length),
  };
}

/** Gives the quantiles of the misses at like times of day, levels and seasons. */
function quantilesOf(misses: Misses, { alike }: Model, slot: number, level: number): (share: number) => number {
  const { sizes, levels, slots, weights, running } = misses;
  const bySlot = cellsOf(DAY, (other) => Math.exp(-(((other - slot) / 4 / alike.hours) ** 2)));
  let total = 0;
  for (let i = 0; i < sizes.length; i++) {
    const distance = (levels[i] - level) / alike.level;
    const apart = 1 + distance * distance;
    running[i] = total += (weights[i] * bySlot[slots[i]]) / (apart * apart);
  }
  return (share) => {
    let [from, to] = [0, sizes.length - 1];
    while (from < to)
      if (running[(from + to) >> 1] < share * total) from = ((from + to) >> 1) + 1;
      else to = (from + to) >> 1;
    return sizes[from] ?? 0;
  };
}

/** By slot, how far the 90% interval reaches below and above the day's forecast. */
export function reachesOf(sheet: Sheet, model: Model, fit: HourlyFit, values: number[]): [number, number][] {
  const misses = missesOf(sheet, model, fit);
  const days = new Set(fit.cells.map(rowOf)).size;
  const trust = days ** 2 / (days ** 2 + HALF_TRUST_DAYS ** 2);
  // A fit misses less on the days that it learned from, and they were never further ahead than its lead.
  const optimism = model.optimism + 3 / (days + 4);
  const unlearnedDays = clamp(sheet.staleDays - sheet.lead / DAY - 1, 0, 180);
  const drift = Math.sqrt(1 + unlearnedDays / model.driftDays);
  const first = sheet.values.length - DAY;
  let quantile: ReturnType<typeof quantilesOf> | undefined;
  return values.map((value, slot) => {
    // The two quarters of a half-hour share their quantiles.
    if (slot % 2 === 0) quantile = undefined;
    const scale = model.scale(first + slot);
    if (!scale) return [0, 0];
    quantile ??= quantilesOf(misses, model, slot, value / scale);
    const [firstBelow, firstAbove] = model.firstReach(slot, value / scale);
    const reach = (learned: number, assumed: number): number =>
      scale * drift * (trust * optimism * Math.max(0, learned) + (1 - trust) * assumed);
    const below = reach(-quantile(TAIL.each), firstBelow);
    // Nothing falls below an interval that starts at the series' least, so more may lie above it.
    return [below, reach(quantile(1 - (value - below <= model.range.min ? TAIL.only : TAIL.each)), firstAbove)];
  });
}
