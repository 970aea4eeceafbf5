import { inChinese } from '../../common/seriesNames.ts';
import { text, type Text } from '../../common/text.ts';
import { DAY_MS, MINUTE_MS } from '../../common/time.ts';
import type { SiteColumn } from '../../devices/kind.ts';
import type { Profiles } from '../../series/profiles.ts';

const ENOUGH_DAYS = 3;

/**
 * A new plant or load has no history, and must not keep the whole feeder from being planned. Until it has three days,
 * its gaps are filled, in place, from the column of its kind that has most. Returns a note for each.
 */
export function lendHistory({ columns, stepMinutes }: Profiles, wanted: SiteColumn[]): Text[] {
  const daysOf = (name: string): number =>
    (columns[name].reduce((count, value) => count + Number(!Number.isNaN(value)), 0) * stepMinutes * MINUTE_MS) /
    DAY_MS;
  const ranked = wanted.map((column) => ({ ...column, days: daysOf(column.name) })).sort((a, b) => b.days - a.days);
  return ranked.flatMap(({ name, kind, days }) => {
    const lender = ranked.find((other) => other.kind === kind && other.days >= ENOUGH_DAYS)?.name;
    // One unit's availability says nothing of another's.
    if (days >= ENOUGH_DAYS || lender === undefined || kind === 'dispatchable') return [];
    columns[name] = columns[name].map((value, i) => (Number.isNaN(value) ? columns[lender][i] : value));
    return text(
      `${name}: it has only ${days.toFixed(1)} days of history, so that of ${lender} stands in.`,
      `${inChinese(name)}：仅有 ${days.toFixed(1)} 天的历史数据，暂以${inChinese(lender)}的历史数据代替。`,
    );
  });
}
