import { clamp, roundTo, sum } from '../common/numbers.ts';
import { socChange } from '../dispatch/limits/battery.ts';
import type { EndState, Problem } from '../dispatch/problem.ts';
import type { Period, PeriodSetPoints } from '../dispatch/schedule.ts';
import { setPointOf } from '../dispatch/verify/feeder.ts';
import type { Site } from '../site/schema.ts';
import type { Rebalancing } from './decision.ts';
import type { Orders } from './orders.ts';
import { availableKwOf, Plant } from './plant.ts';
import { STEP_HOURS } from './scheme.ts';

/** Where the plan is after `count` of its quarter-hours, and what its units do next. */
export function rejoining(site: Site, quarters: Period[], count: number): EndState {
  const last = quarters[count - 1];
  const hoursLeftInPeriod = (quarters.lastIndexOf(last) - (count - 1)) * STEP_HOURS;
  const end: Required<EndState> = { soc: {}, units: {} };
  for (const battery of site.storage) {
    const point = last.devices[battery.id];
    if (point?.soc !== undefined) end.soc[battery.id] = point.soc - socChange(battery, point.kw, hoursLeftInPeriod);
  }
  for (const { id } of count < quarters.length ? site.generators : []) {
    const { kw, on = true } = setPointOf(quarters[count], id);
    end.units[id] = { on, kw };
  }
  return end;
}

/**
 * The paper's equations 17 to 20. Renewables go to their new forecast, the flexible loads share the shortfall or
 * surplus by their sizes as far as they can, and the grid takes the rest.
 */
export function rebalance(problem: Problem, orders: Orders[]): { setPoints: PeriodSetPoints[]; figures: Rebalancing } {
  const { site, horizon } = problem;
  const flexibleKw = sum(site.flexibleLoads.map(({ maxKw }) => maxKw));
  const shortfallsKw: number[] = [];
  const rebalanced = orders.map((order, t): Orders => {
    const devices = { ...order.devices };
    let shortfallKw = 0;
    for (const unit of site.generators) {
      const planned = setPointOf(order, unit.id);
      if (unit.kind === 'dispatchable' || planned.on === false) continue;
      devices[unit.id] = { ...planned, kw: availableKwOf(unit, horizon, t) };
      shortfallKw += planned.kw - devices[unit.id].kw;
    }
    const shedKw = clamp(shedIn(site, order) + shortfallKw, 0, flexibleKw);
    for (const { id, maxKw } of site.flexibleLoads)
      devices[id] = { kw: shedKw && (shedKw * maxKw) / flexibleKw, kvar: 0 };
    shortfallsKw.push(shortfallKw);
    return { tap: order.tap, devices };
  });
  const setPoints = new Plant(problem).follow(rebalanced);
  const mean = (values: number[]): number => roundTo(sum(values) / values.length, 1);
  const shortfallKw = mean(shortfallsKw);
  const flexibleLoadKw = mean(setPoints.map((points, t) => shedIn(site, points) - shedIn(site, orders[t])));
  return { setPoints, figures: { shortfallKw, flexibleLoadKw, gridKw: roundTo(shortfallKw - flexibleLoadKw, 1) } };
}

const shedIn = (site: Site, setPoints: PeriodSetPoints): number =>
  sum(site.flexibleLoads.map(({ id }) => setPointOf(setPoints, id).kw));
