import { z } from 'zod';
import { dayOf } from '../../../engine/common/time.ts';
import { compareTimelines, totalsOf } from '../../../engine/history/compare.ts';
import {
  readMarginalPrices,
  readSchedule,
  readScheduleInputs,
  readTimeline,
  type NewSchedule,
} from '../../store/scheduleContents.ts';
import { listPlannedDays, listProposals, listSchedules, readScheduleSummary } from '../../store/schedules.ts';
import { readSiteVersion } from '../../store/sites.ts';
import type { Context } from '../core/context.ts';
import {
  dayInput,
  idInput,
  languageInput,
  operation,
  pageSizeInput,
  requiredSignatureFields,
  signatureFields,
  solveOptionsInput,
  stepInput,
  timeMsInput,
} from '../core/operation.ts';
import type { Job } from '../core/pool.ts';
import { ensureForecast } from '../forecasts/ownForecast.ts';
import { solveFromMeasuredState } from '../live/freshPlan.ts';
import { operatorOf } from '../live/operator.ts';
import { actualDay } from './actualDay.ts';
import { approveSchedule, proposeSchedule, rejectSchedule } from './approval.ts';
import { dayNetworkState } from './asPlanned.ts';
import { draftPlan, draftRerun, draftRevision, solveDraft, todayAndTomorrow, type DraftSchedule } from './planning.ts';
import { holdPreview, proposePreview } from './previews.ts';

const MAX_PINS = 2000;
const span = { fromMs: timeMsInput, toMs: timeMsInput };

const pinInput = z.strictObject({
  ...span,
  device: z.string().max(200),
  kw: z.number().optional(),
  kvar: z.number().optional(),
  on: z.boolean().optional(),
  out: z.boolean().optional(),
});

/** While a site runs live, an operator's plan for today or tomorrow starts from the measured state, as the cycle's do. */
function solveForOperator(context: Context, draft: DraftSchedule, job: Job): Promise<NewSchedule> {
  const { siteId } = readSiteVersion(context.db, draft.siteVersionId);
  const { site, horizon } = draft.problem;
  const cycle = operatorOf(context).cycleOf(siteId);
  if (!cycle || !todayAndTomorrow(context, siteId).includes(dayOf(horizon.timesMs[0], site.timeZone)))
    return solveDraft(context, draft, job);
  return solveFromMeasuredState({ ...cycle.live, signal: job.signal }, draft, job);
}

const scheduleFields = { scheduleId: idInput };
const decisionFields = { ...scheduleFields, ...requiredSignatureFields };

