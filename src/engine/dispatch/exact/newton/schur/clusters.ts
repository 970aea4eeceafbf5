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

/** Twigs that hang from one node are taken together up to this width, to spread the fixed cost of a cluster. */
const TWIG_WIDTH = 6;

/**
 * The cluster that holds the source, from the cheapest of several ways to cut the tree. It has nothing `below` if the
 * tree is best left whole. `parents` is one period's.
 */
export function clustersOf(groups: RowGroup[], parents: Int32Array, day: Day): Cluster {
  const byNode = Map.groupBy(groups, ({ node }) => node);
  let best = cut(byNode, parents, day, Infinity);
  for (let limit = best.width / 1.5; limit > TWIG_WIDTH; limit /= 1.25) {
    const root = cut(byNode, parents, day, limit);
    if (workOf(root, day, false) < workOf(best, day, false)) best = root;
  }
  return best;
}

/** Grows clusters from the leaves. Where those that meet would be wider than `limit`, the node becomes a junction. */
function cut(byNode: Map<number, RowGroup[]>, parents: Int32Array, { periods }: Day, limit: number): Cluster {
  const arriving = new Map<number, Cluster[]>();
  for (let node = parents.length - 1; ; node--) {
    const parts = arriving.get(node) ?? [];
    for (const group of byNode.get(node) ?? []) parts.push({ groups: [group], width: group.rows.length / periods });
    if (node && !parts.length) continue;
    const canJoin = parts.filter(({ below }) => below).length < 2 && widthOf(parts) <= limit;
    const cluster = canJoin ? joined(parts) : { groups: [], width: 0, below: { node, clusters: packed(parts) } };
    if (!node) return cluster;
    const siblings = arriving.get(parents[node]);
    if (siblings) siblings.push(cluster);
    else arriving.set(parents[node], [cluster]);
  }
}

const widthOf = (parts: Cluster[]): number => parts.reduce((total, { width }) => total + width, 0);

function joined(parts: Cluster[]): Cluster {
  if (parts.length === 1) return parts[0];
  const groups: RowGroup[] = [];
  for (const part of parts) for (const group of part.groups) groups.push(group);
  return { groups, width: widthOf(parts), below: parts.find(({ below }) => below)?.below };
}

function packed(parts: Cluster[]): Cluster[] {
  const packs: Cluster[][] = [];
  for (const part of parts.filter(({ below }) => !below).sort((a, b) => a.width - b.width)) {
    const last = packs.at(-1);
    if (last && widthOf(last) + part.width <= TWIG_WIDTH) last.push(part);
    else packs.push([part]);
  }
  return [...packs.map(joined), ...parts.filter(({ below }) => below)];
}

/**
 * About how many multiplications it takes to factor a cluster and all below it. With m its width and q the variables
 * of the junctions at its ends, a row costs m²/2 in the band, m·q/4 in the border, and q²/24 in the border's Schur
 * complement, or q²/2 if it is in the middle period. The junction below costs a multiple of its size cubed.
 */
function workOf({ width, below }: Cluster, day: Day, hasTop: boolean): number {
  const { periods, ports } = day;
  const ends = (hasTop ? ports : 0) + (below ? ports : 0);
  const own = width * (periods * (width ** 2 / 2 + (width * ends) / 4 + ends ** 2 / 24) + ends ** 2 / 2);
  if (!below) return own;
  const junction = (hasTop ? 7 / 3 : 5 / 6) * ports ** 3;
  return below.clusters.reduce((total, cluster) => total + workOf(cluster, day, true), own + junction);
}
