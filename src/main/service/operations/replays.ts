import { z } from 'zod';
import { addDays, dayOf, daySpan } from '../../../engine/common/time.ts';
import { daysBetween, MAX_DAYS } from '../../../engine/forecast/dayRange.ts';
import { historyStartMs } from '../../../engine/forecast/forecaster.ts';
import { replayableDays, requestFor, type RangeRequest } from '../../../engine/realtime/comparison.ts';
import { DEFAULT_GAMMA, MAX_GAMMA, SCHEMES } from '../../../engine/realtime/scheme.ts';
import { fillShortGaps } from '../../../engine/series/gaps.ts';
import { endMsOf } from '../../../engine/series/profiles.ts';
import { syntheticProfiles } from '../../../engine/series/synthetic.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { measuredProfiles } from '../../store/measurements.ts';
import { scoresBetween } from '../../store/outlooks.ts';
import { profileIdOn, readProfileSummary } from '../../store/profiles.ts';
import { addReplay, listReplays, readReplay, type ReplayResults, type ReplaySummary } from '../../store/replays.ts';
import { currentSiteVersion, readSiteSummary } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import type { Context } from '../context.ts';
import { dayInput, idInput, pageSizeInput, timeMsInput } from '../inputs.ts';
import { operation } from '../operation.ts';
import { replayRange } from '../replayRange.ts';
import { storedSeries } from '../storedSeries.ts';
import { record } from '../transaction.ts';

const MAX_FORCED = 100;

const studyInput = {
  siteId: idInput,
  gamma: z.number().min(0).max(MAX_GAMMA).default(DEFAULT_GAMMA),
  /** `stored` takes the site's forecasts, and its imported actuals or else its measurements. */
  data: z.enum(['stored', 'synthetic']),
};

interface Study extends Pick<RangeRequest, 'fromDay' | 'toDay' | 'gamma'> {
  siteId: number;
  data: 'stored' | 'synthetic';
}

type Series = Pick<RangeRequest, 'dayAhead' | 'actuals'>;

function recordedSeries(db: Database, siteId: number, site: Site, fromDay: string, toDay: string): Series {
  const dayAhead = storedSeries(db, { siteId, site }, 'forecast', fromDay, toDay);
  const actuals = storedSeries(db, { siteId, site }, 'actuals', fromDay, toDay);
  const measured = measuredProfiles(db, siteId, actuals.startMs, endMsOf(actuals));
  for (const [name, values] of Object.entries(actuals.columns)) {
    // A price is settled the day before, so the forecast's stands unless the actuals give another.
    const fallback = (name === 'price' ? dayAhead : measured).columns[name];
    for (let i = 0; fallback && i < values.length; i++) if (Number.isNaN(values[i])) values[i] = fallback[i];
    fillShortGaps(values, actuals.stepMinutes, 'hold');
  }
  return { dayAhead, actuals };
}

function prepare({ db }: Context, { siteId, fromDay, toDay, gamma, data }: Study) {
  const { id: siteVersionId, site } = currentSiteVersion(db, siteId);
  const days = daysBetween(fromDay, toDay);
  const firstDay = dayOf(historyStartMs(daySpan(fromDay, site.timeZone).startMs, site.timeZone), site.timeZone);
  const synthetic = (kind: 'forecast' | 'actuals') => syntheticProfiles(site, firstDay, toDay, kind);
  const series =
    data === 'stored'
      ? recordedSeries(db, siteId, site, firstDay, toDay)
      : { dayAhead: synthetic('forecast'), actuals: synthetic('actuals') };
  const forecastIds = days.flatMap((day) => profileIdOn(db, siteId, 'forecast', day) ?? []);
  const isSynthetic = data === 'synthetic' || forecastIds.some((id) => readProfileSummary(db, id).isSynthetic);
  const range: RangeRequest = { site, fromDay, toDay, gamma, schemes: SCHEMES, ...series };
  return { range, summary: { siteId, siteVersionId, fromDay, toDay, gamma, data, isSynthetic } };
}

const keep = <Kind extends keyof ReplayResults>(
  context: Context,
  kind: Kind,
  summary: Omit<ReplaySummary, 'id' | 'createdMs'>,
  result: ReplayResults[Kind],
): ReplaySummary =>
  record(context, (announce) => {
    const stamped = { ...summary, createdMs: context.nowMs() };
    announce({ type: 'changed', subject: 'replays', siteId: summary.siteId });
    return { id: addReplay(context.db, kind, stamped, result), ...stamped };
  });

export const replayOperations = {
  /** One day under one scheme, to step through. Each of `forcedMs` is a "Correct now". */
  'replays.walk': operation(
    z.strictObject({
      ...studyInput,
      day: dayInput,
      scheme: z.enum(SCHEMES).default('rolling'),
      forcedMs: z.array(timeMsInput).max(MAX_FORCED).default([]),
    }),
    async (context, { day, scheme, forcedMs, ...study }, job) => {
      const { range, summary } = prepare(context, { ...study, fromDay: day, toDay: day });
      replayableDays(range);
      const request = { ...requestFor(range, day), schemes: [scheme], forcedMs };
      return keep(context, 'walkthrough', { ...summary, scheme }, await context.pool.run('walkThrough', request, job));
    },
  ),
  /** All six schemes, over days that include both ends. */
  'replays.compare': operation(
    z.strictObject({ ...studyInput, fromDay: dayInput, toDay: dayInput }),
    async (context, study, job) => {
      const { range, summary } = prepare(context, study);
      return keep(context, 'comparison', { ...summary, scheme: null }, await replayRange(context.pool, range, job));
    },
  ),
  'replays.list': operation(
    z.strictObject({ siteId: idInput, kind: z.enum(['walkthrough', 'comparison']), limit: pageSizeInput }),
    ({ db }, { siteId, kind, limit }) => listReplays(db, siteId, kind, limit),
  ),
  'replays.walkthrough': operation(z.strictObject({ replayId: idInput }), ({ db }, { replayId }) =>
    readReplay(db, 'walkthrough', replayId),
  ),
  'replays.comparison': operation(z.strictObject({ replayId: idInput }), ({ db }, { replayId }) =>
    readReplay(db, 'comparison', replayId),
  ),
  /** How the issued next-hour forecasts scored over the days up to `toDay`: in all, and on each day. */
  'forecasts.accuracy': operation(
    z.strictObject({ siteId: idInput, toDay: dayInput, days: z.int().min(1).max(MAX_DAYS).default(30) }),
    ({ db }, { siteId, toDay, days }) => {
      const { timeZone } = readSiteSummary(db, siteId);
      const spans = daysBetween(addDays(toDay, 1 - days), toDay).map((day) => ({ day, ...daySpan(day, timeZone) }));
      return {
        scores: scoresBetween(db, siteId, spans[0].startMs, spans[days - 1].endMs),
        days: spans.map(({ day, startMs, endMs }) => ({ day, scores: scoresBetween(db, siteId, startMs, endMs) })),
      };
    },
  ),
};
