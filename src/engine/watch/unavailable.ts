import { clamp, roundTo } from '../common/numbers.ts';
import type { Device } from '../devices/kind.ts';
import type { Unavailable } from '../dispatch/problem.ts';
import { AXES, toleranceOf, type Axis } from './delivery.ts';
import type { Trouble, WatchMemory } from './memory.ts';
import { valueOf, type Moment } from './moment.ts';

/** A trial order is this many times what a device may be off by away from where it stands. */
const TRIAL_TOLERANCES = 2.5;

/** Adds a fixed injection at a bus. */
export type Inject = (bus: number, kw: number, kvar: number) => void;

/**
 * A device that is ordered to do just what it does can never show that it listens again. So it is ordered the least
 * step that a meter can tell, in a direction if it has room there. Its return then surprises the plan by that step only.
 */
function stepFrom(moment: Moment, device: Device, axis: Axis, from: number, direction: number): number {
  const { stepKvar, reach, neutralKvar = 0 } = device;
  const size = stepKvar ?? Math.ceil(TRIAL_TOLERANCES * toleranceOf(moment, device, axis, from));
  const start = stepKvar ? stepKvar * Math.round(from / stepKvar) : roundTo(from, 0);
  const [ahead, back] = (direction < 0 ? [-1, 1] : [1, -1]).map((sign) => clamp(start + sign * size, ...reach[axis]));
  const order = Math.abs(ahead - start) >= Math.abs(back - start) / 2 ? ahead : back;
  return axis === 'kvar' && Math.abs(order) < Math.abs(neutralKvar) ? neutralKvar : order;
}

/** A battery is tried towards the middle of its range, where it surely can go. */
function wakeUp(moment: Moment, device: Device, ordered?: Trouble['ordered']): Unavailable['trial'] {
  const { id, store, hasKw, hasKvar } = device;
  const soc = valueOf(moment, 'soc', id) ?? moment.state.soc?.[id];
  const direction = store ? (soc ?? store.socStart) - (store.socMin + store.socMax) / 2 : 1;
  return {
    ...(hasKw && { kw: stepFrom(moment, device, 'kw', 0, direction) }),
    ...(hasKvar && ordered && { kvar: stepFrom(moment, device, 'kvar', 0, ordered.kvar) }),
  };
}

function deafDevice(moment: Moment, device: Device, { given, ordered }: Trouble, inject: Inject): Unavailable {
  const { bus, hasKw, isSwitched, renewable, neutralKvar = 0 } = device;
  const steps = AXES.flatMap((axis) => {
    const from = given[axis];
    return from === undefined ? [] : [[axis, stepFrom(moment, device, axis, from, ordered[axis] - from)]];
  });
  const trial: Unavailable['trial'] = Object.fromEntries(steps);
  const { kw, kvar } = given;
  // Pinned, a battery gives that only while its charge lasts.
  if (kw !== undefined && !device.ratedKw) {
    if (kvar !== undefined) inject(bus, 0, kvar);
    return {
      cause: 'deaf',
      kw: roundTo(clamp(kw, ...device.reach.kw), 3),
      kvar: kvar === undefined ? undefined : 0,
      trial,
    };
  }
  if (!hasKw || (kw !== undefined && !renewable)) {
    inject(bus, kw ?? 0, kvar ?? 0);
    if (!isSwitched) return { cause: 'deaf', out: true, trial };
    return { cause: 'deaf', out: true, trial: ordered.kw > 0 ? { ...trial, on: true } : undefined };
  }
  // A renewable unit that ignores its cap gives what the weather offers.
  const freeKw = kw === undefined ? undefined : renewable?.maxKw;
  const heldKvar = freeKw === undefined ? neutralKvar : (renewable?.kvarAt(freeKw, 0) ?? 0);
  if (kvar !== undefined) inject(bus, 0, kvar - heldKvar);
  return { cause: 'deaf', kw: freeKw, kvar: kvar === undefined ? undefined : heldKvar, trial };
}

/** It is tried a step above its limit. */
function limitedDevice(moment: Moment, device: Device, givenKw: number): Unavailable {
  const stepKw = Math.ceil(TRIAL_TOLERANCES * toleranceOf(moment, device, 'kw', givenKw));
  const [mostDrawKw, trialKw] = [-givenKw, stepKw - givenKw].map((kw) => clamp(Math.round(kw), 0, -device.reach.kw[0]));
  return { cause: 'limited', mostDrawKw, trial: { kw: -trialKw } };
}

/** How a plan does without a device. What a deaf one goes on giving is pinned, or where its limits might refuse that pin, becomes a fixed injection at its bus. */
export function unavailableOf(
  moment: Moment,
  memory: WatchMemory,
  device: Device,
  inject: Inject,
): Unavailable | undefined {
  const { trouble, charge } = memory.devices[device.id] ?? {};
  if (trouble?.isLimited) return limitedDevice(moment, device, trouble.given.kw ?? 0);
  if (trouble?.kind === 'deaf') return deafDevice(moment, device, trouble, inject);
  // Starting a unit that has tripped is for an operator to decide.
  if (trouble)
    return {
      cause: 'tripped',
      out: true,
      trial: device.isSwitched ? undefined : wakeUp(moment, device, trouble.ordered),
    };
  const isBlind = charge?.frozenSinceMs !== undefined && valueOf(moment, 'kw', device.id) === undefined;
  return isBlind ? { cause: 'frozenSoc', out: true, trial: wakeUp(moment, device) } : undefined;
}
