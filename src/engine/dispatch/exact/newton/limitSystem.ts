import { VIOLATION_KW_PER_PU } from '../../schedule.ts';
import { isHard, isRating, type SoftLimit } from '../program/softLimits.ts';
import { addScaled, type Complementarity } from './complementarity.ts';
import type { NetworkPoint } from './networkPoint.ts';
import { RatedBranch } from './ratedBranch.ts';
import { RatedEnd } from './ratedEnd.ts';
import { SUBTREE, V_SLOPE, VV, type TreeSystem } from './treeSystem.ts';

/** Dual regularisation δ, before scaling. It caps a binding limit's weight W, which would otherwise cost precision. */
const VOLTAGE_DELTA = 1e-9;
const RATING_DELTA = 1e-8;

/**
 * The soft limits' block of the KKT system. A limit costs max(below·e, above·e), where e (`excess`) is its quantity
 * less its target. Its multiplier η (`dual`) lies between the two slopes, which makes two complementary pairs:
 *
 *   e + s⁻ − s⁺ = 0      z⁻ = η − below      z⁺ = above − η
 *
 * Eliminating both pairs, with t⁻ and t⁺ their complementarity targets, leaves
 *
 *   Δη = φ + W·Δe
 *   W = 1 / (s⁻/z⁻ + s⁺/z⁺ + δ)                    `weight`
 *   φ = W·(e + (s⁻ + t⁻/z⁻) − (s⁺ + t⁺/z⁺))        W times `offset`
 *
 * For a voltage, e = scale·√v − target, and e′ = de/dv is `slope`. It adds η·e′ to the tree's w, W·e′² to M and φ·e′ to
 * h; the curvature of √v is left out. `RatedBranch` does the same for a rating.
 *
 * Where an excess is to be spread, the slope on a limit's broken side grows by q for each unit of its slack s. That
 * pair then has the residual ρ = its slope + q·s ∓ η − z, and z + q·s and t − s·ρ take the places of z and t above.
 */
export class LimitSystem {
  readonly limits: SoftLimit[];
  readonly spot: Int32Array;
  readonly dual: Float64Array;
  readonly excess: Float64Array;
  /** The first `voltages` limits are on voltages, and these are the rest. */
  readonly ends: RatedEnd[];
  readonly voltages: number;
  readonly firstPair: number;
  residualPu = 0;

  private readonly branches: RatedBranch[] = [];
  private readonly point: NetworkPoint;
  private readonly tree: TreeSystem;
  private readonly period: Int32Array;
  private readonly scale: Float64Array;
  private readonly target: Float64Array;
  private readonly slope: Float64Array;
  private readonly weight: Float64Array;
  private readonly offset: Float64Array;
  private readonly dualStep: Float64Array;
  /** Two to a limit: 1 / z. */
  private readonly perDual: Float64Array;
  private readonly curved: { limit: number; side: 0 | 1; curvature: number; residual: number }[] = [];

  constructor(limits: SoftLimit[], point: NetworkPoint, tree: TreeSystem, firstPair: number) {
    const floats = (): Float64Array => new Float64Array(limits.length);
    [this.dual, this.excess, this.scale, this.target] = [floats(), floats(), floats(), floats()];
    [this.slope, this.weight, this.offset, this.dualStep] = [floats(), floats(), floats(), floats()];
    this.perDual = new Float64Array(2 * limits.length);
    this.spot = new Int32Array(limits.length);
    this.period = new Int32Array(limits.length);
    const { scale, size } = point.opf.tree;
    limits.forEach(({ spot, target }, k) => {
      this.spot[k] = spot;
      this.period[k] = spot / size;
      this.scale[k] = scale[spot % size];
      this.target[k] = target;
    });
    const { spreadKw } = point.opf;
    if (spreadKw)
      limits.forEach((limit, k) => {
        const curvature = ((limit.above - limit.below) * (isRating(limit) ? 1 : VIOLATION_KW_PER_PU)) / spreadKw;
        if (isHard(limit)) this.curved.push({ limit: k, side: limit.above ? 1 : 0, curvature, residual: 0 });
      });
    const ratings = limits.filter(isRating);
    this.limits = limits;
    this.ends = ratings.map((limit) => new RatedEnd(limit, point));
    for (const [spot, ends] of Map.groupBy(this.ends, (_, k) => ratings[k].spot)) {
      tree.ratingAt[spot] = this.branches.length;
      this.branches.push(new RatedBranch(spot, ends, tree));
    }
    for (const branch of this.branches) tree.ratings.push(branch);
    this.voltages = limits.length - ratings.length;
    this.firstPair = firstPair;
    this.point = point;
    this.tree = tree;
  }

  measure(): void {
    this.measureVoltages();
    this.ends.forEach((end, k) => (this.excess[this.voltages + k] = end.measure()));
  }

  private measureVoltages(): void {
    const { state } = this.point;
    const { excess, voltages, spot, scale, target, slope } = this;
    for (let k = 0; k < voltages; k++) {
      const v = state[3 * spot[k] + 2];
      const pu = scale[k] * Math.sqrt(v);
      excess[k] = pu - target[k];
      slope[k] = pu / (2 * v);
    }
  }

