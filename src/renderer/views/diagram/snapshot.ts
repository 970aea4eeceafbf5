import { withoutEchoes } from '../../../engine/common/echoes.ts';
import type { Breach, Period } from '../../../engine/dispatch/schedule.ts';
import type { Estimate } from '../../../engine/estimation/estimate.ts';
import type { Site } from '../../../engine/site/schema.ts';
import type { PresentState } from '../../../main/service/live/presentState.ts';
import { branchName, type Node } from './layout.ts';

export interface Flow {
  /** Positive away from the source, at the end that is farther from it. */
  kw: number;
  kvar: number;
  lossKw: number;
  /** Of the rating, where the branch has one. */
  loading?: number;
  isOverloaded: boolean;
  sigmaKva?: number;
}

export interface BusState {
  /** NaN with no supply, and where there is no power flow. */
  voltagePu: number;
  sigmaPu?: number;
  isUnfed: boolean;
  /** The limit that it is beyond. */
  outside?: Breach['side'];
  /** Its meter's own reading, where that is what is outside. */
  readPu?: number;
}

export type GridBreach = Pick<Breach, 'kind' | 'side'>;

/** The feeder at one moment, read by bus: as estimated, as planned, or with no values at all. */
export interface Snapshot {
  basis: 'estimated' | 'planned' | 'none';
  site: Site;
  period?: Period;
  bus: (node: Node) => BusState;
  /** On the branch that feeds a bus. */
  flow: (node: Node) => Flow | undefined;
  /** Of the import, the export and the reserve. */
  gridBreaches: GridBreach[];
  /** How many meters in doubt read outside a limit. Their buses are not marked for that. */
  doubtedOutside?: number;
  /** The buses with the lowest and the highest voltage, where the service has named them. */
  extremes?: PresentState['voltages'];
  gridSigmaKw?: number;
}

export const gridBreachesIn = (breaches: Breach[]): GridBreach[] =>
  withoutEchoes(breaches).filter(({ kind }) => kind === 'tieLine' || kind === 'reserve');

export const bareSnapshot = (site: Site): Snapshot => ({
  basis: 'none',
  site,
  bus: () => ({ voltagePu: NaN, isUnfed: false }),
  flow: () => undefined,
  gridBreaches: [],
});

/** What the switches have cut off has no values, whatever was planned for it. */
export function withUnfed(snapshot: Snapshot, unfedBuses: number[]): Snapshot {
  const unfed = new Set(unfedBuses);
  return {
    ...snapshot,
    bus: (node) => (unfed.has(node.bus.id) ? { voltagePu: NaN, isUnfed: true } : snapshot.bus(node)),
    flow: (node) => (unfed.has(node.bus.id) ? undefined : snapshot.flow(node)),
  };
}

/** Which limits are broken is the service's finding, and is not judged again here. */
export function estimatedSnapshot(site: Site, now: PresentState, estimate: Estimate): Snapshot {
  const { period, breaches, voltages } = now;
  const [minPu, maxPu] = site.voltageLimitsPu;
  const buses = new Map(estimate.buses.map((bus) => [bus.id, bus]));
  const branches = new Map(estimate.branches.map((branch) => [branch.index, branch]));
  const sure = breaches.filter(({ meter = 'sound' }) => meter === 'sound');
  const broken = new Map(sure.map((one) => [one.where, one]));
  return {
    basis: 'estimated',
    site,
    period,
    bus({ bus: { id } }) {
      const { voltagePu, sigmaPu } = (!estimate.isCollapsed && buses.get(id)) || {};
      const { side, amount = 0, meter } = broken.get(id) ?? {};
      const readPu = meter && (side === 'min' ? minPu - amount : maxPu + amount);
      return { voltagePu: voltagePu || NaN, sigmaPu, isUnfed: false, outside: side, readPu };
    },
    flow(node) {
      const { bus, feed } = node;
      const branch = feed && branches.get(feed.index);
      if (!branch || estimate.isCollapsed) return undefined;
      const { to, kw, kvar, toKw, toKvar, kva, sigmaKva } = branch;
      return {
        ...(to === bus.id ? { kw: -toKw, kvar: -toKvar } : { kw: -kw, kvar: -kvar }),
        lossKw: kw + toKw,
        loading: feed.branch.maxKva && kva / feed.branch.maxKva,
        isOverloaded: broken.has(branchName(node)),
        sigmaKva,
      };
    },
    gridBreaches: gridBreachesIn(breaches),
    doubtedOutside: breaches.length - sure.length,
    extremes: voltages,
    gridSigmaKw: estimate.gridSigmaKw,
  };
}

/** The distance to the nearer limit, negative beyond it. Infinite where there is no voltage, and at a source that holds. */
export function marginPu(snapshot: Snapshot, node: Node): number {
  const [minPu, maxPu] = snapshot.site.voltageLimitsPu;
  const { voltagePu, outside, readPu } = snapshot.bus(node);
  const pu = readPu ?? voltagePu;
  return (node.feed || outside) && !Number.isNaN(pu) ? Math.min(pu - minPu, maxPu - pu) : Infinity;
}

/** Its meter reads outside a limit, and its estimate is inside. */
export function isOnlyReadOutside(snapshot: Snapshot, node: Node): boolean {
  const [minPu, maxPu] = snapshot.site.voltageLimitsPu;
  const { voltagePu, readPu } = snapshot.bus(node);
  return readPu !== undefined && voltagePu >= minPu && voltagePu <= maxPu;
}

/** The item with the least score; NaN scores are passed over. */
export function leastBy<T>(items: readonly T[], scoreOf: (item: T) => number): T | undefined {
  let [best, least]: [T | undefined, number] = [undefined, Infinity];
  for (const item of items) {
    const score = scoreOf(item);
    if (score < least) [best, least] = [item, score];
  }
  return best;
}

/** The one with no supply, or else nearest to a limit. */
export const worstOf = (snapshot: Snapshot, nodes: Node[]): Node =>
  leastBy(nodes, (node) => (snapshot.bus(node).isUnfed ? -Infinity : marginPu(snapshot, node))) ?? nodes[0];
