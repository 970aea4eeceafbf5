/** A tap changer whose positions count from the lowest that it can reach. */
export interface TapRules {
  start: number;
  moves: number;
  costPerMove: number;
}

/**
 * A dynamic programme over the tap's position and the moves left, for given costs by period and position. Its tables
 * are indexed by `position * (moves + 1) + m`, and hold the least cost with at most m moves.
 */
export class TapPaths {
  readonly #costs: number[][];
  readonly #rules: TapRules;
  /** By period: the least cost of it and all later ones. */
  readonly #ahead: Float64Array[] = [];

  constructor(costs: number[][], rules: TapRules) {
    this.#costs = costs;
    this.#rules = { ...rules, moves: Math.min(rules.moves, costs.length * (costs[0].length - 1)) };
    let later: Float64Array = this.#table();
    for (let t = costs.length - 1; t >= 0; t--) later = this.#moved((this.#ahead[t] = this.#charged(later, t)));
  }

  /** The cheapest path and its cost. Of two that cost the same, it takes the one that stays put for longer. */
  cheapest(): { path: number[]; cost: number } {
    const { start, moves, costPerMove } = this.#rules;
    let [position, left, cost] = [start, moves, 0];
    const path = this.#ahead.map((ahead, t) => {
      const via = (k: number): number => {
        const steps = Math.abs(k - position);
        return steps > left ? Infinity : steps * costPerMove + ahead[k * (moves + 1) + left - steps];
      };
      const next = this.#costs[t].reduce((best, _, k) => (via(k) < via(best) ? k : best), position);
      if (!t) cost = via(next);
      left -= Math.abs(next - position);
      return (position = next);
    });
    return { path, cost };
  }

  /** By period and position: the cost of the cheapest path through it. */
  through(): number[][] {
    const { start, moves } = this.#rules;
    const width = moves + 1;
    let behind: Float64Array = this.#table().fill(Infinity);
    behind.fill(0, start * width, (start + 1) * width);
    return this.#ahead.map((ahead, t) => {
      const arrived = this.#moved(behind);
      behind = this.#charged(arrived, t);
      return this.#costs[t].map((_, k) => {
        let least = Infinity;
        for (let m = 0; m <= moves; m++) least = Math.min(least, arrived[k * width + m] + ahead[k * width + moves - m]);
        return least;
      });
    });
  }

  #table(): Float64Array {
    return new Float64Array(this.#costs[0].length * (this.#rules.moves + 1));
  }

  #charged(table: Float64Array, t: number): Float64Array {
    const width = this.#rules.moves + 1;
    const costs = this.#costs[t];
    const charged = table.slice();
    for (let at = 0; at < charged.length; at++) charged[at] += costs[Math.floor(at / width)];
    return charged;
  }

  /** Lets the tap move: one sweep up the positions and one down, a step at a time. */
  #moved(table: Float64Array): Float64Array {
    const { moves, costPerMove } = this.#rules;
    const width = moves + 1;
    const moved = table.slice();
    for (let at = width; at < moved.length; at++)
      if (at % width) moved[at] = Math.min(moved[at], moved[at - width - 1] + costPerMove);
    for (let at = moved.length - width - 1; at >= 0; at--)
      if (at % width) moved[at] = Math.min(moved[at], moved[at + width - 1] + costPerMove);
    return moved;
  }
}
