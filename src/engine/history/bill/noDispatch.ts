import { daySpanAt, quartersIn } from '../../common/time.ts';
import { devicesOf } from '../../devices/index.ts';
import type { Device } from '../../devices/kind.ts';
import type { Pin, Problem, StartState } from '../../dispatch/problem.ts';
import { TOLERANCE_KW, type PeriodSetPoints } from '../../dispatch/schedule.ts';
import { overMidnight } from '../../measurements/reckoning.ts';
import { holdOrders, holdOrdersAt } from '../../realtime/hold.ts';
import type { Orders } from '../../realtime/orders.ts';
import { Plant } from '../../realtime/plant.ts';
import { STEP_HOURS } from '../../realtime/scheme.ts';
import type { Site } from '../../site/schema.ts';

/** What is known of a quarter-hour besides its load and weather. */
export interface Circumstances {
  /** A device that these take out is out with no dispatch too. */
  pins?: Pin[];
  /** By id: what the renewable units that nothing held back were seen to give. */
  freeKw?: Record<string, number>;
  /** The export limit in the model's terms, where the meters show the model to be off. */
  maxExportKw?: number;
}

/** Each device's own default, but a renewable unit that the weather stopped starts again, and a consumer draws at once. */
function ordersAtRest(site: Site, devices: Device[], state: StartState, time: () => string): Orders {
  const units = { ...state.units };
  for (const { id, renewable } of devices) if (renewable) units[id] = { on: true };
  const { tap, devices: orders } = holdOrders(site, { ...state, units }, () => undefined);
  for (const { id, consumer } of devices) if (consumer) orders[id].kw = consumer.eagerKw(state, time(), STEP_HOURS);
  return { tap, devices: orders };
}

function followAtRest(problem: Problem, known: Circumstances[]): { setPoints: PeriodSetPoints[]; end: StartState } {
  const { site, horizon } = problem;
  const [plant, devices] = [new Plant(problem), devicesOf(site)];
  let state = problem.start ?? {};
  const setPoints = horizon.timesMs.map((timeMs, t) => {
    const { pins = [], freeKw = {}, maxExportKw } = known[t] ?? {};
    const withoutOut = (orders: Orders): Orders => (pins.length ? holdOrdersAt(site, orders, pins, timeMs) : orders);
    const orders = ordersAtRest(site, devices, state, () => plant.timeOf(t));
    for (const [id, kw] of Object.entries(freeKw))
      orders.devices[id] = { ...orders.devices[id], kw, isUncapped: false };
    const step = plant.step(t, state, withoutOut(orders), maxExportKw);
    state = step.state;
    // A unit may have given more than its column says that it could.
    for (const { id, availableKw } of plant.renewables) {
      const point = step.setPoints.devices[id];
      if (id in freeKw && point.kw >= availableKw(horizon, t) - TOLERANCE_KW) point.kw = freeKw[id];
    }
    return withoutOut(step.setPoints);
  });
  return { setPoints, end: state };
}

/**
 * Where a feeder with no dispatch stands as a day begins. Its stores and renewable units are as the real ones were. What
 * its devices carry over midnight comes from a day at rest, so no day's bill depends on where a range begins.
 */
function startAtRest({ site, horizon, start = {} }: Problem): StartState {
  const units: StartState['units'] = {};
  for (const { id, isSwitched, renewable } of devicesOf(site)) {
    const unit = renewable ? start.units?.[id] : { on: false };
    if (isSwitched && unit) units[id] = unit;
  }
  const timesMs = quartersIn(daySpanAt(horizon.timesMs[0] - 1, site.timeZone));
  const zeros = timesMs.map(() => 0);
  const series = Object.fromEntries(Object.keys(horizon.series).map((name) => [name, zeros]));
  const dayBefore = { site, start: { units }, horizon: { ...horizon, timesMs, series, pricePerKwh: zeros } };
  return { soc: start.soc, units, tallies: overMidnight(followAtRest(dayBefore, []).end).tallies };
}

/** A day's quarter-hours from midnight, with nothing optimised. The problem is the one that the set points belong to. */
export function withNoDispatch(
  real: Problem,
  known: Circumstances[] = [],
): { problem: Problem; setPoints: PeriodSetPoints[] } {
  const problem = { site: real.site, horizon: real.horizon, start: startAtRest(real) };
  return { problem, setPoints: followAtRest(problem, known).setPoints };
}
