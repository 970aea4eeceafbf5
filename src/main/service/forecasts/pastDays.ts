import { DAY_MS, daySpan } from '../../../engine/common/time.ts';
import { MAX_HISTORY_DAYS } from '../../../engine/forecast/dayAhead/history.ts';
import { forecastColumnsOf } from '../../../engine/forecast/forecaster.ts';
import type { Profiles } from '../../../engine/series/profiles.ts';
import type { Site } from '../../../engine/site/schema.ts';
import type { Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { actualsBetween, weatherBetween } from './history.ts';

/** By day, as of noon the day before. A day with too little history is left out, and nothing is stored. */
export async function forecastPastDays(
  context: Context,
  { siteId, site }: { siteId: number; site: Site },
  days: string[],
  job?: Partial<Job>,
): Promise<Record<string, Profiles>> {
  const { timeZone, calendar } = site;
  const columns = forecastColumnsOf(site);
  const fromMs = daySpan(days[0], timeZone).fromMs - MAX_HISTORY_DAYS * DAY_MS;
  const { toMs } = daySpan(days[days.length - 1], timeZone);
  const names = columns.map(({ name }) => name);
  const history = await actualsBetween(context, siteId, names, { fromMs, toMs });
  const weather = weatherBetween(context.db, siteId, { fromMs, toMs: toMs + DAY_MS });
  return context.pool.run('pastDays', { columns, history, weather, calendar, timeZone, days }, job);
}
