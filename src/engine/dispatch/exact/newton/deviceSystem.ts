import { GRID } from '../program/grid.ts';
import { isFixed, type Disc, type Program } from '../program/program.ts';
import type { Complementarity } from './complementarity.ts';
import type { NetworkPoint } from './networkPoint.ts';
import { PP, PQ, QQ, SUBTREE, type TreeSystem } from './treeSystem.ts';

/** Primal regularisation ρ, in units of the period's price level over `scaleKw`. It limits cancellation in the step. */
const REGULARISATION = 1e-6;

/** The sum over a disc's one or two kW columns. */
const totalOf = (kw: number[], values: Float64Array): number => values[kw[0]] + (kw.length > 1 ? values[kw[1]] : 0);

/**
 * The columns' block of the KKT system. Column values u inject C·u at their spots. Each bound and each disc is an
 * inequality g(u) + s = 0 with multiplier z; their pairs come first in `Complementarity`, bounds and then discs.
 * Eliminating Δs and Δz, with t the complementarity target, leaves
 *
 *   H·Δu = f + Cᵀ·Δλ − Aᵀ·Δy
 *
 *   ∇L = c − Cᵀ·λ + Aᵀ·y + Σ z·∇g              the dual residual, `gradient`
 *   H = ρ·I + Σ (z·∇²g + (z / s)·∇g·∇gᵀ)       block diagonal; H⁻¹ is `inverse`
 *   f = −∇L − Σ ∇g·(t + z·(g + s)) / s         `rhs`
 *
 * u is `value`, c is `cost`, and C's two rows are `kw` and `kvar`. For a bound, g + s is always 0. A capacitor bank's
 * entry of C is proportional to v, and H leaves out the resulting cross term in u and v.
 */
export class DeviceSystem {
  readonly value: Float64Array;
  readonly step: Float64Array;
  readonly cost: Float64Array;
  readonly spot: Int32Array;
  readonly kw: Float64Array;
  readonly kvar: Float64Array;
  readonly gradient: Float64Array;
  readonly rhs: Float64Array;
  /** Three to a column: its row of H⁻¹, and the columns of those entries (itself, then the others in its disc). */
  readonly inverse: Float64Array;
  readonly peers: Int32Array;
  /** H⁻¹·Cᵀ: how far a column moves per unit of ΔλP, and of ΔλQ, at its spot. */
  readonly perKwPrice: Float64Array;
  readonly perKvarPrice: Float64Array;
  readonly free: Int32Array;
  /** By pair: the column, and +1 for its lower bound or −1 for its upper. */
  readonly boundColumn: Int32Array;
  readonly boundSign: Float64Array;
  readonly discs: Disc[];
  readonly pairCount: number;
  discResidualKva = 0;
  regularisation = REGULARISATION;

  readonly #point: NetworkPoint;
  readonly #banks: number[] = [];
  /** The columns whose cost is quadratic, with its curvature. */
  readonly #curved: [column: number, curvature: number][] = [];
  readonly #diagonal: Float64Array;
  /** Three to a disc: ∂g/∂P, ∂g/∂Q and g + s. */
  readonly #discState: Float64Array;

  constructor({ columns, discs }: Program, point: NetworkPoint) {
    const count = columns.length;
    const floats = (): Float64Array => new Float64Array(count);
    [this.value, this.step, this.cost, this.kw, this.kvar] = [floats(), floats(), floats(), floats(), floats()];
    [this.gradient, this.rhs, this.perKwPrice, this.perKvarPrice] = [floats(), floats(), floats(), floats()];
    this.#diagonal = floats();
    this.spot = new Int32Array(count);
    this.inverse = new Float64Array(3 * count);
    this.peers = new Int32Array(3 * count);
    this.#point = point;
    const { spreadKw } = point.opf;
    const free: number[] = [];
    const boundColumn: number[] = [];
    const boundSign: number[] = [];
    columns.forEach((column, j) => {
      this.value[j] = column.min;
      this.cost[j] = column.cost;
      this.kw[j] = column.kw;
      this.kvar[j] = column.kvar;
      this.spot[j] = column.period * point.opf.tree.size + column.owner.node;
      this.peers[3 * j] = this.peers[3 * j + 1] = this.peers[3 * j + 2] = j;
      if (column.isShunt) this.#banks.push(j);
      if (isFixed(column)) return;
      if (spreadKw && column.owner === GRID && column.max === Infinity) this.#curved.push([j, column.cost / spreadKw]);
      free.push(j);
      boundColumn.push(j);
      boundSign.push(1);
      if (column.max === Infinity) return;
      boundColumn.push(j);
      boundSign.push(-1);
    });
    this.free = Int32Array.from(free);
    this.boundColumn = Int32Array.from(boundColumn);
    this.boundSign = Float64Array.from(boundSign);
    this.discs = discs;
    this.#discState = new Float64Array(3 * discs.length);
    this.pairCount = boundColumn.length + discs.length;
    for (const { kw, kvar } of discs)
      kw.forEach((j, k) => {
        this.peers[3 * j + 1] = kvar;
        this.peers[3 * j + 2] = kw[1 - k] ?? j;
        this.peers[3 * kvar + 1 + k] = j;
      });
  }

