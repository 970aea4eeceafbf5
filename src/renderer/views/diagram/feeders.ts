import { t } from '../../locales/diagram.ts';
import { branchName, type Layout, type Node } from './layout.ts';

/** Buses that are shown together. */
export interface Group {
  kind: 'busbars' | 'feeder' | 'lateral' | 'shortFeeders';
  /** The first bus of each feeder or lateral in it. */
  heads: Node[];
  /** Depth first. */
  nodes: Node[];
}

/** A link of less than this is a switch or a length of busbar. */
const LINK_OHM = 0.01;
/** Beyond this many feeders, those with less than this share of the buses are put together. */
const MOST_FEEDERS = 12;
const SHORT_SHARE = 0.025;
/** A feeder with more than this share of the buses has its larger laterals told apart. */
const MAIN_SHARE = 0.7;
const LATERAL_SHARE = 0.04;
const LEAST_LATERAL = 3;

/** It leads to a fork, and lies behind a transformer or has no load and hangs on a lone branch or a switch. */
function isBusbar(first: Node): boolean {
  for (let node = first; node?.feed; node = node.children[0]) {
    const { bus, feed, children } = node;
    const isLink = feed.parent.children.length === 1 || Math.hypot(feed.branch.rOhm, feed.branch.xOhm) < LINK_OHM;
    if (bus.kv === feed.parent.bus.kv && (bus.loadKw || !isLink)) return false;
    if (children.length > 1) return true;
  }
  return false;
}

/** Every bus but the sources, by the branch that leaves a source or its busbar. */
export function groupsOf({ nodes }: Layout): Group[] {
  const busbars = new Set<Node>();
  for (const node of nodes) if (!node.feed || (busbars.has(node.feed.parent) && isBusbar(node))) busbars.add(node);
  const heads = new Set(nodes.filter((node) => !busbars.has(node) && node.feed && busbars.has(node.feed.parent)));
  const isShort = (head: Node): boolean => heads.size > MOST_FEEDERS && head.size < SHORT_SHARE * nodes.length;
  const leastLateral = Math.max(LEAST_LATERAL, LATERAL_SHARE * nodes.length);

  const groups: Group[] = [];
  const pools = new Map<Node | undefined, Group>();
  const groupAt = new Map<Node | undefined, Group>();
  const start = (kind: Group['kind']): Group => groups[groups.push({ kind, heads: [], nodes: [] }) - 1];
  const pooled = (kind: Group['kind'], key?: Node): Group => {
    const pool = pools.get(key) ?? start(kind);
    pools.set(key, pool);
    return pool;
  };
  let isMain = false;
  for (const node of nodes) {
    if (!node.feed) continue;
    const { parent } = node.feed;
    if (heads.has(node)) isMain = node.size > MAIN_SHARE * nodes.length;
    let own: Group | undefined;
    if (busbars.has(node)) own = pooled('busbars');
    else if (heads.has(node)) own = isShort(node) ? pooled('shortFeeders', parent) : start('feeder');
    else if (isMain && node !== parent.children[0] && node.size >= leastLateral) own = start('lateral');
    own?.heads.push(node);
    const group = own ?? (groupAt.get(parent) as Group);
    group.nodes.push(node);
    groupAt.set(node, group);
  }
  return groups;
}

export function nameOfGroup({ kind, heads }: Group): string {
  const [{ feed }] = heads;
  if (kind === 'busbars') return t('busbars');
  if (heads.length > 1) return t('shortFeeders', { count: heads.length, id: String(feed?.parent.bus.id) });
  return t(kind === 'lateral' ? 'lateralName' : 'feederName', { name: feed?.branch.name ?? branchName(heads[0]) });
}
