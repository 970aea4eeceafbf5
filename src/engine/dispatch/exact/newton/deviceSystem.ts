import { GRID } from '../program/grid.ts';
import { isFixed, type Program } from '../program/program.ts';
import type { Complementarity } from './complementarity.ts';
import { DiscSystem } from './discSystem.ts';
import type { NetworkPoint } from './networkPoint.ts';
import { PP, PQ, QQ, SUBTREE, type TreeSystem } from './treeSystem.ts';
import { WedgeSystem } from './wedgeSystem.ts';

/** Primal regularisation ρ, in units of the period's price level over `scaleKw`. It limits cancellation in the step. */
const REGULARISATION = 1e-6;

/**
 * The columns' block of the KKT system. Column values u inject C·u at their spots. Each bound, disc and edge of a
 * wedge is an inequality g(u) + s = 0 with multiplier z; their pairs come first in `Complementarity`, in that order.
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
 *
 * Each long loop has a function of its own. V8 compiles a loop while it runs, and would give up at the next one.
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
  readonly discs: DiscSystem;
  readonly wedges: WedgeSystem;
  readonly pairCount: number;
  discResidualKva = 0;
  regularisation = REGULARISATION;

  readonly #point: NetworkPoint;
  readonly #banks: number[] = [];
  /** Of a column's cost. It is 0 but where an excess is being spread. */
  readonly #curvature: Float64Array;
  readonly #period: Int32Array;
  readonly #diagonal: Float64Array;

  constructor({ columns, discs }: Program, point: NetworkPoint) {
    const count = columns.length;
    const floats = (): Float64Array => new Float64Array(count);
    [this.value, this.step, this.cost, this.kw, this.kvar] = [floats(), floats(), floats(), floats(), floats()];
    [this.gradient, this.rhs, this.perKwPrice, this.perKvarPrice] = [floats(), floats(), floats(), floats()];
    this.#diagonal = floats();
    this.#curvature = floats();
    this.#period = new Int32Array(count);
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
      this.#period[j] = column.period;
      this.spot[j] = column.period * point.opf.tree.size + column.owner.node;
      this.peers[3 * j] = this.peers[3 * j + 1] = this.peers[3 * j + 2] = j;
      if (column.isShunt) this.#banks.push(j);
      if (isFixed(column)) return;
      if (spreadKw && column.owner === GRID && column.max === Infinity) this.#curvature[j] = column.cost / spreadKw;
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
    this.discs = new DiscSystem(discs, boundColumn.length, this.value);
    this.wedges = new WedgeSystem(discs, boundColumn.length + discs.length, this.value);
    this.pairCount = this.wedges.firstPair + 2 * this.wedges.count;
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
    const { value, spot, kvar } = this;
    point.kw.set(point.opf.demandKw);
    point.kvar.set(point.opf.demandKvar);
    for (const j of this.#banks) point.bankKvar[spot[j]] = kvar[j] = 0;
    this.#subtractFrom(point.kw, point.kvar);
    for (const j of this.#banks) {
      const level = scale[spot[j] % size] ** 2;
      point.bankKvar[spot[j]] += level * value[j];
      kvar[j] = level * point.state[3 * spot[j] + 2];
    }
    point.sweepFlows();
  }

  #subtractFrom(demandKw: Float64Array, demandKvar: Float64Array): void {
    const { value, spot, kw, kvar } = this;
    for (let j = 0; j < value.length; j++) {
      demandKw[spot[j]] -= kw[j] * value[j];
      demandKvar[spot[j]] -= kvar[j] * value[j];
    }
  }

  /** Starts ∇L at c − Cᵀ·λ. The rows and `linearise` add the other terms. */
  setReducedCosts(): void {
    const { state } = this.#point;
    const { gradient, cost, kw, kvar, spot } = this;
    for (let j = 0; j < gradient.length; j++)
      gradient[j] = cost[j] - kw[j] * state[3 * spot[j]] - kvar[j] * state[3 * spot[j] + 1];
  }

  /** Completes ∇L, inverts H, and eliminates the columns into the tree: M −= C·H⁻¹·Cᵀ. */
  linearise(complementarity: Complementarity, { subtree }: TreeSystem, priceLevels: Float64Array): void {
    this.#invertDiagonal(complementarity, priceLevels);
    this.discResidualKva = Math.max(
      this.discs.linearise(complementarity, this.gradient, this.#diagonal, this.inverse, this.wedges),
      this.wedges.linearise(complementarity, this.gradient),
    );
    this.#eliminate(subtree);
  }

  /** Adds the bounds to ∇L, and inverts H as it would be without the discs. */
  #invertDiagonal({ slack, dual }: Complementarity, priceLevels: Float64Array): void {
    const { gradient, inverse, boundColumn, free, value } = this;
    const diagonal = this.#diagonal;
    const curvature = this.#curvature;
    const period = this.#period;
    const perLevel = this.regularisation / this.#point.opf.scaleKw;
    for (let k = 0, pair = 0; k < free.length; k++) {
      const j = free[k];
      let entry = perLevel * priceLevels[period[j]] + curvature[j] + dual[pair] / slack[pair];
      gradient[j] += curvature[j] * value[j] - dual[pair++];
      if (pair < boundColumn.length && boundColumn[pair] === j) {
        entry += dual[pair] / slack[pair];
        gradient[j] += dual[pair++];
      }
      diagonal[j] = entry;
      inverse[3 * j] = 1 / entry;
    }
  }

  #eliminate(subtree: Float64Array): void {
    const { inverse, peers, free, kw, kvar, spot, perKwPrice, perKvarPrice } = this;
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

  dualResidual(): number {
    const { free, gradient } = this;
    let worst = 0;
    for (let k = 0; k < free.length; k++) if (Math.abs(gradient[free[k]]) > worst) worst = Math.abs(gradient[free[k]]);
    return worst;
  }

  /** Sets f of the free columns for the present target t. `RowSystem.solve` later subtracts Aᵀ·Δy from it. */
  setRhs(complementarity: Complementarity): void {
    this.#setBoundsRhs(complementarity);
    this.discs.addRhs(complementarity, this.rhs);
    this.wedges.addRhs(complementarity, this.rhs);
  }

  #setBoundsRhs({ slack, productStep }: Complementarity): void {
    const { rhs, gradient, boundColumn, boundSign } = this;
    for (let k = 0; k < boundColumn.length; k++) {
      const j = boundColumn[k];
      // A column's lower bound comes first.
      rhs[j] = (boundSign[k] > 0 ? -gradient[j] : rhs[j]) + (boundSign[k] * productStep[k]) / slack[k];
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

  recoverSlacks(complementarity: Complementarity): void {
    this.#recoverBounds(complementarity);
    this.discs.recoverSlacks(complementarity, this.step);
    this.wedges.recoverSlacks(complementarity, this.step);
  }

  /** Δs = ±Δu, and Δz = (t − z·Δs) / s. */
  #recoverBounds({ slack, dual, productStep, slackStep, dualStep }: Complementarity): void {
    const { step, boundColumn, boundSign } = this;
    for (let k = 0; k < boundColumn.length; k++) {
      slackStep[k] = boundSign[k] * step[boundColumn[k]];
      dualStep[k] = (productStep[k] - dual[k] * slackStep[k]) / slack[k];
    }
  }
}
