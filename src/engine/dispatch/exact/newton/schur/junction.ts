import type { Elimination, Front } from './front.ts';
import { subtractProduct, TILE } from './tiles.ts';

/** G is only semidefinite. Raising its diagonal by this share keeps rounding from making a pivot negative. */
const LIFT = 1e-14;

/**
 * Joins the clusters that hang from one node to the cluster above them. With their rows eliminated, they answer the
 * step a at that node, over the whole day, by adding to the tree's right-hand side there
 *
 *   h = g + G·a      G = L·Lᵀ
 *
 * The front `below` has a as its pivots, −G as its matrix and g as its right-hand side. The front `above` has h as its
 * first pivots. With K its matrix, r its right-hand side and x its other variables, substituting h = −L·z gives a
 * system that is positive definite, like the Schur complement that it stands for:
 *
 *   [I + Lᵀ·K_hh·L   −Lᵀ·K_hx]   [z]   [−Lᵀ·r_h − ζ]
 *   [−K_xh·L          K_xx   ] · [x] = [r_x        ]      ζ = L⁻¹·g      a = −L⁻ᵀ·(z + ζ)
 */
export class Junction implements Elimination {
  private readonly below: Front;
  private readonly above: Front;
  /** In panels (see `tiles.ts`) of full width: Lᵀ, the columns of K that belong to h, and −Lᵀ·K_hh. */
  private readonly upper: Float64Array;
  private readonly columns: Float64Array;
  private readonly product: Float64Array;
  private readonly vector: Float64Array;

  constructor(below: Front, above: Front) {
    const { size } = below.matrix;
    this.below = below;
    this.above = above;
    this.upper = new Float64Array(size * size);
    this.columns = new Float64Array(above.matrix.size * size);
    this.product = new Float64Array(size * size);
    this.vector = new Float64Array(size);
  }

  factor(entries: Float64Array): void {
    this.below.assemble(entries);
    this.factorResponse();
    this.above.assemble(entries);
    this.takeColumns();
    this.substitute();
    this.above.matrix.factor();
  }

  private factorResponse(): void {
    const { matrix } = this.below;
    const { values, offset, size } = matrix;
    for (let k = 0; k < values.length; k++) values[k] = -values[k];
    for (let i = 0; i < size; i++) values[offset[i] + TILE * i] *= 1 + LIFT;
    matrix.factor();
    for (let j = 0; j < size; j++) {
      const at = rowAt(j, size);
      const perPivot = values[offset[j] + TILE * j];
      this.upper[at + TILE * j] = perPivot && 1 / perPivot;
      for (let i = j + 1; i < size; i++) this.upper[at + TILE * i] = values[offset[i] + TILE * j];
    }
  }

  /** Moves K_hh, made whole by symmetry, and K_xh into `columns`, and leaves I and 0 in their place. */
  private takeColumns(): void {
    const { values, offset, size: rows } = this.above.matrix;
    const { size } = this.below.matrix;
    const { columns } = this;
    for (let row = 0; row < rows; row += TILE) {
      const panel = values.subarray(offset[row], offset[row] + TILE * Math.min(row + TILE, size));
      columns.set(panel, row * size);
      panel.fill(0);
    }
    for (let j = 0; j < size; j++) {
      const at = rowAt(j, size);
      values[offset[j] + TILE * j] = 1;
      for (let i = j + 1; i < size; i++) columns[at + TILE * i] = columns[rowAt(i, size) + TILE * j];
    }
  }

  /** Row i of Lᵀ starts at column i, and only the upper triangle of −Lᵀ·K_hh is needed. */
  private substitute(): void {
    const { values, offset, size: rows } = this.above.matrix;
    const { size } = this.below.matrix;
    const { upper, columns } = this;
    const product = this.product.fill(0);
    for (let i = 0; i < size; i += TILE) {
      const skip = TILE * i;
      const at = i * size + skip;
      const count = size - i;
      for (let j = i; j < size; j += TILE)
        subtractProduct(product, i * size + TILE * j, upper, at, columns, j * size + skip, count);
      for (let j = 0; j <= i; j += TILE)
        subtractProduct(values, offset[i] + TILE * j, upper, at, product, j * size + skip, count);
      for (let row = size; row < rows; row += TILE)
        subtractProduct(values, offset[row] + skip, columns, row * size + skip, upper, at, count);
    }
  }

  forward(x: Float64Array): void {
    const { below, above, upper } = this;
    const { size } = below.matrix;
    const h = above.pivots;
    below.forward(x);
    for (let j = 0; j < size; j++) {
      let total = below.vector[j];
      for (let i = j, at = rowAt(j, size); i < size; i++) total += upper[at + TILE * i] * x[h[i]];
      x[h[j]] = -total;
    }
    above.forward(x);
  }

  backward(x: Float64Array): void {
    const { below, above, upper } = this;
    const { size } = below.matrix;
    const h = above.pivots;
    const total = this.vector.fill(0);
    above.backward(x);
    for (let j = 0; j < size; j++) {
      const z = x[h[j]];
      below.vector[j] = -(z + below.vector[j]);
      for (let i = j, at = rowAt(j, size); i < size; i++) total[i] -= upper[at + TILE * i] * z;
      x[h[j]] = total[j];
    }
    below.backward(x);
  }
}

/** Where a row starts, in panels of `width` columns. */
const rowAt = (row: number, width: number): number => (row - (row % TILE)) * width + (row % TILE);