export const planOperations = {
  /** Solves a day and stores it as proposed. With no `forecast` and no file for the day, it forecasts from history. */
  'plans.create': operation(
    {
      siteId: idInput,
      day: dayInput,
      stepMinutes: stepInput.default(60),
      forecast: z.union([idInput, z.literal('synthetic')]).optional(),
      options: solveOptionsInput.optional(),
      isWholeDay: z.boolean().optional(),
      ...signatureFields,
    },
    async (context, { operator, note, ...request }, job) => {
      if (request.forecast === undefined)
        await ensureForecast(context, request.siteId, request.day, { signal: job.signal });
      const solved = await solveForOperator(context, draftPlan(context, request), job);
      return proposeSchedule(context, solved, { operator, note });
    },
  ),
  /** Re-optimises a schedule around pins, which replace its own. Nothing is stored. */
  'plans.preview': operation(
    {
      scheduleId: idInput,
      pins: z.array(pinInput).max(MAX_PINS).default([]),
      tapPins: z
        .array(z.strictObject({ ...span, tap: z.int() }))
        .max(MAX_PINS)
        .default([]),
    },
    async (context, { scheduleId, pins, tapPins }, job) =>
      holdPreview(
        context,
        await solveForOperator(context, draftRevision(context, scheduleId, pins, tapPins), job),
        scheduleId,
      ),
  ),
  /** Solves a schedule again from its stored inputs. Nothing is stored. */
  'schedules.rerun': operation({ scheduleId: idInput }, async (context, { scheduleId }, job) =>
    holdPreview(context, await solveDraft(context, draftRerun(context, scheduleId), job), scheduleId),
  ),
  /** Stores a preview or a re-run as proposed. */
  'plans.propose': operation({ previewId: z.uuid(), ...signatureFields }, (context, input) =>
    proposePreview(context, input.previewId, input),
  ),

  /** Every version of a day, oldest first. */
  'schedules.list': operation({ siteId: idInput, day: dayInput }, ({ db }, { siteId, day }) =>
    listSchedules(db, siteId, day),
  ),
  'schedules.proposals': operation(
    { siteId: idInput, fromDay: dayInput.optional(), limit: pageSizeInput },
    ({ db }, { siteId, fromDay = '', limit }) => listProposals(db, siteId, fromDay, limit),
  ),
  /** `schedule` is what was solved; `timeline` is the whole day under it. `site` has `found` applied. */
  'schedules.get': operation(scheduleFields, ({ db }, { scheduleId }) => {
    const schedule = readSchedule(db, scheduleId);
    const timeline = readTimeline(db, scheduleId, schedule);
    const { problem, options, details = {} } = readScheduleInputs(db, scheduleId);
    const { site, found, pins = [], tapPins = [] } = problem;
    const summary = readScheduleSummary(db, scheduleId);
    return { summary, site, found, schedule, timeline, totals: totalsOf(timeline), pins, tapPins, options, details };
  }),
  /** Rows are the periods of the timeline. */
  'schedules.network': operation(scheduleFields, ({ db }, { scheduleId }) => dayNetworkState(db, scheduleId)),
  /** Rows are the schedule's own periods. */
  'schedules.prices': operation(scheduleFields, ({ db }, { scheduleId }) => readMarginalPrices(db, scheduleId)),
  'schedules.approve': operation(
    { ...decisionFields, acceptViolations: z.boolean().optional(), acceptStale: z.boolean().optional() },
    (context, { scheduleId, ...approval }) => approveSchedule(context, scheduleId, approval),
  ),
  'schedules.reject': operation(decisionFields, (context, { scheduleId, ...by }) =>
    rejectSchedule(context, scheduleId, by),
  ),
  'schedules.compare': operation({ aId: idInput, bId: idInput }, ({ db }, { aId, bId }) => ({
    a: readScheduleSummary(db, aId),
    b: readScheduleSummary(db, bId),
    ...compareTimelines(readTimeline(db, aId), readTimeline(db, bId), readScheduleInputs(db, aId).problem.site),
  })),
  'schedules.export': operation(
    { ...scheduleFields, format: z.enum(['csv', 'xlsx', 'json']), language: languageInput.default('en') },
    async ({ db }, { scheduleId, format, language }) =>
      (await import('./exportSchedule.ts')).exportSchedule(db, scheduleId, format, language),
  ),

  /** Latest first. For the next page, give the day before the last as `toDay`. */
  'history.days': operation(
    { siteId: idInput, toDay: dayInput.default('9999-12-31'), limit: pageSizeInput },
    ({ db }, { siteId, toDay, limit }) =>
      listPlannedDays(db, siteId, toDay, limit).map((day) => {
        const versions = listSchedules(db, siteId, day);
        const active = versions.find(({ state }) => state === 'active');
        return {
          day,
          versions: versions.length,
          corrections: versions.filter((one) => one.kind === 'correction' && one.decision?.verdict === 'approved')
            .length,
          /** The active schedule, or else the newest. */
          schedule: active ?? versions[versions.length - 1],
        };
      }),
  ),
  /** Plan against actual. Null if the day has no active schedule. */
  'history.actual': operation({ siteId: idInput, day: dayInput }, (context, { siteId, day }) =>
    actualDay(context, siteId, day),
  ),
};
