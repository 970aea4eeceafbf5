import { isFixed, type Program } from '../../program/program.ts';
import type { DeviceSystem } from '../deviceSystem.ts';
import { FACTORS, type TreeSystem } from '../treeSystem.ts';
import { pathsOf, type Paths } from './paths.ts';
import { groupByKey } from './pattern.ts';
import type { Terms } from './terms.ts';

/**
 * U = C·H⁻¹·Aᵀ (see `DeviceSystem`), which maps Δy to the tree's right-hand side h. A block of U comes from the terms
 * of one row whose columns inject active power at one spot. Blocks are sorted by spot.
 */
export class RowBlocks {
  readonly row: Int32Array;
  readonly spot: Int32Array;
  /** Three to a block, as in h. The third is 0. Three unit vectors follow the last block. */
  readonly values: Float64Array;
  readonly paths: Paths;
  readonly tree: TreeSystem;
  readonly periods: number;
  /** The nodes of one period's tree. */
  readonly size: number;

  private readonly devices: DeviceSystem;
  private readonly terms: Terms;
  /** The terms that inject, sorted by spot and row, and the block of each. */
  private readonly injecting: Int32Array;
  private readonly blockOf: Int32Array;
  private readonly eliminated: Float64Array;

  constructor({ columns }: Program, terms: Terms, devices: DeviceSystem, tree: TreeSystem) {
    const spots = tree.parents.length;
    const termSpot = new Int32Array(terms.column.length);
    for (let k = 0; k < termSpot.length; k++) {
      const j = terms.column[k];
      termSpot[k] = devices.kw[j] && !isFixed(columns[j]) ? devices.spot[j] : spots;
    }
    const { start, members } = groupByKey(termSpot, spots + 1);
    const injecting = (this.injecting = members.subarray(0, start[spots]));
    const row = new Int32Array(injecting.length);
    const spot = new Int32Array(injecting.length);
    this.blockOf = new Int32Array(injecting.length);
    let count = 0;
    for (let k = 0; k < injecting.length; k++) {
      const term = injecting[k];
      if (!count || row[count - 1] !== terms.row[term] || spot[count - 1] !== termSpot[term]) {
        row[count] = terms.row[term];
        spot[count++] = termSpot[term];
      }
      this.blockOf[k] = count - 1;
    }
    this.row = row.subarray(0, count);
    this.spot = spot.subarray(0, count);
    this.values = new Float64Array(3 * (count + 3));
    for (let i = 0; i < 3; i++) this.values[3 * (count + i) + i] = 1;
    for (this.size = 1; this.size < spots && tree.parents[this.size] !== this.size;) this.size++;
    this.periods = spots / this.size;
    this.paths = pathsOf(this.spot, tree.parents, this.size, 0);
    this.eliminated = new Float64Array(3 * this.paths.spots.length);
    this.terms = terms;
    this.devices = devices;
    this.tree = tree;
  }

  /** Brings `values` up to date with H. */
  update(): void {
    const { values, injecting, blockOf } = this;
    const { column, coefficient } = this.terms;
    const { perKwPrice, perKvarPrice } = this.devices;
    values.fill(0, 0, 3 * this.row.length);
    for (let k = 0; k < injecting.length; k++) {
      const term = injecting[k];
      values[3 * blockOf[k]] += coefficient[term] * perKwPrice[column[term]];
      values[3 * blockOf[k] + 1] += coefficient[term] * perKvarPrice[column[term]];
    }
  }

  /** U·y, eliminated toward the sources as in `TreeSystem.eliminate`: three to a position, until the next call. */
  eliminate(y: Float64Array): Float64Array {
    const { spots, parent, start } = this.paths;
    const { values, row } = this;
    const f = this.tree.factors;
    const h = this.eliminated.fill(0);
    for (let k = spots.length - 1; k >= 0; k--) {
      let b0 = h[3 * k];
      let b1 = h[3 * k + 1];
      const b2 = h[3 * k + 2];
      for (let block = start[k]; block < start[k + 1]; block++) {
        b0 += values[3 * block] * y[row[block]];
        b1 += values[3 * block + 1] * y[row[block]];
      }
      h[3 * k] = b0;
      h[3 * k + 1] = b1;
      const at = FACTORS * spots[k];
      const up = 3 * parent[k];
      h[up] += f[at] * b0 + f[at + 3] * b1 + f[at + 6] * b2;
      h[up + 1] += f[at + 1] * b0 + f[at + 4] * b1 + f[at + 7] * b2;
      h[up + 2] += f[at + 2] * b0 + f[at + 5] * b1 + f[at + 8] * b2;
    }
    return h;
  }

  /** h += U·Δy. The tree's h has already been eliminated toward the sources, so this term is eliminated likewise. */
  addRhs(dualStep: Float64Array): void {
    const h = this.eliminate(dualStep);
    const { spots } = this.paths;
    const { rhs } = this.tree;
    for (let k = 0; k < spots.length; k++) {
      rhs[3 * spots[k]] += h[3 * k];
      rhs[3 * spots[k] + 1] += h[3 * k + 1];
      rhs[3 * spots[k] + 2] += h[3 * k + 2];
    }
  }
}
