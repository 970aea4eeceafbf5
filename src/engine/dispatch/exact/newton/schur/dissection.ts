import { MOST_BORDER, type Cluster } from './clusters.ts';
import { Front, type Elimination } from './front.ts';
import { Junction } from './junction.ts';
import { NetworkSchur, type Part } from './networkSchur.ts';
import { pathsOf } from './paths.ts';
import { groupByKey, indices, type Pattern } from './pattern.ts';
import type { RowBlocks } from './rowBlocks.ts';
import { SharedSchur } from './sharedSchur.ts';
import { wholeTiles } from './tiles.ts';

/** How the rows' Schur complement is filled and factored. The first variables are the rows' multipliers. */
export interface Ordering {
  variables: number;
  fillers: { fill(entries: Float64Array): void }[];
  eliminations: Elimination[];
}

/** A cluster and its variables. `held` and `injected` are the first of its junctions' a and h (see `Junction`). */
interface Piece {
  rows: number[];
  top?: { node: number; held: number };
  below?: { node: number; held: number; injected: number; pieces: Piece[] };
}

/** A front, before it has its entries. */
interface Plan {
  pivots: number[];
  children: Plan[];
  /** The front of the junction whose h its first pivots are. */
  below?: Plan;
}

/** A junction's variables: three for each period, and one for each shared row. */
export const portsOf = (periods: number, sharedRows: number): number => wholeTiles(3 * periods + sharedRows);

/**
 * Nested dissection of the rows' Schur complement, in space and then in time.
 *
 * With the step at its top node held, a cluster's rows are coupled to no other cluster's. Each cluster is factored on
 * its own, from the leaves, and hands its response to that step to a `Junction`. Within a cluster, the rows are
 * eliminated from both ends of the day toward the middle, so that each meets only half of the junctions' variables.
 *
 * Shared rows belong to the cluster of the source. To the others, their multipliers are more variables that are held,
 * which each junction passes up unchanged.
 */
export function dissect(
  root: Cluster,
  shared: number[],
  rowCount: number,
  blocks: RowBlocks,
  pattern: Pattern,
): Ordering {
  const ports = portsOf(blocks.periods, shared.length);
  const pieces: Piece[] = [];
  let variables = rowCount;
  const number = ({ groups, below }: Cluster, top?: Piece['top']): Piece => {
    const rows = (top ? [] : shared).concat(...groups.map((group) => group.rows)).sort((a, b) => a - b);
    const piece: Piece = { rows, top };
    pieces.push(piece);
    if (!below) return piece;
    const junction = { node: below.node, held: variables };
    variables += 2 * ports;
    const hanging = below.clusters.map((cluster) => number(cluster, junction));
    piece.below = { ...junction, injected: junction.held + ports, pieces: hanging };
    return piece;
  };
  number(root);

  const pieceOf = new Int32Array(variables).fill(-1);
  pieces.forEach(({ rows }, index) => rows.forEach((row) => (pieceOf[row] = index)));
  const isShared = new Uint8Array(rowCount);
  for (const row of shared) isShared[row] = 1;
  const fillers = shared.length ? shareRows(shared, isShared, pieces, pieceOf, blocks, pattern) : [];
  const pieceOfBlock = blocks.row.map((row) => (isShared[row] ? pieces.length : pieceOf[row]));
  const { start, members } = groupByKey(pieceOfBlock, pieces.length + 1);
  pieces.forEach((piece, index) => {
    const part = partOf(piece, members.subarray(start[index], start[index + 1]), blocks);
    fillers.push(new NetworkSchur(blocks, part, pattern));
  });
  const plan = planOf(pieces[0], ports, reachOf(pattern, pieceOf, rowCount));
  return { variables, fillers, eliminations: eliminationsOf(plan, pattern, variables) };
}

/** Adds the shared rows' entries, and moves those with a lower cluster's rows to that cluster's held variables. */
function shareRows(
  shared: number[],
  isShared: Uint8Array,
  pieces: Piece[],
  pieceOf: Int32Array,
  blocks: RowBlocks,
  pattern: Pattern,
): Ordering['fillers'] {
  const network = new SharedSchur(blocks, isShared, pattern);
  const portOf = new Map(shared.map((row, k) => [row, 3 * blocks.periods + k]));
  const seenFrom = ({ top }: Piece, row: number): number => (top ? top.held + (portOf.get(row) ?? 0) : row);
  const { a, b, length } = pattern;
  for (let k = 0; k < length; k++) {
    if (isShared[a[k]]) a[k] = seenFrom(pieces[pieceOf[b[k]]], a[k]);
    else if (isShared[b[k]]) b[k] = seenFrom(pieces[pieceOf[a[k]]], b[k]);
  }
  for (const piece of pieces)
    if (piece.below) for (const [row, port] of portOf) pattern.add(piece.below.injected + port, seenFrom(piece, row));
  const end = pattern.length;
  return [network, { fill: (entries) => entries.fill(-1, length, end) }];
}

