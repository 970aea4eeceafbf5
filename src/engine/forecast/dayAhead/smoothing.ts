import { QUARTERS_PER_DAY as DAY } from '../stream.ts';

/** NaN outside the array. */
export const valueAt = (values: Float64Array, cell: number): number =>
  cell >= 0 && cell < values.length ? values[cell] : NaN;

/**
 * For each cell, the mean of its time of day up to and including it, in which a reading fades over `memoryDays`
 * later ones. Gaps are passed over, and so are rows whose weight is zero.
 */
export function dailyMean(values: Float64Array, memoryDays: number, rowWeights?: number[]): Float64Array {
  const means = new Float64Array(values.length);
  const totals = new Float64Array(DAY);
  const weights = new Float64Array(DAY);
  for (let row = 0, cell = 0; cell < values.length; row++) {
    const weight = rowWeights?.[row] ?? 1;
    const keep = Math.exp(-weight / memoryDays);
    for (let slot = 0; slot < DAY; slot++, cell++) {
      if (!Number.isNaN(values[cell])) {
        totals[slot] = keep * totals[slot] + weight * values[cell];
        weights[slot] = keep * weights[slot] + weight;
      }
      means[cell] = totals[slot] / weights[slot];
    }
  }
  return means;
}

/** A first-order lag, as of a building's temperature behind the air's. It holds through gaps. */
export function lagged(values: Float64Array, hours: number): Float64Array {
  const result = new Float64Array(values.length);
  let mean = NaN;
  for (let cell = 0, count = 0; cell < values.length; cell++) {
    if (!Number.isNaN(values[cell]))
      mean = count++ ? mean + (values[cell] - mean) / Math.min(count, 4 * hours) : values[cell];
    result[cell] = mean;
  }
  return result;
}

/** Gives the mean of the known cells in [from, to), in constant time; NaN if there are none. */
export function windowMeans(values: Float64Array): (from: number, to: number) => number {
  const totals = new Float64Array(values.length + 1);
  const counts = new Int32Array(values.length + 1);
  for (let cell = 0; cell < values.length; cell++) {
    const isKnown = !Number.isNaN(values[cell]);
    totals[cell + 1] = totals[cell] + (isKnown ? values[cell] : 0);
    counts[cell + 1] = counts[cell] + (isKnown ? 1 : 0);
  }
  return (from, to) => {
    const first = Math.max(0, from);
    const last = Math.min(values.length, to);
    return last > first ? (totals[last] - totals[first]) / (counts[last] - counts[first]) : NaN;
  };
}

/** Cell by cell. A typed array's own `map` is several times slower. */
export function cellsOf(length: number, valueOf: (cell: number) => number): Float64Array {
  const values = new Float64Array(length);
  for (let cell = 0; cell < length; cell++) values[cell] = valueOf(cell);
  return values;
}

/** Fills the unknown slots of one day on straight lines between the known ones, round the clock. */
export function bridgeSlots(day: number[]): number[] {
  return day.map((value, slot) => {
    if (!Number.isNaN(value)) return value;
    const at = (step: number): number => day[(slot + step + DAY) % DAY];
    let [back, on] = [1, 1];
    while (back < DAY && Number.isNaN(at(-back))) back++;
    while (on < DAY && Number.isNaN(at(on))) on++;
    return (at(-back) * on + at(on) * back) / (back + on);
  });
}
