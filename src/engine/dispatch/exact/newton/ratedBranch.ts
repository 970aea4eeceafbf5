import { RankOne, type RatedEnd } from './ratedEnd.ts';
import {
  FACTORS,
  OFFSET,
  PP,
  PQ,
  PV,
  QQ,
  QV,
  RESIDUAL,
  RESPONSE,
  SUBTREE,
  V_SLOPE,
  VV,
  type BranchRatings,
  type TreeSystem,
} from './treeSystem.ts';

/** The layout of a term in `RatedBranch`'s stages: u, then k, ḡ·m and the last solve's ḡ·(m + h) + φ / W. */
const GAIN = 3;
const OWN_LOAD = 4;
const LOAD = 5;
const STAGE = 6;

/**
 * The ratings of one branch in one period, eliminated between the subtree and the branch. A binding rating's weight W
 * is huge, and so is its curvature. Added to the branch's Hessian, they would cancel against an equally huge M and leave
 * no correct digit in T and R, so each is a `RankOne` term with a pivot of its own. In the symbols of `TreeSystem`, with
 * ḡ = (g_P, g_Q, 0) and a′ the step on the branch's side of the term:
 *
 *   u = M·ḡ + (0, 0, g_v)      k = 1 / (1/W − ḡ·M·ḡ)
 *   M′ = M + k·u·uᵀ            m′ + h′ = m + h + k·u·(ḡ·(m + h) + φ/W)
 *   Δη = k·(ḡ·(m + h) + φ/W + u·a′)          a = a′ + ḡ·Δη
 *
 * The tree is given the T, R and c of the limits and the branch together, so its sweeps need no special case.
 */
export class RatedBranch implements BranchRatings {
  kwSlope = 0;
  kvarSlope = 0;
  currentSlope = 0;

  readonly #spot: number;
  readonly #ends: RatedEnd[];
  /** The curvature of all the ends, whose flows point almost the same way. */
  readonly #across = new RankOne();
  readonly #terms: RankOne[];
  readonly #tree: TreeSystem;
  readonly #stages: Float64Array;
  /** T, R and c of the branch alone. */
  readonly #own = new Float64Array(FACTORS);
  /** What `#pass` reads and writes: a_i, h, and the resulting a. h leaves it as h′. */
  readonly #above = new Float64Array(3);
  readonly #rhs = new Float64Array(3);
  readonly #step = new Float64Array(3);

  constructor(spot: number, ends: RatedEnd[], tree: TreeSystem) {
    this.#spot = spot;
    this.#ends = ends;
    this.#tree = tree;
    this.#terms = [this.#across, ...ends];
    this.#stages = new Float64Array(STAGE * this.#terms.length);
  }

