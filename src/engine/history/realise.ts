import type { Horizon, StartState } from '../dispatch/problem.ts';
import type { Breach, Period } from '../dispatch/schedule.ts';
import { verify } from '../dispatch/verify/verify.ts';
import { ordersOf } from '../realtime/orders.ts';
import { Plant } from '../realtime/plant.ts';
import type { Site } from '../site/schema.ts';

/** What the feeder does when it follows `orders`, one for each period, under conditions that were not planned for. */
export function realise(
  site: Site,
  horizon: Horizon,
  orders: Period[],
  start: StartState = {},
): { periods: Period[]; breaches: Breach[] } {
  const problem = { site, horizon, start };
  const plant = new Plant(problem, horizon.stepMinutes / 60);
  return verify(problem, plant.follow(orders.map((period) => ordersOf(site, period, 'rolling'))));
}
