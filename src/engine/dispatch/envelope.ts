import { InputError } from '../common/inputError.ts';
import { sum } from '../common/numbers.ts';
import { literal, text } from '../common/text.ts';
import { DEVICE_LISTS, devicesOf, dispatchedIn } from '../devices/index.ts';
import type { Device, DeviceDispatch } from '../devices/kind.ts';
import { tapLimits, type TapLimits } from '../devices/tapChanger/limits.ts';
import type { DeviceList } from '../site/schema.ts';
import { exportEarningsOf } from './prices.ts';
import type { Problem } from './problem.ts';
import { setPointOf, type PeriodSetPoints } from './schedule.ts';

export type Dispatched = Device & DeviceDispatch;

/** The limits that the solvers work to, by list and as one list. The verifier never sees them. */
export type Envelope = Record<DeviceList | 'devices', Dispatched[]> & { tap: TapLimits };

/** Throws an InputError for a pin that the device cannot follow. */
export function envelopeOf(problem: Problem): Envelope {
  checkPinnedDevices(problem);
  const lists = Object.fromEntries(DEVICE_LISTS.map((list) => [list, dispatchedIn(problem, list)]));
  return { ...lists, devices: Object.values(lists).flat(), tap: tapLimits(problem) } as Envelope;
}

/** Adds a figure of each device to `start`, list by list. `index` is the device's place in `envelope.devices`. */
export function totalOver(
  envelope: Envelope,
  start: number,
  valueOf: (device: Dispatched, index: number) => number,
): number {
  let index = 0;
  return DEVICE_LISTS.reduce(
    (total, list) => total + sum(envelope[list].map((device) => valueOf(device, index++))),
    start,
  );
}

/** The price against which the solvers size their small prices and tolerances. It is 1 where everything is free. */
export const dearestPerKwhOf = (problem: Problem, { devices }: Envelope): number =>
  Math.max(
    ...problem.horizon.pricePerKwh.map(Math.abs),
    ...exportEarningsOf(problem),
    ...devices.map(({ scale }) => scale.perKwh),
  ) || 1;

function checkPinnedDevices({ site, pins }: Problem): void {
  const unknown = pins?.find((pin) => !devicesOf(site).some(({ id }) => id === pin.device));
  if (!unknown) return;
  throw new InputError({
    code: 'pin.unknownDevice',
    place: literal(unknown.device),
    cause: text('The site has no such device.', '站点中没有该设备。'),
    cure: text('Remove the pin, or name a device of this site.', '请删除该锁定项，或改为本站点的设备。'),
  });
}

/** Turns a solver's set points into those that are printed: whole watts, and within each device's own rules. */
export function roundSetPoints({ horizon }: Problem, { devices }: Envelope, raw: PeriodSetPoints[]): PeriodSetPoints[] {
  const rounded = horizon.timesMs.map((_, t): PeriodSetPoints => ({ tap: Math.round(raw[t].tap) + 0, devices: {} }));
  for (const { id, rounder } of devices) {
    const round = rounder();
    raw.forEach((period, t) => (rounded[t].devices[id] = round(setPointOf(period, id), t)));
  }
  return rounded;
}
