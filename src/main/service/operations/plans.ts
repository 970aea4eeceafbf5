import { z } from 'zod';
import { proposeSchedule } from '../approval.ts';
import { dayInput, idInput, signatureFields, solveOptionsInput, stepInput, timeMsInput } from '../inputs.ts';
import { operation } from '../operation.ts';
import { draftPlan, draftRerun, draftRevision, solveDraft } from '../planning.ts';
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
      proposeSchedule(context, await solveDraft(context, draftPlan(context, request), job), { operator, note }),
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
        await solveDraft(context, draftRevision(context, scheduleId, pins, tapPins), job),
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
