import { sum } from '../../common/numbers.ts';
import { DAY_MS, QUARTER_HOUR_MS } from '../../common/time.ts';
import { knownUntilMs, quarterMean, type Profiles } from '../../series/profiles.ts';

/** What one could guess of a quarter-hour with no model, from the same time on the days known at the issue time. */
export interface Baselines {
  lastWeek: number;
  latestDay: number;
  weekMean: number;
}

/** NaN where the seven latest days have no reading at that time. The latest day stands in for a missing last week. */
export function baselinesAt(history: Profiles, name: string, timeMs: number, issuedMs: number): Baselines {
  const latest = Math.ceil((timeMs + QUARTER_HOUR_MS - knownUntilMs(history, issuedMs)) / DAY_MS);
  const before = (days: number): number => quarterMean(history, name, timeMs - days * DAY_MS);
  const week = Array.from({ length: 7 }, (_, days) => before(latest + days)).filter((value) => !Number.isNaN(value));
  const [latestDay = NaN] = week;
  const lastWeek = before(7);
  return { lastWeek: Number.isNaN(lastWeek) ? latestDay : lastWeek, latestDay, weekMean: sum(week) / week.length };
}
