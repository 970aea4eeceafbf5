import type { Text } from '../../../engine/common/text.ts';
import { STEP_MINUTES } from '../../../engine/realtime/scheme.ts';
import type { Signature } from '../../store/audit.ts';
import { readScheduleInputs } from '../../store/scheduleContents.ts';
import { activeScheduleOn, listSchedules, type ScheduleSummary } from '../../store/schedules.ts';
import type { Context } from '../core/context.ts';
import { failureOf } from '../core/failure.ts';
import type { Job } from '../core/pool.ts';
import { operatorOf } from '../live/operator.ts';
import { withdrawSchedule } from './approval.ts';
import { planDay } from './forOperator.ts';
import { todayAndTomorrow } from './planning.ts';
import { otherChargesOf } from './startCharges.ts';

/** What came of planning one day of one site: a version that waits, or why there is none. */
export type DayOutcome = { siteId: number; day: string } & ({ proposed: ScheduleSummary } | { failure: Text });

/** Those that are in force or could be. */
export const openVersions = ({ db }: Context, siteId: number, day: string): ScheduleSummary[] =>
  listSchedules(db, siteId, day).filter(({ state }) => state === 'active' || state === 'proposed');

/** Neither stale nor made for another charge than the day before now leaves. */
export const isCurrent = ({ db, nowMs }: Context, summary: ScheduleSummary): boolean =>
  !summary.staleReasons.length && !otherChargesOf(db, summary, nowMs()).length;

/** Plans a day as it was last planned, in place of the outdated versions that wait. Only a cancel is thrown. */
export async function planAgain(
  context: Context,
  siteId: number,
  day: string,
  by: Signature,
  job: Job,
): Promise<DayOutcome> {
  try {
    const last = openVersions(context, siteId, day).at(-1);
    const model = last ?? activeScheduleOn(context.db, siteId, todayAndTomorrow(context, siteId)[0]);
    const stepMinutes = operatorOf(context).cycleOf(siteId) ? STEP_MINUTES : (model?.stepMinutes ?? 60);
    const options = last && readScheduleInputs(context.db, last.id).options;
    const forecast =
      last?.staleReasons.includes('forecast') === false && last.isSynthetic ? last.forecastId : undefined;
    const request = { siteId, day, stepMinutes, options, forecast, keepsWaitingPins: true };
    const proposed = await planDay(context, request, by, job);
    for (const one of openVersions(context, siteId, day))
      if (one.state === 'proposed' && one.id < proposed.id && !isCurrent(context, one)) withdrawSchedule(context, one);
    return { siteId, day, proposed };
  } catch (error) {
    if (job.signal.aborted) throw error;
    const { code, message } = failureOf(error);
    if (code === 'failed') context.log.error(`Planning ${day} failed.`, error);
    return { siteId, day, failure: message };
  }
}
