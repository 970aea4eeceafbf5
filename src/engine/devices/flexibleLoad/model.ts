import type { Horizon } from '../../dispatch/problem.ts';
import { loadColumnOf } from '../../network/topology.ts';
import type { Bus } from '../../site/schema.ts';
import type { Device } from '../kind.ts';
import { flexibleLoadQueries } from './queries.ts';
import type { FlexibleLoad } from './schema.ts';

export const drawnKwOf = (bus: Bus | undefined, { series }: Horizon, period: number): number =>
  bus?.loadKw ? bus.loadKw * series[loadColumnOf(bus)][period] : 0;

export const flexibleLoadModel = (load: FlexibleLoad): Device => ({
  id: load.id,
  bus: load.bus,
  type: 'flexible',
  hasKw: true,
  hasKvar: false,
  exported: ['kw'],
  reach: { kw: [0, load.maxKw], kvar: [0, 0] },
  sheddable: load,
  queries: (at, scale) => flexibleLoadQueries(load, at, scale),
  follow(order, { horizon, period }, bus) {
    const kw = Math.max(0, Math.min(order.kw, load.maxKw, drawnKwOf(bus, horizon, period)));
    return { kw, kvar: kw && (kw * bus.loadKvar) / bus.loadKw };
  },
});
