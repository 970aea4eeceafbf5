import { clamp, toWatts } from '../common/numbers.ts';
import { text } from '../common/text.ts';
import { daySpanAt, quartersIn } from '../common/time.ts';
import { devicesOf, withRole } from '../devices/index.ts';
import { isOut } from '../devices/ledger.ts';
import { assess } from '../dispatch/assess.ts';
import { envelopeOf, roundSetPoints } from '../dispatch/envelope.ts';
import { capPinnedRenewables } from '../dispatch/renewableCaps.ts';
import type { Horizon, Pin, Problem, StartState } from '../dispatch/problem.ts';
import type { Schedule } from '../dispatch/schedule.ts';
import { completeOrders } from '../measurements/reckoning.ts';
import { ALWAYS } from '../network/asFound.ts';
import type { Site } from '../site/schema.ts';
import type { Orders } from './orders.ts';
import { Plant } from './plant.ts';
import { STEP_MINUTES } from './scheme.ts';

/** With `tallies`, which are those at the start of the day, the consumers' orders go by the time of day. */
export type HoldOrders = Orders & Pick<StartState, 'tallies'>;

/**
 * What needs no forecast and no approval: batteries idle, nothing shed, renewables uncapped, and the tap, the units and
 * the compensators where they are. Consumers draw at a steady rate. `kvarOf` gives a compensator's present setting, where that is known.
 */
export function holdOrders(site: Site, state: StartState, kvarOf: (id: string) => number | undefined): HoldOrders {
  const { tap, devices } = completeOrders(site, state, undefined);
  for (const { id, hasKw, isSwitched, neutralKvar = 0, stepKvar, reach, renewable } of devicesOf(site)) {
    const { on, kw } = devices[id];
    const presentKvar = hasKw ? neutralKvar : (kvarOf(id) ?? neutralKvar);
    const kvar = clamp(stepKvar ? Math.round(presentKvar / stepKvar) * stepKvar : presentKvar, ...reach.kvar) + 0;
    const isOff = isSwitched && !on;
    devices[id] = isOff ? { kw: 0, kvar: 0, on } : { kw: renewable?.maxKw ?? kw, kvar, ...(isSwitched && { on }) };
    if (renewable && !isOff) devices[id].isUncapped = true;
  }
  return { tap, devices, ...(withRole(site, 'consumer').length && { tallies: state.tallies ?? {} }) };
}

/** By period: what each consumer draws when nothing is optimised. */
export function steadyOrders(problem: Problem): Orders['devices'][] {
  const orders = problem.horizon.timesMs.map((): Orders['devices'] => ({}));
  for (const { id, steadyKw } of withRole(problem.site, 'consumer'))
    steadyKw(problem).forEach((kw, t) => (orders[t][id] = { kw: toWatts(kw), kvar: 0 }));
  return orders;
}

/** The same for one quarter-hour, with no forecast. */
function steadyOrdersAt(site: Site, start: StartState, pins: Pin[], timeMs: number): Orders['devices'] {
  const timesMs = quartersIn(daySpanAt(timeMs, site.timeZone));
  const horizon: Horizon = { stepMinutes: STEP_MINUTES, timesMs, series: {}, pricePerKwh: [] };
  return steadyOrders({ site, horizon, start, pins: pins.filter(isOut) })[timesMs.findLastIndex((ms) => ms <= timeMs)];
}

/** A device that an operator has taken out stays out. No other pin applies to a hold. */
export function holdOrdersAt(site: Site, { tap, devices, tallies }: HoldOrders, pins: Pin[], timeMs: number): Orders {
  const out = devicesOf(site)
    .filter(({ id }) =>
      pins.some((pin) => pin.device === id && isOut(pin) && pin.fromMs <= timeMs && timeMs < pin.toMs),
    )
    .map(({ id, isSwitched }) => [id, { kw: 0, kvar: 0, ...(isSwitched && { on: false }) }]);
  const steady = tallies && steadyOrdersAt(site, { tallies }, pins, timeMs);
  return { tap, devices: { ...devices, ...steady, ...Object.fromEntries(out) } };
}

const HELD = text('Held, since nobody had approved a plan.', '计划无人批准，处于保持状态。');
const HOLD_REMEDY = text(
  'A hold is not optimised. Approve a plan or a correction in its place.',
  '保持状态未经优化。请批准计划或修正计划以取代它。',
);

/** A day under the same orders throughout, verified like any plan. Undefined if a device's own rules do not allow it. */
export function holdDay(given: {
  problem: Problem;
  orders: Orders;
}): { problem: Problem; schedule: Schedule } | undefined {
  const { site, horizon, held } = given.problem;
  // Pinned, so that an idle battery owes no end-of-day level.
  const idle = withRole(site, 'store').map(({ id }) => ({ device: id, ...ALWAYS, kw: 0 }));
  const pins = given.problem.pins?.filter(isOut) ?? [];
  const kept = { pins: [...idle, ...(held?.pins ?? [])], tapPins: held?.tapPins ?? [] };
  const problem = { ...given.problem, pins, tapPins: [], held: kept };
  const { tap, devices: standing } = given.orders;
  const orders = steadyOrders(problem).map((steady, t) =>
    holdOrdersAt(site, { tap, devices: { ...standing, ...steady } }, pins, horizon.timesMs[t]),
  );
  const followed = new Plant(problem, horizon.stepMinutes / 60).follow(orders);
  const setPoints = roundSetPoints(problem, envelopeOf(problem), followed);
  const { schedule, deviceFaults } = assess(problem, setPoints, { isQuick: true });
  if (deviceFaults.length) return undefined;
  schedule.periods.forEach(({ devices }, t) => {
    for (const [id, point] of Object.entries(devices)) {
      point.reason = HELD;
      if (orders[t].devices[id]?.isUncapped) point.capKw = null;
    }
  });
  capPinnedRenewables(problem, schedule.periods);
  for (const violation of schedule.violations ?? [])
    Object.assign(violation, { remedy: HOLD_REMEDY.en, remedyText: HOLD_REMEDY });
  return { problem, schedule: { ...schedule, solver: 'none', solveMs: 0 } };
}