  /** Brings the network's flows up to date with the columns. */
  inject(): void {
    const point = this.#point;
    const { scale, size } = point.opf.tree;
    const { value, spot, kw, kvar } = this;
    point.kw.set(point.opf.demandKw);
    point.kvar.set(point.opf.demandKvar);
    for (const j of this.#banks) point.bankKvar[spot[j]] = kvar[j] = 0;
    for (let j = 0; j < value.length; j++) {
      point.kw[spot[j]] -= kw[j] * value[j];
      point.kvar[spot[j]] -= kvar[j] * value[j];
    }
    for (const j of this.#banks) {
      const level = scale[spot[j] % size] ** 2;
      point.bankKvar[spot[j]] += level * value[j];
      kvar[j] = level * point.state[3 * spot[j] + 2];
    }
    point.sweepFlows();
  }

  /** A disc's g = (P² + (Q − centre)² − radius²) / (2·radius). Near the rim, this is the kVA outside it. */
  discExcess({ kw, kvar, centreKvar, radiusKva }: Disc): number {
    const p = totalOf(kw, this.value);
    return (p * p + (this.value[kvar] - centreKvar) ** 2 - radiusKva * radiusKva) / (2 * radiusKva);
  }

  /** Starts ∇L at c − Cᵀ·λ. The rows and `linearise` add the other terms. */
  setReducedCosts(): void {
    const { state } = this.#point;
    const { gradient, cost, kw, kvar, spot } = this;
    for (let j = 0; j < gradient.length; j++)
      gradient[j] = cost[j] - kw[j] * state[3 * spot[j]] - kvar[j] * state[3 * spot[j] + 1];
  }

  /** Completes ∇L, inverts H, and eliminates the columns into the tree: M −= C·H⁻¹·Cᵀ. */
  linearise({ slack, dual }: Complementarity, { subtree }: TreeSystem, priceLevels: Float64Array): void {
    const { scaleKw, tree } = this.#point.opf;
    const { gradient, inverse, peers, boundColumn, boundSign, free, kw, kvar, spot, perKwPrice, perKvarPrice } = this;
    const diagonal = this.#diagonal;
    for (let j = 0; j < diagonal.length; j++)
      diagonal[j] = (this.regularisation * priceLevels[(spot[j] / tree.size) | 0]) / scaleKw;
    for (let k = 0; k < boundColumn.length; k++) {
      diagonal[boundColumn[k]] += dual[k] / slack[k];
      gradient[boundColumn[k]] -= boundSign[k] * dual[k];
    }
    for (const [j, curvature] of this.#curved) {
      diagonal[j] += curvature;
      gradient[j] += curvature * this.value[j];
    }
    for (let k = 0; k < free.length; k++) inverse[3 * free[k]] = 1 / diagonal[free[k]];
    this.discResidualKva = 0;
    for (let k = 0, pair = boundColumn.length; k < this.discs.length; k++, pair++)
      this.#lineariseDisc(k, slack[pair], dual[pair]);
    for (let k = 0; k < free.length; k++) {
      const j = free[k];
      const first = peers[3 * j + 1];
      const second = peers[3 * j + 2];
      const byKw = inverse[3 * j] * kw[j] + inverse[3 * j + 1] * kw[first] + inverse[3 * j + 2] * kw[second];
      const byKvar = inverse[3 * j] * kvar[j] + inverse[3 * j + 1] * kvar[first] + inverse[3 * j + 2] * kvar[second];
      perKwPrice[j] = byKw;
      perKvarPrice[j] = byKvar;
      subtree[SUBTREE * spot[j] + PP] -= kw[j] * byKw;
      subtree[SUBTREE * spot[j] + PQ] -= kw[j] * byKvar;
      subtree[SUBTREE * spot[j] + QQ] -= kvar[j] * byKvar;
    }
  }

  /**
   * Inverts a disc's block of H in closed form, so that nothing cancels when the disc binds and z / s is huge. Let d₁,
   * d₂ and d_Q be the diagonal of H without the disc, for its kW columns and its kvar column (1/d₂ = 0 with one kW
   * column).
   *
   *   n = 1/d₁ + 1/d₂      θ_k = 1 / (d_k·n)      `inverseSum`, and `share` and `otherShare`
   *   K = diag(1/n + z/radius, d_Q + z/radius) + (z / s)·∇g·∇gᵀ      the block in (total P, Q)
   *
   * With K⁻¹ = [pp, pq; pq, qq], H⁻¹ has qq for the kvar column, θ_k·pq between it and kW column k, and
   * θ_k·θ_l·pp ± θ₁·θ₂·n among the kW columns, with + on the diagonal.
   */
  #lineariseDisc(k: number, slack: number, dual: number): void {
    const { value, gradient, inverse } = this;
    const disc = this.discs[k];
    const { kw, kvar, centreKvar, radiusKva } = disc;
    const first = kw[0];
    const second = kw.length > 1 ? kw[1] : -1;
    const gp = totalOf(kw, value) / radiusKva;
    const gq = (value[kvar] - centreKvar) / radiusKva;
    const residual = this.discExcess(disc) + slack;
    this.#discState[3 * k] = gp;
    this.#discState[3 * k + 1] = gq;
    this.#discState[3 * k + 2] = residual;
    this.discResidualKva = Math.max(this.discResidualKva, residual - slack);
    const inverseSum = inverse[3 * first] + (second < 0 ? 0 : inverse[3 * second]);
    const share = inverse[3 * first] / inverseSum;
    const otherShare = second < 0 ? 0 : inverse[3 * second] / inverseSum;
    const hp = 1 / inverseSum + dual / radiusKva;
    const hq = this.#diagonal[kvar] + dual / radiusKva;
    const weight = dual / slack;
    const perDet = 1 / (hp * hq + weight * (gp * gp * hq + gq * gq * hp));
    const pp = (hq + weight * gq * gq) * perDet;
    const pq = -weight * gp * gq * perDet;
    const swap = share * otherShare * inverseSum;
    inverse[3 * kvar] = (hp + weight * gp * gp) * perDet;
    inverse[3 * first] = swap + share * share * pp;
    inverse[3 * first + 1] = inverse[3 * kvar + 1] = share * pq;
    gradient[first] += dual * gp;
    gradient[kvar] += dual * gq;
    if (second < 0) return;
    inverse[3 * second] = swap + otherShare * otherShare * pp;
    inverse[3 * second + 1] = inverse[3 * kvar + 2] = otherShare * pq;
    inverse[3 * first + 2] = inverse[3 * second + 2] = share * otherShare * pp - swap;
    gradient[second] += dual * gp;
  }

