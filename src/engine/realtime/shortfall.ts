import { sum } from '../common/numbers.ts';
import { withRole } from '../devices/index.ts';
import { exportEarningsOf } from '../dispatch/prices.ts';
import type { Problem } from '../dispatch/problem.ts';
import { TOLERANCE_PU, type Period } from '../dispatch/schedule.ts';

export interface Shortfall {
  /** What the stores lack of their final levels at the end of the day. */
  shortfallKwh: number;
  /** What it would cost to charge that at the day's highest price, so that ending short is never a saving. */
  shortfallCost: number;
}

export interface Unserved {
  /** What the consumers do not get in time. A window over midnight counts each kWh on the day that it is lost. */
  unservedKwh: number;
  /** That energy at the day's highest price, so that leaving a load short is never a saving. */
  unservedCost: number;
}

const highestPerKwhOf = (problem: Problem): number =>
  Math.max(0, ...problem.horizon.pricePerKwh, ...exportEarningsOf(problem));

/** Undefined for a site with no consumer. */
export function unservedOf(problem: Problem, periods: Period[]): Unserved | undefined {
  const consumers = withRole(problem.site, 'consumer');
  if (!consumers.length) return undefined;
  const all = consumers.flatMap(({ shortfalls }) => shortfalls(problem, periods));
  const unservedKwh = sum(all.map(({ shortKwh, earlierKwh }) => shortKwh - earlierKwh));
  return { unservedKwh, unservedCost: unservedKwh * highestPerKwhOf(problem) };
}

export function shortfallOf(problem: Problem, periods: Period[]): Shortfall {
  const { site } = problem;
  const { devices } = periods[periods.length - 1];
  const highestPerKwh = highestPerKwhOf(problem);
  const stores = withRole(site, 'store').map(({ id, energyKwh, socEnd, chargeEfficiency }) => {
    const shortSoc = socEnd - (devices[id].soc ?? socEnd);
    const kwh = shortSoc > TOLERANCE_PU ? shortSoc * energyKwh : 0;
    return { kwh, cost: (kwh * highestPerKwh) / chargeEfficiency };
  });
  return { shortfallKwh: sum(stores.map(({ kwh }) => kwh)), shortfallCost: sum(stores.map(({ cost }) => cost)) };
}
