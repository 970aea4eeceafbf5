import type { Opf } from '../opf.ts';
import type { NetworkPoint } from '../newton/networkPoint.ts';
import type { Switching } from './choices.ts';
import { Extremes, LOSS_ALLOWANCE } from './extremes.ts';
import { supplyLimitKw } from './grid.ts';
import { cushionShareAt } from './marginPrices.ts';

export const LOW_VOLTAGE = 1;
export const HIGH_VOLTAGE = 2;
export const RATING = 4;

const NEAR_PU = 0.006;
const NEAR_LOADING = 0.7;
const BROKEN_PU = 1e-7;
const BROKEN_KW = 1e-3;

/**
 * The network limits that a solve enforces. Most cannot bind, and leaving them out only relaxes the problem. So the
 * set starts as a guess, and grows until a solution breaks none of the limits outside it.
 */
export class LazyConstraints {
  /** By spot, a sum of the flags above. */
  readonly spots: Uint8Array;
  /** By period. */
  reserve: boolean[];
  readonly #opf: Opf;

  constructor(opf: Opf, switching: Switching) {
    const { size, scale, branches } = opf.tree;
    const extremes = new Extremes(opf);
    const { heavyKw, lightKw, kvar, heavyV, lightV, hasLowerChild, hasHigherParent } = extremes;
    const spots = (this.spots = new Uint8Array(opf.periods * size));
    this.#opf = opf;
    this.reserve = switching.taps.map((tap, t) => {
      extremes.moveTo(t, tap);
      const [minPu, maxPu] = opf.problem.site.voltageLimitsPu;
      const [lowPu, highPu] = this.#marginsPu(t);
      const [lowV, highV] = [(minPu + lowPu + NEAR_PU) ** 2, (maxPu - highPu - NEAR_PU) ** 2];
      for (let node = 1, spot = t * size + 1; node < size; node++, spot++) {
        const branch = branches[node];
        if (!branch) continue;
        const level = scale[node] * scale[node];
        if (!hasLowerChild[node] && level * heavyV[node] < lowV) spots[spot] |= LOW_VOLTAGE;
        if (!hasHigherParent[node] && level * lightV[node] > highV) spots[spot] |= HIGH_VOLTAGE;
        if (!branch.maxKva) continue;
        const squaredKva = Math.max(heavyKw[node] ** 2, lightKw[node] ** 2) + kvar[node] ** 2;
        if (squaredKva > (NEAR_LOADING * (branch.maxKva - this.#keptKva(node, t))) ** 2) spots[spot] |= RATING;
      }
      // With no reserve to keep, it falls short only on a day that breaks the import limit.
      const mostKw = heavyKw[0] + (LOSS_ALLOWANCE - 1) * opf.scaleKw;
      return opf.problem.site.grid.reserveKw > 0 && mostKw > supplyLimitKw(opf, switching, t);
    });
  }

  /** True if the point breaks a limit that was left out. It and all that are nearly broken are then added. */
  addViolated(point: NetworkPoint, spareReserveKw: number[]): boolean {
    const reserve = spareReserveKw.map((kw, t) => this.reserve[t] || kw < -BROKEN_KW);
    const isBroken =
      reserve.some((isIn, t) => isIn !== this.reserve[t]) || hasMore(this.#flagsAt(point, -BROKEN_PU, 1), this.spots);
    if (!isBroken) return false;
    this.reserve = reserve;
    this.addNear(point);
    return true;
  }

  /** Adds the limits that a point of the same problem breaks, or nearly does. */
  addNear(point: NetworkPoint): void {
    this.#flagsAt(point, NEAR_PU, NEAR_LOADING).forEach((flags, spot) => (this.spots[spot] |= flags));
  }

  #marginsPu(t: number): [number, number] {
    const margin = this.#opf.problem.voltageMarginPu;
    const scale = 1 + cushionShareAt(this.#opf.problem, t);
    return [scale * (margin?.low[t] ?? 0), scale * (margin?.high[t] ?? 0)];
  }

  #keptKva(node: number, t: number): number {
    return (1 + cushionShareAt(this.#opf.problem, t)) * (this.#opf.marginsKva[node]?.[t] ?? 0);
  }

  #flagsAt(point: NetworkPoint, nearPu: number, loading: number): Uint8Array {
    const { tree, periods, cushionedPu: marginsPu, problem } = this.#opf;
    const { size, scale, branches } = tree;
    const [minPu, maxPu] = problem.site.voltageLimitsPu;
    const flags = new Uint8Array(this.spots.length);
    for (let t = 0; t < periods; t++) {
      for (let node = 1, spot = t * size + 1; node < size; node++, spot++) {
        const branch = branches[node];
        if (!branch) continue;
        const voltagePu = scale[node] * Math.sqrt(point.state[3 * spot + 2]);
        if (voltagePu < minPu + (marginsPu?.low[spot] ?? 0) + nearPu) flags[spot] |= LOW_VOLTAGE;
        if (voltagePu > maxPu - (marginsPu?.high[spot] ?? 0) - nearPu) flags[spot] |= HIGH_VOLTAGE;
        if (branch.maxKva && point.branchKva(spot) > loading * (branch.maxKva - this.#keptKva(node, t)))
          flags[spot] |= RATING;
      }
    }
    return flags;
  }
}

function hasMore(flags: Uint8Array, known: Uint8Array): boolean {
  for (let spot = 0; spot < flags.length; spot++) if (flags[spot] & ~known[spot]) return true;
  return false;
}
