import { endForms, formAt, type BranchForm } from '../program/branchEnds.ts';
import type { SoftLimit } from '../program/softLimits.ts';
import type { NetworkPoint } from './networkPoint.ts';
import {
  FACTORS,
  OFFSET,
  PP,
  PQ,
  PV,
  QQ,
  QV,
  RATING_GRADIENT,
  RESIDUAL,
  SUBTREE,
  V_SLOPE,
  type TreeSystem,
} from './treeSystem.ts';

/**
 * The rating at one end of a branch, as a soft limit (see `LimitSystem` for η, W and φ). With S the (kW, kvar) at that
 * end, a function of the branch's (P, Q, v), the excess in kVA is
 *
 *   e = |S| − maxKva                          above the rating
 *   e = (|S|² − maxKva²) / (2·maxKva)         within it, which stays smooth at zero flow
 *
 * Its gradient in S is n = S / max(|S|, maxKva). In (P, Q, v) it is g = Jᵀ·n, where J is the Jacobian of S.
 */
export class RatedEnd {
  readonly #spot: number;
  readonly #maxKva: number;
  readonly #point: NetworkPoint;
  readonly #forms: [BranchForm, BranchForm];
  readonly #gradient = [0, 0, 0];
  /** The two entries of n, and the curvature of e across and along S. */
  #kwShare = 0;
  #kvarShare = 0;
  #across = 0;
  #along = 0;
  #dualOffset = 0;

  constructor({ spot, kind, target }: SoftLimit, point: NetworkPoint) {
    const { tree } = point.opf;
    this.#spot = spot;
    this.#maxKva = target;
    this.#point = point;
    this.#forms = endForms(tree, spot % tree.size, kind !== 'farEnd');
  }

  /** Returns e, and updates n and the curvatures. */
  measure(): number {
    const { kw, kvar, state } = this.#point;
    const spot = this.#spot;
    const endKw = formAt(this.#forms[0], kw[spot], kvar[spot], state[3 * spot + 2]);
    const endKvar = formAt(this.#forms[1], kw[spot], kvar[spot], state[3 * spot + 2]);
    const kva = Math.sqrt(endKw * endKw + endKvar * endKvar);
    const maxKva = this.#maxKva;
    this.#across = 1 / Math.max(kva, maxKva);
    this.#along = kva > maxKva ? 0 : this.#across;
    this.#kwShare = endKw * this.#across;
    this.#kvarShare = endKvar * this.#across;
    return kva > maxKva ? kva - maxKva : (kva * kva - maxKva * maxKva) / (2 * maxKva);
  }

  /** n·S with n held: a form that never exceeds |S|, and equals it here if the rating binds. */
  tangent(): BranchForm {
    const [kw, kvar] = this.#forms;
    const mix = (i: number): number => this.#kwShare * kw[i] + this.#kvarShare * kvar[i];
    return [mix(0), mix(1), mix(2), mix(3)];
  }

  /**
   * Adds η·g to the Lagrangian's gradient, and η·(across·JᵀJ + (along − across)·g·gᵀ) + W·g·gᵀ to its Hessian. J's rows
   * are `a` and `b`. The curvature of S itself is left out.
   */
  linearise(tree: TreeSystem, dual: number, weight: number): void {
    const { kw, kvar, state } = this.#point;
    const spot = this.#spot;
    const p = kw[spot] / state[3 * spot + 2];
    const q = kvar[spot] / state[3 * spot + 2];
    const [a, b] = this.#forms.map((form) => [
      form[0] + 2 * p * form[3],
      form[1] + 2 * q * form[3],
      form[2] - (p * p + q * q) * form[3],
    ]);
    const g = this.#gradient;
    for (let i = 0; i < 3; i++) g[i] = this.#kwShare * a[i] + this.#kvarShare * b[i];
    const at = tree.ratingAt[spot];
    const radial = weight + dual * (this.#along - this.#across);
    for (let i = 0, entry = at; i < 3; i++)
      for (let k = i; k < 3; k++, entry++)
        tree.ratings[entry] += dual * this.#across * (a[i] * a[k] + b[i] * b[k]) + radial * g[i] * g[k];
    tree.ratings[at + RATING_GRADIENT] += dual * g[0];
    tree.ratings[at + RATING_GRADIENT + 1] += dual * g[1];
    tree.subtree[SUBTREE * spot + V_SLOPE] += dual * g[2];
  }

  /**
   * φ·g acts like a dual residual in P and Q, and like a change of w. In the symbols of `TreeSystem`, with the shift
   * ξ = φ·(g_P, g_Q, 0), it adds M·ξ + (0, 0, φ·g_v) to h here, and ξ to c in `shiftOffsets`.
   */
  addRhs({ subtree: s, rhs }: TreeSystem, dualOffset: number): void {
    const spot = this.#spot;
    const at = SUBTREE * spot;
    const [gp, gq, gv] = this.#gradient;
    this.#dualOffset = dualOffset;
    rhs[3 * spot] += dualOffset * (s[at + PP] * gp + s[at + PQ] * gq);
    rhs[3 * spot + 1] += dualOffset * (s[at + PQ] * gp + s[at + QQ] * gq);
    rhs[3 * spot + 2] += dualOffset * (s[at + PV] * gp + s[at + QV] * gq + gv);
  }

  shiftOffsets({ factors }: TreeSystem, sign: number): void {
    for (let i = 0; i < 2; i++) factors[FACTORS * this.#spot + OFFSET + i] += sign * this.#shift(i);
  }

  #shift(i: number): number {
    return this.#dualOffset * this.#gradient[i];
  }

  /** Δe = g·(ΔP, ΔQ, Δv). h already holds M·ξ for all the branch's limits, so their shifts are taken out of the step first. */
  change({ subtree: s, rhs, step }: TreeSystem, ofBranch: RatedEnd[]): number {
    const spot = this.#spot;
    const at = SUBTREE * spot;
    let kwShift = 0;
    let kvarShift = 0;
    for (const end of ofBranch) {
      kwShift += end.#shift(0);
      kvarShift += end.#shift(1);
    }
    const a0 = step[3 * spot] - kwShift;
    const a1 = step[3 * spot + 1] - kvarShift;
    const a2 = step[3 * spot + 2];
    const kw = s[at + PP] * a0 + s[at + PQ] * a1 + s[at + PV] * a2 + s[at + RESIDUAL] + rhs[3 * spot];
    const kvar = s[at + PQ] * a0 + s[at + QQ] * a1 + s[at + QV] * a2 + s[at + RESIDUAL + 1] + rhs[3 * spot + 1];
    return this.#gradient[0] * kw + this.#gradient[1] * kvar + this.#gradient[2] * a2;
  }
}
