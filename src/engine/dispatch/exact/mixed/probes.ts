import { clamp } from '../../../common/numbers.ts';
import { VIOLATION_KW_PER_PU } from '../../schedule.ts';
import { deviationCost, hasSideAt, sourceV, type Opf } from '../opf.ts';
import type { Switching } from '../program/choices.ts';
import type { Solution } from '../solution.ts';
import { TapPaths } from './tapPath.ts';

/** Every unit in one state and the tap at one position, wherever there is a choice. With the units on, it exports. */
export function uniformSwitching(opf: Opf, isOn: boolean, tap: number): Switching {
  const { envelope } = opf;
  const { start, movesLeft, min, max } = envelope.tap;
  return {
    on: envelope.devices.map(({ forcedOn }) => forcedOn?.map((forced) => forced ?? isOn)),
    taps: min.map((least, t) => clamp(clamp(tap, start - movesLeft, start + movesLeft), least, max[t])),
    isExporting: opf.prices.map((_, t) => (hasSideAt(opf, t) ? isOn : undefined)),
  };
}

export const keyOf = ({ on, taps, bankKvar, isExporting }: Switching): string =>
  JSON.stringify([on, taps, bankKvar?.some(Boolean) ? bankKvar : [], isExporting]);

/** The lawful taps that cost least, for a cost by period and position. */
export function cheapestTaps({ envelope }: Opf, costAt: (t: number, tap: number) => number): number[] {
  const { start, movesLeft, costPerMove, min, max, range } = envelope.tap;
  const positions = Array.from({ length: range[1] - range[0] + 1 }, (_, k) => range[0] + k);
  const costs = min.map((least, t) =>
    positions.map((tap) => (tap < least || tap > max[t] ? Infinity : costAt(t, tap))),
  );
  const { path } = new TapPaths(costs, { start: start - range[0], moves: movesLeft, costPerMove }).cheapest();
  return path.map((k) => positions[k]);
}

/** A guess at the best taps, as if moving the tap shifted a solution's squared voltages alike and left its flows alone. */
export function likelyTaps({ point: { opf, state, kw, kvar } }: Solution): number[] {
  const { size, r, scale, branches } = opf.tree;
  const [minPu, maxPu] = opf.problem.site.voltageLimitsPu;
  return cheapestTaps(opf, (t, tap) => {
    const shift = sourceV(opf, tap) - state[3 * t * size + 2];
    let [lossKw, deviationPu, beyondPu] = [0, 0, 0];
    for (let node = 1, spot = t * size + 1; node < size; node++, spot++) {
      if (!branches[node]) continue;
      const v = Math.max(state[3 * spot + 2] + shift, 0.01);
      const pu = scale[node] * Math.sqrt(v);
      lossKw += (r[node] * (kw[spot] * kw[spot] + kvar[spot] * kvar[spot])) / v;
      deviationPu += Math.abs(1 - pu);
      beyondPu = Math.max(beyondPu, minPu - pu, pu - maxPu);
    }
    const limitCost = opf.scalePrice * VIOLATION_KW_PER_PU * beyondPu;
    return Math.abs(opf.prices[t]) * lossKw + deviationCost(opf, t) * deviationPu + limitCost;
  });
}
