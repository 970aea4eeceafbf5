import { z } from 'zod';
import { dayOf } from '../../../engine/common/time.ts';
import type { NewSchedule } from '../../store/scheduleContents.ts';
import { readSiteVersion } from '../../store/sites.ts';
import { proposeSchedule } from '../approval.ts';
import type { Context } from '../context.ts';
import { dayInput, idInput, signatureFields, solveOptionsInput, stepInput, timeMsInput } from '../inputs.ts';
import type { Job } from '../jobs.ts';
import { measuredState } from '../live/known.ts';
import { operatorOf } from '../live/operator.ts';
import { operation } from '../operation.ts';
import { draftPlan, draftRerun, draftRevision, solveDraft, todayAndTomorrow, type Draft } from '../planning.ts';
import { holdPreview, proposePreview } from '../previews.ts';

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
async function solveForOperator(context: Context, draft: Draft, job: Job): Promise<NewSchedule> {
  const { siteId } = readSiteVersion(context.db, draft.siteVersionId);
  const { site, horizon } = draft.problem;
  const cycle = operatorOf(context).cycleOf(siteId);
  if (!cycle || !todayAndTomorrow(context, siteId).includes(dayOf(horizon.timesMs[0], site.timeZone)))
    return solveDraft(context, draft, job);
  const start = await measuredState({ ...cycle.live, signal: job.signal }, site, horizon.timesMs[0]);
  return solveDraft(context, { ...draft, problem: { ...draft.problem, start } }, job);
}

export const planOperations = {
  /** Solves a day and stores it as proposed. */
  'plans.create': operation(
    z.strictObject({
      siteId: idInput,
      day: dayInput,
      stepMinutes: stepInput.default(60),
      forecast: z.union([idInput, z.literal('synthetic')]).optional(),
      options: solveOptionsInput.optional(),
      isWholeDay: z.boolean().optional(),
      ...signatureFields,
    }),
    async (context, { operator, note, ...request }, job) =>
      proposeSchedule(context, await solveForOperator(context, draftPlan(context, request), job), { operator, note }),
  ),
  /** Re-optimises a schedule around pins, which replace its own. Nothing is stored. */
  'plans.preview': operation(
    z.strictObject({
      scheduleId: idInput,
      pins: z.array(pinInput).max(MAX_PINS).default([]),
      tapPins: z
        .array(z.strictObject({ ...span, tap: z.int() }))
        .max(MAX_PINS)
        .default([]),
    }),
    async (context, { scheduleId, pins, tapPins }, job) =>
      holdPreview(
        context,
        await solveForOperator(context, draftRevision(context, scheduleId, pins, tapPins), job),
        scheduleId,
      ),
  ),
  /** Solves a schedule again from its stored inputs. Nothing is stored. */
  'schedules.rerun': operation(z.strictObject({ scheduleId: idInput }), async (context, { scheduleId }, job) =>
    holdPreview(context, await solveDraft(context, draftRerun(context, scheduleId), job), scheduleId),
  ),
  /** Stores a preview or a re-run as proposed. */
  'plans.propose': operation(z.strictObject({ previewId: z.uuid(), ...signatureFields }), (context, input) =>
    proposePreview(context, input.previewId, input),
  ),
};
