import type { Program } from '../../program/program.ts';
import { clustersOf, LEAST_WIDTH, type RowGroup } from './clusters.ts';
import { dissect, portsOf, type Ordering } from './dissection.ts';
import { Front } from './front.ts';
import { NetworkSchur } from './networkSchur.ts';
import { indices, type Pattern } from './pattern.ts';
import type { RowBlocks } from './rowBlocks.ts';

/** One band where a period has few rows, and otherwise a dissection. `pattern` has the entries of A·H⁻¹·Aᵀ so far. */
export function orderingOf(program: Program, blocks: RowBlocks, pattern: Pattern): Ordering {
  const { periods, size, tree } = blocks;
  const count = program.rows.length;
  if (count < LEAST_WIDTH * periods) return bandOf(count, blocks, pattern);
  const { groups, shared } = rowGroupsOf(program);
  const root = clustersOf(groups, tree.parents.subarray(0, size), { periods, ports: portsOf(periods, shared.length) });
  return root.below ? dissect(root, shared, count, blocks, pattern) : bandOf(count, blocks, pattern);
}

/** The rows are in order of period, and the network couples only those of one period. */
function bandOf(count: number, blocks: RowBlocks, pattern: Pattern): Ordering {
  const { paths, row } = blocks;
  const network = new NetworkSchur(blocks, { paths, variable: row, source: indices(row.length) }, pattern);
  const front = new Front(indices(count), pattern, indices(pattern.length), [], new Int32Array(count).fill(-1), false);
  return { variables: count, fillers: [network], eliminations: [front] };
}

/** The rows of each owner, and those whose columns have several. */
function rowGroupsOf({ rows, columns }: Program): { groups: RowGroup[]; shared: number[] } {
  const byOwner = new Map<number, RowGroup>();
  const shared: number[] = [];
  rows.forEach(({ terms }, row) => {
    const { index, node } = columns[terms[0][0]].owner;
    const group = byOwner.get(index);
    if (terms.some((term) => columns[term[0]].owner.index !== index)) shared.push(row);
    else if (group) group.rows.push(row);
    else byOwner.set(index, { node, rows: [row] });
  });
  return { groups: [...byOwner.values()], shared };
}
