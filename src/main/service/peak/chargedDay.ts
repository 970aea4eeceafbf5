import { daySpan } from '../../../engine/common/time.ts';
import { demandChargeOf } from '../../../engine/dispatch/prices.ts';
import { totalsOf } from '../../../engine/history/compare.ts';
import { rebooked } from '../../../engine/history/peakBookings.ts';
import { realisedDay, type ActualDay, type Records } from '../plans/actualDay.ts';
import { withMonthPeak } from './startPeak.ts';

/** An actual day, charged from the peak that the month had reached by its start. Its plan was made before that was known. */
export function chargedDay(records: Records, siteId: number, day: string): ActualDay | null {
  const realised = realisedDay(records, siteId, day);
  if (!realised) return null;
  const { inputs, ...actual } = realised;
  if (!inputs?.problem.site.grid.demandCharge || !actual.totals) return actual;
  const { site } = inputs.problem;
  const start = withMonthPeak(records, siteId, site, daySpan(day, site.timeZone).fromMs, {});
  const { pricePerKw, peakKw } = demandChargeOf({ ...inputs.problem, start });
  // A quarter-hour that leans on the forecast sets no peak.
  const levelsKw = actual.periods.map(({ gridKw, isMeasured }) => (isMeasured ? gridKw : 0));
  const periods = rebooked(actual.periods, pricePerKw, peakKw, levelsKw);
  return { ...actual, periods, totals: { ...actual.totals, actual: totalsOf(periods) } };
}
