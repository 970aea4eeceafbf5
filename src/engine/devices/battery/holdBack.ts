import { clamp } from '../../common/numbers.ts';
import type { DeviceChoice } from '../kind.ts';
import type { BatteryLimits } from './limits.ts';
import { kwToReach, socAfter } from './model.ts';
import type { Battery } from './schema.ts';

const IDLE_KW = 0.05;
const SLACK_SOC = 1e-9;

type Range = NonNullable<DeviceChoice['heldKw']>;

interface Subject {
  battery: Battery;
  limits: BatteryLimits;
  hours: number;
}

/** See `DeviceDispatch.holdBack`. */
export function holdBack(
  subject: Subject,
  choice: DeviceChoice,
  kwAt: (t: number) => number,
  reliefKw: (t: number) => number,
): boolean {
  const { limits } = subject;
  const { minKw, maxKw } = choice.heldKw ?? limits;
  for (const leastChargeKw of new Set([0, trickleKwOf(subject)])) {
    const held = { minKw: [...minKw], maxKw: [...maxKw] };
    let wasHarmful = false;
    for (let t = 0; t < minKw.length; t++) {
      const [kw, relief] = [kwAt(t), reliefKw(t)];
      if (!relief || limits.minKw[t] === limits.maxKw[t]) continue;
      if (relief > 0) held.minKw[t] = Math.max(minKw[t], Math.min(kw + relief, 0 - leastChargeKw));
      else held.maxKw[t] = clamp(kw + relief, 0, maxKw[t]);
      wasHarmful ||= Math.min(relief > 0 ? -kw - leastChargeKw : kw, Math.abs(relief)) > IDLE_KW;
    }
    if (!hasPath(subject, held)) continue;
    choice.heldKw = held;
    choice.imposed.clear();
    return wasHarmful;
  }
  return false;
}

/** The charge that makes up for self-discharge at its lowest level. */
const trickleKwOf = ({ battery, hours }: Subject): number =>
  0 - kwToReach(battery, battery.socMin, battery.socMin, hours);

/** Whether self-discharge lets it go without charging in period t, on top of all that is already asked of it. */
export function canSkipCharge(
  subject: Subject,
  { imposed, heldKw = subject.limits }: DeviceChoice,
  t: number,
): boolean {
  if (!subject.battery.selfDischargePerHour) return true;
  const isCharging = (period: number): boolean | undefined => (period === t ? false : imposed.get(period));
  return hasPath(subject, {
    minKw: heldKw.minKw.map((kw, period) => (isCharging(period) === false ? Math.max(kw, 0) : kw)),
    maxKw: heldKw.maxKw.map((kw, period) => (isCharging(period) ? Math.min(kw, 0) : kw)),
  });
}

function hasPath({ battery, limits, hours }: Subject, { minKw, maxKw }: Range): boolean {
  let [low, high] = [limits.socStart, limits.socStart];
  return minKw.every((_, t) => {
    const leastSoc = (t === minKw.length - 1 ? limits.softEnd?.leastSoc : undefined) ?? limits.socMin[t];
    low = Math.max(leastSoc, socAfter(battery, low, maxKw[t], hours));
    high = Math.min(limits.socMax[t], socAfter(battery, high, minKw[t], hours));
    return low <= high + SLACK_SOC;
  });
}
