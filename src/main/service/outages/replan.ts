import type { Signature } from '../../store/audit.ts';
import type { Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { isTimeToPlan } from '../live/dayPlans.ts';
import { operatorOf } from '../live/operator.ts';
import { openVersions, planAgain, type DayOutcome } from '../plans/planAgain.ts';
import { todayAndTomorrow } from '../plans/planning.ts';

/** Plans today and tomorrow again where an outage has made them stale, unless the live cycle is about to. */
export async function replanAroundOutages(
  context: Context,
  siteId: number,
  { operator }: Signature,
  job: Job,
): Promise<DayOutcome[]> {
  const [today, tomorrow] = todayAndTomorrow(context, siteId);
  const live = operatorOf(context).cycleOf(siteId)?.live;
  const days = !live ? [today, tomorrow] : isTimeToPlan(live) ? [] : [tomorrow];
  const outcomes: DayOutcome[] = [];
  for (const day of days) {
    const versions = openVersions(context, siteId, day);
    if (versions.length && versions.every(({ staleReasons }) => staleReasons.includes('outage')))
      outcomes.push(await planAgain(context, siteId, day, { operator }, job));
  }
  return outcomes;
}
