const LEAST_PIVOT = 1e-10;
const FEASIBILITY = 1e-7;

/** A reduced cost this far below zero is rounding, as it is to HiGHS. */
const ROUNDING = 1e-7;

/**
 * A dense linear program of a few dozen rows and columns, for thousands of solves that HiGHS would spend setting up:
 *
 *   minimise cost · x   subject to min ≤ x ≤ max   and   row · x ≥ least, for each row
 *
 * A column with no upper end may not have a cost below zero. The program is solved by the dual simplex method, from the last basis. The variables are the columns and then the rows' sums.
 * The tableau gives each basic variable, and in its last row the objective, in terms of the others.
 */
export class SmallLp {
  /** By variable, so a row's `least` is its `min`. They may change between solves, but must stay finite or infinite. */
  readonly min: Float64Array;
  readonly max: Float64Array;
  /** By variable, at the last solve's optimum. */
  readonly values: Float64Array;

  readonly #cost: Float64Array;
  readonly #rows: Float64Array[];
  readonly #tableau: Float64Array[];
  readonly #basic: Int32Array;
  readonly #nonbasic: Int32Array;

  constructor(cost: Float64Array, rows: Float64Array[]) {
    const size = cost.length + rows.length;
    this.min = new Float64Array(size);
    this.max = new Float64Array(size).fill(Infinity);
    this.values = new Float64Array(size);
    this.#cost = cost;
    this.#rows = rows;
    this.#tableau = [...rows, cost].map((row) => row.slice());
    this.#nonbasic = new Int32Array(cost.length).map((_, j) => j);
    this.#basic = new Int32Array(rows.length).map((_, i) => cost.length + i);
  }

  /** A lower bound on the optimum, which is the optimum itself unless the pivots ran out or lost accuracy. */
  solve(): number {
    const { min, max, values } = this;
    const reduced = this.#tableau[this.#basic.length];
    this.#nonbasic.forEach((v, j) => (values[v] = reduced[j] < 0 && max[v] < Infinity ? max[v] : min[v]));
    for (let pivots = 0; pivots < 3 * values.length; pivots++) {
      const i = this.#mostBroken();
      if (i < 0) break;
      const leaving = this.#basic[i];
      const isLow = values[leaving] < min[leaving];
      const j = this.#entering(i, isLow ? 1 : -1);
      if (j < 0) break;
      values[leaving] = isLow ? min[leaving] : max[leaving];
      this.#pivot(i, j);
    }
    return this.#dualBound();
  }

  /** Works out the basic variables, and returns the place of the one furthest outside its bounds, or −1. */
  #mostBroken(): number {
    const { min, max, values } = this;
    const nonbasic = this.#nonbasic;
    let worst = -1;
    let most = 0;
    for (let i = 0; i < this.#basic.length; i++) {
      const row = this.#tableau[i];
      const v = this.#basic[i];
      let value = 0;
      for (let j = 0; j < row.length; j++) value += row[j] * values[nonbasic[j]];
      values[v] = value;
      const excess = Math.max(min[v] - value, value - max[v]);
      if (excess <= FEASIBILITY * (1 + Math.abs(value))) continue;
      let norm = 0;
      for (let j = 0; j < row.length; j++) norm += row[j] * row[j];
      if (excess * excess <= most * norm) continue;
      most = (excess * excess) / norm;
      worst = i;
    }
    return worst;
  }

  /** The ratio test: the variable that moves a basic one in the given direction at least cost. */
  #entering(i: number, direction: number): number {
    const row = this.#tableau[i];
    const reduced = this.#tableau[this.#basic.length];
    let best = -1;
    let least = Infinity;
    for (let j = 0; j < row.length; j++) {
      const v = this.#nonbasic[j];
      const side = this.values[v] === this.min[v] ? 1 : -1;
      const gain = direction * side * row[j];
      if (gain < LEAST_PIVOT || this.min[v] === this.max[v]) continue;
      const ratio = (Math.max(0, side * reduced[j]) + LEAST_PIVOT) / gain;
      if (ratio >= least) continue;
      least = ratio;
      best = j;
    }
    return best;
  }

  #pivot(i: number, j: number): void {
    const pivotRow = this.#tableau[i];
    const inverse = 1 / pivotRow[j];
    for (let k = 0; k < pivotRow.length; k++) pivotRow[k] *= -inverse;
    pivotRow[j] = inverse;
    for (const row of this.#tableau) {
      const factor = row[j];
      if (row === pivotRow || !factor) continue;
      row[j] = 0;
      for (let k = 0; k < row.length; k++) row[k] += factor * pivotRow[k];
    }
    const leaving = this.#basic[i];
    this.#basic[i] = this.#nonbasic[j];
    this.#nonbasic[j] = leaving;
  }

  /** The Lagrangian dual at the rows' multipliers, from the original data, so that no error of the pivots can raise it. */
  #dualBound(): number {
    const { min, max } = this;
    const cost = this.#cost;
    const count = cost.length;
    const reduced = this.#tableau[this.#basic.length];
    const paid = new Float64Array(count);
    let bound = 0;
    for (let k = 0; k < count; k++) {
      const v = this.#nonbasic[k];
      if (v < count || !(reduced[k] > 0)) continue;
      bound += reduced[k] * min[v];
      const row = this.#rows[v - count];
      for (let j = 0; j < count; j++) paid[j] += reduced[k] * row[j];
    }
    // The multipliers shrink until no column without an upper end is paid more than it costs.
    let share = 1;
    for (let j = 0; j < count; j++)
      if (max[j] === Infinity && paid[j] > cost[j] + ROUNDING) share = Math.min(share, Math.max(0, cost[j]) / paid[j]);
    bound *= share;
    for (let j = 0; j < count; j++) {
      const slope = cost[j] - share * paid[j];
      bound += slope * (slope >= 0 || max[j] === Infinity ? min[j] : max[j]);
    }
    return bound;
  }
}
