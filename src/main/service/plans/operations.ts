import { z } from 'zod';
import { feedInCapOf } from '../../../engine/dispatch/feedInCap.ts';
import { demandChargeOf } from '../../../engine/dispatch/prices.ts';
import { compareTimelines, totalsOf } from '../../../engine/history/compare.ts';
import { entryInForce } from '../../../engine/series/entryInForce.ts';
import { readMarginalPrices, readSchedule, readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import { listPlannedDays, listProposals, listSchedules, readScheduleSummary } from '../../store/schedules.ts';
import { record } from '../core/context.ts';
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
import { chargedDay } from '../peak/chargedDay.ts';
import { approveSchedule, rejectSchedule } from './approval.ts';
import { dayNetworkState } from './asPlanned.ts';
import { planDay } from './forOperator.ts';
import { draftRerun, solveDraft } from './planning.ts';
import { holdPreview, previewRevision, proposePreview } from './previews.ts';
import { otherChargesOf, startChargesOf } from './startCharges.ts';
import { weighApproval } from './weighing.ts';

const MAX_PINS = 2000;
const span = { fromMs: timeMsInput, toMs: timeMsInput };

const pinInput = z.strictObject({
  ...span,
  device: z.string().max(200),
  kw: z.number().optional(),
  kvar: z.number().optional(),
  on: z.boolean().optional(),
  out: z.boolean().optional(),
  isOutage: z.boolean().optional(),
});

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
    (context, { operator, note, ...request }, job) => planDay(context, request, { operator, note }, job),
  ),
  /** Re-optimises a schedule around pins, which replace its own, and new outages until further notice. Nothing is stored. */
  'plans.preview': operation(
    {
      scheduleId: idInput,
      pins: z.array(pinInput).max(MAX_PINS).default([]),
      tapPins: z
        .array(z.strictObject({ ...span, tap: z.int() }))
        .max(MAX_PINS)
        .default([]),
      outages: z
        .array(z.strictObject({ device: z.string().max(200), fromMs: timeMsInput }))
        .max(MAX_PINS)
        .default([]),
    },
    (context, { scheduleId, outages, ...pins }, job) =>
      previewRevision(context, scheduleId, { ...pins, outages: outages.map((one) => ({ ...one, toMs: null })) }, job),
  ),
  /** Solves a schedule again from its stored inputs. Nothing is stored. */
  'schedules.rerun': operation({ scheduleId: idInput }, async (context, { scheduleId }, job) =>
    holdPreview(context, await solveDraft(context, draftRerun(context, scheduleId), job), scheduleId),
  ),
  /** Stores a preview or a re-run as proposed. */
  'plans.propose': operation({ previewId: z.uuid(), ...signatureFields }, (context, { previewId, ...by }, job) =>
    proposePreview(context, previewId, by, job),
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
  'schedules.get': operation(scheduleFields, ({ db, nowMs }, { scheduleId }) => {
    const schedule = readSchedule(db, scheduleId);
    const timeline = readTimeline(db, scheduleId, schedule);
    const { problem, options, details = {} } = readScheduleInputs(db, scheduleId);
    const { site, found, pins = [], tapPins = [] } = problem;
    const summary = readScheduleSummary(db, scheduleId);
    const charges = { startCharges: startChargesOf(problem), otherCharges: otherChargesOf(db, summary, nowMs()) };
    const totals = totalsOf(timeline);
    const tariff = {
      entry: entryInForce(site, schedule),
      // From the timeline, since the schedule's own note covers only the hours that it solved.
      feedInNote: feedInCapOf(site, timeline)?.noteText,
      peakSoFarKw: site.grid.demandCharge && demandChargeOf(problem).peakKw,
    };
    return { summary, site, found, schedule, timeline, totals, pins, tapPins, options, details, tariff, ...charges };
  }),
  /** Rows are the periods of the timeline. */
  'schedules.network': operation(scheduleFields, ({ db }, { scheduleId }) => dayNetworkState(db, scheduleId)),
  /** Rows are the schedule's own periods. */
  'schedules.prices': operation(scheduleFields, ({ db }, { scheduleId }) => readMarginalPrices(db, scheduleId)),
  /** Approving against not approving, both on the latest state and forecast. Null if there is nothing to compare with. */
  'schedules.weigh': operation(scheduleFields, (context, { scheduleId }, job) =>
    weighApproval(context, scheduleId, job),
  ),

  'schedules.approve': operation(
    { ...decisionFields, acceptViolations: z.boolean().optional(), acceptStale: z.boolean().optional() },
    (context, { scheduleId, ...approval }) => approveSchedule(context, scheduleId, approval),
  ),
  /** All or none. One that is stale or breaks a limit must be approved singly. */
  'schedules.approveAll': operation(
    { scheduleIds: z.array(idInput).min(1).max(1000), ...requiredSignatureFields },
    (context, { scheduleIds, ...by }) =>
      record(context, () => scheduleIds.map((id) => approveSchedule(context, id, by))),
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
    chargedDay(context, siteId, day),
  ),
};
