import { z } from 'zod';
import { quarterStart } from '../../../engine/common/time.ts';
import { daysBetween } from '../../../engine/forecast/dayRange.ts';
import { readSiteSummary } from '../../store/sites.ts';
import type { Context } from '../core/context.ts';
import { dayInput, idInput, languageInput, operation, timeMsInput } from '../core/operation.ts';
import type { BillRequest } from './readBill.ts';

/** Ten years. */
const MAX_DAYS = 3660;

const billDayInput = dayInput.refine((day) => day >= '1970' && day < '2200', {
  params: { expected: '1970-01-01 … 2199-12-31' },
});

/** `untilMs` stops the bill sooner than now, so that an export can match a bill that was read earlier. */
const rangeFields = { siteId: idInput, fromDay: billDayInput, toDay: billDayInput, untilMs: timeMsInput.optional() };

function requestOf({ db, dataDir, nowMs }: Context, range: Omit<BillRequest, 'untilMs'> & { untilMs?: number }) {
  const { siteId, fromDay, toDay, untilMs = Infinity } = range;
  const { name, timeZone } = readSiteSummary(db, siteId);
  daysBetween(fromDay, toDay, MAX_DAYS);
  const endMs = quarterStart(Math.min(untilMs, nowMs()));
  return { dataDir, siteId, fromDay, toDay, untilMs: endMs, site: { name, timeZone } };
}

export const billOperations = {
  /** The bill by term beside the bill with no dispatch, in total, by month and by day. */
  'history.bill': operation(rangeFields, (context, range, job) =>
    context.pool.run('bill', requestOf(context, range), job),
  ),
  'history.exportBill': operation(
    {
      ...rangeFields,
      format: z.enum(['csv', 'xlsx']),
      by: z.enum(['day', 'month']).default('day'),
      language: languageInput.default('en'),
    },
    (context, { format, by, language, ...range }, job) =>
      context.pool.run('exportBill', { ...requestOf(context, range), format, by, language }, job),
  ),
};
