import { FACTORS, PP, PQ, PV, QQ, QV, RESPONSE, VV } from '../treeSystem.ts';
import type { Paths } from './paths.ts';
import type { Pattern } from './pattern.ts';
import type { RowBlocks } from './rowBlocks.ts';

/** Blocks in one part of the tree, in the order of `paths`. */
export interface Part {
  paths: Paths;
  /** By block: the variable that it multiplies, and its index in `RowBlocks.values`. */
  variable: Int32Array;
  source: Int32Array;
  /** Where the step at the part's top node is held: the first of its variables, which are three to a period. */
  held?: number;
}

/**
 * The network's term −Uᵀ·Z·U in the rows' Schur complement. Z, the inverse of the tree's system, maps h to its step.
 * With T and R from `TreeSystem`,
 *
 *   Z_jj = R_j + T_j·Z_ii·T_jᵀ      for node j with parent i
 *   Z_jk = Φ_j·Z_nn·Φ_kᵀ            where the paths from j and k to the source join at n
 *
 * Φ_j is the product of the T's from j up to, but not including, n. One sweep down finds each Z_nn, and one sweep up
 * carries each block of U through Φᵀ. That gives every pair of blocks with no solve for each row.
 *
 * Where the step at the top node is held, Z is 0 there, and each block is coupled to that step by −Φᵀ·U instead.
 */
export class NetworkSchur {
  private readonly blocks: RowBlocks;
  private readonly part: Part;
  private readonly firstEntry: number;
  /** Six to a position: Z_nn. */
  private readonly inverse: Float64Array;
  /** Three to a block: Φᵀ times its value, as the sweep goes up. */
  private readonly carried: Float64Array;

  /** Adds its entries to the pattern, in the order in which `fill` comes to them. */
  constructor(blocks: RowBlocks, part: Part, pattern: Pattern) {
    const { variable, held } = part;
    const { spots, parent, start, end } = part.paths;
    this.blocks = blocks;
    this.part = part;
    this.firstEntry = pattern.length;
    this.inverse = new Float64Array(6 * spots.length);
    this.carried = new Float64Array(3 * variable.length);
    for (let k = spots.length - 1; k >= 0; k--) {
      const up = parent[k];
      if (held !== undefined && up === k) {
        const step = held + 3 * Math.floor(spots[k] / blocks.size);
        for (let block = start[k]; block < end[k]; block++)
          for (let i = 0; i < 3; i++) pattern.add(variable[block], step + i);
        continue;
      }
      for (let block = start[k]; block < start[k + 1]; block++)
        for (let other = block; other < end[k]; other++) pattern.add(variable[block], variable[other]);
      if (end[k] === end[up] || (held !== undefined && parent[up] === up)) continue;
      for (let block = start[k]; block < end[k]; block++)
        for (let other = end[k]; other < end[up]; other++) pattern.add(variable[block], variable[other]);
    }
  }

  fill(entries: Float64Array): void {
    const { spots, parent, start, end } = this.part.paths;
    const { source } = this.part;
    const { values, tree } = this.blocks;
    const { carried } = this;
    const f = tree.factors;
    const isHeld = this.part.held !== undefined;
    for (let block = 0; block < source.length; block++)
      for (let i = 0; i < 3; i++) carried[3 * block + i] = values[3 * source[block] + i];
    this.invertDiagonal();
    let entry = this.firstEntry;
    for (let k = spots.length - 1; k >= 0; k--) {
      const up = parent[k];
      if (isHeld && up === k) {
        for (let i = 3 * start[k]; i < 3 * end[k]; i++) entries[entry++] = -carried[i];
        continue;
      }
      for (let block = start[k]; block < start[k + 1]; block++)
        entry = this.couple(entries, entry, k, block, block, end[k]);
      if (up === k) continue;
      const at = FACTORS * spots[k];
      for (let i = 3 * start[k]; i < 3 * end[k]; i += 3) {
        const b0 = carried[i];
        const b1 = carried[i + 1];
        const b2 = carried[i + 2];
        carried[i] = f[at] * b0 + f[at + 3] * b1 + f[at + 6] * b2;
        carried[i + 1] = f[at + 1] * b0 + f[at + 4] * b1 + f[at + 7] * b2;
        carried[i + 2] = f[at + 2] * b0 + f[at + 5] * b1 + f[at + 8] * b2;
      }
      if (end[k] === end[up] || (isHeld && parent[up] === up)) continue;
      for (let block = start[k]; block < end[k]; block++)
        entry = this.couple(entries, entry, up, block, end[k], end[up]);
    }
  }

