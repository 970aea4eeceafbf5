import { QUARTERS_PER_DAY as DAY } from '../stream.ts';
import { seasonWeights, type HourlyFit } from './hourlyFit.ts';
import type { Model } from './model.ts';
import { rowOf, type Sheet } from './sheet.ts';

export const I = { tail: 0.05, width: 30, floor: 0.03, prior: 4, opt: 4, base: 1.03, stale: 60 };

interface Misses {
  /** In scales, rising. The other arrays follow this order. */
  sizes: Float64Array;
  levels: Float64Array;
  slots: Uint8Array;
  weights: Float64Array;
}

function missesOf(sheet: Sheet, model: Model, { cells, misses }: HourlyFit): Misses {
  const rowWeights = seasonWeights(sheet.seasonDays, I.width, I.floor);
  const scales = cells.map(model.scale);
  const sizes = scales.map((scale, i) => misses[i] / scale);
  const order = cells.map((_, i) => i).sort((a, b) => sizes[a] - sizes[b]);
  return {
    sizes: new Float64Array(order.map((i) => sizes[i])),
    levels: new Float64Array(order.map((i) => (sheet.values[cells[i]] - misses[i]) / scales[i])),
    slots: new Uint8Array(order.map((i) => cells[i] % DAY)),
    weights: new Float64Array(order.map((i) => rowWeights[rowOf(cells[i])])),
  };
}

/** The 5% and 95% quantiles of the misses at like times of day, levels and seasons. */
function quantilesOf({ sizes, levels, slots, weights }: Misses, { alike }: Model, slot: number, level: number) {
  const bySlot = Array.from({ length: DAY }, (_, other) => Math.exp(-(((other - slot) / 4 / alike.hours) ** 2)));
  const running = new Float64Array(sizes.length);
  let total = 0;
  for (let i = 0; i < sizes.length; i++) {
    const distance = (levels[i] - level) / alike.level;
    const apart = 1 + distance * distance;
    running[i] = total += (weights[i] * bySlot[slots[i]]) / (apart * apart);
  }
  return [I.tail, 1 - I.tail].map((share) => {
    let [from, to] = [0, sizes.length - 1];
    while (from < to)
      if (running[(from + to) >> 1] < share * total) from = ((from + to) >> 1) + 1;
      else to = (from + to) >> 1;
    return sizes[from] ?? 0;
  });
}

/** By slot, how far the 90% interval reaches below and above the day's forecast. */
export function reachesOf(sheet: Sheet, model: Model, fit: HourlyFit, values: number[]): [number, number][] {
  const misses = missesOf(sheet, model, fit);
  const days = new Set(fit.cells.map(rowOf)).size;
  const trust = days / (days + I.prior);
  // A fit misses less on the days that it learned from, and they were never further ahead than its lead.
  const unlearnedDays = Math.max(0, Math.min(sheet.staleDays, 180) - sheet.lead / DAY - 1);
  const widening = (I.base + I.opt / (days + 4)) * Math.sqrt(1 + unlearnedDays / I.stale);
  const first = sheet.values.length - DAY;
  return values.map((value, slot) => {
    const scale = model.scale(first + slot);
    if (!scale) return [0, 0];
    const [low, high] = quantilesOf(misses, model, slot, value / scale);
    const reach = (learned: number): number =>
      scale * (trust * widening * Math.max(0, learned) + (1 - trust) * model.firstReach);
    return [reach(-low), reach(high)];
  });
}
