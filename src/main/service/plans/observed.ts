import { daySpanAt, QUARTER_HOUR_MS, quarterStart } from '../../../engine/common/time.ts';
import type { Problem } from '../../../engine/dispatch/problem.ts';
import { problemAsFound } from '../../../engine/network/asFound.ts';
import { isMeasured, type Observation } from '../../../engine/watch/observation.ts';
import { hasMeasurements } from '../../store/measurements.ts';
import { currentSite, readSiteSummary } from '../../store/sites.ts';
import type { Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { operatorOf } from '../live/operator.ts';
import type { Live } from '../live/settings.ts';
import { situationOf } from '../live/situation.ts';
import { sightIfAny } from '../live/watch.ts';
import { todayAndTomorrow } from './planning.ts';

/** The site as its measurements tell of a day, in live operation or not. Undefined where only its plans do. */
export function observedOn(context: Context, siteId: number, day: string): Live | undefined {
  if (!todayAndTomorrow(context, siteId).includes(day)) return undefined;
  const operator = operatorOf(context);
  const live = operator.liveOf(siteId);
  const nowMs = context.nowMs();
  const { fromMs } = daySpanAt(nowMs, readSiteSummary(context.db, siteId).timeZone);
  const isObserved =
    operator.cycleOf(siteId) || hasMeasurements(context.db, siteId, fromMs, nowMs + 1) || sightIfAny(live);
  return isObserved ? live : undefined;
}

/**
 * The rest of today from the measured state, as a change that begins at `fromMs` expects it. Undefined on another day,
 * or with no recent reading.
 */
export async function measuredDay(
  context: Context,
  siteId: number,
  day: string,
  { signal }: Job,
  fromMs = 0,
): Promise<{ problem: Problem; now: Pick<Observation, 'period' | 'breaches'> } | undefined> {
  const live = { ...operatorOf(context).liveOf(siteId), signal };
  const sight = day === todayAndTomorrow(context, siteId)[0] ? sightIfAny(live) : undefined;
  if (!sight || !isMeasured(sight.observation)) return undefined;
  const site = currentSite(context.db, siteId);
  const situation = await situationOf(live, quarterStart(context.nowMs()), { site, periods: [] });
  const nextMs = situation.timeMs + QUARTER_HOUR_MS;
  const next = fromMs >= nextMs ? await situationOf(live, nextMs, { site, periods: [] }) : undefined;
  const horizon = await context.pool.run('expectedDay', { ...situation, next }, { signal });
  const { state: start, pins, present } = situation;
  const { period, breaches } = sight.observation;
  return { problem: problemAsFound({ site, horizon, start, pins }, present?.found), now: { period, breaches } };
}
