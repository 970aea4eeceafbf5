import { daySpan } from '../../../engine/common/time.ts';
import { demandChargeOf } from '../../../engine/dispatch/prices.ts';
import { totalsOf } from '../../../engine/history/compare.ts';
import { rebooked } from '../../../engine/history/peakBookings.ts';
import { clipTimeline, endMsOfPeriod } from '../../../engine/history/timeline.ts';
import { believedOf } from '../../../engine/measurements/importMeans.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readBookedTimeline } from '../../store/scheduleContents.ts';
import { realisedDay, type ActualDay, type Records } from '../plans/actualDay.ts';
import { importMeansBetween } from './measuredPeak.ts';
import { statedMonthOf } from './monthPeak.ts';
import { withMonthPeak } from './startPeak.ts';

/** By quarter-hour: the imports that count for the month's peak, as the bill has them. */
function countedKwOn(
  records: Records,
  siteId: number,
  site: Site,
  day: string,
  actual: ActualDay,
): Map<number, number> {
  if (actual.origin === 'synthetic') return new Map(actual.periods.map(({ timeMs, gridKw }) => [timeMs, gridKw]));
  const { month, countsFromMs } = statedMonthOf(records.db, siteId, day);
  const means = importMeansBetween(records, siteId, { fromMs: countsFromMs, toMs: month.toMs });
  return new Map(believedOf(site, means).map(({ timeMs, kw }) => [timeMs, kw]));
}

/**
 * An actual day. Both its totals are charged from the peak that the month had reached by its start, which the plan did
 * not know, and for the same quarter-hours: one whose import is not known sets no peak on either side.
 */
export function chargedDay(records: Records, siteId: number, day: string): ActualDay | null {
  const realised = realisedDay(records, siteId, day);
  if (!realised) return null;
  const { inputs, ...unbooked } = realised;
  const actual = { ...unbooked, planned: readBookedTimeline(records.db, realised.plan.id) };
  if (!inputs) return actual;
  const { site } = inputs.problem;
  if (!site.grid.demandCharge && !actual.planned.some(({ demandCharge }) => demandCharge)) return actual;
  const start = withMonthPeak(records, siteId, site, daySpan(day, site.timeZone).fromMs, {});
  const { pricePerKw, peakKw } = demandChargeOf({ site, start });
  const countedKw = countedKwOn(records, siteId, site, day, actual);
  const actualKw = actual.periods.map(({ timeMs }) => countedKw.get(timeMs) ?? 0);
  const periods = rebooked(actual.periods, pricePerKw, peakKw, actualKw);
  const quarters = periods.flatMap((one) => clipTimeline(site, actual.planned, one.timeMs, endMsOfPeriod(one)));
  const plannedKw = quarters.map(({ timeMs, gridKw }) => (countedKw.has(timeMs) ? gridKw : 0));
  const planned = totalsOf(rebooked(quarters, pricePerKw, peakKw, plannedKw));
  return { ...actual, periods, totals: { planned, actual: totalsOf(periods) } };
}
