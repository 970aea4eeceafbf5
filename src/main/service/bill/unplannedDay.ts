import { sum } from '../../../engine/common/numbers.ts';
import { daySpan, QUARTER_HOUR_MS, quarterStart } from '../../../engine/common/time.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import type { Horizon } from '../../../engine/dispatch/problem.ts';
import type { RecordedDay, RecordedQuarter } from '../../../engine/history/bill/billDay.ts';
import { withNoDispatch } from '../../../engine/history/bill/noDispatch.ts';
import { stateAfter } from '../../../engine/realtime/plant.ts';
import { horizonBetween, periodsOf } from '../../../engine/series/horizon.ts';
import { emptyQuarters, fillQuarters } from '../../../engine/series/overlay.ts';
import type { Profiles } from '../../../engine/series/profiles.ts';
import { columnsOf } from '../../../engine/site/columns.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { PRICE_COLUMNS } from '../../../engine/site/tariff.ts';
import { readEstimatedQuarters } from '../../store/estimates.ts';
import { profileIdOn } from '../../store/profiles.ts';
import { actualsOf, type Records } from '../plans/actualDay.ts';
import { lateImports } from '../plans/lateImports.ts';

/** The whole day's conditions, and in which quarter-hours the actuals lack nothing. A forecast fills the gaps and gives its prices. */
function conditionsOf(site: Site, day: string, actuals: Profiles, forecast?: Profiles): [Horizon, isWhole: boolean[]] {
  const span = daySpan(day, site.timeZone);
  const names = columnsOf(site).map(({ name }) => name);
  const quarters = emptyQuarters(span, [...names, ...PRICE_COLUMNS]);
  const { columns } = quarters;
  fillQuarters(quarters, actuals);
  const isWhole = Array.from(columns.price, (_, t) => names.every((name) => !Number.isNaN(columns[name][t])));
  if (forecast) fillQuarters(quarters, forecast);
  for (const name of names) columns[name] = columns[name].map((value) => value || 0);
  // The tariff stands in for a price column that has a gap.
  const whole = Object.fromEntries(Object.entries(columns).filter(([, values]) => !values.some(Number.isNaN)));
  return [horizonBetween(site, { ...quarters, columns: whole }, span.fromMs, span.toMs, 15), isWhole];
}

/** A day that has begun with no approved plan. Its devices rest, unless the estimates show otherwise. */
export function unplannedDay(
  records: Required<Records>,
  siteId: number,
  site: Site,
  day: string,
): RecordedDay | undefined {
  const { db, nowMs, readFile } = records;
  const [, actuals] = actualsOf(records, site, { siteId, day, isSynthetic: false }) ?? [];
  if (!actuals) return undefined;
  const forecastId = profileIdOn(db, siteId, 'forecast', day);
  const [wholeDay, isWhole] = conditionsOf(
    site,
    day,
    actuals,
    forecastId === undefined ? undefined : readFile(forecastId),
  );
  const [fromMs, endedMs] = [wholeDay.timesMs[0], quarterStart(nowMs())];
  const horizon = periodsOf(wholeDay, 0, (endedMs - fromMs) / QUARTER_HOUR_MS);
  const span = daySpan(day, site.timeZone);
  const estimates = readEstimatedQuarters(db, siteId, span.fromMs, span.toMs);
  const late = lateImports(db, siteId, site, { ...span, toMs: Math.min(span.toMs, endedMs) });
  const rest = withNoDispatch({ site, horizon });
  const known = rest.setPoints.map((resting, t): RecordedQuarter | undefined => {
    const estimate = estimates.get(horizon.timesMs[t]);
    const meteredKw = late.get(horizon.timesMs[t]);
    if (!estimate)
      return isWhole[t] || meteredKw !== undefined
        ? { basis: 'measured', done: { ...resting, gridKw: meteredKw } }
        : undefined;
    const { tap, gridKw, devices } = estimate;
    return { basis: 'estimated', done: { tap, gridKw, devices: { ...resting.devices, ...devices } } };
  });
  const first = known.find((quarter) => quarter !== undefined);
  if (!first) return undefined;
  // Neither midnight nor a gap in the readings is a start or a tap move, so the devices stay as they were last seen.
  let last = first;
  const quarters = known.map((quarter): RecordedQuarter =>
    quarter ? (last = quarter) : { basis: null, done: last.done },
  );
  const { start = {} } = rest.problem;
  const asFirstSeen = first.basis === 'estimated' ? stateAfter(devicesOf(site), start, first.done, 0) : start;
  const meanPricePerKwh = sum(wholeDay.pricePerKwh) / wholeDay.pricePerKwh.length;
  return { problem: { site, horizon, start: asFirstSeen }, quarters, meanPricePerKwh, isSynthetic: false };
}
