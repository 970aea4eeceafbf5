import { clamp } from '../common/numbers.ts';
import { devicesOf, withRole } from '../devices/index.ts';
import { assess } from '../dispatch/assess.ts';
import { envelopeOf, roundSetPoints } from '../dispatch/envelope.ts';
import type { Problem, StartState } from '../dispatch/problem.ts';
import type { Schedule } from '../dispatch/schedule.ts';
import { completeOrders } from '../measurements/reckoning.ts';
import type { Site } from '../site/schema.ts';
import type { CappedPoint, Orders } from './orders.ts';
import { Plant } from './plant.ts';

/**
 * What needs no forecast and no approval: batteries idle, nothing shed, renewables uncapped, and the tap, the units and
 * the compensators where they are. `kvarOf` gives a compensator's present setting, where that is known.
 */
export function holdOrders(site: Site, state: StartState, kvarOf: (id: string) => number | undefined): Orders {
  const { tap, devices } = completeOrders(site, state, undefined);
  for (const { id, hasKw, isSwitched, neutralKvar = 0, stepKvar, reach, renewable } of devicesOf(site)) {
    const { on, kw } = devices[id];
    const presentKvar = hasKw ? neutralKvar : (kvarOf(id) ?? neutralKvar);
    const kvar = clamp(stepKvar ? Math.round(presentKvar / stepKvar) * stepKvar : presentKvar, ...reach.kvar) + 0;
    const isOff = isSwitched && !on;
    devices[id] = isOff ? { kw: 0, kvar: 0, on } : { kw: renewable?.maxKw ?? kw, kvar, ...(isSwitched && { on }) };
    if (renewable && !isOff) devices[id].isUncapped = true;
  }
  return { tap, devices };
}

/** A day under the same orders throughout, verified like any plan. Undefined if a device's own rules do not allow it. */
export function holdDay(given: {
  problem: Problem;
  orders: Orders;
}): { problem: Problem; schedule: Schedule } | undefined {
  const { site, horizon, held } = given.problem;
  const always = { fromMs: 0, toMs: Number.MAX_SAFE_INTEGER };
  // Pinned, so that an idle battery owes no end-of-day level.
  const idle = withRole(site, 'store').map(({ id }) => ({ device: id, ...always, kw: 0 }));
  const problem = { ...given.problem, held: { pins: [...idle, ...(held?.pins ?? [])], tapPins: held?.tapPins ?? [] } };
  const followed = new Plant(problem, horizon.stepMinutes / 60).follow(horizon.timesMs.map(() => given.orders));
  const { schedule, deviceFaults } = assess(problem, roundSetPoints(problem, envelopeOf(problem), followed));
  if (deviceFaults.length) return undefined;
  for (const { id } of withRole(site, 'renewable'))
    for (const { devices } of schedule.periods) (devices[id] as CappedPoint).capKw = null;
  return { problem, schedule: { ...schedule, solver: 'none', solveMs: 0 } };
}
