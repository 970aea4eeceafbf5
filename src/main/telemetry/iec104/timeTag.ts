import { MINUTE_MS } from '../../../engine/common/time.ts';
import { zoneNamed } from '../../../engine/formats/series/times/fileZone.ts';
import { instantsOf, offsetsOf, type OffsetAt } from '../../../engine/series/zone.ts';

export const TAG_BYTES = 7;

/** CP56Time2a: what a clock showed, with no zone. */
export interface TimeTag {
  /** The reading, as if it were UTC. NaN if it is no date. */
  clockMs: number;
  isInvalid: boolean;
  isSummer: boolean;
}

export function decodeTag(bytes: Buffer): TimeTag {
  const [ms, minute, hour] = [bytes.readUInt16LE(0), bytes[2] & 0x3f, bytes[3] & 0x1f];
  // Some stations count the year from 1900.
  const [day, month, year] = [bytes[4] & 0x1f, bytes[5] & 0x0f, 2000 + ((bytes[6] & 0x7f) % 100)];
  const date = new Date(Date.UTC(year, month - 1, day));
  const isDate = date.getUTCMonth() === month - 1 && ms < MINUTE_MS && minute < 60 && hour < 24;
  return {
    clockMs: isDate ? date.setUTCHours(hour, minute, 0, ms) : NaN,
    isInvalid: (bytes[2] & 0x80) > 0,
    isSummer: (bytes[3] & 0x80) > 0,
  };
}

/** The weekday is left 0, which means that it is not used. */
export function encodeTag({ clockMs, isInvalid, isSummer }: TimeTag): Buffer {
  const date = new Date(clockMs);
  const ms = clockMs % MINUTE_MS;
  return Buffer.of(
    ms & 0xff,
    ms >> 8,
    date.getUTCMinutes() | (isInvalid ? 0x80 : 0),
    date.getUTCHours() | (isSummer ? 0x80 : 0),
    date.getUTCDate(),
    date.getUTCMonth() + 1,
    date.getUTCFullYear() % 100,
  );
}

/** The zone of a link's time tags. */
export class TagZone {
  private readonly offsetAt: OffsetAt;

  constructor(name: string) {
    this.offsetAt = offsetsOf(zoneNamed(name) ?? name);
  }

  tagAt(timeMs: number): TimeTag {
    const year = new Date(timeMs).getUTCFullYear();
    const winterOffset = Math.min(this.offsetAt(Date.UTC(year, 0)), this.offsetAt(Date.UTC(year, 6)));
    const offset = this.offsetAt(timeMs);
    return { clockMs: Math.floor(timeMs) + offset * MINUTE_MS, isInvalid: false, isSummer: offset > winterOffset };
  }

  /**
   * Undefined for a tag that names no instant. In the hour that autumn repeats, the summer bit says which is meant.
   * Many stations never set it, so without it the one nearer to `arrivedMs` is taken.
   */
  instantOf({ clockMs, isInvalid, isSummer }: TimeTag, arrivedMs: number): number | undefined {
    if (isInvalid || Number.isNaN(clockMs)) return undefined;
    const [first, second = first] = instantsOf(clockMs, this.offsetAt);
    return isSummer || Math.abs(first - arrivedMs) <= Math.abs(second - arrivedMs) ? first : second;
  }
}
