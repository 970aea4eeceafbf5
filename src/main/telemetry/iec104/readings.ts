import { findChannel, storedValue, type SiteChannel } from '../../../engine/measurements/channels.ts';
import type { Reading } from '../../../engine/measurements/measurement.ts';
import { CLOCK_TOLERANCE_MS } from '../../../engine/measurements/quality.ts';
import { CAUSE, type PointValue } from './asdu.ts';
import type { Point } from './pointList.ts';
import type { TagZone } from './timeTag.ts';

/** A station may send what it buffered in one burst, so only tags that stay behind for this long show a wrong clock. */
const BEHIND_FOR_MS = 30_000;
/** Under these causes a tag says when the value was measured. In an answer it may be that of the last change. */
const EVENTS: number[] = [CAUSE.periodic, CAUSE.spontaneous, CAUSE.remoteCommand, CAUSE.localCommand];

export interface TimedValue extends Pick<PointValue, 'raw' | 'flag'> {
  point: Point;
  timeMs: number;
}

/** Undefined for a point whose device has since left the site. */
export function readingOf(channels: SiteChannel[], { point, raw, flag, timeMs }: TimedValue): Reading | undefined {
  const channel = findChannel(channels, point.channel);
  if (!channel) return undefined;
  const { scale, offset, unit } = point;
  // Rounded, so that 30 times a scale of 0.1 is a whole tap position.
  const scaled = scale === 1 && offset === 0 ? raw : Number((raw * scale + offset).toPrecision(14));
  const value = flag === 'indeterminate' ? null : storedValue(channel, scaled, unit);
  return { quantity: channel.quantity, name: channel.name, timeMs, spanMs: 0, value, flag };
}

/** Gives each value of a link its time, from two clocks: the station's in a tag, and ours for a value with none. */
export class Stamper {
  /** The points whose tags are off by more than clocks that are kept in step can be. */
  readonly offClock = new Map<Point, number>();
  private readonly zone: TagZone;
  private readonly repeatMs: number;
  private readonly newest = new Map<Point, TimedValue & { tagMs?: number }>();
  private readonly behindSinceMs = new Map<Point, number>();
  private repeatsFromMs = -Infinity;

  /** A value that is only sent again is kept once in `repeatMs`. */
  constructor(zone: TagZone, repeatMs: number) {
    this.zone = zone;
    this.repeatMs = repeatMs;
  }

  /** Each point's next value is kept, even if it is as it was before `timeMs`. */
  renewAfter(timeMs: number): void {
    this.repeatsFromMs = timeMs;
  }

  rawOf(point: Point): number | undefined {
    return this.newest.get(point)?.raw;
  }

  /** Undefined for a repeat. */
  stamp(point: Point, { raw, flag, tag }: PointValue, cause: number, arrivedMs: number): TimedValue | undefined {
    const tagMs = tag && EVENTS.includes(cause) ? this.zone.instantOf(tag, arrivedMs) : undefined;
    if (tagMs !== undefined && this.isOff(point, tagMs - arrivedMs, arrivedMs))
      return { point, raw, flag, timeMs: tagMs };

    const known = this.newest.get(point);
    const last = known && known.timeMs <= arrivedMs + CLOCK_TOLERANCE_MS ? known : undefined;
    const isSame = last !== undefined && Object.is(last.raw, raw) && last.flag === flag;
    if (isSame && (tagMs === undefined ? this.isRecent(last, arrivedMs) : tagMs === last.tagMs)) return undefined;
    if (tagMs !== undefined && last?.tagMs !== undefined && tagMs < last.tagMs)
      return { point, raw, flag, timeMs: tagMs };
    // Whichever clock is ahead, a newer value must come after an older one, and none after its own arrival.
    const timeMs = Math.max(Math.min(tagMs ?? arrivedMs, arrivedMs), (last?.timeMs ?? 0) + 1);
    this.newest.set(point, { point, raw, flag, timeMs, tagMs: tagMs ?? last?.tagMs });
    return { point, raw, flag, timeMs };
  }

  private isRecent({ timeMs }: TimedValue, arrivedMs: number): boolean {
    return timeMs >= this.repeatsFromMs && arrivedMs - timeMs < this.repeatMs;
  }

  private isOff(point: Point, aheadMs: number, arrivedMs: number): boolean {
    if (Math.abs(aheadMs) <= CLOCK_TOLERANCE_MS) {
      this.offClock.delete(point);
      this.behindSinceMs.delete(point);
      return false;
    }
    const sinceMs = this.behindSinceMs.get(point) ?? arrivedMs;
    this.behindSinceMs.set(point, sinceMs);
    if (aheadMs > 0 || arrivedMs - sinceMs >= BEHIND_FOR_MS) this.offClock.set(point, aheadMs);
    return true;
  }
}