  linearise(complementarity: Complementarity, priceLevels: Float64Array): void {
    const { slack, dual } = complementarity;
    const { perDual, firstPair, voltages, ends } = this;
    const { scaleKw } = this.point.opf;
    this.measure();
    invert(perDual, dual, firstPair);
    for (const bend of this.curved) {
      const { limit, side, curvature } = bend;
      const pair = firstPair + 2 * limit + side;
      const room = side ? this.limits[limit].above - this.dual[limit] : this.dual[limit] - this.limits[limit].below;
      bend.residual = room + curvature * slack[pair] - dual[pair];
      perDual[pair - firstPair] = 1 / (dual[pair] + curvature * slack[pair]);
    }
    let residualPu = this.lineariseVoltages(
      slack,
      priceLevels.map((level) => VOLTAGE_DELTA / (scaleKw * level)),
    );
    for (let k = voltages, pair = firstPair + 2 * k; k < this.limits.length; k++, pair += 2) {
      const ratios = slack[pair] * perDual[2 * k] + slack[pair + 1] * perDual[2 * k + 1];
      ends[k - voltages].compliance = ratios + (RATING_DELTA * scaleKw) / priceLevels[this.period[k]];
      ends[k - voltages].dual = this.dual[k];
      residualPu = Math.max(residualPu, uncovered(this.excess[k], slack[pair], slack[pair + 1]) / scaleKw);
    }
    for (const branch of this.branches) branch.linearise();
    this.residualPu = residualPu;
  }

  /** `deltas` is δ by period. Returns the largest residual. */
  private lineariseVoltages(slack: Float64Array, deltas: Float64Array): number {
    const { subtree } = this.tree;
    const { excess, voltages, spot, period, slope, weight, perDual, dual } = this;
    let residualPu = 0;
    for (let k = 0, pair = this.firstPair; k < voltages; k++, pair += 2) {
      const under = slack[pair];
      const over = slack[pair + 1];
      const at = SUBTREE * spot[k];
      const perV = slope[k];
      const own = (weight[k] = 1 / (under * perDual[2 * k] + over * perDual[2 * k + 1] + deltas[period[k]]));
      subtree[at + VV] += own * perV * perV;
      subtree[at + V_SLOPE] += dual[k] * perV;
      const residual = uncovered(excess[k], under, over);
      if (residual > residualPu) residualPu = residual;
    }
    return residualPu;
  }

  addRhs({ slack, productStep }: Complementarity): void {
    const { ends, voltages } = this;
    for (const { limit, side, residual } of this.curved) {
      const pair = this.firstPair + 2 * limit + side;
      productStep[pair] -= slack[pair] * residual;
    }
    this.setOffsets(slack, productStep);
    for (let k = 0; k < ends.length; k++) ends[k].offset = this.offset[voltages + k];
    for (const branch of this.branches) branch.addRhs();
  }

  /** Sets φ / W, and adds the voltages' terms to h. */
  private setOffsets(slack: Float64Array, productStep: Float64Array): void {
    const { rhs } = this.tree;
    const { excess, voltages, spot, slope, weight, offset, perDual } = this;
    for (let k = 0, pair = this.firstPair; k < excess.length; k++, pair += 2) {
      const under = slack[pair] + productStep[pair] * perDual[2 * k];
      const over = slack[pair + 1] + productStep[pair + 1] * perDual[2 * k + 1];
      const own = (offset[k] = excess[k] + under - over);
      if (k < voltages) rhs[3 * spot[k] + 2] += own * weight[k] * slope[k];
    }
  }

  recoverSlacks(complementarity: Complementarity): void {
    const { slackStep, dualStep } = complementarity;
    const { ends, voltages } = this;
    for (const branch of this.branches) branch.backSubstitute();
    for (let k = 0; k < ends.length; k++) this.dualStep[voltages + k] = ends[k].dualStep;
    this.recoverPairs(complementarity);
    for (const { limit, side, curvature, residual } of this.curved) {
      const pair = this.firstPair + 2 * limit + side;
      dualStep[pair] += residual + curvature * slackStep[pair];
    }
  }

  /** Δz⁻ = Δη and Δz⁺ = −Δη, and for each pair Δs = (t − s·Δz) / z. */
  private recoverPairs({ slack, productStep, slackStep, dualStep }: Complementarity): void {
    const { step } = this.tree;
    const { voltages, spot, slope, weight, offset, perDual, dualStep: etaSteps } = this;
    for (let k = 0, pair = this.firstPair; k < etaSteps.length; k++, pair += 2) {
      const etaStep =
        k < voltages ? (etaSteps[k] = weight[k] * (offset[k] + slope[k] * step[3 * spot[k] + 2])) : etaSteps[k];
      dualStep[pair] = etaStep;
      dualStep[pair + 1] = -etaStep;
      slackStep[pair] = (productStep[pair] - slack[pair] * etaStep) * perDual[2 * k];
      slackStep[pair + 1] = (productStep[pair + 1] + slack[pair + 1] * etaStep) * perDual[2 * k + 1];
    }
  }

  advance(length: number): void {
    addScaled(this.dual, this.dualStep, length);
  }
}

/** A residual that is small beside the larger slack cannot change which side of the target the quantity is on. */
const uncovered = (excess: number, under: number, over: number): number =>
  Math.abs(excess + under - over) - 0.3 * (under > over ? under : over);

function invert(inverses: Float64Array, values: Float64Array, first: number): void {
  for (let k = 0; k < inverses.length; k++) inverses[k] = 1 / values[first + k];
}
