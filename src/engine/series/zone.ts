import { Info } from 'luxon';
import { DAY_MS, MINUTE_MS } from '../common/time.ts';

const SECOND_MS = 1000;

/** A zone's UTC offset in minutes at an instant. */
export type OffsetAt = (timeMs: number) => number;

/** An IANA name, `UTC`, or a fixed offset such as `UTC+08:00`. */
export const isZone = (timeZone: string): boolean =>
  !/^(local|system|default)$/i.test(timeZone) && Info.normalizeZone(timeZone).isValid;

/** Asks the zone database once a day instead of once a sample, and finds the second of a clock change by halving. */
export function offsetsOf(timeZone: string): OffsetAt {
  const zone = Info.normalizeZone(timeZone);
  const byDay = new Map<number, number>();
  const atStartOf = (day: number): number => {
    const offset = byDay.get(day) ?? zone.offset(day * DAY_MS);
    byDay.set(day, offset);
    return offset;
  };
  const changes = new Map<number, number>();
  const changeOn = (day: number): number => {
    let [before, after] = [day * DAY_MS, (day + 1) * DAY_MS];
    while (after - before > SECOND_MS) {
      const middle = Math.floor((before + after) / 2 / SECOND_MS) * SECOND_MS;
      if (zone.offset(middle) === atStartOf(day)) before = middle;
      else after = middle;
    }
    changes.set(day, after);
    return after;
  };
  return (timeMs) => {
    const day = Math.floor(timeMs / DAY_MS);
    const offset = atStartOf(day);
    const next = atStartOf(day + 1);
    return offset === next || timeMs < (changes.get(day) ?? changeOn(day)) ? offset : next;
  };
}

/** The instants at which clocks show a time, earliest first: none in spring's skipped hour, two in autumn's. */
export function instantsOf(clockMs: number, offsetAt: OffsetAt): number[] {
  const before = offsetAt(clockMs - DAY_MS);
  const after = offsetAt(clockMs + DAY_MS);
  if (before === after) return [clockMs - before * MINUTE_MS];
  return [before, after]
    .filter((offset) => offsetAt(clockMs - offset * MINUTE_MS) === offset)
    .map((offset) => clockMs - offset * MINUTE_MS);
}

const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** `+05:30` */
export function offsetText(offsetMinutes: number): string {
  const minutes = Math.round(Math.abs(offsetMinutes));
  return `${offsetMinutes < 0 ? '-' : '+'}${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}

/** `2018-06-21T00:00:00+02:00` */
export const isoAtOffset = (timeMs: number, offsetMinutes: number): string =>
  new Date(timeMs + offsetMinutes * MINUTE_MS).toISOString().slice(0, 19) + offsetText(offsetMinutes);
