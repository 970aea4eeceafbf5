import type { Schedule } from '../../../src/engine/dispatch/schedule.ts';
import { check, problemOf, type Day } from '../days.ts';
import { ipoptPlan, type IpoptPlan } from '../ipopt.ts';
import { modelFlow, modelTree } from '../shared.ts';
import { isDiscrete } from './draw.ts';

export const PROVED_GAP = 1e-3;
export const LEAST_PROVED_SHARE = 0.98;
/** As a share of turnover. */
export const MOST_BEHIND_IPOPT = 2e-4;

/** The better of the two proofs; Infinity with none. */
export const provedGapOf = ({ gap = Infinity, wasteFreeGap = Infinity }: Schedule): number =>
  Math.min(gap, wasteFreeGap);

/** By the checker's power flow, with every device idle. */
function hasPowerFlow(day: Day): boolean {
  const tree = modelTree(day.site.network);
  try {
    for (const load of problemOf(day).horizon.series.load) {
      const demand = tree.map(({ bus }) => ({ kw: bus.loadKw * load, kvar: bus.loadKvar * load, capacitorKvar: 0 }));
      modelFlow(tree, demand, day.site.grid.voltagePu);
    }
    return true;
  } catch {
    return false;
  }
}

export function checkerFaultsOf(day: Day, schedule: object): string[] {
  try {
    return check(day, schedule).faults;
  } catch (error) {
    return hasPowerFlow(day) ? [`${error}`] : [];
  }
}

/** The signs that the solver gave up. */
export function stallsOf(day: Day, schedule: Schedule): string[] {
  const stalls = (schedule.fallbacks ?? [])
    .filter(({ kind }) => kind === 'notConverged' || (kind === 'noPowerFlow' && hasPowerFlow(day)))
    .map(({ kind }) => `fell back (${kind})`);
  if (schedule.timedOut) stalls.push('timed out');
  if (schedule.status === 'violated') return stalls;
  if (schedule.lowerBound === undefined) stalls.push('has no bound');
  if (!schedule.marginalPrices) stalls.push('has no prices');
  return stalls;
}

/** With the tap at 0 and the banks and switched units off. Whatever holds so also holds on the day itself. */
function withoutSwitching(day: Day): Day {
  const { grid, generators, compensators } = day.site;
  const site = {
    ...day.site,
    grid: { ...grid, tapChanger: undefined },
    generators: generators.filter(({ commitment }) => !commitment),
    compensators: compensators.filter(({ kind }) => kind !== 'capacitor'),
  };
  return { ...day, site };
}

/** Ipopt and the checker let each of a bus's flexible loads shed all that the bus draws, and so more than it draws together. */
function shedsTooMuch(day: Day, { periods }: IpoptPlan): boolean {
  const { load } = problemOf(day).horizon.series;
  return [...Map.groupBy(day.site.flexibleLoads, ({ bus }) => bus)].some(([bus, loads]) => {
    const { loadKw } = day.site.network.buses.find(({ id }) => id === bus)!;
    return periods.some(
      ({ devices }, t) => loads.reduce((kw, { id }) => kw + devices[id].kw, 0) > Math.max(0, loadKw * load[t]) + 0.1,
    );
  });
}

export interface Comparison {
  /** How far the objective is above Ipopt's, as a share of turnover. Only where the two solve the same problem. */
  behind?: number;
  faults: string[];
}

/** Undefined where Ipopt has no schedule that passes the checker, or cannot say anything about the day. */
export async function compareWithIpopt(day: Day, schedule: Schedule): Promise<Comparison | undefined> {
  const isViolated = schedule.status === 'violated';
  if (isDiscrete(day.site) && !isViolated) return undefined;
  const asked = withoutSwitching(day);
  const peer = await ipoptPlan(asked);
  if (peer.status !== 'feasible' || checkerFaultsOf(asked, peer).length || shedsTooMuch(asked, peer)) return undefined;
  if (isViolated) return { faults: ['is violated, and Ipopt holds every limit'] };

  const { objective, lowerBound = -Infinity, turnover, wastePenalty } = schedule;
  const faults = [];
  if (lowerBound > peer.objective + 2e-5 * turnover + 0.01)
    faults.push(`has the bound ${lowerBound.toFixed(2)}, which Ipopt beats with ${peer.objective.toFixed(2)}`);
  if (wastePenalty) return { faults };
  const behind = (objective - peer.objective) / Math.max(turnover, 1);
  if (behind > MOST_BEHIND_IPOPT) faults.push(`has ${objective.toFixed(2)}, and Ipopt ${peer.objective.toFixed(2)}`);
  return { behind, faults };
}
