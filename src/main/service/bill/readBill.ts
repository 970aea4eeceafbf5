import { daySpan, monthOf } from '../../../engine/common/time.ts';
import { CancelledError, type SolveControl } from '../../../engine/dispatch/solver.ts';
import { daysBetween } from '../../../engine/forecast/dayRange.ts';
import { billOf, type Bill } from '../../../engine/history/bill/bill.ts';
import { billDay } from '../../../engine/history/bill/billDay.ts';
import { withDemandCharges, type KnownPeak, type UnchargedDay } from '../../../engine/history/bill/demandCharge.ts';
import { believedOf } from '../../../engine/measurements/importMeans.ts';
import type { Profiles } from '../../../engine/series/profiles.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readDatabase } from '../../store/database.ts';
import { readProfiles } from '../../store/profiles.ts';
import { Recent } from '../../store/recent.ts';
import { activeScheduleOn, type ScheduleSummary } from '../../store/schedules.ts';
import { currentSite, listSiteVersions, readSiteVersion } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { importMeansBetween } from '../peak/measuredPeak.ts';
import { statedMonthOf } from '../peak/monthPeak.ts';
import type { Records } from '../plans/actualDay.ts';
import { recordedDay } from './recordedDay.ts';
import { unplannedDay } from './unplannedDay.ts';

export interface BillRequest {
  siteId: number;
  fromDay: string;
  toDay: string;
  /** The start of a quarter-hour. */
  untilMs: number;
}

/** A day reads one file of actuals and one of forecasts at most, and the next day mostly the same. */
const FILES_KEPT = 2;

/** A day's site is the version that its plan was made for, or else the last that was saved before it ended. */
function siteOn(db: Database, siteId: number, day: string, active: ScheduleSummary | undefined): Site {
  if (active) return readSiteVersion(db, active.siteVersionId).site;
  const versions = listSiteVersions(db, siteId);
  const { toMs } = daySpan(day, currentSite(db, siteId).timeZone);
  return readSiteVersion(db, (versions.find(({ createdMs }) => createdMs < toMs) ?? versions[versions.length - 1]).id)
    .site;
}

type ReadDay = UnchargedDay & { plannedPeakKw?: number };

function readDay(records: Required<Records>, siteId: number, day: string): ReadDay {
  const active = activeScheduleOn(records.db, siteId, day);
  const site = siteOn(records.db, siteId, day, active);
  const [span, untilMs] = [daySpan(day, site.timeZone), records.nowMs()];
  const read = () => (active ? recordedDay(records, site, active) : unplannedDay(records, siteId, site, day));
  const billed = billDay(
    { day, currency: site.currency, ...span },
    untilMs,
    span.fromMs < untilMs ? read() : undefined,
  );
  const { pricePerKw = 0, peakSoFarKw } = site.grid.demandCharge ?? {};
  return { ...billed, pricePerKw, plannedPeakKw: active && peakSoFarKw };
}

/** As the Overview has it. A figure that was saved after the month counts only if its days were planned with it. */
function knownPeakOf(records: Records, siteId: number, days: ReadDay[]): KnownPeak {
  if (!days.some(({ imports }) => imports.length)) return { statedKw: 0, replaced: [], means: [] };
  const { month, figure, countsFromMs } = statedMonthOf(records.db, siteId, days[0].row.fromDay);
  const counts =
    figure && (figure.savedMs < month.toMs || days.some(({ plannedPeakKw }) => plannedPeakKw === figure.kw));
  const meansIn = (fromMs: number, toMs: number) =>
    believedOf(currentSite(records.db, siteId), importMeansBetween(records, siteId, { fromMs, toMs }));
  return {
    statedKw: counts ? figure.kw : 0,
    replaced: meansIn(month.fromMs, countsFromMs),
    means: meansIn(countsFromMs, month.toMs),
  };
}

function readBill(db: Database, { siteId, fromDay, toDay, untilMs }: BillRequest, control: SolveControl): Bill {
  const files = new Recent<Profiles>(FILES_KEPT);
  const records = {
    db,
    nowMs: () => untilMs,
    readFile: (id: number) => files.get(String(id), () => readProfiles(db, id)),
  };
  // The month's peak may have been set before the range.
  const days = daysBetween(`${monthOf(fromDay)}-01`, toDay, Infinity);
  let done = 0;
  const rows = [...Map.groupBy(days, monthOf).values()].flatMap((month) => {
    const uncharged = month.map((day) => {
      if (control.isCancelled?.()) throw new CancelledError();
      control.onProgress?.({ fraction: done++ / days.length });
      return readDay(records, siteId, day);
    });
    return withDemandCharges(uncharged, knownPeakOf(records, siteId, uncharged));
  });
  return billOf(rows.slice(days.indexOf(fromDay)), untilMs);
}

export const billTask = ({ dataDir, ...request }: BillRequest & { dataDir: string }, control: SolveControl): Bill =>
  readDatabase(dataDir, (db) => readBill(db, request, control));
