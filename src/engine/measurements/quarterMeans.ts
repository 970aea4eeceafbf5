import { QUARTER_HOUR_MS } from '../common/time.ts';
import type { Profiles } from '../series/profiles.ts';
import { endOf, type Measurement } from './measurement.ts';

export const quarterStart = (timeMs: number): number => Math.floor(timeMs / QUARTER_HOUR_MS) * QUARTER_HOUR_MS;

/** The mean of each profile column's good values by quarter-hour, NaN where it has none. `columns` are always there. */
export function quarterMeans(measurements: Measurement[], fromMs: number, toMs: number, columns: string[]): Profiles {
  const startMs = quarterStart(fromMs);
  const length = Math.max(0, Math.ceil((toMs - startMs) / QUARTER_HOUR_MS));
  const empty = (): { means: Float64Array; counts: Int32Array } => ({
    means: new Float64Array(length).fill(NaN),
    counts: new Int32Array(length),
  });
  const series = new Map(columns.map((name) => [name, empty()]));
  for (const measurement of measurements) {
    const { quantity, name, quality, timeMs, value } = measurement;
    if (quantity !== 'profile' || quality !== 'good' || value === null) continue;
    const { means, counts } = series.get(name) ?? empty();
    series.set(name, { means, counts });
    const first = Math.floor((timeMs - startMs) / QUARTER_HOUR_MS);
    const end = Math.max(first + 1, Math.ceil((endOf(measurement) - startMs) / QUARTER_HOUR_MS));
    for (let i = Math.max(first, 0); i < Math.min(end, length); i++) {
      // A running mean of equal values is that value to the last bit, which a sum and a division are not.
      means[i] = counts[i]++ ? means[i] + (value - means[i]) / counts[i] : value;
    }
  }
  return {
    startMs,
    stepMinutes: 15,
    columns: Object.fromEntries([...series].map(([name, { means }]) => [name, means])),
  };
}
