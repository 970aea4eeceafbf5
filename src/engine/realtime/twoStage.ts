import { clamp, roundTo, sum } from '../common/numbers.ts';
import { devicesOf, statesOf, withRole } from '../devices/index.ts';
import type { EndState, Problem } from '../dispatch/problem.ts';
import { setPointOf, type Period, type PeriodSetPoints } from '../dispatch/schedule.ts';
import type { Site } from '../site/schema.ts';
import type { Rebalancing } from './decision.ts';
import type { Orders } from './orders.ts';
import { Plant } from './plant.ts';
import { STEP_HOURS } from './scheme.ts';

/** Where the plan is after `count` of its quarter-hours, and what its units and consumers do next. */
export function rejoining(site: Site, quarters: Period[], count: number): EndState {
  const last = quarters[count - 1];
  const hoursLeftInPeriod = (quarters.lastIndexOf(last) - (count - 1)) * STEP_HOURS;
  const next = quarters.at(count);
  const laterKw = withRole(site, 'consumer').map(({ id }) => [
    id,
    quarters.slice(count).map((period) => setPointOf(period, id).kw),
  ]);
  const states = statesOf(devicesOf(site), ({ id, rejoin }) =>
    rejoin?.(last.devices[id], hoursLeftInPeriod, next && setPointOf(next, id)),
  );
  return { ...states, ...(laterKw.length && { laterKw: Object.fromEntries(laterKw) }) };
}

/**
 * The paper's equations 17 to 20. Renewables go to their new forecast, the flexible loads share the shortfall or
 * surplus by their sizes as far as they can, and the grid takes the rest.
 */
export function rebalance(problem: Problem, orders: Orders[]): { setPoints: PeriodSetPoints[]; figures: Rebalancing } {
  const { site, horizon } = problem;
  const plant = new Plant(problem);
  const loads = withRole(site, 'sheddable');
  const shedIn = (setPoints: PeriodSetPoints): number => sum(loads.map(({ id }) => setPointOf(setPoints, id).kw));
  const flexibleKw = sum(loads.map(({ maxKw }) => maxKw));
  const shortfallsKw: number[] = [];
  const rebalanced = orders.map((order, t): Orders => {
    const devices = { ...order.devices };
    let shortfallKw = 0;
    for (const unit of plant.renewables) {
      const planned = setPointOf(order, unit.id);
      if (planned.on === false) continue;
      devices[unit.id] = { ...planned, kw: unit.availableKw(horizon, t) };
      shortfallKw += planned.kw - devices[unit.id].kw;
    }
    const shedKw = clamp(shedIn(order) + shortfallKw, 0, flexibleKw);
    for (const { id, maxKw } of loads) devices[id] = { kw: shedKw && (shedKw * maxKw) / flexibleKw, kvar: 0 };
    shortfallsKw.push(shortfallKw);
    return { tap: order.tap, devices };
  });
  const setPoints = plant.follow(rebalanced);
  const mean = (values: number[]): number => roundTo(sum(values) / values.length, 1);
  const shortfallKw = mean(shortfallsKw);
  const flexibleLoadKw = mean(setPoints.map((points, t) => shedIn(points) - shedIn(orders[t])));
  return { setPoints, figures: { shortfallKw, flexibleLoadKw, gridKw: roundTo(shortfallKw - flexibleLoadKw, 1) } };
}
