import { dayOf } from '../../../engine/common/time.ts';
import { withExpected } from '../../../engine/realtime/expectedDay.ts';
import type { Signature } from '../../store/audit.ts';
import { profileIdOn } from '../../store/profiles.ts';
import type { NewSchedule } from '../../store/scheduleContents.ts';
import type { ScheduleSummary } from '../../store/schedules.ts';
import { readSiteVersion } from '../../store/sites.ts';
import type { Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { ensureForecast } from '../forecasts/ownForecast.ts';
import { expectedPeakKwAt } from '../live/expectedPeak.ts';
import { solveFromMeasuredState } from '../live/freshPlan.ts';
import { operatorOf } from '../live/operator.ts';
import { proposeSchedule } from './approval.ts';
import { measuredDay, observedOn } from './observed.ts';
import { draftPlan, solveDraft, type DayRequest, type DraftSchedule } from './planning.ts';

/** The hours still to come take the load and weather as they are now expected, unless another forecast was chosen. */
async function asNowExpected(
  context: Context,
  siteId: number,
  day: string,
  draft: DraftSchedule,
  job: Job,
): Promise<DraftSchedule> {
  const isInForce = draft.forecastId === profileIdOn(context.db, siteId, 'forecast', day);
  const measured = isInForce ? await measuredDay(context, siteId, day, job) : undefined;
  if (!measured) return draft;
  return {
    ...draft,
    problem: { ...draft.problem, horizon: withExpected(draft.problem.horizon, measured.problem.horizon) },
  };
}

/** An operator's plan for today or tomorrow starts from what has been measured, as the cycle's do. */
export async function solveForOperator(context: Context, draft: DraftSchedule, job: Job): Promise<NewSchedule> {
  const { siteId } = readSiteVersion(context.db, draft.siteVersionId);
  const { site, horizon } = draft.problem;
  const day = dayOf(horizon.timesMs[0], site.timeZone);
  const live = observedOn(context, siteId, day);
  if (!live) {
    const expectedPeakKw = expectedPeakKwAt(operatorOf(context).liveOf(siteId), site, horizon.timesMs[0]);
    return solveDraft(context, { ...draft, problem: { ...draft.problem, expectedPeakKw } }, job);
  }
  return solveFromMeasuredState(
    { ...live, signal: job.signal },
    await asNowExpected(context, siteId, day, draft, job),
    job,
  );
}

/** With no `forecast` and no file for the day, it forecasts from history. */
export async function planDay(
  context: Context,
  request: DayRequest,
  by: Signature,
  job: Job,
): Promise<ScheduleSummary> {
  if (request.forecast === undefined)
    await ensureForecast(context, request.siteId, request.day, { signal: job.signal });
  return proposeSchedule(context, await solveForOperator(context, draftPlan(context, request), job), by);
}
