import { isRating, type SoftLimit } from '../program/softLimits.ts';
import type { Complementarity } from './complementarity.ts';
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
 *   φ = W·(e + (s⁻ + t⁻/z⁻) − (s⁺ + t⁺/z⁺))        `dualOffset`
 *
 * For a voltage, e = scale·√v − target, and e′ = de/dv is `slope`. It adds η·e′ to the tree's w, W·e′² to M and φ·e′ to
 * h; the curvature of √v is left out. `RatedBranch` does the same for a rating.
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
  private readonly scale: Float64Array;
  private readonly target: Float64Array;
  private readonly slope: Float64Array;
  private readonly weight: Float64Array;
  private readonly dualOffset: Float64Array;

  constructor(limits: SoftLimit[], point: NetworkPoint, tree: TreeSystem, firstPair: number) {
    const floats = (): Float64Array => new Float64Array(limits.length);
    [this.dual, this.excess, this.scale, this.target] = [floats(), floats(), floats(), floats()];
    [this.slope, this.weight, this.dualOffset] = [floats(), floats(), floats()];
    this.spot = new Int32Array(limits.length);
    const { scale, size } = point.opf.tree;
    limits.forEach(({ spot, target }, k) => {
      this.spot[k] = spot;
      this.scale[k] = scale[spot % size];
      this.target[k] = target;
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
    const { state } = this.point;
    const { excess, voltages, spot, scale, target, slope } = this;
    for (let k = 0; k < voltages; k++) {
      const root = Math.sqrt(state[3 * spot[k] + 2]);
      excess[k] = scale[k] * root - target[k];
      slope[k] = scale[k] / (2 * root);
    }
    this.ends.forEach((end, k) => (excess[voltages + k] = end.measure()));
  }

  linearise({ slack, dual }: Complementarity, priceLevels: number[]): void {
    this.measure();
    const { scaleKw, tree } = this.point.opf;
    const { subtree } = this.tree;
    const { excess, voltages, spot, slope, weight } = this;
    let residualPu = 0;
    for (let k = 0, pair = this.firstPair; k < excess.length; k++, pair += 2) {
      const priceLevel = priceLevels[(spot[k] / tree.size) | 0];
      const ratios = slack[pair] / dual[pair] + slack[pair + 1] / dual[pair + 1];
      const residual = Math.abs(excess[k] + slack[pair] - slack[pair + 1]);
      // A residual that is small beside the larger slack cannot change which side of the target the quantity is on.
      const uncovered = residual - 0.3 * Math.max(slack[pair], slack[pair + 1]);
      if (k < voltages) {
        weight[k] = 1 / (ratios + VOLTAGE_DELTA / (scaleKw * priceLevel));
        subtree[SUBTREE * spot[k] + VV] += weight[k] * slope[k] * slope[k];
        subtree[SUBTREE * spot[k] + V_SLOPE] += this.dual[k] * slope[k];
        residualPu = Math.max(residualPu, uncovered);
      } else {
        const end = this.ends[k - voltages];
        end.compliance = ratios + (RATING_DELTA * scaleKw) / priceLevel;
        end.dual = this.dual[k];
        residualPu = Math.max(residualPu, uncovered / scaleKw);
      }
    }
    for (const branch of this.branches) branch.linearise();
    this.residualPu = residualPu;
  }

  addRhs({ slack, dual, productStep }: Complementarity): void {
    const { rhs } = this.tree;
    const { excess, voltages, spot, slope, weight, dualOffset } = this;
    for (let k = 0, pair = this.firstPair; k < excess.length; k++, pair += 2) {
      const under = slack[pair] + productStep[pair] / dual[pair];
      const over = slack[pair + 1] + productStep[pair + 1] / dual[pair + 1];
      if (k < voltages) {
        dualOffset[k] = weight[k] * (excess[k] + under - over);
        rhs[3 * spot[k] + 2] += dualOffset[k] * slope[k];
      } else this.ends[k - voltages].offset = excess[k] + under - over;
    }
    for (const branch of this.branches) branch.addRhs();
  }

  /** Δz⁻ = Δη and Δz⁺ = −Δη, and for each pair Δs = (t − s·Δz) / z. */
  recoverSlacks({ slack, dual, productStep, slackStep, dualStep }: Complementarity): void {
    const { step } = this.tree;
    const { excess, voltages, ends, spot, slope, weight, dualOffset } = this;
    for (const branch of this.branches) branch.backSubstitute();
    for (let k = 0, pair = this.firstPair; k < excess.length; k++, pair += 2) {
      const etaStep =
        k < voltages ? dualOffset[k] + weight[k] * slope[k] * step[3 * spot[k] + 2] : ends[k - voltages].dualStep;
      dualStep[pair] = etaStep;
      dualStep[pair + 1] = -etaStep;
      slackStep[pair] = (productStep[pair] - slack[pair] * etaStep) / dual[pair];
      slackStep[pair + 1] = (productStep[pair + 1] + slack[pair + 1] * etaStep) / dual[pair + 1];
    }
  }

  advance({ dualStep }: Complementarity, length: number): void {
    const { dual } = this;
    for (let k = 0, pair = this.firstPair; k < dual.length; k++, pair += 2) dual[k] += length * dualStep[pair];
  }
}
