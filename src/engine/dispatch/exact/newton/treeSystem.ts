import type { NetworkPoint } from './networkPoint.ts';

/**
 * The layout of a spot in `TreeSystem.subtree`: the upper triangle of M (`PP` to `VV`), the three entries of m
 * (`RESIDUAL`), and w (`V_SLOPE`). Every symmetric 3×3 matrix is stored in this order.
 */
export const PP = 0;
export const PQ = 1;
export const PV = 2;
export const QQ = 3;
export const QV = 4;
export const VV = 5;
export const RESIDUAL = 6;
export const V_SLOPE = 9;
export const SUBTREE = 10;

/** The layout of a spot in `TreeSystem.factors`: T by rows, then R (`RESPONSE`), then c (`OFFSET`). */
export const RESPONSE = 9;
export const OFFSET = 15;
export const FACTORS = 18;

/** What a branch's ratings do before and after the branch is factored. See `RatedBranch`. */
export interface BranchRatings {
  /** Their part of the Lagrangian's gradient in P and Q, and how much of that comes through ℓ, for each unit of ℓ. */
  kwSlope: number;
  kvarSlope: number;
  currentSlope: number;
  eliminate: () => void;
  compose: () => void;
}

/**
 * The network's block of the KKT system, factored by block elimination from the leaves in time linear in the buses.
 * `NetworkPoint` defines the variables. At node j, with parent i, let
 *
 *   a_j = (ΔλP, ΔλQ, Δv)    the step, `step`
 *   b_j = (ΔP, ΔQ, Δw)      w is the Lagrangian's slope in v_j from all but the branch that feeds j
 *
 * Eliminating the subtree below j, and then the branch that feeds j, gives
 *
 *   b_j = M_j·a_j + m_j + h_j
 *   a_j = T_j·a_i + R_j·h_j + c_j
 *
 * M and R are symmetric. m and c come from the network's own residuals. h (`rhs`) is what devices, limits and rows add,
 * and is the only part that differs between the affine and the corrector step, ratings aside (see `RatedBranch`).
 */
export class TreeSystem {
  readonly subtree: Float64Array;
  readonly factors: Float64Array;
  /** Three to a spot. */
  readonly rhs: Float64Array;
  readonly step: Float64Array;
  /** A source is its own parent, with T = 0. */
  readonly parents: Int32Array;
  /** By spot, its branch's place in `ratings`, or −1. */
  readonly ratingAt: Int32Array;
  /** 1 at a spot with no device or limit at or below it. There R is not needed, and M is zero but for its last row. */
  readonly isPassive: Uint8Array;
  readonly ratings: BranchRatings[] = [];
  dropResidualPu = 0;
  dualResidual = 0;
  balanceResidualKw = 0;

  readonly #point: NetworkPoint;

  constructor(point: NetworkPoint) {
    const { size, parent } = point.opf.tree;
    const spots = point.kw.length;
    this.#point = point;
    this.subtree = new Float64Array(SUBTREE * spots);
    this.factors = new Float64Array(FACTORS * spots);
    this.rhs = new Float64Array(3 * spots);
    this.step = new Float64Array(3 * spots);
    this.ratingAt = new Int32Array(spots).fill(-1);
    this.isPassive = new Uint8Array(spots);
    this.parents = new Int32Array(spots);
    for (let base = 0; base < spots; base += size)
      for (let node = 0; node < size; node++) this.parents[base + node] = base + Math.max(parent[node], 0);
  }

  /** These spots and all that lie between them and a source, parents first. */
  closureOf(...lists: Int32Array[]): Int32Array {
    const isIn = new Uint8Array(this.parents.length);
    let count = 0;
    for (const spots of lists)
      for (let k = 0; k < spots.length; k++)
        for (let spot = spots[k]; !isIn[spot]; spot = this.parents[spot]) {
          isIn[spot] = 1;
          count++;
        }
    const closure = new Int32Array(count);
    for (let spot = 0, k = 0; k < count; spot++) if (isIn[spot]) closure[k++] = spot;
    return closure;
  }

  reset(): void {
    this.subtree.fill(0);
    this.dropResidualPu = this.dualResidual = this.balanceResidualKw = 0;
  }

