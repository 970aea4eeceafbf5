import type { NetworkPoint } from './newton/networkPoint.ts';
import type { BranchForm } from './program/branchEnds.ts';

/**
 * One period's multipliers of the DistFlow equations, by node: λP (`kw`), λQ (`kvar`) and ν (`drop`). See
 * `NetworkPoint`.
 */
export class Multipliers {
  readonly kw: Float64Array;
  readonly kvar: Float64Array;
  readonly drop: Float64Array;
  /** κ, the price of squared current in the feeding branch. Where it is negative, the cone relaxation is not exact. */
  readonly current: Float64Array;
  /** The Lagrangian's slope in v, without the voltage limits and the deviation. */
  readonly v: Float64Array;
  /** What branch ratings add to the Lagrangian: a form by node, and a constant. */
  readonly ratings = new Map<number, BranchForm>();
  ratingConstant = 0;
  /** What the objective itself charges for each branch's squared current, which κ includes. */
  charges?: Float64Array;

  constructor(size: number) {
    // A buffer costs far more to make than a view of one.
    const all = new Float64Array(5 * size);
    let used = 0;
    const floats = (): Float64Array => all.subarray(used, (used += size));
    [this.kw, this.kvar, this.drop, this.current, this.v] = [floats(), floats(), floats(), floats(), floats()];
  }

  /**
   * Given λ at the source and every ν, finds the prices that make the Lagrangian stationary in every P and Q. For node
   * j with parent i and children k, and (p, q) = (P, Q) / v:
   *
   *   κ_j = r·λP_i + x·λQ_i + (r² + x²)·ν_j
   *   λP_j = λP_i + 2·(r·ν_j + κ_j·p)
   *   λQ_j = λQ_i + 2·(x·ν_j + κ_j·q)
   *   ∂L/∂v_j = ν_j − Σ_k ν_k + g·λP_j − b·λQ_j − κ_j·(p² + q²)
   *
   * A rated branch adds its form's coefficient of ℓ, P, Q and v to these four, in that order.
   */
  sweepPrices({ opf, state, kw, kvar, bankKvar }: NetworkPoint, period: number): void {
    const { size, parent, r, x, shuntKw, shuntKvar } = opf.tree;
    const { drop, current, v, ratings, charges } = this;
    v[0] = shuntKw[0] * this.kw[0];
    for (let node = 1, spot = period * size + 1; node < size; node++, spot++) {
      const up = parent[node];
      const form = ratings.size ? ratings.get(node) : undefined;
      const p = kw[spot] / state[3 * spot + 2];
      const q = kvar[spot] / state[3 * spot + 2];
      const price =
        r[node] * (this.kw[up] + r[node] * drop[node]) +
        x[node] * (this.kvar[up] + x[node] * drop[node]) +
        (form ? form[3] : 0) +
        (charges ? charges[node] : 0);
      current[node] = price;
      this.kw[node] = this.kw[up] + 2 * (r[node] * drop[node] + price * p) + (form ? form[0] : 0);
      this.kvar[node] = this.kvar[up] + 2 * (x[node] * drop[node] + price * q) + (form ? form[1] : 0);
      const shunts = shuntKw[node] * this.kw[node] - (shuntKvar[node] + bankKvar[spot]) * this.kvar[node];
      v[node] = drop[node] + shunts - price * (p * p + q * q) + (form ? form[2] : 0);
      v[up] -= drop[node];
    }
  }

  /**
   * Iterates toward the loss factors: what the grid supplies per kW or kvar drawn at each bus. They are the prices for
   * λP = 1 at the source and ∂L/∂v = 0 at every other node. Each sweep corrects ν from the leaves, then the prices.
   */
  sweepLossFactors(point: NetworkPoint, period: number, sweeps: number): this {
    const { size, parent } = point.opf.tree;
    const { drop, v } = this;
    this.kw[0] = 1;
    this.sweepPrices(point, period);
    for (let sweep = 0; sweep < sweeps; sweep++) {
      for (let node = size - 1; node > 0; node--) {
        drop[node] -= v[node];
        v[parent[node]] += v[node];
      }
      this.sweepPrices(point, period);
    }
    return this;
  }
}
