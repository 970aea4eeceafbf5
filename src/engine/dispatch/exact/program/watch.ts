import { sourceV, type Day } from '../day.ts';
import type { NetworkPoint } from '../newton/networkPoint.ts';
import { ownersOf } from './build.ts';
import type { Switching } from './choices.ts';
import { supplyLimitKw } from './grid.ts';

export const WATCH_LOW = 1;
export const WATCH_HIGH = 2;
export const WATCH_RATING = 4;

const NEAR_PU = 0.012;
const NEAR_LOADING = 0.7;
const BROKEN_PU = 1e-7;
const LOSS_ALLOWANCE = 1.1;

/**
 * The limits that a solve carries. Most cannot bind, and leaving them out only relaxes the problem, so they start as
 * a guess and grow until a solution breaks none of the rest.
 */
export class Watch {
  /** By spot, a sum of the flags above. */
  readonly spots: Uint8Array;
  readonly reserve: boolean[];
  readonly #day: Day;

  constructor(day: Day, switching: Switching) {
    this.#day = day;
    this.spots = new Uint8Array(day.periods * day.tree.size);
    const owners = ownersOf(day);
    const { size, parent, r, x, scale, branches, shuntKvar } = day.tree;
    const floats = (): Float64Array => new Float64Array(size);
    // Flows with the batteries charging and no generation, and with everything that can feed in doing so.
    const [heavyKw, lightKw, kvar, heavyV, lightV] = [floats(), floats(), floats(), floats(), floats()];
    const isShadowed = new Uint8Array(size);
    this.reserve = switching.taps.map((tap, t) => {
      const base = t * size;
      const [minPu, maxPu] = this.#band(t);
      for (let node = 0; node < size; node++) {
        heavyKw[node] = lightKw[node] = day.demandKw[base + node];
        kvar[node] = day.demandKvar[base + node] - shuntKvar[node];
      }
      owners.generators.forEach(({ node }, i) => (lightKw[node] -= day.envelope.generators[i].maxKw[t]));
      owners.storage.forEach(({ node }, i) => {
        heavyKw[node] -= day.envelope.storage[i].minKw[t];
        lightKw[node] -= day.envelope.storage[i].maxKw[t];
      });
      const hasDevice = isShadowed.fill(0).slice();
      for (const { node } of [...owners.generators, ...owners.storage, ...owners.compensators]) hasDevice[node] = 1;
      for (let node = size - 1; node > 0; node--) {
        const up = parent[node];
        heavyKw[up] += heavyKw[node];
        lightKw[up] += lightKw[node];
        kvar[up] += kvar[node];
        hasDevice[up] |= hasDevice[node];
        const isFalling = r[node] * lightKw[node] + (hasDevice[node] ? 0 : x[node] * kvar[node]) >= 0;
        if (isFalling && !hasDevice[node] && scale[node] <= scale[up]) isShadowed[up] = 1;
      }
      heavyV[0] = lightV[0] = sourceV(day, tap);
      for (let node = 1; node < size; node++) {
        const up = parent[node];
        const lightDrop =
          2 * (r[node] * lightKw[node] + x[node] * (hasDevice[node] ? Math.min(0, kvar[node]) : kvar[node]));
        heavyV[node] = heavyV[up] - 2 * LOSS_ALLOWANCE * (r[node] * heavyKw[node] + x[node] * kvar[node]);
        lightV[node] = lightV[up] - lightDrop;
        const branch = branches[node];
        if (!branch) continue;
        const level = scale[node] * scale[node];
        if (!isShadowed[node] && level * heavyV[node] < (minPu + NEAR_PU) ** 2) this.spots[base + node] |= WATCH_LOW;
        const isRising = hasDevice[node] || lightDrop < 0 || scale[node] > scale[up] || !branches[up];
        if (isRising && level * lightV[node] > (maxPu - NEAR_PU) ** 2) this.spots[base + node] |= WATCH_HIGH;
        if (
          branch.maxKva &&
          Math.max(heavyKw[node] ** 2, lightKw[node] ** 2) + kvar[node] ** 2 > (NEAR_LOADING * branch.maxKva) ** 2
        )
          this.spots[base + node] |= WATCH_RATING;
      }
      return (
        heavyKw[0] + (LOSS_ALLOWANCE - 1) * day.scaleKw > supplyLimitKw(day, switching, t) &&
        day.problem.site.grid.reserveKw > 0
      );
    });
  }

  #band(t: number): [number, number] {
    const { site, voltageMarginPu } = this.#day.problem;
    const [minPu, maxPu] = site.voltageLimitsPu;
    return [minPu + (voltageMarginPu?.low[t] ?? 0), maxPu - (voltageMarginPu?.high[t] ?? 0)];
  }

  /** True if the point breaks a limit that was left out. All that are near are then taken in. */
  widen(point: NetworkPoint, spareKw: number[]): boolean {
    const reserve = spareKw.map(
      (kw, t) => this.reserve[t] || (kw < -1e-3 && this.#day.problem.site.grid.reserveKw > 0),
    );
    const isBroken = reserve.some((isIn, t) => isIn !== this.reserve[t]) || this.#scan(point, -BROKEN_PU, 1, false);
    if (!isBroken) return false;
    this.reserve.splice(0, reserve.length, ...reserve);
    this.#scan(point, NEAR_PU / 2, NEAR_LOADING, true);
    return true;
  }

  #scan(point: NetworkPoint, nearPu: number, loading: number, isMarking: boolean): boolean {
    const { size, scale, branches } = this.#day.tree;
    for (let t = 0; t < this.#day.periods; t++) {
      const [minPu, maxPu] = this.#band(t);
      for (let node = 1, spot = t * size + 1; node < size; node++, spot++) {
        const branch = branches[node];
        if (!branch) continue;
        const voltagePu = scale[node] * Math.sqrt(point.state[3 * spot + 2]);
        let flags = (voltagePu < minPu + nearPu ? WATCH_LOW : 0) | (voltagePu > maxPu - nearPu ? WATCH_HIGH : 0);
        if (branch.maxKva && point.branchKva(spot) > loading * branch.maxKva) flags |= WATCH_RATING;
        if (isMarking) this.spots[spot] |= flags;
        else if (flags & ~this.spots[spot]) return true;
      }
    }
    return false;
  }
}
