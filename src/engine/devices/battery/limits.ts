import { InputError } from '../../common/inputError.ts';
import { clamp, roomOnDisc } from '../../common/numbers.ts';
import { literal, text } from '../../common/text.ts';
import type { Problem } from '../../dispatch/problem.ts';
import { DevicePins } from '../pins.ts';
import { finalSocOf, kwToReach, powerRangeOf, socAfter } from './model.ts';
import type { Battery } from './schema.ts';

const SLACK_SOC = 1e-9;

export interface BatteryLimits {
  socStart: number;
  minKw: number[];
  maxKw: number[];
  pinnedKvar: (number | undefined)[];
  /** Limits after each period, the final target included, widened to what it can reach from its start. */
  socMin: number[];
  socMax: number[];
  /** Where the final target may be missed: the price of each kWh short, and the least charge that is then allowed. */
  softEnd?: { perKwh: number; leastSoc: number };
}

export function batteryLimits(problem: Problem, battery: Battery): BatteryLimits {
  const { timesMs } = problem.horizon;
  const [minKw, maxKw] = powerRangeOf(battery);
  const limits: BatteryLimits = {
    socStart: problem.start?.soc?.[battery.id] ?? battery.socStart,
    minKw: timesMs.map(() => minKw),
    maxKw: timesMs.map(() => maxKw),
    pinnedKvar: timesMs.map(() => (battery.ratedKva ? undefined : 0)),
    socMin: timesMs.map(() => battery.socMin),
    socMax: timesMs.map(() => battery.socMax),
  };
  const pins = new DevicePins(problem, battery.id);
  if (!pins.isEmpty) timesMs.forEach((_, t) => applyPin(limits, battery, pins, t));
  fitToReach(problem, limits, battery, pins);
  return limits;
}

function applyPin(limits: BatteryLimits, battery: Battery, pins: DevicePins, t: number): void {
  const pin = pins.at(t);
  const { kw, kvar } = pin.out || pin.on === false ? { kw: 0, kvar: 0 } : pin;
  pins.requireWithin(t, kw, limits.minKw[t], limits.maxKw[t], 'kW');
  const roomKvar = roomOnDisc(battery.ratedKva ?? 0, kw ?? 0);
  pins.requireWithin(t, kvar, -roomKvar, roomKvar, 'kvar');
  if (kvar !== undefined && battery.ratedKva) {
    limits.pinnedKvar[t] = kvar;
    const roomKw = roomOnDisc(battery.ratedKva, kvar);
    limits.maxKw[t] = Math.min(limits.maxKw[t], roomKw);
    limits.minKw[t] = Math.max(limits.minKw[t], -roomKw);
  }
  if (kw !== undefined) limits.minKw[t] = limits.maxKw[t] = kw;
}

/** Follows the lowest and highest charge that the battery can have, so that the limits always leave it a path. */
function fitToReach(problem: Problem, limits: BatteryLimits, battery: Battery, pins: DevicePins): void {
  const { minKw, maxKw, socMin, socMax } = limits;
  const hours = problem.horizon.stepMinutes / 60;
  const isMeasured = problem.start?.soc?.[battery.id] !== undefined;
  let low = limits.socStart;
  let high = limits.socStart;
  for (let t = 0; t < minKw.length; t++) {
    if (minKw[t] === maxKw[t] && minKw[t] !== 0) {
      const leastKw = Math.min(0, kwToReach(battery, low, battery.socMax, hours));
      const mostKw = Math.max(0, kwToReach(battery, high, battery.socMin, hours));
      // A pin that was sound when it was set must not stop a re-plan once the measured charge has drifted.
      if (isMeasured) minKw[t] = maxKw[t] = clamp(minKw[t], leastKw, mostKw);
      else if (minKw[t] > mostKw + 1e-6)
        throw pins.error('unreachable', t, text('The battery would be empty by then.', '届时储能荷电状态已达下限。'));
      else if (minKw[t] < leastKw - 1e-6)
        throw pins.error('unreachable', t, text('The battery would be full by then.', '届时储能荷电状态已达上限。'));
    }
    low = socAfter(battery, low, maxKw[t], hours);
    high = socAfter(battery, high, minKw[t], hours);
    socMin[t] = Math.min(socMin[t], high);
    socMax[t] = Math.max(socMax[t], low);
    low = Math.max(low, socMin[t]);
    high = Math.min(high, socMax[t]);
  }

  const last = minKw.length - 1;
  const exactSoc = problem.end?.soc?.[battery.id];
  if (exactSoc !== undefined) {
    socMin[last] = socMax[last] = clamp(exactSoc, low, high);
    return;
  }
  const socEnd = finalSocOf(battery);
  const lastDischarge = minKw.findLastIndex((kw) => kw > 0);
  if (!isMeasured && lastDischarge >= 0 && high < socEnd - SLACK_SOC) {
    const cause = text(
      'The battery could not recharge to its end-of-day level afterwards.',
      '此后储能无法在日末前充回目标荷电状态。',
    );
    throw pins.error('unreachable', lastDischarge, cause);
  }
  // A level that nobody asked for is only approached.
  if (battery.socEnd !== undefined && !problem.start && pins.isEmpty && high < socEnd - SLACK_SOC)
    throw unreachableEnd(problem, battery, high);
  if (problem.shortfallPerKwh !== undefined)
    limits.softEnd = { perKwh: problem.shortfallPerKwh, leastSoc: socMin[last] };
  socMin[last] = Math.max(socMin[last], Math.min(socEnd, high));
}

function unreachableEnd({ site }: Problem, battery: Battery, highestSoc: number): InputError {
  const index = site.storage.indexOf(battery);
  const [key, name] = battery.maxChargeKw === undefined ? ['powerKw', '额定功率'] : ['maxChargeKw', '最大充电功率'];
  const most = Math.floor(1000 * highestSoc) / 1000;
  return new InputError({
    code: 'plan.socEndOutOfReach',
    place: literal(`storage[${index}].socEnd (${battery.id})`),
    path: ['storage', index, 'socEnd'],
    cause: text(
      `Charging at full power all day reaches only ${most}, not ${battery.socEnd}.`,
      `全天满功率充电也只能达到 ${most}，达不到 ${battery.socEnd}。`,
    ),
    cure: text(
      `Lower socEnd, or check ${key} and energyKwh.`,
      `请降低日末最低荷电状态（“socEnd”），或核对${name}（“${key}”）和容量（“energyKwh”）。`,
    ),
  });
}
