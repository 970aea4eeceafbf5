import { devicesOf } from '../devices/index.ts';
import type { Device } from '../devices/kind.ts';
import type { Period } from '../dispatch/schedule.ts';
import type { Site } from '../site/schema.ts';
import type { TimelinePeriod } from './timeline.ts';

export interface SetPointChange {
  timeMs: number;
  /** A device id, or `grid` for the tap. */
  device: string;
  quantity: 'kw' | 'kvar' | 'on' | 'tap';
  from: number;
  to: number;
}

/** Two set points closer than this count as the same. */
const DIFFERENT_KW = 1;

/** A coming move is worth an operator's attention from this size, and this share of the larger value. */
const NOTABLE_KW = 5;
const NOTABLE_SHARE = 0.1;

const RANKS = { on: 0, tap: 0, kw: 1, kvar: 2 };

const sizeOf = ({ from, to }: SetPointChange): number => Math.abs(to - from);

function followsWeather(period: Period, device: string): boolean {
  const point = period.devices[device];
  return point?.capKw === null || point?.kw >= (point?.availableKw ?? Infinity) - DIFFERENT_KW;
}

/** The quantities of a device that are set points. A load's Q follows its P, and uncurtailed P follows the weather. */
function quantitiesOf(device: Device | undefined, periods: Period[]): ('on' | 'kw' | 'kvar')[] {
  if (device?.sheddable) return ['kw'];
  return device?.renewable && periods.every((period) => followsWeather(period, device.id))
    ? ['on', 'kvar']
    : ['on', 'kw', 'kvar'];
}

/** The set points that differ between two periods: switching first, then active and reactive power, largest first. */
export function changesBetween(site: Site, before: Period, after: Period, timeMs: number): SetPointChange[] {
  const changes: SetPointChange[] = [{ timeMs, device: 'grid', quantity: 'tap', from: before.tap, to: after.tap }];
  const known = new Map(devicesOf(site).map((device) => [device.id, device]));
  for (const device of Object.keys({ ...before.devices, ...after.devices })) {
    const [from, to] = [before, after].map(({ devices }) => devices[device] ?? { kw: 0, kvar: 0 });
    for (const quantity of quantitiesOf(known.get(device), [before, after]))
      changes.push({ timeMs, device, quantity, from: Number(from[quantity] ?? 1), to: Number(to[quantity] ?? 1) });
  }
  return changes
    .filter((change) => sizeOf(change) >= DIFFERENT_KW)
    .sort((a, b) => RANKS[a.quantity] - RANKS[b.quantity] || sizeOf(b) - sizeOf(a));
}

export function isNotable(change: SetPointChange): boolean {
  const { quantity, from, to } = change;
  const leastKw = Math.max(NOTABLE_KW, NOTABLE_SHARE * Math.max(Math.abs(from), Math.abs(to)));
  return quantity === 'on' || quantity === 'tap' || sizeOf(change) >= leastKw;
}

/** The first notable changes after an instant. */
export function nextChanges(site: Site, timeline: TimelinePeriod[], afterMs: number, limit: number): SetPointChange[] {
  const changes: SetPointChange[] = [];
  for (let t = 1; t < timeline.length && changes.length < limit; t++) {
    const { timeMs } = timeline[t];
    if (timeMs > afterMs) changes.push(...changesBetween(site, timeline[t - 1], timeline[t], timeMs).filter(isNotable));
  }
  return changes.slice(0, limit);
}
