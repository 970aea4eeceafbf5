import { z } from 'zod';
import { DAY_MS } from '../../../engine/common/time.ts';
import { MOST_SHIFTS } from '../../../engine/common/shifts.ts';
import { lastHandoverNotes } from '../../store/handovers.ts';
import {
  clockTimeInput,
  idInput,
  operation,
  pageSizeInput,
  requiredSignatureFields,
  signatureFields,
  timeMsInput,
} from '../core/operation.ts';
import { currentShift, saveShiftStarts, shiftRecord, shiftStartsOf, signHandover } from './shifts.ts';

/** Left out, it is the current shift. */
const shiftInput = z
  .strictObject({ fromMs: timeMsInput, toMs: timeMsInput })
  .refine(({ fromMs, toMs }) => fromMs < toMs && toMs - fromMs <= 2 * DAY_MS, {
    params: { expected: 'fromMs < toMs ≤ fromMs + 48 h' },
  })
  .optional();

export const shiftOperations = {
  'shifts.get': operation({ siteId: idInput }, (context, { siteId }) => ({
    starts: shiftStartsOf(context.db, siteId),
    current: currentShift(context, siteId),
  })),
  'shifts.setStarts': operation(
    { siteId: idInput, starts: z.array(clockTimeInput).min(1).max(MOST_SHIFTS), ...signatureFields },
    (context, { siteId, starts, ...by }) => ({ starts: saveShiftStarts(context, siteId, starts, by) }),
  ),
  'shifts.record': operation(
    { siteId: idInput, shift: shiftInput, limit: pageSizeInput },
    (context, { siteId, shift, limit }) => shiftRecord(context, siteId, shift ?? currentShift(context, siteId), limit),
  ),
  'handover.sign': operation(
    {
      siteId: idInput,
      shift: shiftInput,
      operator: requiredSignatureFields.operator,
      note: z.string().trim().min(1).max(10_000),
    },
    (context, { shift, ...note }) =>
      signHandover(context, { ...note, shift: shift ?? currentShift(context, note.siteId) }),
  ),
  'handover.last': operation({ siteId: idInput }, ({ db }, { siteId }) => lastHandoverNotes(db, siteId)),
};