  /**
   * Factors one period, after its devices and limits have been added to `subtree`. For the branch from i to j, let
   * (p, q) = (P, Q) / v and gv = ∂ℓ/∂v = −(p² + q²). Then
   *
   *   κ = r·λP_i + x·λQ_i + (r² + x²)·ν     the price of ℓ, `currentPrice`; any waste charge is added
   *   w + ν + κ·gv = 0                      stationarity in v, solved for ν (`nu`)
   *   ep = λP_i + 2·(r·ν + κ·p) − λP_j      the dual residual in P; `eq` is that in Q, with x and q
   *   d = the drop equation's residual      `drop`
   *   H = max(κ, 0)·∇²ℓ                     the Hessian in (P, Q, v), `hpp` to `hvv`
   *
   * A rating adds to ep and eq. Linearising, and eliminating Δν, makes the branch a two-port. With e = (ep, eq, 0)
   * and ã = a_i − (0, 0, d):
   *
   *   a_j = E·ã + F·b_j + e
   *   the branch's share of b_i = Eᵀ·b_j + D·ã
   *
   * With γ = 1 / (1 + (r² + x²)·gv), E's last row is (0, 0, γ) and F is symmetric with f22 = 0. D is symmetric and zero
   * outside its last row and column, which are γ·(r·gv, x·gv, γ·hvv). Substituting b_j = M·a_j + m gives
   *
   *   G = (I − F·M)⁻¹     T = G·E     R = G·F     c = R·(m + M·e) + e − T·(0, 0, d)
   *   M_i += Tᵀ·M·E + D                           m_i += Tᵀ·(m + M·e) − (Tᵀ·M·E + D)·(0, 0, d)
   *
   * Neither M nor F is inverted, so a subtree with no device and a branch with no impedance need no special case. A
   * local such as `t12` is that entry of T, counted from 0.
   */
  factor(period: number): void {
    const { state, kw, kvar, dropPrice, bankKvar, currentCharge, opf } = this.#point;
    const { size, parent, r: rs, x: xs, shuntKw, shuntKvar } = opf.tree;
    const { subtree: s, factors: f, ratingAt, ratings, isPassive } = this;
    const base = period * size;
    let { dropResidualPu, dualResidual } = this;
    for (let node = size - 1; node > 0; node--) {
      const spot = base + node;
      const up = base + parent[node];
      const at = SUBTREE * spot;
      const r = rs[node];
      const x = xs[node];
      const zz = r * r + x * x;
      const v = state[3 * spot + 2];
      const perV = 1 / v;
      const p = kw[spot] * perV;
      const q = kvar[spot] * perV;
      const gv = -(p * p + q * q);
      const susceptance = shuntKvar[node] + bankKvar[spot];

      const gamma = 1 / (1 + zz * gv);
      const upPrice = r * state[3 * up] + x * state[3 * up + 1] + currentCharge[spot];
      const vSlope = s[at + V_SLOPE] + shuntKw[node] * state[3 * spot] - susceptance * state[3 * spot + 1];
      const nu = -(vSlope + upPrice * gv) * gamma;
      const currentPrice = upPrice + zz * nu;
      dropPrice[spot] = nu;
      let ep = state[3 * up] + 2 * (r * nu + currentPrice * p) - state[3 * spot];
      let eq = state[3 * up + 1] + 2 * (x * nu + currentPrice * q) - state[3 * spot + 1];
      const drop = v * (1 + 2 * (r * p + x * q) - zz * gv) - state[3 * up + 2];

      // Convexification: where κ < 0 the negative curvature is dropped, so that the step is still a descent direction.
      const hpp = currentPrice > 0 ? 2 * currentPrice * perV : 0;
      const hpv = -hpp * p;
      const hqv = -hpp * q;
      const hvv = -hpp * gv;
      s[at + PV] += shuntKw[node];
      s[at + QV] -= susceptance;
      const rated = ratingAt[spot];
      if (rated >= 0) {
        ep += ratings[rated].kwSlope;
        eq += ratings[rated].kvarSlope;
        ratings[rated].eliminate();
      }
      const ownDual = Math.abs(ep) + Math.abs(eq);
      if (Math.abs(drop) > dropResidualPu) dropResidualPu = Math.abs(drop);
      if (ownDual > dualResidual) dualResidual = ownDual;

      // F and E.
      const f02 = -2 * (r + zz * p) * gamma;
      const f12 = -2 * (x + zz * q) * gamma;
      const kp = hpv + f02 * hvv;
      const kq = hqv + f12 * hvv;
      const f00 = hpp + f02 * (hpv + kp);
      const f01 = f02 * hqv + f12 * kp;
      const f11 = hpp + f12 * (hqv + kq);
      const gp = 2 * p + f02 * gv;
      const gq = 2 * q + f12 * gv;
      const e00 = 1 + r * gp;
      const e01 = x * gp;
      const e02 = gamma * kp;
      const e10 = r * gq;
      const e11 = 1 + x * gq;
      const e12 = gamma * kq;

      const m02 = s[at + PV];
      const m12 = s[at + QV];
      const m22 = s[at + VV];
      const to = FACTORS * spot;
      const above = SUBTREE * up;
      s[above + V_SLOPE] -= nu;

      if (isPassive[spot]) {
        // F·M is then of rank one above a single pivot, so G·y = y′ + (f02, f12, 0)·k·(m02·y0′ + m12·y1′), where y′ is
        // y with its last entry times k, and that times (w0, w1) added to the others.
        const k = 1 / (1 - f02 * m02 - f12 * m12);
        const w0 = f00 * m02 + f01 * m12 + f02 * m22;
        const w1 = f01 * m02 + f11 * m12 + f12 * m22;
        const n0 = k * (m02 * e00 + m12 * e10);
        const n1 = k * (m02 * e01 + m12 * e11);
        const t00 = (f[to] = e00 + f02 * n0);
        const t01 = (f[to + 1] = e01 + f02 * n1);
        const t10 = (f[to + 3] = e10 + f12 * n0);
        const t11 = (f[to + 4] = e11 + f12 * n1);
        const t22 = (f[to + 8] = k * gamma);
        const n2 = k * (m02 * (e02 + w0 * t22) + m12 * (e12 + w1 * t22));
        const t02 = (f[to + 2] = e02 + w0 * t22 + f02 * n2);
        const t12 = (f[to + 5] = e12 + w1 * t22 + f12 * n2);
        const addPv = gamma * (n0 + r * gv);
        const addQv = gamma * (n1 + x * gv);
        const addVv = gamma * (n2 + gamma * hvv) + t22 * (m02 * e02 + m12 * e12 + m22 * gamma);
        s[above + PV] += addPv;
        s[above + QV] += addQv;
        s[above + VV] += addVv;
        const b0 = s[at + RESIDUAL];
        const b1 = s[at + RESIDUAL + 1];
        const b2 = s[at + RESIDUAL + 2] + m02 * ep + m12 * eq;
        s[above + RESIDUAL] += t00 * b0 + t10 * b1 - addPv * drop;
        s[above + RESIDUAL + 1] += t01 * b0 + t11 * b1 - addQv * drop;
        s[above + RESIDUAL + 2] += t02 * b0 + t12 * b1 + t22 * b2 - addVv * drop;
        const y2 = k * (f02 * b0 + f12 * b1);
        const y0 = f00 * b0 + f01 * b1 + f02 * b2 + w0 * y2;
        const y1 = f01 * b0 + f11 * b1 + f12 * b2 + w1 * y2;
        const along = k * (m02 * y0 + m12 * y1);
        f[to + OFFSET] = y0 + f02 * along + ep - t02 * drop;
        f[to + OFFSET + 1] = y1 + f12 * along + eq - t12 * drop;
        f[to + OFFSET + 2] = y2 - t22 * drop;
        continue;
      }

      const m00 = s[at + PP];
      const m01 = s[at + PQ];
      const m11 = s[at + QQ];
      // I − F·M (`a00` to `a22`), its adjugate (`c00` to `c22`), then G, T and R.
      const a00 = 1 - (f00 * m00 + f01 * m01 + f02 * m02);
      const a01 = -(f00 * m01 + f01 * m11 + f02 * m12);
      const a02 = -(f00 * m02 + f01 * m12 + f02 * m22);
      const a10 = -(f01 * m00 + f11 * m01 + f12 * m02);
      const a11 = 1 - (f01 * m01 + f11 * m11 + f12 * m12);
      const a12 = -(f01 * m02 + f11 * m12 + f12 * m22);
      const a20 = -(f02 * m00 + f12 * m01);
      const a21 = -(f02 * m01 + f12 * m11);
      const a22 = 1 - (f02 * m02 + f12 * m12);
      const c00 = a11 * a22 - a12 * a21;
      const c10 = a12 * a20 - a10 * a22;
      const c20 = a10 * a21 - a11 * a20;
      const c01 = a02 * a21 - a01 * a22;
      const c11 = a00 * a22 - a02 * a20;
      const c21 = a01 * a20 - a00 * a21;
      const c02 = a01 * a12 - a02 * a11;
      const c12 = a02 * a10 - a00 * a12;
      const c22 = a00 * a11 - a01 * a10;
      // A binding limit makes the matrix nearly rank one, and expanding its determinant along a row would cancel.
      // Jacobi's identity avoids that: the determinant is a 2×2 minor of the adjugate over a diagonal entry.
      const perDet =
        a22 >= a00 && a22 >= a11
          ? a22 / (c00 * c11 - c01 * c10)
          : a00 >= a11
            ? a00 / (c11 * c22 - c12 * c21)
            : a11 / (c00 * c22 - c02 * c20);
      const g00 = c00 * perDet;
      const g01 = c01 * perDet;
      const g02 = c02 * perDet;
      const g10 = c10 * perDet;
      const g11 = c11 * perDet;
      const g12 = c12 * perDet;
      const g20 = c20 * perDet;
      const g21 = c21 * perDet;
      const g22 = c22 * perDet;
      const t00 = (f[to] = g00 * e00 + g01 * e10);
      const t01 = (f[to + 1] = g00 * e01 + g01 * e11);
      const t02 = (f[to + 2] = g00 * e02 + g01 * e12 + g02 * gamma);
      const t10 = (f[to + 3] = g10 * e00 + g11 * e10);
      const t11 = (f[to + 4] = g10 * e01 + g11 * e11);
      const t12 = (f[to + 5] = g10 * e02 + g11 * e12 + g12 * gamma);
      const t20 = (f[to + 6] = g20 * e00 + g21 * e10);
      const t21 = (f[to + 7] = g20 * e01 + g21 * e11);
      const t22 = (f[to + 8] = g20 * e02 + g21 * e12 + g22 * gamma);
      const r00 = (f[to + RESPONSE + PP] = g00 * f00 + g01 * f01 + g02 * f02);
      const r01 = (f[to + RESPONSE + PQ] = g00 * f01 + g01 * f11 + g02 * f12);
      const r02 = (f[to + RESPONSE + PV] = g00 * f02 + g01 * f12);
      const r11 = (f[to + RESPONSE + QQ] = g10 * f01 + g11 * f11 + g12 * f12);
      const r12 = (f[to + RESPONSE + QV] = g10 * f02 + g11 * f12);
      const r22 = (f[to + RESPONSE + VV] = g20 * f02 + g21 * f12);

      // M·E (`n00` to `n22`), then the parent's M.
      const n00 = m00 * e00 + m01 * e10;
      const n10 = m01 * e00 + m11 * e10;
      const n20 = m02 * e00 + m12 * e10;
      const n01 = m00 * e01 + m01 * e11;
      const n11 = m01 * e01 + m11 * e11;
      const n21 = m02 * e01 + m12 * e11;
      const n02 = m00 * e02 + m01 * e12 + m02 * gamma;
      const n12 = m01 * e02 + m11 * e12 + m12 * gamma;
      const n22 = m02 * e02 + m12 * e12 + m22 * gamma;
      const addPv = t00 * n02 + t10 * n12 + t20 * n22 + r * gamma * gv;
      const addQv = t01 * n02 + t11 * n12 + t21 * n22 + x * gamma * gv;
      const addVv = t02 * n02 + t12 * n12 + t22 * n22 + gamma * gamma * hvv;
      s[above + PP] += t00 * n00 + t10 * n10 + t20 * n20;
      s[above + PQ] += t00 * n01 + t10 * n11 + t20 * n21;
      s[above + QQ] += t01 * n01 + t11 * n11 + t21 * n21;
      s[above + PV] += addPv;
      s[above + QV] += addQv;
      s[above + VV] += addVv;

      // m + M·e (`b0` to `b2`), then the parent's m, and c.
      const b0 = s[at + RESIDUAL] + m00 * ep + m01 * eq;
      const b1 = s[at + RESIDUAL + 1] + m01 * ep + m11 * eq;
      const b2 = s[at + RESIDUAL + 2] + m02 * ep + m12 * eq;
      s[above + RESIDUAL] += t00 * b0 + t10 * b1 + t20 * b2 - addPv * drop;
      s[above + RESIDUAL + 1] += t01 * b0 + t11 * b1 + t21 * b2 - addQv * drop;
      s[above + RESIDUAL + 2] += t02 * b0 + t12 * b1 + t22 * b2 - addVv * drop;
      f[to + OFFSET] = r00 * b0 + r01 * b1 + r02 * b2 + ep - t02 * drop;
      f[to + OFFSET + 1] = r01 * b0 + r11 * b1 + r12 * b2 + eq - t12 * drop;
      f[to + OFFSET + 2] = r02 * b0 + r12 * b1 + r22 * b2 - t22 * drop;
      if (rated >= 0) ratings[rated].compose();
    }
    // At the source Δv = 0, and ΔλQ = 0 because Q is free. P + ΔP = 0 then gives ΔλP.
    const response = -1 / s[SUBTREE * base + PP];
    f[FACTORS * base + RESPONSE + PP] = response;
    f[FACTORS * base + OFFSET] = response * (s[SUBTREE * base + RESIDUAL] + kw[base]);
    this.balanceResidualKw = Math.max(this.balanceResidualKw, Math.abs(kw[base]));
    this.dropResidualPu = dropResidualPu;
    this.dualResidual = dualResidual;
  }

