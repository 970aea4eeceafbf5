import { z } from 'zod';
import { listOutages } from '../../store/outages.ts';
import { idInput, operation, requiredSignatureFields, timeMsInput } from '../core/operation.ts';
import { beginOutage, endOutage } from './outages.ts';
import { replanAroundOutages } from './replan.ts';

const deviceFields = { siteId: idInput, device: z.string().max(200), ...requiredSignatureFields };

export const outageOperations = {
  /** Those that hold at some time in the span, by default from now on. */
  'outages.list': operation(
    { siteId: idInput, fromMs: timeMsInput.optional(), toMs: timeMsInput.default(Number.MAX_SAFE_INTEGER) },
    ({ db, nowMs }, { siteId, fromMs = nowMs(), toMs }) => listOutages(db, siteId, { fromMs, toMs }),
  ),

  /** From now until further notice. It returns the days that were planned again. */
  'outages.begin': operation(deviceFields, (context, { siteId, device, ...by }, job) => {
    beginOutage(context, siteId, device, Math.floor(context.nowMs()), by);
    return replanAroundOutages(context, siteId, by, job);
  }),

  'outages.end': operation(deviceFields, (context, { siteId, device, ...by }, job) => {
    endOutage(context, siteId, device, by);
    return replanAroundOutages(context, siteId, by, job);
  }),
};
