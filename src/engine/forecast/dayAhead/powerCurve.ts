import type { Sheet } from './sheet.ts';

/** Output is half its highest at `halfMs`. An S-curve is a turbine's, blurred by the forecast's error. */
interface PowerCurve {
  halfMs: number;
  highestPu: number;
}

export const TYPICAL_CURVE: PowerCurve = { halfMs: 8.5, highestPu: 1 };

export function outputOf({ halfMs, highestPu }: PowerCurve, speedMs: number): number {
  const share = speedMs / halfMs;
  const odds = share * share * share * (0.6 + 0.4 * share * share * share);
  return (highestPu * odds) / (1 + odds);
}

/** The speed may be for any height, so the curve's scale is found from the readings. */
export function powerCurveOf({ values }: Sheet, speeds: Float64Array): PowerCurve {
  const all: number[] = [];
  for (let cell = 0; cell < values.length; cell++) if (!Number.isNaN(values[cell] + speeds[cell])) all.push(cell);
  const stride = Math.ceil(all.length / 1500);
  const cells = all.filter((_, i) => i % stride === 0);
  let best = { curve: TYPICAL_CURVE, miss: Infinity };
  for (let halfMs = 2; halfMs < 20; halfMs *= 1.06)
    for (const highestPu of [1, 0.9, 0.75, 0.5]) {
      const curve = { halfMs, highestPu };
      let miss = 0;
      for (const cell of cells) miss += Math.abs(values[cell] - outputOf(curve, speeds[cell]));
      // A few calm days fit any height, so a lower one must earn its place.
      miss *= 1 + 0.2 * (1 - highestPu);
      if (miss < best.miss) best = { curve, miss };
    }
  return best.curve;
}
