import { addDays, dayOf, daySpan, daySpanAt, monthOf, type Span } from '../../../engine/common/time.ts';
import { highestImportKw } from '../../../engine/dispatch/peak.ts';
import type { StartState } from '../../../engine/dispatch/problem.ts';
import { endMsOfPeriod, type TimelinePeriod } from '../../../engine/history/timeline.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readTimeline } from '../../store/scheduleContents.ts';
import { activeIdOn, listSchedules } from '../../store/schedules.ts';
import type { Database } from '../../store/sql.ts';
import type { Records } from '../plans/actualDay.ts';
import { monthPeakOf } from './monthPeak.ts';

/** A day's active plan from its first approval on, since the hours before did not follow it. One approved after the day is a study, and whole. */
function periodsInForce(db: Database, siteId: number, site: Site, day: string): TimelinePeriod[] {
  const id = activeIdOn(db, siteId, day);
  if (!id) return [];
  const approvedMs = Math.min(
    ...listSchedules(db, siteId, day).map(({ decision }) =>
      decision?.verdict === 'approved' ? decision.timeMs : Infinity,
    ),
  );
  const isStudy = approvedMs >= daySpan(day, site.timeZone).toMs;
  return readTimeline(db, id).filter((period) => isStudy || endMsOfPeriod(period) > approvedMs);
}

/** The highest import that the active plans of a month have in a span. */
function plannedPeakKw(db: Database, siteId: number, site: Site, month: string, { fromMs, toMs }: Span): number {
  let peakKw = 0;
  for (let day = dayOf(fromMs, site.timeZone); monthOf(day) === month; day = addDays(day, 1)) {
    if (daySpan(day, site.timeZone).fromMs >= toMs) break;
    const within = periodsInForce(db, siteId, site, day).filter(
      (one) => endMsOfPeriod(one) > fromMs && one.timeMs < toMs,
    );
    peakKw = Math.max(peakKw, highestImportKw(within));
  }
  return peakKw;
}

/** The month's peak by `timeMs`, and what the active plans add to it in the hours since the last that is known. */
function peaksAt(records: Records, siteId: number, site: Site, timeMs: number): { peakKw: number; plannedKw: number } {
  const day = dayOf(timeMs, site.timeZone);
  const { kw, countsFromMs, knownToMs } = monthPeakOf(records, siteId, day, timeMs);
  const unknown = { fromMs: Math.max(countsFromMs, knownToMs ?? 0), toMs: timeMs };
  const plannedKw = plannedPeakKw(records.db, siteId, site, monthOf(day), unknown);
  // Like a battery's charge, a peak of which nothing is measured is taken to have followed the plans.
  return { peakKw: knownToMs === null ? Math.max(kw, plannedKw) : kw, plannedKw };
}

/** A state with the month's peak as it stands at its instant. */
export function withMonthPeak<State extends StartState | undefined>(
  records: Records,
  siteId: number,
  site: Site,
  timeMs: number,
  state: State,
): State | StartState {
  if (!site.grid.demandCharge) return state;
  const [peakKw, midnightPeakKw] = [timeMs, daySpanAt(timeMs, site.timeZone).fromMs].map(
    (atMs) => peaksAt(records, siteId, site, atMs).peakKw,
  );
  return { ...state, peakKw, midnightPeakKw: Math.min(peakKw, midnightPeakKw) };
}

/** What the active plans will have drawn by `timeMs` in the hours that are not measured yet, such as the rest of today. */
export const unmeasuredPeakKw = (records: Records, siteId: number, site: Site, timeMs: number): number =>
  peaksAt(records, siteId, site, timeMs).plannedKw;