  /** Adds each η·g to the Lagrangian's gradient, once the ends are measured. */
  linearise(): void {
    let strongest = this.#ends[0];
    let curvature = 0;
    this.kwSlope = this.kvarSlope = this.currentSlope = 0;
    for (const end of this.#ends) {
      this.kwSlope += end.dual * end.kw;
      this.kvarSlope += end.dual * end.kvar;
      this.currentSlope += end.dual * end.current;
      this.#tree.subtree[SUBTREE * this.#spot + V_SLOPE] += end.dual * end.v;
      curvature += Math.max(0, end.dual) * end.curvature;
      if (end.dual > strongest.dual) strongest = end;
    }
    strongest.aimAcross(this.#across);
    this.#across.compliance = 1 / curvature;
  }

  eliminate(): void {
    const s = this.#tree.subtree;
    const at = SUBTREE * this.#spot;
    const stages = this.#stages;
    for (let k = 0, to = 0; k < this.#terms.length; k++, to += STAGE) {
      const { kw, kvar, v, compliance } = this.#terms[k];
      const u0 = (stages[to] = s[at + PP] * kw + s[at + PQ] * kvar);
      const u1 = (stages[to + 1] = s[at + PQ] * kw + s[at + QQ] * kvar);
      const u2 = (stages[to + 2] = s[at + PV] * kw + s[at + QV] * kvar + v);
      const gain = (stages[to + GAIN] = 1 / (compliance - Math.min(0, kw * u0 + kvar * u1)));
      const load = (stages[to + OWN_LOAD] = kw * s[at + RESIDUAL] + kvar * s[at + RESIDUAL + 1]);
      s[at + PP] += gain * u0 * u0;
      s[at + PQ] += gain * u0 * u1;
      s[at + PV] += gain * u0 * u2;
      s[at + QQ] += gain * u1 * u1;
      s[at + QV] += gain * u1 * u2;
      s[at + VV] += gain * u2 * u2;
      for (let i = 0; i < 3; i++) s[at + RESIDUAL + i] += gain * stages[to + i] * load;
    }
  }

  /** Each column of T, and of R, is the response to one unit entry of a_i, and of h. */
  compose(): void {
    const f = this.#tree.factors;
    const at = FACTORS * this.#spot;
    for (let i = 0; i < FACTORS; i++) this.#own[i] = f[at + i];
    for (let column = 0, entry = at + RESPONSE; column < 3; column++) {
      this.#clear();
      this.#above[column] = 1;
      this.#pass(0);
      for (let row = 0; row < 3; row++) f[at + 3 * row + column] = this.#step[row];
      this.#clear();
      this.#rhs[column] = 1;
      this.#pass(0);
      for (let row = column; row < 3; row++) f[entry++] = this.#step[row];
    }
  }

  /** Before a solve: puts the limits' φ into c, and into the parent's h. */
  addRhs(): void {
    const { factors, rhs, parents } = this.#tree;
    const own = this.#own;
    const h = this.#rhs;
    this.#clear();
    this.#pass(1);
    for (let i = 0; i < 3; i++) {
      factors[FACTORS * this.#spot + OFFSET + i] = this.#step[i];
      rhs[3 * parents[this.#spot] + i] += own[i] * h[0] + own[3 + i] * h[1] + own[6 + i] * h[2];
    }
  }

  /** After a solve: sets each limit's Δη. */
  backSubstitute(): void {
    const { step, rhs, parents } = this.#tree;
    for (let i = 0; i < 3; i++) {
      this.#above[i] = step[3 * parents[this.#spot] + i];
      this.#rhs[i] = rhs[3 * this.#spot + i];
    }
    this.#pass(1);
  }

  #clear(): void {
    for (let i = 0; i < 3; i++) this.#above[i] = this.#rhs[i] = 0;
  }

  /** Carries h up through the terms and a back down. With `constants` 0, m, c and φ are left out. */
  #pass(constants: 0 | 1): void {
    const terms = this.#terms;
    const stages = this.#stages;
    const f = this.#own;
    const up = this.#above;
    const h = this.#rhs;
    const a = this.#step;
    for (let k = 0, at = 0; k < terms.length; k++, at += STAGE) {
      const load = terms[k].kw * h[0] + terms[k].kvar * h[1] + constants * terms[k].offset;
      stages[at + LOAD] = load + constants * stages[at + OWN_LOAD];
      for (let i = 0; i < 3; i++) h[i] += stages[at + GAIN] * stages[at + i] * load;
    }
    a[0] = f[RESPONSE + PP] * h[0] + f[RESPONSE + PQ] * h[1] + f[RESPONSE + PV] * h[2];
    a[1] = f[RESPONSE + PQ] * h[0] + f[RESPONSE + QQ] * h[1] + f[RESPONSE + QV] * h[2];
    a[2] = f[RESPONSE + PV] * h[0] + f[RESPONSE + QV] * h[1] + f[RESPONSE + VV] * h[2];
    for (let i = 0; i < 3; i++)
      a[i] += f[3 * i] * up[0] + f[3 * i + 1] * up[1] + f[3 * i + 2] * up[2] + constants * f[OFFSET + i];
    for (let k = terms.length - 1, at = STAGE * k; k >= 0; k--, at -= STAGE) {
      const change = stages[at + LOAD] + stages[at] * a[0] + stages[at + 1] * a[1] + stages[at + 2] * a[2];
      const dualStep = (terms[k].dualStep = stages[at + GAIN] * change);
      a[0] += terms[k].kw * dualStep;
      a[1] += terms[k].kvar * dualStep;
    }
  }
}