  dualResidual(): number {
    const { free, gradient } = this;
    let worst = 0;
    for (let k = 0; k < free.length; k++) worst = Math.max(worst, Math.abs(gradient[free[k]]));
    return worst;
  }

  /** Sets f for the present target t. `RowSystem.solve` later subtracts Aᵀ·Δy from it. */
  setRhs({ slack, dual, productStep }: Complementarity): void {
    const { rhs, gradient, boundColumn, boundSign, discs } = this;
    const state = this.#discState;
    for (let j = 0; j < rhs.length; j++) rhs[j] = -gradient[j];
    for (let k = 0; k < boundColumn.length; k++) rhs[boundColumn[k]] += (boundSign[k] * productStep[k]) / slack[k];
    for (let k = 0, pair = boundColumn.length; k < discs.length; k++, pair++) {
      const { kw, kvar } = discs[k];
      const offset = (productStep[pair] + dual[pair] * state[3 * k + 2]) / slack[pair];
      for (let i = 0; i < kw.length; i++) rhs[kw[i]] -= offset * state[3 * k];
      rhs[kvar] -= offset * state[3 * k + 1];
    }
  }

  /** Eliminates f into the tree's right-hand side: h −= C·H⁻¹·f. */
  addRhs(treeRhs: Float64Array): void {
    const { free, spot, rhs, perKwPrice, perKvarPrice } = this;
    for (let k = 0; k < free.length; k++) {
      const j = free[k];
      treeRhs[3 * spot[j]] -= perKwPrice[j] * rhs[j];
      treeRhs[3 * spot[j] + 1] -= perKvarPrice[j] * rhs[j];
    }
  }

  /** Δu = H⁻¹·(f + Cᵀ·Δλ) for these columns. */
  backSubstitute(columns: Int32Array, priceStep: Float64Array): void {
    const { step, rhs, inverse, peers, spot, perKwPrice, perKvarPrice } = this;
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      step[j] =
        inverse[3 * j] * rhs[j] +
        inverse[3 * j + 1] * rhs[peers[3 * j + 1]] +
        inverse[3 * j + 2] * rhs[peers[3 * j + 2]] +
        perKwPrice[j] * priceStep[3 * spot[j]] +
        perKvarPrice[j] * priceStep[3 * spot[j] + 1];
    }
  }

  /** Δs = −(g + s) − ∇gᵀ·Δu, and Δz = (t − z·Δs) / s. */
  recoverSlacks({ slack, dual, productStep, slackStep, dualStep }: Complementarity): void {
    const { step, boundColumn, boundSign, discs, pairCount } = this;
    const state = this.#discState;
    for (let k = 0; k < boundColumn.length; k++) slackStep[k] = boundSign[k] * step[boundColumn[k]];
    for (let k = 0, pair = boundColumn.length; k < discs.length; k++, pair++) {
      const { kw, kvar } = discs[k];
      slackStep[pair] = -state[3 * k + 2] - state[3 * k] * totalOf(kw, step) - state[3 * k + 1] * step[kvar];
    }
    for (let k = 0; k < pairCount; k++) dualStep[k] = (productStep[k] - dual[k] * slackStep[k]) / slack[k];
  }
}
