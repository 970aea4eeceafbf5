import { z } from 'zod';
import { compareTimelines, totalsOf } from '../../../engine/history/compare.ts';
import { readMarginalPrices, readSchedule, readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import { listProposals, listSchedules, readScheduleSummary } from '../../store/schedules.ts';
import { approveSchedule, rejectSchedule } from '../approval.ts';
import { dayInput, idInput, languageInput, noteInput, operatorInput, pageSizeInput } from '../inputs.ts';
import { dayNetworkState } from '../networkState.ts';
import { operation } from '../operation.ts';

const scheduleInput = z.strictObject({ scheduleId: idInput });
const decisionInput = scheduleInput.extend({ operator: operatorInput, note: noteInput });

export const scheduleOperations = {
  /** Every version of a day, oldest first. */
  'schedules.list': operation(z.strictObject({ siteId: idInput, day: dayInput }), ({ db }, { siteId, day }) =>
    listSchedules(db, siteId, day),
  ),
  'schedules.proposals': operation(
    z.strictObject({ siteId: idInput, fromDay: dayInput.optional(), limit: pageSizeInput }),
    ({ db }, { siteId, fromDay = '', limit }) => listProposals(db, siteId, fromDay, limit),
  ),
  /** `schedule` is what was solved; `timeline` is the whole day under it. */
  'schedules.get': operation(scheduleInput, ({ db }, { scheduleId }) => {
    const schedule = readSchedule(db, scheduleId);
    const timeline = readTimeline(db, scheduleId, schedule);
    const { problem, options, details = {} } = readScheduleInputs(db, scheduleId);
    const { site, pins = [], tapPins = [] } = problem;
    const summary = readScheduleSummary(db, scheduleId);
    return { summary, site, schedule, timeline, totals: totalsOf(timeline), pins, tapPins, options, details };
  }),
  /** Rows are the periods of the timeline. */
  'schedules.network': operation(scheduleInput, ({ db }, { scheduleId }) => dayNetworkState(db, scheduleId)),
  /** Rows are the schedule's own periods. */
  'schedules.prices': operation(scheduleInput, ({ db }, { scheduleId }) => readMarginalPrices(db, scheduleId)),
  'schedules.approve': operation(
    decisionInput.extend({ acceptViolations: z.boolean().optional(), acceptStale: z.boolean().optional() }),
    (context, { scheduleId, ...approval }) => approveSchedule(context, scheduleId, approval),
  ),
  'schedules.reject': operation(decisionInput, (context, { scheduleId, ...by }) =>
    rejectSchedule(context, scheduleId, by),
  ),
  'schedules.compare': operation(z.strictObject({ aId: idInput, bId: idInput }), ({ db }, { aId, bId }) => ({
    a: readScheduleSummary(db, aId),
    b: readScheduleSummary(db, bId),
    ...compareTimelines(readTimeline(db, aId), readTimeline(db, bId), readScheduleInputs(db, aId).problem.site),
  })),
  'schedules.export': operation(
    scheduleInput.extend({ format: z.enum(['csv', 'xlsx', 'json']), language: languageInput.default('en') }),
    async ({ db }, { scheduleId, format, language }) =>
      (await import('../exportSchedule.ts')).exportSchedule(db, scheduleId, format, language),
  ),
};
