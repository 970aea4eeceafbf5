import { isoAtOffset, offsetsOf } from '../series/zone.ts';
import type { Problem } from './problem.ts';

/** Each period's start as local ISO time. */
export function periodTimesOf({ site, horizon }: Problem): string[] {
  const offsetAt = offsetsOf(site.timeZone);
  return horizon.timesMs.map((timeMs) => isoAtOffset(timeMs, offsetAt(timeMs)));
}

/** `18:00` */
export const clockOf = (time: string): string => time.slice(11, 16);
