import { isoTime } from '../common/time.ts';
import type { Problem } from './problem.ts';

/** Each period's start as local ISO time. A time-zone look-up is slow, so it is made only where the offset changes. */
export function periodTimesOf({ site, horizon: { timesMs } }: Problem): string[] {
  const times = new Array<string>(timesMs.length);
  const lookUp = (t: number): string => (times[t] ??= isoTime(timesMs[t], site.timeZone));
  const fill = (first: number, last: number): void => {
    const offset = lookUp(first).slice(19);
    if (offset === lookUp(last).slice(19)) {
      const shiftMs = Date.parse(`${times[first].slice(0, 19)}Z`) - timesMs[first];
      for (let t = first + 1; t < last; t++)
        times[t] = new Date(timesMs[t] + shiftMs).toISOString().slice(0, 19) + offset;
    } else if (last - first > 1) {
      const middle = (first + last) >> 1;
      fill(first, middle);
      fill(middle, last);
    }
  };
  fill(0, timesMs.length - 1);
  return times;
}

/** `18:00` */
export const clockOf = (time: string): string => time.slice(11, 16);
