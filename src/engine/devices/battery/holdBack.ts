import { clamp } from '../../common/numbers.ts';
import type { DeviceChoice } from '../kind.ts';
import type { BatteryLimits } from './limits.ts';
import { socChange } from './model.ts';
import type { Battery } from './schema.ts';

const IDLE_KW = 0.05;
const SLACK_SOC = 1e-9;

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
  const held = { minKw: [...minKw], maxKw: [...maxKw] };
  let wasHarmful = false;
  for (let t = 0; t < minKw.length; t++) {
    const [kw, relief] = [kwAt(t), reliefKw(t)];
    if (!relief || limits.minKw[t] === limits.maxKw[t]) continue;
    if (relief > 0) held.minKw[t] = clamp(kw + relief, minKw[t], 0);
    else held.maxKw[t] = clamp(kw + relief, 0, maxKw[t]);
    wasHarmful ||= Math.min(-kw * Math.sign(relief), Math.abs(relief)) > IDLE_KW;
  }
  if (!hasPath(subject, held)) return false;
  choice.heldKw = held;
  choice.imposed.clear();
  return wasHarmful;
}

function hasPath({ battery, limits, hours }: Subject, { minKw, maxKw }: NonNullable<DeviceChoice['heldKw']>): boolean {
  let [low, high] = [limits.socStart, limits.socStart];
  return minKw.every((_, t) => {
    const leastSoc = (t === minKw.length - 1 ? limits.softEnd?.leastSoc : undefined) ?? limits.socMin[t];
    low = Math.max(leastSoc, low + socChange(battery, maxKw[t], hours));
    high = Math.min(limits.socMax[t], high + socChange(battery, minKw[t], hours));
    return low <= high + SLACK_SOC;
  });
}