/** A cluster's own blocks, and a unit block for each h at the junction below it. */
function partOf({ top, below }: Piece, own: Int32Array, { row, spot, size, periods, tree }: RowBlocks): Part {
  const units = below ? 3 * periods : 0;
  const [spots, variable, source] = [0, 1, 2].map(() => new Int32Array(own.length + units));
  for (let k = 0, next = 0, unit = 0; k < spots.length; k++) {
    const unitSpot = below && unit < units ? Math.floor(unit / 3) * size + below.node : Infinity;
    if (!below || (next < own.length && spot[own[next]] <= unitSpot)) {
      source[k] = own[next++];
      spots[k] = spot[source[k]];
      variable[k] = row[source[k]];
    } else {
      source[k] = row.length + (unit % 3);
      spots[k] = unitSpot;
      variable[k] = below.injected + unit++;
    }
  }
  return { paths: pathsOf(spots, tree.parents, size, top?.node ?? 0), variable, source, held: top?.held };
}

/** By row, the first row of its cluster to which it is coupled. */
function reachOf({ a, b, length }: Pattern, pieceOf: Int32Array, rowCount: number): Int32Array {
  const reach = indices(rowCount);
  for (let k = 0; k < length; k++) {
    const later = Math.max(a[k], b[k]);
    if (later < rowCount && pieceOf[a[k]] === pieceOf[b[k]]) reach[later] = Math.min(reach[later], a[k], b[k]);
  }
  return reach;
}

function planOf({ rows, top, below }: Piece, ports: number, reach: Int32Array): Plan {
  const plan = bisect(rows, (top ? ports : 0) + (below ? ports : 0), reach);
  if (!below) return plan;
  const run = (first: number): number[] => Array.from({ length: ports }, (_, k) => first + k);
  return {
    pivots: [...run(below.injected), ...plan.pivots],
    children: plan.children,
    below: { pivots: run(below.held), children: below.pieces.map((piece) => planOf(piece, ports, reach)) },
  };
}

/** Parts rows, which meet about `border` variables of junctions, into early and late ones and those between them. */
function bisect(rows: number[], border: number, reach: Int32Array): Plan {
  const half = rows.length >> 1;
  const isBetween = (row: number): boolean => reach[row] < rows[half];
  const between = rows.slice(half).filter(isBetween);
  const early = rows.slice(0, half);
  const late = rows.slice(half).filter((row) => !isBetween(row));
  const isLong = (side: number[]): boolean =>
    border / 2 > MOST_BORDER * Math.max(between.length, 3) && side.length > 4 * Math.max(between.length, 3);
  const children = [
    isLong(early) ? bisect(early, border / 2, reach) : { pivots: early, children: [] },
    isLong(late) ? bisect(late, border / 2, reach) : { pivots: late.reverse(), children: [] },
  ];
  return { pivots: between, children: children.filter((child) => child.pivots.length + child.children.length) };
}

/** Gives each entry to the front that eliminates the earlier of its two variables. */
function eliminationsOf(root: Plan, pattern: Pattern, variables: number): Elimination[] {
  const order: Plan[] = [];
  const frontOf = new Int32Array(variables);
  const list = (plan: Plan): void => {
    if (plan.below) list(plan.below);
    plan.children.forEach(list);
    for (const pivot of plan.pivots) frontOf[pivot] = order.length;
    order.push(plan);
  };
  list(root);
  const { start, members } = groupByKey(earlierFronts(pattern, frontOf), order.length);

  const place = new Int32Array(variables).fill(-1);
  const eliminations: Elimination[] = [];
  let index = 0;
  const build = (plan: Plan, isJunction = false): Front => {
    const below = plan.below && build(plan.below, true);
    const children = plan.children.map((child) => build(child));
    const own = members.subarray(start[index], start[++index]);
    const front = new Front(new Int32Array(plan.pivots), pattern, own, children, place, Boolean(below ?? children[0]));
    if (!isJunction) eliminations.push(below ? new Junction(below, front) : front);
    return front;
  };
  build(root);
  return eliminations;
}

function earlierFronts({ a, b, length }: Pattern, frontOf: Int32Array): Int32Array {
  const fronts = new Int32Array(length);
  for (let k = 0; k < length; k++) fronts[k] = Math.min(frontOf[a[k]], frontOf[b[k]]);
  return fronts;
}
