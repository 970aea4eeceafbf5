import type { Disc } from '../program/program.ts';
import type { Complementarity } from './complementarity.ts';
import type { WedgeSystem } from './wedgeSystem.ts';

/**
 * The discs among a `DeviceSystem`'s inequalities, in its symbols. Each has one or two kW columns and a kvar column,
 * and g = (P² + (Q − centre)² − radius²) / (2·radius). Near the rim, that is the kVA outside it.
 */
export class DiscSystem {
  readonly count: number;
  readonly firstPair: number;

  /** Three to a disc: its first kW column, its second or −1, and its kvar column. */
  readonly #columns: Int32Array;
  readonly #centreKvar: Float64Array;
  readonly #radiusKva: Float64Array;
  /** Three to a disc: ∂g/∂P, ∂g/∂Q and g + s. */
  readonly #state: Float64Array;
  readonly #value: Float64Array;

  constructor(discs: Disc[], firstPair: number, value: Float64Array) {
    this.count = discs.length;
    this.firstPair = firstPair;
    this.#columns = new Int32Array(3 * discs.length);
    this.#centreKvar = new Float64Array(discs.length);
    this.#radiusKva = new Float64Array(discs.length);
    this.#state = new Float64Array(3 * discs.length);
    this.#value = value;
    discs.forEach(({ kw, kvar, centreKvar, radiusKva }, k) => {
      this.#columns[3 * k] = kw[0];
      this.#columns[3 * k + 1] = kw.length > 1 ? kw[1] : -1;
      this.#columns[3 * k + 2] = kvar;
      this.#centreKvar[k] = centreKvar;
      this.#radiusKva[k] = radiusKva;
    });
  }

  /** g. */
  excess(k: number): number {
    const p = this.#totalKw(k, this.#value);
    const q = this.#value[this.#columns[3 * k + 2]] - this.#centreKvar[k];
    const radius = this.#radiusKva[k];
    return (p * p + q * q - radius * radius) / (2 * radius);
  }

  #totalKw(k: number, values: Float64Array): number {
    const second = this.#columns[3 * k + 1];
    return values[this.#columns[3 * k]] + (second < 0 ? 0 : values[second]);
  }

  /**
   * Adds to ∇L, returns the largest g, and inverts each disc's block of H in closed form, so that nothing cancels when the disc binds and z / s is huge. Let d₁,
   * d₂ and d_Q be the diagonal of H without the disc, for its kW columns and its kvar column (1/d₂ = 0 with one kW
   * column).
   *
   *   n = 1/d₁ + 1/d₂      θ_k = 1 / (d_k·n)      `inverseSum`, and `share` and `otherShare`
   *   K = diag(1/n + z/radius, d_Q + z/radius) + (z / s)·∇g·∇gᵀ      the block in (total P, Q)
   *
   * With K⁻¹ = [pp, pq; pq, qq], H⁻¹ has qq for the kvar column, θ_k·pq between it and kW column k, and
   * θ_k·θ_l·pp ± θ₁·θ₂·n among the kW columns, with + on the diagonal.
   *
   * A wedge adds (z / s)·∇g·∇gᵀ to K for each of its edges. By Cauchy-Binet, det K is still a sum of positive terms:
   * for each two of K's rank-one parts, their weights times the square of their vectors' cross product.
   */
  linearise(
    { slack, dual }: Complementarity,
    gradient: Float64Array,
    diagonal: Float64Array,
    inverse: Float64Array,
    wedges: WedgeSystem,
  ): number {
    const value = this.#value;
    const state = this.#state;
    const columns = this.#columns;
    let worstKva = 0;
    for (let k = 0, pair = this.firstPair; k < this.count; k++, pair++) {
      const first = columns[3 * k];
      const second = columns[3 * k + 1];
      const kvar = columns[3 * k + 2];
      const z = dual[pair];
      const perRadius = 1 / this.#radiusKva[k];
      const gp = (state[3 * k] = this.#totalKw(k, value) * perRadius);
      const gq = (state[3 * k + 1] = (value[kvar] - this.#centreKvar[k]) * perRadius);
      const excess = this.excess(k);
      state[3 * k + 2] = excess + slack[pair];
      if (excess > worstKva) worstKva = excess;
      const inverseSum = inverse[3 * first] + (second < 0 ? 0 : inverse[3 * second]);
      const perSum = 1 / inverseSum;
      const share = inverse[3 * first] * perSum;
      const otherShare = second < 0 ? 0 : inverse[3 * second] * perSum;
      const hp = perSum + z * perRadius;
      const hq = diagonal[kvar] + z * perRadius;
      const weight = z / slack[pair];
      let det = hp * hq + weight * (gp * gp * hq + gq * gq * hp);
      let kpp = hp + weight * gp * gp;
      let kqq = hq + weight * gq * gq;
      let kpq = weight * gp * gq;
      const wedge = wedges.ofDisc[k];
      if (wedge >= 0) {
        const slope = wedges.slope[wedge];
        const edge = wedges.firstPair + 2 * wedge;
        const upper = dual[edge] / slack[edge];
        const lower = dual[edge + 1] / slack[edge + 1];
        const withDisc = upper * (slope * gq + gp) ** 2 + lower * (slope * gq - gp) ** 2;
        det += (upper + lower) * (slope * slope * hq + hp) + weight * withDisc + 4 * slope * slope * upper * lower;
        kpp += (upper + lower) * slope * slope;
        kqq += upper + lower;
        kpq += (lower - upper) * slope;
      }
      const perDet = 1 / det;
      const pp = kqq * perDet;
      const pq = -kpq * perDet;
      const swap = share * otherShare * inverseSum;
      inverse[3 * kvar] = kpp * perDet;
      inverse[3 * first] = swap + share * share * pp;
      inverse[3 * first + 1] = inverse[3 * kvar + 1] = share * pq;
      gradient[first] += z * gp;
      gradient[kvar] += z * gq;
      if (second < 0) continue;
      inverse[3 * second] = swap + otherShare * otherShare * pp;
      inverse[3 * second + 1] = inverse[3 * kvar + 2] = otherShare * pq;
      inverse[3 * first + 2] = inverse[3 * second + 2] = share * otherShare * pp - swap;
      gradient[second] += z * gp;
    }
    return worstKva;
  }

  /** f −= ∇g·(t + z·(g + s)) / s. */
  addRhs({ slack, dual, productStep }: Complementarity, rhs: Float64Array): void {
    const state = this.#state;
    const columns = this.#columns;
    for (let k = 0, pair = this.firstPair; k < this.count; k++, pair++) {
      const offset = (productStep[pair] + dual[pair] * state[3 * k + 2]) / slack[pair];
      rhs[columns[3 * k]] -= offset * state[3 * k];
      if (columns[3 * k + 1] >= 0) rhs[columns[3 * k + 1]] -= offset * state[3 * k];
      rhs[columns[3 * k + 2]] -= offset * state[3 * k + 1];
    }
  }

  /** Δs = −(g + s) − ∇gᵀ·Δu, and Δz = (t − z·Δs) / s. */
  recoverSlacks({ slack, dual, productStep, slackStep, dualStep }: Complementarity, step: Float64Array): void {
    const state = this.#state;
    for (let k = 0, pair = this.firstPair; k < this.count; k++, pair++) {
      const change = state[3 * k] * this.#totalKw(k, step) + state[3 * k + 1] * step[this.#columns[3 * k + 2]];
      slackStep[pair] = -state[3 * k + 2] - change;
      dualStep[pair] = (productStep[pair] - dual[pair] * slackStep[pair]) / slack[pair];
    }
  }
}
