import { daySpan, MINUTE_MS, quarterStart } from '../../../engine/common/time.ts';
import { withOutages } from '../../../engine/dispatch/outages.ts';
import type { Horizon, Problem, StepMinutes } from '../../../engine/dispatch/problem.ts';
import { endMsOfPeriod, type TimelinePeriod } from '../../../engine/history/timeline.ts';
import type { Alternatives, Weighing } from '../../../engine/history/weigh.ts';
import { problemAsFound, withoutMeasured } from '../../../engine/network/asFound.ts';
import { withExpected } from '../../../engine/realtime/expectedDay.ts';
import { horizonBetween } from '../../../engine/series/horizon.ts';
import { listStandingAlarms, type Alarm } from '../../store/alarms.ts';
import { profileIdOn, readProfiles } from '../../store/profiles.ts';
import { readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import { activeScheduleOn, readScheduleSummary, type ScheduleSummary } from '../../store/schedules.ts';
import { currentSite } from '../../store/sites.ts';
import type { Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { measuredState } from '../live/known.ts';
import { lastBreachOf, type LastBreach } from '../live/lastBreach.ts';
import { operatorOf } from '../live/operator.ts';
import { presentNow } from '../live/watch.ts';
import { withMonthPeak } from '../peak/startPeak.ts';
import { plannedState, stateLeftFor } from './asPlanned.ts';
import { measuredDay, observedOn } from './observed.ts';
import { outagesOn, todayAndTomorrow } from './planning.ts';

export interface Weighed extends Weighing {
  /** For today: those that stand. */
  alarms: Pick<Alarm, 'key' | 'kind' | 'timing'>[];
  lastBreach: LastBreach | null;
  /** The change acts as soon as it is approved. */
  isAtOnce: boolean;
}

/** A change to a day: the timelines without it and with it, and when it begins. */
type Change = Pick<Alternatives, 'without' | 'changed' | 'fromMs'> &
  Pick<ScheduleSummary, 'siteId' | 'day' | 'forecastId'> & {
    /** The conditions that the change was made for, unless its site or forecast has been replaced. */
    horizon?: Horizon;
  };

/** What is left of the day under the forecast in force, at the finest step that either timeline has there. */
async function plannedRest(context: Context, change: Change): Promise<Problem> {
  const { siteId, day, forecastId, without, changed } = change;
  const { db } = context;
  const site = currentSite(db, siteId);
  const span = daySpan(day, site.timeZone);
  const nowMs = context.nowMs() >= span.fromMs && context.nowMs() < span.toMs ? context.nowMs() : span.fromMs;
  const ahead = [...without, ...changed].filter(({ timeMs, minutes }) => timeMs + minutes * MINUTE_MS > nowMs);
  const step = ([60, 30, 15] as StepMinutes[]).find((one) => ahead.every(({ minutes }) => minutes % one === 0)) ?? 15;
  const fromMs = nowMs - ((nowMs - span.fromMs) % (step * MINUTE_MS));
  const profiles = readProfiles(db, profileIdOn(db, siteId, 'forecast', day) ?? forecastId);
  const forecast = horizonBetween(site, profiles, fromMs, span.toMs, step);
  // It holds what the last readings told of the hours ahead.
  const horizon = change.horizon?.stepMinutes === step ? withExpected(forecast, change.horizon) : forecast;
  const pins = withOutages(site, [], outagesOn(db, siteId, site, day), step);
  const live = observedOn(context, siteId, day);
  if (live) {
    const start = await measuredState(live, site, fromMs);
    const { found } = presentNow(live);
    return problemAsFound({ site, horizon, pins, start }, fromMs > context.nowMs() ? withoutMeasured(found) : found);
  }
  const left = fromMs === span.fromMs ? stateLeftFor(db, siteId, site, day) : undefined;
  const start = withMonthPeak(context, siteId, site, fromMs, left ?? plannedState(db, site, without, fromMs));
  return { site, horizon, pins, start };
}

/** On the latest state and forecast. Null with neither measurements nor another plan to hold it against. */
export async function weighChange(context: Context, change: Change, job: Job): Promise<Weighed | null> {
  const { siteId, day, without, changed } = change;
  const measured = await measuredDay(context, siteId, day, job, change.fromMs);
  if (!measured && !without.length) return null;
  const problem = measured?.problem ?? (await plannedRest(context, change));
  const { scheme } = operatorOf(context).liveOf(siteId).settings;
  const fromMs = Math.max(change.fromMs, measured ? quarterStart(context.nowMs()) : 0);
  const alternatives = { problem, scheme, without, changed, fromMs, measured: measured?.now };
  const weighing = await context.pool.run('weigh', alternatives, { signal: job.signal });
  const isToday = day === todayAndTomorrow(context, siteId)[0];
  const standing = isToday ? listStandingAlarms(context.db, siteId) : [];
  const endMs = endMsOfPeriod(changed[changed.length - 1]);
  return {
    ...weighing,
    alarms: standing
      .filter(({ expectedMs = 0 }) => expectedMs < endMs)
      .map(({ key, kind, timing }) => ({ key, kind, timing })),
    lastBreach: isToday && !measured ? lastBreachOf(context, siteId, activeScheduleOn(context.db, siteId, day)) : null,
    isAtOnce: isToday && weighing.fromMs <= context.nowMs(),
  };
}

/** Approving a version against leaving the active one. */
export function weighApproval(context: Context, scheduleId: number, job: Job): Promise<Weighed | null> {
  const { db } = context;
  const summary = readScheduleSummary(db, scheduleId);
  const active = activeScheduleOn(db, summary.siteId, summary.day);
  const without: TimelinePeriod[] = active ? readTimeline(db, active.id) : [];
  const change = { ...summary, without, changed: readTimeline(db, scheduleId), fromMs: summary.startMs };
  const isReplaced = summary.staleReasons.some((reason) => reason === 'site' || reason === 'forecast');
  const horizon = isReplaced ? undefined : readScheduleInputs(db, scheduleId).problem.horizon;
  return weighChange(context, { ...change, horizon }, job);
}