  /** Finds each Z_nn, from the top down. `t12` is that entry of T, counted from 0, and `y12` that of T·Z_ii. */
  private invertDiagonal(): void {
    const { spots, parent } = this.part.paths;
    const isHeld = this.part.held !== undefined;
    const f = this.blocks.tree.factors;
    const z = this.inverse;
    for (let k = 0; k < spots.length; k++) {
      if (isHeld && parent[k] === k) continue;
      const at = FACTORS * spots[k];
      const up = 6 * parent[k];
      const r = at + RESPONSE;
      const t00 = f[at];
      const t01 = f[at + 1];
      const t02 = f[at + 2];
      const t10 = f[at + 3];
      const t11 = f[at + 4];
      const t12 = f[at + 5];
      const t20 = f[at + 6];
      const t21 = f[at + 7];
      const t22 = f[at + 8];
      const y00 = t00 * z[up + PP] + t01 * z[up + PQ] + t02 * z[up + PV];
      const y01 = t00 * z[up + PQ] + t01 * z[up + QQ] + t02 * z[up + QV];
      const y02 = t00 * z[up + PV] + t01 * z[up + QV] + t02 * z[up + VV];
      const y10 = t10 * z[up + PP] + t11 * z[up + PQ] + t12 * z[up + PV];
      const y11 = t10 * z[up + PQ] + t11 * z[up + QQ] + t12 * z[up + QV];
      const y12 = t10 * z[up + PV] + t11 * z[up + QV] + t12 * z[up + VV];
      const y20 = t20 * z[up + PP] + t21 * z[up + PQ] + t22 * z[up + PV];
      const y21 = t20 * z[up + PQ] + t21 * z[up + QQ] + t22 * z[up + QV];
      const y22 = t20 * z[up + PV] + t21 * z[up + QV] + t22 * z[up + VV];
      z[6 * k + PP] = f[r + PP] + y00 * t00 + y01 * t01 + y02 * t02;
      z[6 * k + PQ] = f[r + PQ] + y00 * t10 + y01 * t11 + y02 * t12;
      z[6 * k + PV] = f[r + PV] + y00 * t20 + y01 * t21 + y02 * t22;
      z[6 * k + QQ] = f[r + QQ] + y10 * t10 + y11 * t11 + y12 * t12;
      z[6 * k + QV] = f[r + QV] + y10 * t20 + y11 * t21 + y12 * t22;
      z[6 * k + VV] = f[r + VV] + y20 * t20 + y21 * t21 + y22 * t22;
    }
  }

  /**
   * Writes the entries between one block and the blocks from `from` to `to`, all carried to position k, and returns
   * the index of the next entry.
   */
  private couple(entries: Float64Array, entry: number, k: number, block: number, from: number, to: number): number {
    const { carried, inverse: z } = this;
    const { variable } = this.part;
    const b0 = carried[3 * block];
    const b1 = carried[3 * block + 1];
    const b2 = carried[3 * block + 2];
    const y0 = z[6 * k + PP] * b0 + z[6 * k + PQ] * b1 + z[6 * k + PV] * b2;
    const y1 = z[6 * k + PQ] * b0 + z[6 * k + QQ] * b1 + z[6 * k + QV] * b2;
    const y2 = z[6 * k + PV] * b0 + z[6 * k + QV] * b1 + z[6 * k + VV] * b2;
    for (let other = from; other < to; other++) {
      const coupling = y0 * carried[3 * other] + y1 * carried[3 * other + 1] + y2 * carried[3 * other + 2];
      const isTwice = other !== block && variable[other] === variable[block];
      entries[entry++] = isTwice ? -2 * coupling : -coupling;
    }
    return entry;
  }
}
