import type { Horizon, StartState } from '../dispatch/problem.ts';
import type { Breach, Period } from '../dispatch/schedule.ts';
import { verify } from '../dispatch/verify/verify.ts';
import { conditionsAt } from '../realtime/conditions.ts';
import { ordersOf } from '../realtime/orders.ts';
import { stepPlant } from '../realtime/plant.ts';
import type { Site } from '../site/schema.ts';

/** What the feeder does when it follows `orders`, one for each period, under conditions that were not planned for. */
export function realise(
  site: Site,
  horizon: Horizon,
  orders: Period[],
  start: StartState = {},
): { periods: Period[]; breaches: Breach[] } {
  let state = start;
  const setPoints = orders.map((period, t) => {
    const hours = horizon.stepMinutes / 60;
    const step = stepPlant(site, state, ordersOf(site, period, 'rolling'), conditionsAt(horizon, t), hours);
    state = step.state;
    return step.setPoints;
  });
  return verify({ site, horizon, start }, setPoints);
}
