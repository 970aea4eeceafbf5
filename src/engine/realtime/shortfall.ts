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

export function shortfallOf(problem: Problem, periods: Period[]): Shortfall {
  const { site, horizon } = problem;
  const { devices } = periods[periods.length - 1];
  const highestPerKwh = Math.max(0, ...horizon.pricePerKwh, ...exportEarningsOf(problem));
  const stores = withRole(site, 'store').map(({ id, energyKwh, socEnd, chargeEfficiency }) => {
    const shortSoc = socEnd - (devices[id].soc ?? socEnd);
    const kwh = shortSoc > TOLERANCE_PU ? shortSoc * energyKwh : 0;
    return { kwh, cost: (kwh * highestPerKwh) / chargeEfficiency };
  });
  return { shortfallKwh: sum(stores.map(({ kwh }) => kwh)), shortfallCost: sum(stores.map(({ cost }) => cost)) };
}
