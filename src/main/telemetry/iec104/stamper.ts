import { CLOCK_TOLERANCE_MS } from '../../../engine/measurements/quality.ts';
import { CAUSE, type PointValue } from './asdu.ts';
import type { Point } from './pointList.ts';
import type { TimedValue } from './readings.ts';
import { StationClock } from './stationClock.ts';
import type { TagZone } from './timeTag.ts';

/** Under these causes a tag says when the value was measured. In an answer it may be that of the last change. */
const EVENTS: number[] = [CAUSE.periodic, CAUSE.spontaneous, CAUSE.remoteCommand, CAUSE.localCommand];
/** Many stations report a change at once with no tag, and within this time again with one. */
const ECHO_WITHIN_MS = 30_000;
const MOST_ECHOES = 8;

interface Known extends TimedValue {
  tagMs?: number;
  /** Untagged changes that have not come again with a tag. */
  unechoed: { raw: number; arrivedMs: number }[];
}

export interface Stamped extends TimedValue {
  /** `changed`: it is the present value, and another than before. `doubtful`: it is another, but its tag is not of now. */
  news?: 'changed' | 'doubtful';
}

/** Gives each value of a link its time, from two clocks: the station's in a tag, and ours for a value with none. */
export class Stamper {
  clock = new StationClock();
  private readonly zone: TagZone;
  private readonly repeatMs: number;
  private readonly newest = new Map<Point, Known>();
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

  /** For a new connection, after which the station may have been set right, and may send what it has buffered. */
  restart(timeMs: number): void {
    this.clock = new StationClock();
    this.renewAfter(timeMs);
  }

  /** Undefined for a repeat. */
  stamp(point: Point, { address, raw, flag, tag }: PointValue, cause: number, arrivedMs: number): Stamped | undefined {
    const known = this.newest.get(point);
    const last = known && known.timeMs <= arrivedMs + CLOCK_TOLERANCE_MS ? known : undefined;
    const isSame = last !== undefined && Object.is(last.raw, raw) && last.flag === flag;
    const unechoed = last?.unechoed.filter((one) => arrivedMs - one.arrivedMs < ECHO_WITHIN_MS) ?? [];
    const tagMs = tag && EVENTS.includes(cause) ? this.zone.instantOf(tag, arrivedMs) : undefined;

    if (tagMs === undefined) {
      if (isSame && last.timeMs >= this.repeatsFromMs && arrivedMs - last.timeMs < this.repeatMs) return undefined;
      if (cause === CAUSE.spontaneous && !tag) unechoed.push({ raw, arrivedMs });
    } else {
      const isPresent = this.clock.note(address, tagMs, arrivedMs);
      const echo = unechoed.findIndex((one) => one.raw === raw);
      if (last && echo >= 0) return void (last.unechoed = unechoed.toSpliced(echo, 1));
      if (isSame && tagMs === last.tagMs) return undefined;
      const isOff = Math.abs(tagMs - arrivedMs) > CLOCK_TOLERANCE_MS;
      const isOvertaken = last && (tagMs < (last.tagMs ?? -Infinity) || (tagMs <= last.timeMs && !isPresent));
      if (isOff || isOvertaken) return { point, raw, flag, timeMs: tagMs, news: isSame ? undefined : 'doubtful' };
    }

    // Whichever clock is ahead, a newer value must come after an older one, and none after its own arrival.
    const timeMs = Math.max(Math.min(tagMs ?? arrivedMs, arrivedMs), (last?.timeMs ?? 0) + 1);
    const value = { point, raw, flag, timeMs };
    this.newest.set(point, { ...value, tagMs: tagMs ?? last?.tagMs, unechoed: unechoed.slice(-MOST_ECHOES) });
    return { ...value, news: last && !isSame ? 'changed' : undefined };
  }
}
