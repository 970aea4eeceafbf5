import { daySpan, QUARTER_HOUR_MS, quartersIn, quarterStart } from '../../../engine/common/time.ts';
import type { Horizon, Problem } from '../../../engine/dispatch/problem.ts';
import { totalsOf, type DayTotals } from '../../../engine/history/compare.ts';
import { realise } from '../../../engine/history/realise.ts';
import { periodsOn, renamedPoints, renamedState, withRemovedDevices } from '../../../engine/history/renames.ts';
import { clipTimeline, periodAt, type TimelinePeriod } from '../../../engine/history/timeline.ts';
import { quarterMean, type Profiles } from '../../../engine/series/profiles.ts';
import { syntheticProfiles } from '../../../engine/series/synthetic.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readEstimatedLevels, readEstimatedQuarters } from '../../store/estimates.ts';
import { measuredProfiles } from '../../store/measurements.ts';
import { profileIdOn, readProfiles } from '../../store/profiles.ts';
import { renamesOn } from '../../store/renames.ts';
import { readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import { listSchedules, type ScheduleSummary } from '../../store/schedules.ts';
import { readSiteSummary, readSiteVersion } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { plannedQuarters } from './asPlanned.ts';
import { lateImports } from './lateImports.ts';

/** Where the load, PV and wind of an actual day come from. */
export type ActualsOrigin = 'measured' | 'file' | 'synthetic';

export interface ActualDay {
  /** Null when there are no actuals; `periods` is then empty. */
  origin: ActualsOrigin | null;
  /** The schedule that the day is measured against: the last approved before it began, or else the first. */
  plan: ScheduleSummary;
  planned: TimelinePeriod[];
  /**
   * The quarter-hours that have ended, from the state estimates where `isEstimated`, and else by AC power flow at the
   * set points then in force. Where `isMeasured` is false, the forecast stands in for a missing value. Where
   * `isImportMetered`, a reading that came late gives the import in place of the power flow.
   */
  periods: (TimelinePeriod & { isMeasured: boolean; isEstimated: boolean; isImportMetered?: boolean })[];
  /** Both over those quarter-hours. Null when there is none. */
  totals: { planned: DayTotals; actual: DayTotals } | null;
}

/** What a day is read from. A reader of many days gives a `readFile` that unpacks a long file only once. */
export interface Records {
  db: Database;
  nowMs: () => number;
  readFile?: (profileId: number) => Profiles;
}

/** With the conditions and the orders, by quarter-hour, that its `periods` were worked out from. */
type RealisedDay = ActualDay & { inputs?: { problem: Problem; orders: TimelinePeriod[] } };

const hasValues = ({ columns }: Profiles): boolean => Object.values(columns).some((one) => one.some(Number.isFinite));

export function actualsOf(
  { db, readFile = (id) => readProfiles(db, id) }: Records,
  site: Site,
  { siteId, day, isSynthetic }: Pick<ScheduleSummary, 'siteId' | 'day' | 'isSynthetic'>,
): [ActualsOrigin, Profiles] | undefined {
  const { fromMs, toMs } = daySpan(day, site.timeZone);
  const measured = measuredProfiles(db, siteId, fromMs, toMs);
  if (hasValues(measured) || readEstimatedLevels(db, siteId, fromMs, toMs).size) return ['measured', measured];
  const fileId = profileIdOn(db, siteId, 'actuals', day);
  if (fileId !== undefined) return ['file', readFile(fileId)];
  if (lateImports(db, siteId, site, { fromMs, toMs }).size) return ['measured', measured];
  if (isSynthetic && readSiteSummary(db, siteId).isExample)
    return ['synthetic', syntheticProfiles(site, day, day, 'actuals')];
  return undefined;
}

/** Writes the actuals over a forecast horizon, and tells for each period whether nothing was missing. */
function overwrite(horizon: Horizon, actuals: Profiles): boolean[] {
  return horizon.timesMs.map((timeMs, t) => {
    let isWhole = true;
    for (const [name, values] of Object.entries(horizon.series)) {
      const value = quarterMean(actuals, name, timeMs);
      if (Number.isNaN(value)) isWhole = false;
      else values[t] = value;
    }
    return isWhole;
  });
}

const approvedMsOf = ({ decision }: ScheduleSummary): number => decision?.timeMs ?? 0;

/** For each quarter-hour, the period of the schedule that was active at its middle, or of `plan` before there was one. */
function ordersInForce(
  db: Database,
  approved: ScheduleSummary[],
  plan: ScheduleSummary,
  active: ScheduleSummary,
  timesMs: number[],
): TimelinePeriod[] {
  const last = readTimeline(db, active.id);
  const timelines = new Map([[active.id, last]]);
  return timesMs.map((timeMs) => {
    const { id } = approved.findLast((one) => approvedMsOf(one) <= timeMs + QUARTER_HOUR_MS / 2) ?? plan;
    const timeline = timelines.get(id) ?? readTimeline(db, id);
    timelines.set(id, timeline);
    return periodAt(timeline, timeMs) ?? periodAt(last, timeMs) ?? last[0];
  });
}

export function realisedDay(records: Records, siteId: number, day: string): RealisedDay | null {
  const { db, nowMs } = records;
  const approved = listSchedules(db, siteId, day)
    .filter(({ decision }) => decision?.verdict === 'approved')
    .sort((a, b) => approvedMsOf(a) - approvedMsOf(b));
  const active = approved.find(({ state }) => state === 'active');
  if (!active) return null;
  const { site: last } = readSiteVersion(db, active.siteVersionId);
  const { fromMs, toMs } = daySpan(day, last.timeZone);
  const isAfterTheFact = approvedMsOf(approved[0]) >= toMs;
  const plan = isAfterTheFact ? active : (approved.findLast((one) => approvedMsOf(one) <= fromMs) ?? approved[0]);
  const planned = readTimeline(db, plan.id);
  const endedMs = Math.min(toMs, quarterStart(nowMs()));
  const [origin, actuals] = (endedMs > fromMs && actualsOf(records, last, active)) || [];
  if (!origin || !actuals) return { origin: null, plan, planned, periods: [], totals: null };

  const timesMs = quartersIn({ fromMs, toMs: endedMs });
  const renames = renamesOn(db, siteId, day, last);
  const inForce = ordersInForce(db, approved, plan, active, timesMs);
  const ran = approved.filter(({ id }) => inForce.some(({ scheduleId }) => scheduleId === id));
  const site = [...new Set(ran.map(({ siteVersionId }) => siteVersionId))].reduceRight(
    (whole, versionId) => withRemovedDevices(whole, readSiteVersion(db, versionId).site, renames),
    last,
  );
  const orders = periodsOn(site, inForce, renames);
  const horizon = plannedQuarters(db, site, orders, timesMs);
  const isMeasured = overwrite(horizon, actuals);
  const { start } = readScheduleInputs(db, orders[0].scheduleId).problem;
  const estimated = readEstimatedQuarters(db, siteId, fromMs, endedMs);
  const estimates = timesMs.map((timeMs) => estimated.get(timeMs)).map((one) => one && renamedPoints(one, renames));
  const late = estimated.size < timesMs.length ? lateImports(db, siteId, site, { fromMs, toMs: endedMs }) : undefined;
  const known = timesMs.map((timeMs, t) => {
    const gridKw = late?.get(timeMs);
    return estimates[t] ?? (gridKw === undefined ? undefined : { gridKw });
  });
  const problem = { site, horizon, start: start && renamedState(start, renames) };
  const periods = realise(problem, orders, known).periods.map((period, t) => ({
    ...period,
    timeMs: timesMs[t],
    minutes: 15,
    scheduleId: orders[t].scheduleId,
    isMeasured: isMeasured[t] || known[t] !== undefined,
    isEstimated: estimates[t] !== undefined,
    ...(known[t] && !estimates[t] && { isImportMetered: true }),
  }));
  const totals = { planned: totalsOf(clipTimeline(site, planned, fromMs, endedMs)), actual: totalsOf(periods) };
  return { origin, plan, planned, periods, totals, inputs: { problem, orders } };
}
