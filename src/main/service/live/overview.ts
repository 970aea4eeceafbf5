import { nextChanges, type SetPointChange } from '../../../engine/history/changes.ts';
import { clipTimeline, totalCostOf } from '../../../engine/history/timeline.ts';
import type { Alarm } from '../../store/alarms.ts';
import { listProposals, type ScheduleSummary } from '../../store/schedules.ts';
import { readSiteSummary, type SiteSummary } from '../../store/sites.ts';
import { openAlarms } from '../alarms/alarms.ts';
import type { Context } from '../core/context.ts';
import { devicesOut, type DeviceOut } from '../outages/devicesOut.ts';
import { actualDay, type ActualsOrigin } from '../plans/actualDay.ts';
import { todayAndTomorrow } from '../plans/planning.ts';
import { doubtsOf, presentState, runningDays, type Doubts, type PresentState, type Running } from './presentState.ts';
import type { Live } from './settings.ts';

const SHOWN_CHANGES = 12;
const SHOWN_PROPOSALS = 20;

export interface CostSoFar {
  /** Up to the last quarter-hour that has ended; up to now where there are no actuals. */
  planned: number;
  actual: number | null;
  origin: ActualsOrigin | null;
  /** How many of the quarter-hours lean on the forecast for want of a measurement. */
  unmeasuredPeriods: number;
}

export interface Overview {
  site: SiteSummary;
  nowMs: number;
  day: string;
  active: ScheduleSummary | null;
  activeTomorrow: ScheduleSummary | null;
  /** For today and later. */
  proposals: ScheduleSummary[];
  now: PresentState | null;
  doubts: Doubts;
  devicesOut: DeviceOut[];
  nextChanges: SetPointChange[];
  costSoFar: CostSoFar | null;
  alarms: Alarm[];
}

function costSoFar(context: Context, { summary, problem }: Running): CostSoFar | null {
  const actual = actualDay(context, summary.siteId, summary.day);
  if (!actual) return null;
  const { totals, planned, origin, periods } = actual;
  return {
    planned: totals?.planned.cost ?? totalCostOf(clipTimeline(problem.site, planned, -Infinity, context.nowMs())),
    actual: totals?.actual.cost ?? null,
    origin,
    unmeasuredPeriods: periods.filter(({ isMeasured }) => !isMeasured).length,
  };
}

/** Is the feeder all right, what happens next, and must the operator act? */
export function overviewOf(live: Live): Overview {
  const { context, siteId } = live;
  const { db } = context;
  const nowMs = context.nowMs();
  const [day] = todayAndTomorrow(context, siteId);
  const [today, tomorrow] = runningDays(context, siteId);
  const doubts = doubtsOf(live);
  return {
    site: readSiteSummary(db, siteId),
    nowMs,
    day,
    active: today?.summary ?? null,
    activeTomorrow: tomorrow?.summary ?? null,
    proposals: listProposals(db, siteId, day, SHOWN_PROPOSALS),
    now: presentState(live, today),
    doubts,
    devicesOut: devicesOut(live, today, doubts),
    nextChanges: today
      ? nextChanges(today.problem.site, [...today.timeline, ...(tomorrow?.timeline ?? [])], nowMs, SHOWN_CHANGES)
      : [],
    costSoFar: today ? costSoFar(context, today) : null,
    alarms: openAlarms(db, siteId),
  };
}
