import { indices, type Pattern } from './pattern.ts';
import { Skyline } from './skyline.ts';
import { TILE, wholeTiles } from './tiles.ts';

/** One step of a block elimination. The vector `x` is indexed by variable. */
export interface Elimination {
  factor(entries: Float64Array): void;
  forward(x: Float64Array): void;
  backward(x: Float64Array): void;
}

/**
 * One front of a multifrontal Cholesky factorisation. It eliminates its `pivots`, and leaves a Schur complement on its
 * `border`: the later variables to which they are coupled. Its matrix is the sum of its own entries and its children's
 * Schur complements. Both lists are padded to whole tiles with rows of zeros.
 */
export class Front implements Elimination {
  readonly matrix: Skyline;
  readonly pivots: Int32Array;
  readonly border: Int32Array;
  /** Between `forward` and `backward`, it starts with L⁻¹ times the pivots' right-hand side. */
  readonly vector: Float64Array;

  /** Its own entries, and where each goes in the matrix. */
  private readonly own: Int32Array;
  private readonly to: Int32Array;
  /** `places` has the row here of each variable in the child's border. */
  private readonly children: { matrix: Skyline; places: Int32Array }[];

  /**
   * `place` is scratch by variable, which is −1 throughout before and after. A front that `isDense` stores its whole
   * triangle, as one with children must.
   */
  constructor(
    pivots: Int32Array,
    pattern: Pattern,
    own: Int32Array,
    children: Front[],
    place: Int32Array,
    isDense: boolean,
  ) {
    const borderAt = wholeTiles(pivots.length);
    setPlaces(place, pivots, 0);
    const border = borderOf(pattern, own, children, place, borderAt);
    setPlaces(place, border, borderAt);
    const size = borderAt + wholeTiles(border.length);
    this.matrix = new Skyline(isDense ? new Int32Array(size) : firstColumns(pattern, own, place, size), borderAt);
    this.to = indicesIn(this.matrix, pattern, own, place);
    this.children = children.map((child) => ({ matrix: child.matrix, places: child.border.map((v) => place[v]) }));
    this.own = own;
    this.pivots = pivots;
    this.border = border;
    this.vector = new Float64Array(size);
    clearPlaces(place, pivots);
    clearPlaces(place, border);
  }

  assemble(entries: Float64Array): void {
    const { own, to } = this;
    const values = this.matrix.values.fill(0);
    for (let k = 0; k < own.length; k++) values[to[k]] += entries[own[k]];
    for (const { matrix, places } of this.children) addComplement(this.matrix, matrix, places);
  }

  factor(entries: Float64Array): void {
    this.assemble(entries);
    this.matrix.factor();
  }

  forward(x: Float64Array): void {
    const { pivots, border, matrix } = this;
    const vector = this.vector.fill(0, pivots.length);
    for (let k = 0; k < pivots.length; k++) vector[k] = x[pivots[k]];
    matrix.forward(vector);
    for (let k = 0; k < border.length; k++) x[border[k]] += vector[matrix.pivots + k];
  }

  backward(x: Float64Array): void {
    const { pivots, border, matrix, vector } = this;
    for (let k = 0; k < border.length; k++) vector[matrix.pivots + k] = x[border[k]];
    matrix.backward(vector);
    for (let k = 0; k < pivots.length; k++) x[pivots[k]] = vector[k];
  }
}

function setPlaces(place: Int32Array, variables: Int32Array, first: number): void {
  for (let k = 0; k < variables.length; k++) place[variables[k]] = first + k;
}

function clearPlaces(place: Int32Array, variables: Int32Array): void {
  for (let k = 0; k < variables.length; k++) place[variables[k]] = -1;
}

/** By row of the front, the first column in which it has an entry. */
function firstColumns({ a, b }: Pattern, own: Int32Array, place: Int32Array, size: number): Int32Array {
  const first = indices(size);
  for (let k = 0; k < own.length; k++) {
    const i = place[a[own[k]]];
    const j = place[b[own[k]]];
    const row = Math.max(i, j);
    first[row] = Math.min(first[row], i, j);
  }
  return first;
}

function indicesIn(matrix: Skyline, { a, b }: Pattern, own: Int32Array, place: Int32Array): Int32Array {
  const to = new Int32Array(own.length);
  for (let k = 0; k < own.length; k++) to[k] = matrix.indexOf(place[a[own[k]]], place[b[own[k]]]);
  return to;
}

/** The variables that are not pivots, in order of the first pivot that each meets, which keeps the skyline low. */
function borderOf({ a, b }: Pattern, own: Int32Array, children: Front[], place: Int32Array, at: number): Int32Array {
  const border: number[] = [];
  const firstPivot: number[] = [];
  const meet = (variable: number, pivot: number): void => {
    if (place[variable] < 0) place[variable] = at + border.push(variable) - 1;
    const k = place[variable] - at;
    if (k >= 0 && (k === firstPivot.length || pivot < firstPivot[k])) firstPivot[k] = pivot;
  };
  for (let k = 0; k < own.length; k++) {
    const i = place[a[own[k]]];
    const j = place[b[own[k]]];
    if (i < 0 || i >= at) meet(a[own[k]], j);
    else if (j < 0 || j >= at) meet(b[own[k]], i);
  }
  for (const child of children) for (const variable of child.border) meet(variable, 0);
  return new Int32Array(border.sort((u, v) => firstPivot[place[u] - at] - firstPivot[place[v] - at] || u - v));
}

/** Adds a child's Schur complement to the rows and columns `places` of its parent. */
function addComplement(parent: Skyline, child: Skyline, places: Int32Array): void {
  const { values, offset } = parent;
  const added = child.values;
  for (let i = 0; i < places.length; i++) {
    const row = places[i];
    const at = offset[row];
    for (let j = 0, from = child.offset[child.pivots + i] + TILE * child.pivots; j <= i; j++, from += TILE) {
      const column = places[j];
      values[column <= row ? at + TILE * column : offset[column] + TILE * row] += added[from];
    }
  }
}
