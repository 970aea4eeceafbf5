import type { PeriodSetPoints } from '../dispatch/schedule.ts';
import type { Horizon } from '../dispatch/problem.ts';
import { RadialFlow } from '../network/radialFlow.ts';
import { treeOf } from '../network/tree.ts';
import { loadColumnOf } from '../site/devices.ts';
import type { Site } from '../site/schema.ts';

/** One period's value of each profile column, per unit. */
export type Conditions = Record<string, number>;

export const conditionsAt = ({ series }: Pick<Horizon, 'series'>, period: number): Conditions =>
  Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values[period]]));

const flows = new WeakMap<Site, RadialFlow>();

export function flowOf(site: Site): RadialFlow {
  const flow = flows.get(site) ?? new RadialFlow(treeOf(site.network, site.grid.voltagePu));
  flows.set(site, flow);
  return flow;
}

/** The AC power flow at these set points, good until the next call; undefined if the voltage collapses. */
export function solveFeeder(site: Site, { tap, devices }: PeriodSetPoints, now: Conditions): RadialFlow | undefined {
  const flow = flowOf(site);
  const { buses, nodeOf } = flow.tree;
  buses.forEach((bus, node) => {
    const level = now[loadColumnOf(bus)] ?? 0;
    flow.demandKw[node] = bus.loadKw * level - (bus.generationKw ?? 0);
    flow.demandKvar[node] = bus.loadKvar * level - (bus.generationKvar ?? 0);
  });
  flow.capacitorKvar.fill(0);
  for (const list of [site.generators, site.storage, site.flexibleLoads, site.compensators])
    for (const device of list) {
      const node = nodeOf.get(device.bus) ?? 0;
      const { kw, kvar } = devices[device.id];
      flow.demandKw[node] -= kw;
      if ('kind' in device && device.kind === 'capacitor') flow.capacitorKvar[node] += kvar;
      else flow.demandKvar[node] -= kvar;
    }
  return flow.solve(site.grid.voltagePu + tap * (site.grid.tapChanger?.stepPu ?? 0)) ? flow : undefined;
}
