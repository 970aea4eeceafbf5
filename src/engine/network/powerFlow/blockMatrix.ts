/** Far above any grid: meshed transmission models of 10,000 buses need under a tenth of it. */
const MAX_ELIMINATION_WORK = 4_000_000;

/** Minimum-degree order, which leaves a tree without fill. Each node keeps the neighbours that outlast it. */
function eliminationOrder(neighbours: Set<number>[]): number[] | undefined {
  const byDegree: number[][] = [];
  const isDone = new Uint8Array(neighbours.length);
  const order: number[] = [];
  let degree = 0;
  let work = 0;
  const enlist = (node: number): void => {
    (byDegree[neighbours[node].size] ??= []).push(node);
    degree = Math.min(degree, neighbours[node].size);
  };
  neighbours.forEach((_, node) => enlist(node));
  while (order.length < neighbours.length) {
    const node = byDegree[degree]?.pop();
    if (node === undefined) degree++;
    else if (!isDone[node] && neighbours[node].size === degree) {
      if ((work += degree * degree) > MAX_ELIMINATION_WORK) return undefined;
      isDone[node] = 1;
      order.push(node);
      for (const one of neighbours[node]) {
        neighbours[one].delete(node);
        for (const other of neighbours[node]) if (other !== one) neighbours[one].add(other);
        enlist(one);
      }
    }
  }
  return order;
}

/** A sparse matrix of 2×2 blocks with a graph's pattern, solved by elimination. */
export class BlockMatrix {
  /** Each block is four entries, by rows, from its `offset`. */
  readonly values: Float64Array;
  private readonly order: number[];
  private readonly later: number[][];
  private readonly offsets = new Map<number, number>();

  /** Undefined for a graph so dense that eliminating it would take minutes. */
  static of(size: number, edges: { from: number; to: number }[]): BlockMatrix | undefined {
    const neighbours = Array.from({ length: size }, () => new Set<number>());
    for (const { from, to } of edges) {
      neighbours[from].add(to);
      neighbours[to].add(from);
    }
    const order = eliminationOrder(neighbours);
    return order && new BlockMatrix(order, neighbours);
  }

  private constructor(order: number[], later: Set<number>[]) {
    const size = order.length;
    this.order = order;
    this.later = later.map((nodes) => [...nodes]);
    this.later.forEach((others, node) => {
      for (const other of others)
        for (const key of [node * size + other, other * size + node])
          this.offsets.set(key, 4 * (size + this.offsets.size));
    });
    this.values = new Float64Array(4 * (size + this.offsets.size));
  }

  offset(row: number, column: number): number {
    return row === column ? 4 * row : (this.offsets.get(row * this.order.length + column) as number);
  }

  /** Turns the right-hand side, two entries a node, into the solution. The values are used up. */
  solve(side: Float64Array): void {
    for (const node of this.order) {
      this.normaliseRow(node, side);
      for (const row of this.later[node]) this.subtractRow(row, node, side);
    }
    for (const node of this.order.toReversed())
      for (const column of this.later[node]) this.subtractProduct(side, node, column);
  }

  private normaliseRow(node: number, side: Float64Array): void {
    const { values } = this;
    const [a, b, c, d] = values.subarray(4 * node, 4 * node + 4);
    const determinant = a * d - b * c;
    const divide = (pair: Float64Array, upper: number, lower: number): void => {
      const top = pair[upper];
      pair[upper] = (d * top - b * pair[lower]) / determinant;
      pair[lower] = (a * pair[lower] - c * top) / determinant;
    };
    divide(side, 2 * node, 2 * node + 1);
    for (const column of this.later[node]) {
      const at = this.offset(node, column);
      divide(values, at, at + 2);
      divide(values, at + 1, at + 3);
    }
  }

  private subtractRow(row: number, pivot: number, side: Float64Array): void {
    const { values } = this;
    const left = this.offset(row, pivot);
    for (const column of this.later[pivot]) {
      const right = this.offset(pivot, column);
      const at = this.offset(row, column);
      for (let i = 0; i < 4; i += 2)
        for (let j = 0; j < 2; j++)
          values[at + i + j] -= values[left + i] * values[right + j] + values[left + i + 1] * values[right + 2 + j];
    }
    this.subtractProduct(side, row, pivot);
  }

  private subtractProduct(side: Float64Array, row: number, column: number): void {
    const { values } = this;
    const at = this.offset(row, column);
    side[2 * row] -= values[at] * side[2 * column] + values[at + 1] * side[2 * column + 1];
    side[2 * row + 1] -= values[at + 2] * side[2 * column] + values[at + 3] * side[2 * column + 1];
  }
}
