import { nextChanges, type SetPointChange } from '../../../engine/history/changes.ts';
import { clipTimeline, totalCostOf } from '../../../engine/history/timeline.ts';
import { currentSite } from '../../store/sites.ts';
import type { Context } from '../core/context.ts';
import { chargedDay } from '../peak/chargedDay.ts';
import { monthPeakOf, type MonthPeak } from '../peak/monthPeak.ts';
import type { ActualsOrigin } from '../plans/actualDay.ts';
import { runningDays, type Running } from './presentState.ts';
import type { Live } from './settings.ts';
import { standingOf, type Standing } from './standing.ts';

const SHOWN_CHANGES = 12;

export interface CostSoFar {
  /** Up to the last quarter-hour that has ended; up to now where there are no actuals. */
  planned: number;
  actual: number | null;
  origin: ActualsOrigin | null;
  /** How many of the quarter-hours lean on the forecast for want of a measurement. */
  unmeasuredPeriods: number;
}

export interface Overview extends Standing {
  nextChanges: SetPointChange[];
  costSoFar: CostSoFar | null;
  /** Null for a site with no demand charge. */
  peak: MonthPeak | null;
}

function costSoFar(context: Context, { summary, problem }: Running): CostSoFar | null {
  const actual = chargedDay(context, summary.siteId, summary.day);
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
  const [today, tomorrow] = runningDays(context, siteId);
  const standing = standingOf(live, today, tomorrow?.summary);
  const timeline = [...(today?.timeline ?? []), ...(tomorrow?.timeline ?? [])];
  const { demandCharge } = currentSite(context.db, siteId).grid;
  return {
    ...standing,
    nextChanges: today ? nextChanges(today.problem.site, timeline, standing.nowMs, SHOWN_CHANGES) : [],
    costSoFar: today ? costSoFar(context, today) : null,
    peak: demandCharge ? monthPeakOf(context, siteId, standing.day, standing.nowMs) : null,
  };
}
