import { addDays, dayOf, daySpan } from '../../../engine/common/time.ts';
import { daysBetween } from '../../../engine/forecast/dayRange.ts';
import { historyStartMs } from '../../../engine/forecast/forecaster.ts';
import type { RangeRequest } from '../../../engine/realtime/comparison.ts';
import { SCHEMES } from '../../../engine/realtime/scheme.ts';
import { holdsDay } from '../../../engine/series/coverage.ts';
import { fillShortGaps } from '../../../engine/series/gaps.ts';
import { fillQuarters } from '../../../engine/series/overlay.ts';
import { endMsOf } from '../../../engine/series/profiles.ts';
import { syntheticProfiles } from '../../../engine/series/synthetic.ts';
import { columnsOf, priceColumnsOf } from '../../../engine/site/columns.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { measuredProfiles } from '../../store/measurements.ts';
import { profileIdOn, readProfileSummary } from '../../store/profiles.ts';
import { addReplay, type ReplayResults, type ReplaySummary } from '../../store/replays.ts';
import { currentSiteVersion } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { record, type Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { forecastPastDays } from '../forecasts/pastDays.ts';
import { storedSeries } from '../series/storedSeries.ts';

interface Study extends Pick<RangeRequest, 'fromDay' | 'toDay' | 'gamma'> {
  siteId: number;
  data: 'stored' | 'synthetic';
}

type NewSummary = Omit<ReplaySummary, 'id' | 'createdMs'>;
type ReplaySeries = Pick<RangeRequest, 'dayAhead' | 'actuals'>;

function recordedSeries(db: Database, siteId: number, site: Site, fromDay: string, toDay: string): ReplaySeries {
  const dayAhead = storedSeries(db, { siteId, site }, 'forecast', fromDay, toDay);
  const actuals = storedSeries(db, { siteId, site }, 'actuals', fromDay, toDay);
  const measured = measuredProfiles(db, siteId, actuals.startMs, endMsOf(actuals));
  const prices: string[] = priceColumnsOf(site);
  for (const [name, values] of Object.entries(actuals.columns)) {
    // A price is settled the day before, so the forecast's stands unless the actuals give another.
    const fallback = (prices.includes(name) ? dayAhead : measured).columns[name];
    for (let i = 0; fallback && i < values.length; i++) if (Number.isNaN(values[i])) values[i] = fallback[i];
    fillShortGaps(values, actuals.stepMinutes, 'hold');
  }
  return { dayAhead, actuals };
}

/**
 * Where a day to be replayed has actuals and no stored forecast, it is forecast from history, and so are such days
 * before it, which the corrections learn from. Fills `dayAhead` in place, and counts the replayed days that it filled.
 */
async function fillFromHistory(
  context: Context,
  owner: { siteId: number; site: Site },
  { dayAhead, actuals }: ReplaySeries,
  { fromDay, toDay }: Study,
  job: Job,
): Promise<number> {
  const { siteId, site } = owner;
  const names = columnsOf(site).map(({ name }) => name);
  const lacking: string[] = [];
  for (let day = dayOf(dayAhead.startMs, site.timeZone); day <= toDay; day = addDays(day, 1))
    if (profileIdOn(context.db, siteId, 'forecast', day) === undefined && holdsDay(site, actuals, day, names))
      lacking.push(day);
  if (!lacking.some((day) => day >= fromDay)) return 0;
  const forecasts = await forecastPastDays(context, owner, lacking, { signal: job.signal });
  for (const profiles of Object.values(forecasts)) fillQuarters(dayAhead, profiles);
  return Object.keys(forecasts).filter((day) => day >= fromDay).length;
}

export async function prepareReplay(
  context: Context,
  study: Study,
  job: Job,
): Promise<{ range: RangeRequest; summary: Omit<NewSummary, 'scheme'> }> {
  const { db } = context;
  const { siteId, fromDay, toDay, gamma, data } = study;
  const { id: siteVersionId, site } = currentSiteVersion(db, siteId);
  const days = daysBetween(fromDay, toDay);
  const firstDay = dayOf(historyStartMs(daySpan(fromDay, site.timeZone).fromMs, site.timeZone), site.timeZone);
  const synthetic = (kind: 'forecast' | 'actuals') => syntheticProfiles(site, firstDay, toDay, kind);
  const series =
    data === 'stored'
      ? recordedSeries(db, siteId, site, firstDay, toDay)
      : { dayAhead: synthetic('forecast'), actuals: synthetic('actuals') };
  const forecastIds = days.flatMap((day) => profileIdOn(db, siteId, 'forecast', day) ?? []);
  const isSynthetic = data === 'synthetic' || forecastIds.some((id) => readProfileSummary(db, id).isSynthetic);
  const daysFromHistory = data === 'stored' ? await fillFromHistory(context, { siteId, site }, series, study, job) : 0;
  const range: RangeRequest = { site, fromDay, toDay, gamma, schemes: SCHEMES, ...series };
  return { range, summary: { siteId, siteVersionId, fromDay, toDay, gamma, data, isSynthetic, daysFromHistory } };
}

export const keepReplay = <Kind extends keyof ReplayResults>(
  context: Context,
  kind: Kind,
  summary: NewSummary,
  result: ReplayResults[Kind],
): ReplaySummary =>
  record(context, (announce) => {
    const stamped = { ...summary, createdMs: context.nowMs() };
    announce({ type: 'changed', subject: 'replays', siteId: summary.siteId });
    return { id: addReplay(context.db, kind, stamped, result), ...stamped };
  });
