import { dayOf, daySpanAt } from '../../../engine/common/time.ts';
import { hasMeasurements } from '../../store/measurements.ts';
import type { Signature } from '../../store/audit.ts';
import type { NewSchedule } from '../../store/scheduleContents.ts';
import type { ScheduleSummary } from '../../store/schedules.ts';
import { readSiteSummary, readSiteVersion } from '../../store/sites.ts';
import type { Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { ensureForecast } from '../forecasts/ownForecast.ts';
import { solveFromMeasuredState } from '../live/freshPlan.ts';
import { operatorOf } from '../live/operator.ts';
import type { Live } from '../live/settings.ts';
import { sightIfAny } from '../live/watch.ts';
import { proposeSchedule } from './approval.ts';
import { draftPlan, solveDraft, todayAndTomorrow, type DayRequest, type DraftSchedule } from './planning.ts';

/** The site as its measurements tell of a day. Undefined where only its plans do. */
export function observedOn(context: Context, siteId: number, day: string): Live | undefined {
  if (!todayAndTomorrow(context, siteId).includes(day)) return undefined;
  const operator = operatorOf(context);
  const running = operator.cycleOf(siteId)?.live;
  if (running) return running;
  const live = operator.liveOf(siteId);
  const nowMs = context.nowMs();
  const { fromMs } = daySpanAt(nowMs, readSiteSummary(context.db, siteId).timeZone);
  return hasMeasurements(context.db, siteId, fromMs, nowMs + 1) || sightIfAny(live) ? live : undefined;
}

/** An operator's plan for today or tomorrow starts from what has been measured, as the cycle's do. */
export function solveForOperator(context: Context, draft: DraftSchedule, job: Job): Promise<NewSchedule> {
  const { siteId } = readSiteVersion(context.db, draft.siteVersionId);
  const { site, horizon } = draft.problem;
  const live = observedOn(context, siteId, dayOf(horizon.timesMs[0], site.timeZone));
  return live ? solveFromMeasuredState({ ...live, signal: job.signal }, draft, job) : solveDraft(context, draft, job);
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
