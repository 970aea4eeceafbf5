import { z } from 'zod';
import { addDays, daySpan } from '../../../engine/common/time.ts';
import { daysBetween, MAX_DAYS } from '../../../engine/forecast/dayRange.ts';
import { replayableDays, requestFor } from '../../../engine/realtime/comparison.ts';
import { DEFAULT_GAMMA, MAX_GAMMA, SCHEMES } from '../../../engine/realtime/scheme.ts';
import { scoresBetween } from '../../store/outlooks.ts';
import { listReplays, readReplay } from '../../store/replays.ts';
import { readSiteSummary } from '../../store/sites.ts';
import {
  dayInput,
  idInput,
  operation,
  pageSizeInput,
  solveOptionsInput,
  stepInput,
  timeMsInput,
} from '../core/operation.ts';
import { replayRange } from './replayRange.ts';
import { keepReplay, prepareReplay } from './replays.ts';
import { compareSolvers } from './solvers.ts';
import { planWhatIf } from './whatIf.ts';

const scale = z.number().min(0).max(10).optional();
const kw = z.number().min(0).max(1e9).optional();
const pu = z.number().min(0.5).max(1.5).optional();

const changesInput = z.strictObject({
  loadScale: scale,
  pvScale: scale,
  windScale: scale,
  priceScale: z.number().min(-10).max(10).optional(),
  branchRatingScale: z.number().min(0.01).max(10).optional(),
  maxImportKw: kw,
  maxExportKw: kw,
  reserveKw: kw,
  minVoltagePu: pu,
  maxVoltagePu: pu,
});

const MAX_FORCED = 100;

const studyFields = {
  siteId: idInput,
  gamma: z.number().min(0).max(MAX_GAMMA).default(DEFAULT_GAMMA),
  /** `stored` takes the site's forecasts or else makes them from history, and its imported actuals or else its measurements. */
  data: z.enum(['stored', 'synthetic']),
};

/** Plans and replays that answer a question. None can be made active, and only replays are stored. */
export const studyOperations = {
  /** Re-plans a schedule's day with changes. `isFromNow` keeps the hours of an active day that have already run. */
  'studies.whatIf': operation(
    { scheduleId: idInput, changes: changesInput, isFromNow: z.boolean().default(false) },
    planWhatIf,
  ),
  'studies.solvers': operation(
    {
      siteId: idInput,
      day: dayInput,
      stepMinutes: stepInput.default(60),
      options: solveOptionsInput.omit({ solver: true }).default({}),
    },
    compareSolvers,
  ),

  /** One day under one scheme, to step through. Each of `forcedMs` is a "Correct now". */
  'replays.walk': operation(
    {
      ...studyFields,
      day: dayInput,
      scheme: z.enum(SCHEMES).default('rolling'),
      forcedMs: z.array(timeMsInput).max(MAX_FORCED).default([]),
    },
    async (context, { day, scheme, forcedMs, ...study }, job) => {
      const { range, summary } = await prepareReplay(context, { ...study, fromDay: day, toDay: day }, job);
      replayableDays(range);
      const request = { ...requestFor(range, day), schemes: [scheme], forcedMs };
      return keepReplay(
        context,
        'walkthrough',
        { ...summary, scheme },
        await context.pool.run('walkThrough', request, job),
      );
    },
  ),
  /** All six schemes, over days that include both ends. */
  'replays.compare': operation({ ...studyFields, fromDay: dayInput, toDay: dayInput }, async (context, study, job) => {
    const { range, summary } = await prepareReplay(context, study, job);
    return keepReplay(context, 'comparison', { ...summary, scheme: null }, await replayRange(context.pool, range, job));
  }),
  'replays.list': operation(
    { siteId: idInput, kind: z.enum(['walkthrough', 'comparison']), limit: pageSizeInput },
    ({ db }, { siteId, kind, limit }) => listReplays(db, siteId, kind, limit),
  ),
  'replays.walkthrough': operation({ replayId: idInput }, ({ db }, { replayId }) =>
    readReplay(db, 'walkthrough', replayId),
  ),
  'replays.comparison': operation({ replayId: idInput }, ({ db }, { replayId }) =>
    readReplay(db, 'comparison', replayId),
  ),
  /** How the issued next-hour forecasts scored over the days up to `toDay`: in all, and on each day. */
  'forecasts.accuracy': operation(
    { siteId: idInput, toDay: dayInput, days: z.int().min(1).max(MAX_DAYS).default(30) },
    ({ db }, { siteId, toDay, days }) => {
      const { timeZone } = readSiteSummary(db, siteId);
      const spans = daysBetween(addDays(toDay, 1 - days), toDay).map((day) => ({ day, ...daySpan(day, timeZone) }));
      return {
        scores: scoresBetween(db, siteId, { fromMs: spans[0].fromMs, toMs: spans[days - 1].toMs }),
        days: spans.map(({ day, ...span }) => ({ day, scores: scoresBetween(db, siteId, span) })),
      };
    },
  ),
};
