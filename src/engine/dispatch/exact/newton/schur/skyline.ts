import { divideTile, factorTile, subtractProduct, TILE } from './tiles.ts';

const diagonalBefore = new Float64Array(TILE);

/**
 * A symmetric matrix that stores each panel of rows (see `tiles.ts`) from its first non-zero tile to the diagonal. Its
 * first `pivots` rows are positive definite and are eliminated; the rest are the border.
 *
 *   [A  Bᵀ]   [L  0]   [I  0       ]   [Lᵀ  Wᵀ]
 *   [B  C ] = [W  I] · [0  C − W·Wᵀ] · [0   I ]
 */
export class Skyline {
  readonly values: Float64Array;
  readonly size: number;
  readonly pivots: number;
  /** Entry (row, column) of the lower triangle is at `offset[row] + TILE · column`. */
  readonly offset: Int32Array;
  private readonly first: Int32Array;

  /** `first` has each row's first non-zero column. Its length and `pivots` are whole tiles. */
  constructor(first: Int32Array, pivots: number) {
    this.size = first.length;
    this.pivots = pivots;
    this.first = new Int32Array(first.length);
    this.offset = new Int32Array(first.length);
    let length = 0;
    for (let row = 0; row < first.length; row += TILE) {
      const least = Math.min(first[row], first[row + 1], first[row + 2], pivots);
      const column = (this.first[row] = least - (least % TILE));
      for (let i = 0; i < TILE; i++) this.offset[row + i] = length - TILE * column + i;
      length += TILE * (row + TILE - column);
    }
    this.values = new Float64Array(length);
  }

  indexOf(row: number, column: number): number {
    return row >= column ? this.offset[row] + TILE * column : this.offset[column] + TILE * row;
  }

  /** Replaces A by L, with 1 / L_ii on the diagonal, B by W, and C by its Schur complement C − W·Wᵀ. */
  factor(): void {
    const { values, first, offset, size, pivots } = this;
    for (let row = 0; row < size; row += TILE) {
      const at = offset[row];
      for (let i = 0; i < TILE; i++) diagonalBefore[i] = values[at + TILE * (row + i) + i];
      for (let column = first[row]; column <= row; column += TILE) {
        const tile = at + TILE * column;
        const other = offset[column];
        const from = Math.max(first[row], first[column]);
        const count = Math.min(column, pivots) - from;
        if (count > 0) subtractProduct(values, tile, values, at + TILE * from, values, other + TILE * from, count);
        if (column >= pivots) continue;
        if (column < row) divideTile(values, tile, other + TILE * column);
        else factorTile(values, tile, diagonalBefore);
      }
    }
  }

  /** With x the pivots' part of the vector and b the border's: x = L⁻¹·x, and then b −= W·x. */
  forward(vector: Float64Array): void {
    const { values, first, offset, size, pivots } = this;
    for (let row = 0; row < size; row += TILE) {
      let x0 = vector[row];
      let x1 = vector[row + 1];
      let x2 = vector[row + 2];
      let at = offset[row] + TILE * first[row];
      for (let k = first[row], end = Math.min(row, pivots); k < end; k++, at += TILE) {
        const known = vector[k];
        x0 -= values[at] * known;
        x1 -= values[at + 1] * known;
        x2 -= values[at + 2] * known;
      }
      if (row < pivots) {
        x0 *= values[at];
        x1 = (x1 - values[at + 1] * x0) * values[at + 4];
        x2 = (x2 - values[at + 2] * x0 - values[at + 5] * x1) * values[at + 8];
      }
      vector[row] = x0;
      vector[row + 1] = x1;
      vector[row + 2] = x2;
    }
  }

  /** x = L⁻ᵀ·(x − Wᵀ·b), where b is now the border's solution. */
  backward(vector: Float64Array): void {
    const { values, first, offset, size, pivots } = this;
    for (let row = size - TILE; row >= 0; row -= TILE) {
      let x0 = vector[row];
      let x1 = vector[row + 1];
      let x2 = vector[row + 2];
      if (row < pivots) {
        const tile = offset[row] + TILE * row;
        vector[row + 2] = x2 *= values[tile + 8];
        vector[row + 1] = x1 = (x1 - values[tile + 5] * x2) * values[tile + 4];
        vector[row] = x0 = (x0 - values[tile + 2] * x2 - values[tile + 1] * x1) * values[tile];
      }
      let at = offset[row] + TILE * first[row];
      for (let k = first[row], end = Math.min(row, pivots); k < end; k++, at += TILE)
        vector[k] = vector[k] - values[at + 2] * x2 - values[at + 1] * x1 - values[at] * x0;
    }
  }
}
