import { HOUR_MS, isoTime, QUARTER_HOUR_MS } from '../common/time.ts';
import { devicesOf } from '../devices/index.ts';
import type { Meter } from '../devices/kind.ts';
import type { StartState } from '../dispatch/problem.ts';
import { setPointOf, type PeriodSetPoints } from '../dispatch/schedule.ts';
import type { Orders } from '../realtime/orders.ts';
import { stateAfter, stepPlant, type Conditions } from '../realtime/plant.ts';
import { STEP_HOURS } from '../realtime/scheme.ts';
import type { Site } from '../site/schema.ts';
import { channelKey, endOf, type Measurement } from './measurement.ts';

/** A stretch of one day, and all that is known of it. Plain JSON. */
interface Stretch {
  site: Site;
  startMs: number;
  start: StartState;
  /** With no orders where no schedule was active. */
  quarters: { orders?: Orders; conditions: Conditions }[];
  /** Oldest first. */
  measurements: Measurement[];
}

/**
 * The state at the end of a stretch. The plant of a replay carries it from one quarter-hour to the next, and each
 * good measurement replaces what the plant supposed. So what is not measured is taken to have followed its orders.
 */
export function reckonState({ site, startMs, start, quarters, measurements }: Stretch): StartState {
  const latest = quarters.map(() => new Map<string, { value: number; endMs: number }>());
  for (const measurement of measurements) {
    const { quality, value, timeMs } = measurement;
    const endMs = endOf(measurement);
    const quarter = Math.floor((Math.max(timeMs, endMs - 1) - startMs) / QUARTER_HOUR_MS);
    if (quality === 'good' && value !== null) latest[quarter]?.set(channelKey(measurement), { value, endMs });
  }
  return quarters.reduce((before: StartState, { orders, conditions }, quarter) => {
    const endMs = startMs + (quarter + 1) * QUARTER_HOUR_MS;
    const meterOf =
      (name: string): Meter =>
      (quantity) => {
        const reading = latest[quarter].get(channelKey({ quantity, name }));
        return reading && { value: reading.value, ageHours: (endMs - reading.endMs) / HOUR_MS };
      };
    const { setPoints } = stepPlant(site, before, completeOrders(site, before, orders), conditions);
    const time = (): string => isoTime(endMs - QUARTER_HOUR_MS, site.timeZone);
    const tap = latest[quarter].get(channelKey({ quantity: 'tap', name: '' }))?.value ?? setPoints.tap;
    return stateAfter(devicesOf(site), before, { ...setPoints, tap }, STEP_HOURS, meterOf, time);
  }, start);
}

/** A new day keeps everything but its counts. */
export function overMidnight(state: StartState): StartState {
  const tallies = Object.entries(state.tallies ?? {}).map(([id, { carried }]) => [id, { carried }] as const);
  return { ...state, tapMovesUsed: 0, ...(state.tallies && { tallies: Object.fromEntries(tallies) }) };
}

/** A device that no schedule tells what to do takes what the weather gives, or stays as it is. */
export function completeOrders(site: Site, state: StartState, given: Orders | undefined): Orders {
  const devices: Orders['devices'] = {};
  for (const { id, defaultOrder } of devicesOf(site)) devices[id] = defaultOrder?.(state) ?? { kw: 0, kvar: 0 };
  return { tap: given?.tap ?? state.tap ?? 0, devices: { ...devices, ...given?.devices } };
}

/**
 * A plan that replaces a running quarter-hour cannot undo the switching that was done at its start. `running` is what the
 * feeder does now, and `state` where it stood when the quarter-hour began.
 */
export function withSwitchingDone(site: Site, state: StartState, running: PeriodSetPoints): StartState {
  const units = { ...state.units };
  for (const { id, isSwitched, defaultOrder } of devicesOf(site)) {
    const { on, kw } = setPointOf(running, id);
    if (isSwitched && on !== undefined && on !== defaultOrder?.(state).on) units[id] = { on, kw, heldHours: 0 };
  }
  const banks = devicesOf(site).filter(({ stepKvar }) => stepKvar);
  const { tallies } = stateAfter(banks, state, running, 0);
  const tapMovesUsed = (state.tapMovesUsed ?? 0) + Math.abs(running.tap - (state.tap ?? 0));
  return {
    ...state,
    units,
    tap: running.tap,
    tapMovesUsed,
    ...(tallies && { tallies: { ...state.tallies, ...tallies } }),
  };
}
