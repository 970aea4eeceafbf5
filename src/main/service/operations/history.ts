import { z } from 'zod';
import { listAudit } from '../../store/audit.ts';
import { listPlannedDays, listSchedules } from '../../store/schedules.ts';
import { actualDay } from '../actualDay.ts';
import { dayInput, idInput, pageSizeInput, timeMsInput } from '../inputs.ts';
import { operation } from '../operation.ts';
import { overviewOf } from '../overview.ts';

export const historyOperations = {
  'overview.get': operation(z.strictObject({ siteId: idInput }), (context, { siteId }) => overviewOf(context, siteId)),
  /** Latest first. For the next page, give the day before the last as `toDay`. */
  'history.days': operation(
    z.strictObject({ siteId: idInput, toDay: dayInput.default('9999-12-31'), limit: pageSizeInput }),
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
  'history.actual': operation(z.strictObject({ siteId: idInput, day: dayInput }), (context, { siteId, day }) =>
    actualDay(context, siteId, day),
  ),
  /** Newest first. For the next page, give the last id as `beforeId`. */
  'history.audit': operation(
    z.strictObject({
      siteId: idInput,
      span: z.strictObject({ fromMs: timeMsInput, toMs: timeMsInput }).optional(),
      beforeId: idInput.optional(),
      limit: pageSizeInput,
    }),
    ({ db }, query) => listAudit(db, query),
  ),
};
