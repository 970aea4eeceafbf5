import type { PeriodSetPoints } from '../dispatch/schedule.ts';
import type { FlexibleLoad, Site } from '../site/schema.ts';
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

/**
 * What differs between two sets of set points: switching first, then active and reactive power, largest first.
 * A flexible load's Q only follows its P, so it is left out.
 */
export function changesBetween(
  before: PeriodSetPoints,
  after: PeriodSetPoints,
  timeMs: number,
  flexibleLoads: FlexibleLoad[],
): SetPointChange[] {
  const changes: SetPointChange[] = [{ timeMs, device: 'grid', quantity: 'tap', from: before.tap, to: after.tap }];
  for (const device of Object.keys({ ...before.devices, ...after.devices })) {
    const [from, to] = [before, after].map(({ devices }) => devices[device] ?? { kw: 0, kvar: 0 });
    const isLoad = flexibleLoads.some(({ id }) => id === device);
    for (const quantity of isLoad ? (['kw'] as const) : (['on', 'kw', 'kvar'] as const))
      changes.push({ timeMs, device, quantity, from: Number(from[quantity] ?? 1), to: Number(to[quantity] ?? 1) });
  }
  return changes
    .filter((change) => sizeOf(change) >= DIFFERENT_KW)
    .sort((a, b) => RANKS[a.quantity] - RANKS[b.quantity] || sizeOf(b) - sizeOf(a));
}

const followsWeather = ({ devices }: TimelinePeriod, device: string): boolean =>
  devices[device]?.kw >= (devices[device]?.availableKw ?? Infinity) - DIFFERENT_KW;

/** The first notable changes after an instant. A renewable unit that just follows the weather needs no new set point. */
export function nextChanges(site: Site, timeline: TimelinePeriod[], afterMs: number, limit: number): SetPointChange[] {
  const renewableIds = new Set(site.generators.filter(({ kind }) => kind !== 'dispatchable').map(({ id }) => id));
  const changes: SetPointChange[] = [];
  for (let t = 1; t < timeline.length && changes.length < limit; t++) {
    const [before, after] = [timeline[t - 1], timeline[t]];
    if (after.timeMs <= afterMs) continue;
    const isNotable = (change: SetPointChange): boolean => {
      const { device, quantity, from, to } = change;
      if (quantity === 'on' || quantity === 'tap') return true;
      const isWeather = renewableIds.has(device) && followsWeather(before, device) && followsWeather(after, device);
      if (quantity === 'kw' && isWeather) return false;
      return sizeOf(change) >= Math.max(NOTABLE_KW, NOTABLE_SHARE * Math.max(Math.abs(from), Math.abs(to)));
    };
    changes.push(...changesBetween(before, after, after.timeMs, site.flexibleLoads).filter(isNotable));
  }
  return changes.slice(0, limit);
}
