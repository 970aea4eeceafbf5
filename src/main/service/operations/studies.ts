import { z } from 'zod';
import { dayInput, idInput, solveOptionsInput, stepInput } from '../inputs.ts';
import { operation } from '../operation.ts';
import { compareSolvers } from '../studies/solvers.ts';
import { planWhatIf } from '../studies/whatIf.ts';

const scale = z.number().min(0).max(10).optional();
const kw = z.number().min(0).max(1e9).optional();
const pu = z.number().min(0.5).max(1.5).optional();

const changesInput = z.strictObject({
  loadScale: scale,
  pvScale: scale,
  windScale: scale,
  priceScale: z.number().min(-10).max(10).optional(),
  branchRatingScale: z.number().min(0.01).max(10).optional(),
  maxImportKw: kw,
  maxExportKw: kw,
  reserveKw: kw,
  minVoltagePu: pu,
  maxVoltagePu: pu,
});

/** Plans that answer a question. None is stored, and none can be made active. */
export const studyOperations = {
  /** Re-plans a schedule's day with changes. `isFromNow` keeps the hours of an active day that have already run. */
  'studies.whatIf': operation(
    z.strictObject({ scheduleId: idInput, changes: changesInput, isFromNow: z.boolean().default(false) }),
    planWhatIf,
  ),
  'studies.solvers': operation(
    z.strictObject({
      siteId: idInput,
      day: dayInput,
      stepMinutes: stepInput.default(60),
      options: solveOptionsInput.omit({ solver: true }).default({}),
    }),
    compareSolvers,
  ),
};
