import { z } from 'zod';
import { idInput, operation, signatureFields } from '../core/operation.ts';
import { boardOf } from './board.ts';
import { digestOfPlan, planTomorrowForAll } from './tomorrow.ts';

export const boardOperations = {
  'board.get': operation({}, boardOf),

  'board.planTomorrow': operation(signatureFields, planTomorrowForAll),

  'board.digests': operation({ scheduleIds: z.array(idInput).max(1000) }, (context, { scheduleIds }) =>
    scheduleIds.map((id) => digestOfPlan(context, id)),
  ),
};
