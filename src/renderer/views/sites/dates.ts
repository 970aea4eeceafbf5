import { addDays, isDay } from '../../../engine/common/time.ts';
import { halfWidth } from '../../../engine/common/typed/characters.ts';
import { readDay } from '../../../engine/common/typed/times.ts';

/** A longer range is more likely a slip of the year, and is left as typed for the site's check to refuse. */
const LONGEST_RANGE_DAYS = 92;

function expanded(entry: string, longestDays: number): string[] {
  const [first, last = first, ...more] = entry.split('~').map((word) => readDay(word) ?? word);
  if (more.length || !isDay(first) || !isDay(last) || last < first || last > addDays(first, longestDays))
    return [entry];
  const days = [first];
  while (days[days.length - 1] < last) days.push(addDays(first, days.length));
  return days;
}

/** The days in a list such as `2027-01-01, 2027-02-06 ~ 2027-02-12`. What is not a date stays as it was typed. */
export function parseDates(typed: string, longestDays = LONGEST_RANGE_DAYS): string[] {
  // A long dash is a range here, and not a minus.
  const joined = halfWidth(typed.replace(/[–—]+/g, '~'))
    .replace(/ ?([年月]) ?| (?=[日号])/g, '$1')
    .replace(/\s*(~|\.\.+|[至到]|\s(?:-|to)\s)\s*/g, '~');
  return [
    ...new Set(
      joined
        .split(/[\s,;、]+/)
        .filter(Boolean)
        .flatMap((entry) => expanded(entry, longestDays)),
    ),
  ].sort();
}

export function formatDates(days: readonly string[]): string {
  const runs: string[][] = [];
  for (const day of days) {
    const before = runs.at(-1)?.at(-1);
    if (before && isDay(before) && addDays(before, 1) === day) runs[runs.length - 1].push(day);
    else runs.push([day]);
  }
  return runs.map((run) => (run.length > 2 ? `${run[0]} ~ ${run.at(-1)}` : run.join(', '))).join(', ');
}