  /** Forward elimination, from the leaves: h_i += T_jᵀ·h_j. `spots` comes from `closureOf`. */
  eliminate(spots: Int32Array): void {
    const { factors: f, parents, rhs } = this;
    for (let k = spots.length - 1; k >= 0; k--) {
      const spot = spots[k];
      const at = FACTORS * spot;
      const up = 3 * parents[spot];
      const b0 = rhs[3 * spot];
      const b1 = rhs[3 * spot + 1];
      const b2 = rhs[3 * spot + 2];
      rhs[up] += f[at] * b0 + f[at + 3] * b1 + f[at + 6] * b2;
      rhs[up + 1] += f[at + 1] * b0 + f[at + 4] * b1 + f[at + 7] * b2;
      rhs[up + 2] += f[at + 2] * b0 + f[at + 5] * b1 + f[at + 8] * b2;
    }
  }

  /** Back substitution: a_j = T_j·a_i + R_j·h_j + c_j. Each spot's parent comes before it, or is already solved. */
  backSubstitute(spots: Int32Array): void {
    const { factors: f, parents, rhs, step } = this;
    for (let k = 0; k < spots.length; k++) {
      const spot = spots[k];
      const at = FACTORS * spot;
      const r = at + RESPONSE;
      const up = 3 * parents[spot];
      const a0 = step[up];
      const a1 = step[up + 1];
      const a2 = step[up + 2];
      const b0 = rhs[3 * spot];
      const b1 = rhs[3 * spot + 1];
      const b2 = rhs[3 * spot + 2];
      const ta0 = f[at] * a0 + f[at + 1] * a1 + f[at + 2] * a2;
      const ta1 = f[at + 3] * a0 + f[at + 4] * a1 + f[at + 5] * a2;
      const ta2 = f[at + 6] * a0 + f[at + 7] * a1 + f[at + 8] * a2;
      step[3 * spot] = ta0 + f[r + PP] * b0 + f[r + PQ] * b1 + f[r + PV] * b2 + f[at + OFFSET];
      step[3 * spot + 1] = ta1 + f[r + PQ] * b0 + f[r + QQ] * b1 + f[r + QV] * b2 + f[at + OFFSET + 1];
      step[3 * spot + 2] = ta2 + f[r + PV] * b0 + f[r + QV] * b1 + f[r + VV] * b2 + f[at + OFFSET + 2];
    }
  }

  /** The same for passive spots, where h = 0 and T's last row is (0, 0, t22). */
  backSubstitutePassive(spots: Int32Array): void {
    const { factors: f, parents, step } = this;
    for (let k = 0; k < spots.length; k++) {
      const spot = spots[k];
      const at = FACTORS * spot;
      const up = 3 * parents[spot];
      const a0 = step[up];
      const a1 = step[up + 1];
      const a2 = step[up + 2];
      step[3 * spot] = f[at] * a0 + f[at + 1] * a1 + f[at + 2] * a2 + f[at + OFFSET];
      step[3 * spot + 1] = f[at + 3] * a0 + f[at + 4] * a1 + f[at + 5] * a2 + f[at + OFFSET + 1];
      step[3 * spot + 2] = f[at + 8] * a2 + f[at + OFFSET + 2];
    }
  }
}
