/**
 * Dense kernels on tiles of 3×3, which is the largest size whose sums stay in registers.
 *
 * A matrix is stored in panels of three rows, column after column, so a tile is nine consecutive numbers and entry
 * (i, j) of the tile at `at` is at `at + 3·j + i`. A local such as `c12` is that entry, counted from 0.
 */
export const TILE = 3;

/** A pivot below this share of its diagonal entry is lost to rounding. */
const LEAST_PIVOT = 1e-15;

export const wholeTiles = (count: number): number => TILE * Math.ceil(count / TILE);

/** C −= A·Bᵀ, for the tile C at `at` and `columns` columns of the panels A and B. */
export function subtractProduct(
  c: Float64Array,
  at: number,
  a: Float64Array,
  aAt: number,
  b: Float64Array,
  bAt: number,
  columns: number,
): void {
  let c00 = c[at];
  let c10 = c[at + 1];
  let c20 = c[at + 2];
  let c01 = c[at + 3];
  let c11 = c[at + 4];
  let c21 = c[at + 5];
  let c02 = c[at + 6];
  let c12 = c[at + 7];
  let c22 = c[at + 8];
  for (let i = aAt, j = bAt, end = aAt + TILE * columns; i < end; i += 3, j += 3) {
    const a0 = a[i];
    const a1 = a[i + 1];
    const a2 = a[i + 2];
    const b0 = b[j];
    c00 -= a0 * b0;
    c10 -= a1 * b0;
    c20 -= a2 * b0;
    const b1 = b[j + 1];
    c01 -= a0 * b1;
    c11 -= a1 * b1;
    c21 -= a2 * b1;
    const b2 = b[j + 2];
    c02 -= a0 * b2;
    c12 -= a1 * b2;
    c22 -= a2 * b2;
  }
  c[at] = c00;
  c[at + 1] = c10;
  c[at + 2] = c20;
  c[at + 3] = c01;
  c[at + 4] = c11;
  c[at + 5] = c21;
  c[at + 6] = c02;
  c[at + 7] = c12;
  c[at + 8] = c22;
}

/** C = C·L⁻ᵀ, for the tile C at `at` and the tile L at `diagonal`, which `factorTile` has made. */
export function divideTile(values: Float64Array, at: number, diagonal: number): void {
  const per0 = values[diagonal];
  const l10 = values[diagonal + 1];
  const l20 = values[diagonal + 2];
  const per1 = values[diagonal + 4];
  const l21 = values[diagonal + 5];
  const per2 = values[diagonal + 8];
  for (let i = at; i < at + 3; i++) {
    const c0 = (values[i] *= per0);
    const c1 = (values[i + 3] = (values[i + 3] - c0 * l10) * per1);
    values[i + 6] = (values[i + 6] - c0 * l20 - c1 * l21) * per2;
  }
}

/**
 * C = L·Lᵀ in place, with 1 / L_ii on the diagonal. `before` holds the diagonal from before any elimination. A pivot
 * lost to rounding marks a dependent row, and storing 0 for it makes its entry of the solution 0.
 */
export function factorTile(values: Float64Array, at: number, before: Float64Array): void {
  for (let j = 0; j < 3; j++) {
    const column = at + 3 * j;
    const pivot = values[column + j];
    const per = (values[column + j] = pivot > LEAST_PIVOT * before[j] && pivot > 0 ? 1 / Math.sqrt(pivot) : 0);
    for (let i = j + 1; i < 3; i++) {
      const entry = (values[column + i] *= per);
      for (let k = j + 1; k <= i; k++) values[at + 3 * k + i] -= entry * values[column + k];
    }
  }
}
