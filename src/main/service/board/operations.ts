import { z } from 'zod';
import { idInput, operation, signatureFields } from '../core/operation.ts';
import { boardRowOf, operatedSiteIds } from './board.ts';
import { digestOfPlan, planTomorrowForAll } from './tomorrow.ts';

export const boardOperations = {
  /** Every site that is not archived. */
  'board.get': operation({}, (context) => operatedSiteIds(context).map((siteId) => boardRowOf(context, siteId))),

  'board.planTomorrow': operation(signatureFields, planTomorrowForAll),

  'board.digests': operation({ scheduleIds: z.array(idInput).max(1000) }, (context, { scheduleIds }) =>
    scheduleIds.map((id) => digestOfPlan(context, id)),
  ),
};
