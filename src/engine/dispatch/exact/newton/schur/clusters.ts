import { TILE } from './tiles.ts';

/** The rows of one device, which are never parted. */
export interface RowGroup {
  node: number;
  rows: number[];
}

/** A connected part of the tree, with its rows. Other clusters hang from at most one of its nodes. */
export interface Cluster {
  groups: RowGroup[];
  /** Its rows in a period, on average. */
  width: number;
  below?: { node: number; clusters: Cluster[] };
}

/** The size of a day: its periods, and the variables of a junction. */
interface Day {
  periods: number;
  ports: number;
}

/** Below this many rows in a period, one band is as quick as any dissection. */
export const LEAST_WIDTH = 24;

/** A stretch of time is cut again while its border is more than this many times as wide as its band. */
export const MOST_BORDER = 5;

/** Twigs that hang from one node are taken together up to this width, to spread the fixed cost of a cluster. */
const TWIG_WIDTH = 6;

/** Clearing, adding up and solving with a front costs about this many multiplications for each of its size squared. */
const ASSEMBLY = 6;

/**
 * The cluster that holds the source, from the cheapest way to cut the tree. It has nothing `below` if the tree is best
 * left whole. `parents` is one period's.
 */
export function clustersOf(groups: RowGroup[], parents: Int32Array, day: Day): Cluster {
  const own: Cluster[][] = Array.from(parents, () => []);
  const children: number[][] = Array.from(parents, () => []);
  const width = new Float64Array(parents.length);
  for (const group of groups) own[group.node].push({ groups: [group], width: group.rows.length / day.periods });
  for (let node = parents.length - 1; node >= 0; node--) {
    width[node] += widthOf(own[node]);
    if (!node || !width[node]) continue;
    width[parents[node]] += width[node];
    children[parents[node]].push(node);
  }
  const junctionOf = junctionsOf(own, width, parents, day);
  const clusterAt = (first: number): Cluster => {
    const node = junctionOf[first];
    const parts: Cluster[] = [];
    for (const open = [first]; open.length;) {
      const next = open.pop() ?? node;
      if (next === node) continue;
      parts.push(...own[next]);
      open.push(...children[next]);
    }
    if (node < 0) return joined(parts);
    return { ...joined(parts), below: { node, clusters: packed([...own[node], ...children[node].map(clusterAt)]) } };
  };
  return clusterAt(0);
}

/**
 * By node, the junction below the cluster that starts there, or −1 if that cluster is best given the whole subtree.
 * Dynamic programming from the leaves: each node offers itself as the junction to every cluster that could start above.
 */
function junctionsOf(own: Cluster[][], width: Float64Array, parents: Int32Array, day: Day): Int32Array {
  const junctionOf = new Int32Array(parents.length).fill(-1);
  const least = width.map((all, node) => clusterWork(all, node ? 1 : 0, day));
  const hanging = new Float64Array(parents.length);
  for (let node = parents.length - 1; node >= 0; node--) {
    if (!width[node]) continue;
    for (const part of own[node]) hanging[node] += clusterWork(part.width, 1, day);
    for (let first = node; ; first = parents[first]) {
      const ends = first ? 2 : 1;
      const work = hanging[node] + junctionWork(ends, day) + clusterWork(width[first] - width[node], ends, day);
      if (work < least[first]) {
        least[first] = work;
        junctionOf[first] = node;
      }
      if (!first) break;
    }
    hanging[parents[node]] += least[node];
  }
  return junctionOf;
}

/**
 * About how many multiplications it takes to factor a cluster with junctions at 0, 1 or 2 `ends`. With m its width,
 * and q the junctions' variables in a stretch of time, a row costs m²/2 in the band, m·q/2 in the border and q²/6 in
 * the border's Schur complement. The rows between the stretches meet all of the junctions' variables.
 */
function clusterWork(width: number, ends: number, { periods, ports }: Day): number {
  const band = width + TILE;
  const all = ends * ports;
  const border = Math.min(all / 2, MOST_BORDER * band);
  const perRow = (band * band) / 2 + (band * border) / 2 + (border * border) / 6;
  const between = (all + width) * (all + width) * (border < all / 2 ? 1 : 0.5);
  return width * (periods * perRow + between) + ASSEMBLY * all * all * Math.min(1, width / TWIG_WIDTH);
}

/** Likewise for the junction below a cluster. */
const junctionWork = (ends: number, { ports }: Day): number =>
  ports * ports * ((ends > 1 ? 7 / 3 : 5 / 6) * ports + ends * ends * ASSEMBLY);

const widthOf = (parts: Cluster[]): number => parts.reduce((total, { width }) => total + width, 0);

const joined = (parts: Cluster[]): Cluster => ({
  groups: parts.flatMap(({ groups }) => groups),
  width: widthOf(parts),
});

function packed(parts: Cluster[]): Cluster[] {
  const packs: Cluster[][] = [];
  for (const part of parts.filter(({ below }) => !below).sort((a, b) => a.width - b.width)) {
    const last = packs.at(-1);
    if (last && widthOf(last) + part.width <= TWIG_WIDTH) last.push(part);
    else packs.push([part]);
  }
  return [...packs.map(joined), ...parts.filter(({ below }) => below)];
}
