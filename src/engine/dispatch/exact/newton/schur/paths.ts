/** The spots on the paths from some blocks up to their roots, parents first. A position is an index into `spots`. */
export interface Paths {
  spots: Int32Array;
  /** By position. A root is its own parent. */
  parent: Int32Array;
  /** By position, its first block. The blocks of a subtree follow those of its root, and end at `end`. */
  start: Int32Array;
  end: Int32Array;
}

/**
 * `blockSpots` is sorted. A path ends at the node `top` of each period's tree, which has `size` nodes. The nodes are
 * numbered depth first, so an ancestor of a block is already listed unless it comes after the last spot listed.
 */
export function pathsOf(blockSpots: Int32Array, parents: Int32Array, size: number, top: number): Paths {
  const spots: number[] = [];
  const parent: number[] = [];
  const start: number[] = [];
  const unlisted: number[] = [];
  for (let block = 0, last = -1; block < blockSpots.length; last = blockSpots[block++]) {
    const root = blockSpots[block] - (blockSpots[block] % size) + top;
    let spot = blockSpots[block];
    for (; spot > last && spot !== root; spot = parents[spot]) unlisted.push(spot);
    if (spot > last) {
      parent.push(spots.length);
      spots.push(root);
      start.push(block);
    }
    let above = spots.length - 1;
    while (spots[above] !== spot) above = parent[above];
    for (let next = unlisted.pop(); next !== undefined; next = unlisted.pop()) {
      parent.push(above);
      above = spots.push(next) - 1;
      start.push(block);
    }
  }
  start.push(blockSpots.length);
  const end = new Int32Array(start).subarray(1);
  for (let k = spots.length - 1; k >= 0; k--) end[parent[k]] = Math.max(end[parent[k]], end[k]);
  return { spots: new Int32Array(spots), parent: new Int32Array(parent), start: new Int32Array(start), end };
}
