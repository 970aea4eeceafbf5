import { addDays, isDay } from '../../../engine/common/time.ts';

/** A longer range is more likely a slip of the year, and is left as typed for the site's check to refuse. */
const LONGEST_RANGE_DAYS = 92;

/** `2027-2-6`, `2027/02/06` and `2027年2月6日` are all `2027-02-06`. */
function asDay(word: string): string {
  const [, year, month, day] = /^(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?$/.exec(word) ?? [];
  return year ? `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}` : word;
}

function expanded(entry: string): string[] {
  const [first, last = first, ...more] = entry.split('~').map(asDay);
  if (more.length || !isDay(first) || !isDay(last) || last < first || last > addDays(first, LONGEST_RANGE_DAYS))
    return [entry];
  const days = [first];
  while (days[days.length - 1] < last) days.push(addDays(first, days.length));
  return days;
}

/** The days in a list such as `2027-01-01, 2027-02-06 ~ 2027-02-12`. What is not a date stays as it was typed. */
export function parseDates(typed: string): string[] {
  const joined = typed.normalize('NFKC').replace(/\s*(~|\.\.+|[–—至]|\s(?:-|to)\s)\s*/g, '~');
  return [
    ...new Set(
      joined
        .split(/[\s,;、]+/)
        .filter(Boolean)
        .flatMap(expanded),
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
