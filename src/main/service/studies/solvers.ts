import type { Schedule, SolverName } from '../../../engine/dispatch/schedule.ts';
import type { ForecastOrigin } from '../../../engine/forecast/dayAhead/origin.ts';
import { totalsOf, type DayTotals } from '../../../engine/history/compare.ts';
import { proofOf, type Proof } from '../../../engine/history/proof.ts';
import { timelineOf } from '../../../engine/history/timeline.ts';
import { readProfileSummary } from '../../store/profiles.ts';
import type { Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { ensureForecast } from '../forecasts/ownForecast.ts';
import { draftPlan, type DayRequest } from '../plans/planning.ts';

/** The exact solver's part of the progress bar. */
const EXACT_SHARE = 0.05;

export interface SolverResult
  extends DayTotals, Proof, Pick<Schedule, 'objective' | 'lowerBound' | 'solveMs' | 'convergence' | 'timedOut'> {
  gridKw: number[];
}

export interface SolverComparison extends Record<SolverName, SolverResult> {
  day: string;
  forecastName: string;
  forecastOrigin?: ForecastOrigin;
  isSynthetic: boolean;
  timesMs: number[];
}

/** Both solvers on one day, one after the other, so that their times can be compared. */
export async function compareSolvers(context: Context, request: DayRequest, job: Job): Promise<SolverComparison> {
  await ensureForecast(context, request.siteId, request.day, { signal: job.signal });
  const { problem, options, forecastId } = draftPlan(context, { ...request, isWholeDay: true });
  const { name: forecastName, origin: forecastOrigin, isSynthetic } = readProfileSummary(context.db, forecastId);
  const solve = async (solver: SolverName, from: number, share: number): Promise<SolverResult> => {
    const onProgress: Job['onProgress'] = ({ fraction }) => job.onProgress({ fraction: from + share * fraction });
    const schedule = await context.pool.run(
      'plan',
      { problem, options: { ...options, solver } },
      { ...job, onProgress },
    );
    const { objective, lowerBound, solveMs, convergence, timedOut, periods } = schedule;
    const gridKw = periods.map((period) => period.gridKw);
    return {
      ...totalsOf(timelineOf(schedule, 0)),
      ...proofOf(schedule),
      objective,
      lowerBound,
      solveMs,
      convergence,
      timedOut,
      gridKw,
    };
  };
  const exact = await solve('exact', 0, EXACT_SHARE);
  const bat = await solve('bat', EXACT_SHARE, 1 - EXACT_SHARE);
  return { day: request.day, forecastName, forecastOrigin, isSynthetic, timesMs: problem.horizon.timesMs, exact, bat };
}
