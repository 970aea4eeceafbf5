import { FACTORS, PP, PQ, PV, QQ, QV, RESPONSE, VV } from '../treeSystem.ts';
import type { Pattern } from './pattern.ts';
import type { RowBlocks } from './rowBlocks.ts';

/** Shared rows of which no two have blocks in one period, so that one solve of the trees serves them all. */
interface Layer {
  /** By row, 1 if it is in the layer. */
  mask: Float64Array;
  /** By period, the layer's row or −1. */
  rowAt: Int32Array;
  /** The blocks that have an entry with it. */
  coupled: number[];
}

/**
 * The columns of −Uᵀ·Z·U (see `NetworkSchur`) for the rows that several owners share, such as the reserve. They reach
 * into every cluster, so each is found from the whole tree: with h the row's column of U, the step a = Z·h follows from
 *
 *   a_j = T_j·a_i + R_j·h_j
 *
 * and its entry with a block u at node j is −uᵀ·a_j.
 */
export class SharedSchur {
  private readonly blocks: RowBlocks;
  private readonly layers: Layer[] = [];
  private readonly firstEntry: number;
  /** By block, its position in the paths, and three to a position, a. */
  private readonly position: Int32Array;
  private readonly step: Float64Array;

  constructor(blocks: RowBlocks, isShared: Uint8Array, pattern: Pattern) {
    const { row, spot, size, periods, paths } = blocks;
    this.blocks = blocks;
    this.firstEntry = pattern.length;
    this.step = new Float64Array(3 * paths.spots.length);
    this.position = new Int32Array(row.length);
    for (let k = 0; k < paths.spots.length; k++) this.position.fill(k, paths.start[k], paths.start[k + 1]);
    const periodAt = (block: number): number => Math.floor(spot[block] / size);
    const sharedBlocks = [...row.keys()].filter((block) => isShared[row[block]]);
    for (const [shared, own] of Map.groupBy(sharedBlocks, (block) => row[block])) {
      let layer = this.layers.find(({ rowAt }) => own.every((block) => rowAt[periodAt(block)] < 0));
      if (!layer) {
        layer = { mask: new Float64Array(isShared.length), rowAt: new Int32Array(periods).fill(-1), coupled: [] };
        this.layers.push(layer);
      }
      layer.mask[shared] = 1;
      for (const block of own) layer.rowAt[periodAt(block)] = shared;
    }
    for (const { rowAt, coupled } of this.layers)
      for (let block = 0; block < row.length; block++) {
        const shared = rowAt[periodAt(block)];
        if (shared < 0 || (isShared[row[block]] && row[block] > shared)) continue;
        coupled.push(block);
        pattern.add(row[block], shared);
      }
  }

  fill(entries: Float64Array): void {
    const { position, step } = this;
    const { values } = this.blocks;
    let entry = this.firstEntry;
    for (const { mask, coupled } of this.layers) {
      this.respondTo(this.blocks.eliminate(mask));
      for (const block of coupled) {
        const at = 3 * position[block];
        entries[entry++] = -(values[3 * block] * step[at] + values[3 * block + 1] * step[at + 1]);
      }
    }
  }

  private respondTo(h: Float64Array): void {
    const { spots, parent } = this.blocks.paths;
    const f = this.blocks.tree.factors;
    const { step } = this;
    for (let k = 0; k < spots.length; k++) {
      const at = FACTORS * spots[k];
      const r = at + RESPONSE;
      const up = 3 * parent[k];
      const [b0, b1, b2] = [h[3 * k], h[3 * k + 1], h[3 * k + 2]];
      step[3 * k] = f[r + PP] * b0 + f[r + PQ] * b1 + f[r + PV] * b2;
      step[3 * k + 1] = f[r + PQ] * b0 + f[r + QQ] * b1 + f[r + QV] * b2;
      step[3 * k + 2] = f[r + PV] * b0 + f[r + QV] * b1 + f[r + VV] * b2;
      for (let i = 0, t = at; i < 3; i++, t += 3)
        step[3 * k + i] += f[t] * step[up] + f[t + 1] * step[up + 1] + f[t + 2] * step[up + 2];
    }
  }
}
