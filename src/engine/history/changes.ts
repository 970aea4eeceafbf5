import type { PeriodSetPoints } from '../dispatch/schedule.ts';
import type { TimelinePeriod } from './timeline.ts';

export interface SetPointChange {
  timeMs: number;
  /** A device id, or `grid` for the tap. */
  device: string;
  quantity: 'kw' | 'kvar' | 'on' | 'tap';
  from: number;
  to: number;
}

/** A smaller move is not worth an operator's attention. */
const NOTICEABLE_KW = 1;

/** What differs between two sets of set points: switching first, then active and reactive power, largest first. */
export function changesBetween(before: PeriodSetPoints, after: PeriodSetPoints, timeMs: number): SetPointChange[] {
  const changes: SetPointChange[] = [];
  const note = (
    device: string,
    quantity: SetPointChange['quantity'],
    from: number,
    to: number,
    least: number,
  ): void => {
    if (Math.abs(to - from) >= least) changes.push({ timeMs, device, quantity, from, to });
  };
  note('grid', 'tap', before.tap, after.tap, 1);
  for (const device of Object.keys({ ...before.devices, ...after.devices })) {
    const [from, to] = [before, after].map(({ devices }) => devices[device] ?? { kw: 0, kvar: 0 });
    note(device, 'on', Number(from.on ?? true), Number(to.on ?? true), 1);
    note(device, 'kw', from.kw, to.kw, NOTICEABLE_KW);
    note(device, 'kvar', from.kvar, to.kvar, NOTICEABLE_KW);
  }
  const rank = { on: 0, tap: 0, kw: 1, kvar: 2 };
  return changes.sort(
    (a, b) => rank[a.quantity] - rank[b.quantity] || Math.abs(b.to - b.from) - Math.abs(a.to - a.from),
  );
}

const followsWeather = ({ devices }: TimelinePeriod, device: string): boolean =>
  devices[device]?.kw >= (devices[device]?.availableKw ?? Infinity) - NOTICEABLE_KW;

/** The first changes after an instant. A renewable unit that just follows the weather needs no new set point. */
export function nextChanges(
  timeline: TimelinePeriod[],
  afterMs: number,
  renewableIds: string[],
  limit: number,
): SetPointChange[] {
  const changes: SetPointChange[] = [];
  for (let t = 1; t < timeline.length && changes.length < limit; t++) {
    const pair = [timeline[t - 1], timeline[t]];
    if (timeline[t].timeMs <= afterMs) continue;
    const isWeather = ({ device, quantity }: SetPointChange): boolean =>
      quantity === 'kw' && renewableIds.includes(device) && pair.every((period) => followsWeather(period, device));
    changes.push(...changesBetween(pair[0], pair[1], pair[1].timeMs).filter((change) => !isWeather(change)));
  }
  return changes.slice(0, limit);
}
