import {
  addDays,
  dayOf,
  daySpan,
  QUARTER_HOUR_MS,
  quartersIn,
  quarterStart,
  type Span,
} from '../../../engine/common/time.ts';
import { highestOf, importMeansOf, type ImportMean } from '../../../engine/measurements/importMeans.ts';
import { columnsOf } from '../../../engine/site/columns.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readEstimatedQuarters } from '../../store/estimates.ts';
import { isQuarterFaulty, readFaultyHead } from '../../store/faultyHead.ts';
import { iterateMeasurements, LONGEST_SPAN_MS, measuredProfiles } from '../../store/measurements.ts';
import { fingerprintOf } from '../../store/measurements/fingerprint.ts';
import { profileIdOn } from '../../store/profiles.ts';
import { RecentBySite } from '../../store/recent.ts';
import { activeIdOn } from '../../store/schedules.ts';
import { currentSite, currentSiteVersion } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { realisedDay, type Records } from '../plans/actualDay.ts';

/** Two months, and the day under way as it grows. */
const KEPT_DAYS = 80;

const recentDays = new WeakMap<Database, RecentBySite<ImportMean[]>>();

/** A part of one day: the head's meter where it is sound, else the estimate where the load is measured, told or imported. */
function importMeansIn(records: Records, siteId: number, site: Site, day: string, span: Span): ImportMean[] {
  const { db } = records;
  const { fromMs, toMs } = span;
  const readings = iterateMeasurements(db, siteId, fromMs - LONGEST_SPAN_MS, toMs, ['gridKw']);
  const faulty = readFaultyHead(db, siteId);
  const sound = importMeansOf(site, readings, span).filter(({ timeMs }) => !isQuarterFaulty(faulty, timeMs));
  const measured = new Map(sound.map((mean) => [mean.timeMs, mean]));
  const estimates = readEstimatedQuarters(db, siteId, fromMs, toMs);
  const timesMs = quartersIn({ fromMs, toMs });
  const columns = columnsOf(site);
  const levels = measured.size < timesMs.length ? measuredProfiles(db, siteId, fromMs, toMs).columns : {};
  const hasFile = profileIdOn(db, siteId, 'actuals', day) !== undefined;
  let realised: ReturnType<typeof realisedDay> | undefined;
  return timesMs.flatMap((timeMs, t): ImportMean | [] => {
    const estimated = (kw: number): ImportMean => ({ timeMs, kw, origin: 'estimated', count: 1 });
    const [mean, estimate] = [measured.get(timeMs), estimates.get(timeMs)];
    if (mean) return estimate?.isHeadSuspect ? estimated(estimate.gridKw) : mean;
    // An import that rests on the forecast of the load is a planned value.
    const known = columns.filter(({ name }) => Number.isFinite(levels[name]?.[t]));
    const isTold = known.length > 0 && columns.every((one) => one.kind !== 'load' || known.includes(one));
    if (estimate)
      return isTold || (estimate.isHeadSuspect && isQuarterFaulty(faulty, timeMs)) ? estimated(estimate.gridKw) : [];
    if (!isTold && !hasFile) return [];
    if (realised === undefined) realised = realisedDay(records, siteId, day);
    const period = realised?.periods[t];
    return period?.isMeasured && !period.isCollapsed ? estimated(period.gridKw) : [];
  });
}

export interface MeasuredPeak extends Pick<ImportMean, 'timeMs' | 'kw' | 'origin'> {
  /** The end of the last quarter-hour whose import is known. */
  knownToMs: number;
}

/**
 * The known mean imports of the quarter-hours that lie wholly within a span, and have ended. Each day is worked out
 * once, and again when its measurements change.
 */
export function importMeansBetween(records: Records, siteId: number, { fromMs, toMs }: Span): ImportMean[] {
  const { db } = records;
  const { id: versionId, site } = currentSiteVersion(db, siteId);
  const recent = recentDays.get(db) ?? new RecentBySite<ImportMean[]>(KEPT_DAYS);
  recentDays.set(db, recent);
  const endMs = quarterStart(Math.min(toMs, records.nowMs()));
  const faulty = readFaultyHead(db, siteId);
  const means: ImportMean[] = [];
  for (let day = dayOf(fromMs, site.timeZone); ; day = addDays(day, 1)) {
    const whole = daySpan(day, site.timeZone);
    if (whole.fromMs >= endMs) break;
    const span = { fromMs: whole.fromMs, toMs: Math.min(whole.toMs, endMs) };
    const stored = fingerprintOf(db, siteId, { ...span, fromMs: span.fromMs - LONGEST_SPAN_MS }, ['gridKw', 'profile']);
    const key = [
      span.toMs,
      versionId,
      activeIdOn(db, siteId, day),
      profileIdOn(db, siteId, 'actuals', day),
      stored,
      JSON.stringify(faulty.filter(({ fromMs, toMs = Infinity }) => fromMs < span.toMs && toMs > span.fromMs)),
    ].join(' ');
    means.push(...recent.get(siteId, key, () => importMeansIn(records, siteId, site, day, span)));
  }
  return means.filter(({ timeMs }) => timeMs >= fromMs);
}

/** The highest of them. Undefined if none is known. */
export function measuredPeakIn(records: Records, siteId: number, span: Span): MeasuredPeak | undefined {
  const within = importMeansBetween(records, siteId, span);
  const highest = highestOf(currentSite(records.db, siteId), within);
  if (!highest) return undefined;
  const { timeMs, kw, origin } = highest;
  return { timeMs, kw, origin, knownToMs: within[within.length - 1].timeMs + QUARTER_HOUR_MS };
}
