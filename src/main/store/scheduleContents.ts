import { randomUUID } from 'node:crypto';
import type { Text } from '../../engine/common/text.ts';
import { dayOf, daySpan, MINUTE_MS, type Span } from '../../engine/common/time.ts';
import type { OutageSpan } from '../../engine/dispatch/outages.ts';
import type { Problem } from '../../engine/dispatch/problem.ts';
import type { MarginalPrices, Schedule } from '../../engine/dispatch/schedule.ts';
import type { SolveOptions } from '../../engine/dispatch/solver.ts';
import { bookedAround, withBookings } from '../../engine/history/peakBookings.ts';
import { periodsOn } from '../../engine/history/renames.ts';
import { clipTimeline, timelineOf, totalCostOf, type TimelinePeriod } from '../../engine/history/timeline.ts';
import { siteAsFound } from '../../engine/network/asFound.ts';
import { packPrices, unpackPrices } from './marginalPrices.ts';
import { outageKeyOf } from './outages.ts';
import { RecentBySite } from './recent.ts';
import { renamesAround } from './renames.ts';
import type { ScheduleKind } from './schedules.ts';
import { readSiteVersion } from './sites.ts';
import { found, insertRow, pack, sql, unpack, type Database } from './sql.ts';

/** All that a schedule was made from. */
export interface ScheduleInputs {
  problem: Problem;
  options: Omit<SolveOptions, 'memory'>;
  /** What else its maker keeps with it, such as a correction's deviation. Plain JSON. */
  details?: Record<string, unknown>;
  /** The site's outages as they were known. Their pins are in `problem`. */
  outages?: OutageSpan[];
  /** The plan that was active on the day before, when this one's start was worked out. */
  followsId?: number;
}

export interface NewSchedule extends ScheduleInputs {
  /** The version that `problem.site` is, apart from what `problem.found` changes. */
  siteVersionId: number;
  forecastId: number;
  /** Needed when the schedule covers part of a day: the parent's periods fill the rest. */
  parentId?: number;
  kind: ScheduleKind;
  cause?: Text;
  schedule: Schedule;
}

function unpacked(db: Database, id: number, column: string, read: (blob: Buffer) => unknown = unpack): unknown {
  const stored = sql<Buffer | null>(db, `SELECT ${column} FROM schedule_contents WHERE schedule_id = ?`).pluck();
  const blob = found(stored.get(id), 'schedule', id);
  return blob && read(blob);
}

const recentContents = new WeakMap<Database, RecentBySite<unknown>>();

/** Cached, since contents never change. Not inside a transaction: after a rollback its ids are used again. */
function content(db: Database, id: number, column: string): unknown {
  if (db.inTransaction) return unpacked(db, id, column);
  const recent = recentContents.get(db) ?? new RecentBySite(16);
  recentContents.set(db, recent);
  const siteId = sql<number>(db, 'SELECT site_id FROM schedules WHERE id = ?').pluck().get(id);
  return recent.get(found(siteId, 'schedule', id), `${id} ${column}`, () => unpacked(db, id, column));
}

/** Without its marginal prices, which are most of its size. Like the rest, it is shared: copy it before changing it. */
export const readSchedule = (db: Database, id: number): Schedule => content(db, id, 'schedule') as Schedule;

/** The same, for a reader of many, who would only push the schedules in use out of the cache. */
export const readScheduleOnce = (db: Database, id: number): Schedule => unpacked(db, id, 'schedule') as Schedule;

export const readMarginalPrices = (db: Database, id: number): MarginalPrices | null =>
  unpacked(db, id, 'marginal_prices', unpackPrices) as MarginalPrices | null;

/** The whole day as it runs under this schedule. */
export const readTimeline = (db: Database, id: number, schedule = readSchedule(db, id)): TimelinePeriod[] =>
  timelineOf(schedule, id, content(db, id, 'kept_periods') as TimelinePeriod[]);

export function readScheduleInputs(db: Database, id: number): ScheduleInputs {
  const inputs = content(db, id, 'inputs') as ScheduleInputs;
  const versionId = sql<number>(db, 'SELECT site_version_id FROM schedules WHERE id = ?').pluck().get(id) as number;
  const site = siteAsFound(readSiteVersion(db, versionId).site, inputs.problem.found);
  return { ...inputs, problem: { ...inputs.problem, site } };
}

/** `readTimeline`, with the demand charge marked in the schedule's own periods too. */
export const readBookedTimeline = (db: Database, id: number): TimelinePeriod[] =>
  readTimeline(db, id, withBookings(readScheduleInputs(db, id).problem, readSchedule(db, id)));

function spanOf({ horizon: { timesMs, stepMinutes } }: Problem): Span {
  return { fromMs: timesMs[0], toMs: timesMs[timesMs.length - 1] + stepMinutes * MINUTE_MS };
}

/** The parent's periods before and after those that `problem` solves. */
export function keptPeriodsOf(db: Database, { parentId, problem, schedule }: NewSchedule): TimelinePeriod[] {
  if (parentId === undefined) return [];
  const { fromMs, toMs } = spanOf(problem);
  const asRun = readBookedTimeline(db, parentId);
  const timeline = periodsOn(problem.site, asRun, renamesAround(db, parentId, problem.site));
  return bookedAround(
    problem,
    schedule.periods,
    clipTimeline(problem.site, timeline, -Infinity, fromMs),
    clipTimeline(problem.site, timeline, toMs, Infinity),
  );
}

/** Stores it as proposed, as the next version of its day. Call it in a transaction. */
export function addSchedule(db: Database, entry: NewSchedule, timeMs: number): number {
  const { site, ...problem } = entry.problem;
  const { marginalPrices, ...schedule } = entry.schedule;
  const { siteId } = readSiteVersion(db, entry.siteVersionId);
  const { fromMs, toMs } = spanOf(entry.problem);
  const day = dayOf(fromMs, site.timeZone);
  const dayEndMs = daySpan(day, site.timeZone).toMs;
  const { options, details, outages, followsId } = entry;
  const kept = keptPeriodsOf(db, entry);
  const versions = sql<number | null>(db, 'SELECT max(version) FROM schedules WHERE site_id = ? AND day = ?').pluck();
  const id = insertRow(db, 'schedules', {
    uid: randomUUID(),
    site_id: siteId,
    site_version_id: entry.siteVersionId,
    forecast_id: entry.forecastId,
    parent_id: entry.parentId,
    continues_parent: kept.length > 0,
    day,
    version: (versions.get(siteId, day) ?? 0) + 1,
    kind: entry.kind,
    state: 'proposed',
    status: schedule.status,
    solver: schedule.solver,
    step_minutes: schedule.stepMinutes,
    start_ms: fromMs,
    end_ms: toMs,
    cost: schedule.cost,
    day_cost: schedule.cost + totalCostOf(kept),
    objective: schedule.objective,
    gap: schedule.gap,
    cause: entry.cause && JSON.stringify(entry.cause),
    created_ms: timeMs,
    outages: outageKeyOf(db, outages ?? [], { fromMs, toMs: dayEndMs }),
    day_end_ms: dayEndMs,
  });
  insertRow(db, 'schedule_contents', {
    schedule_id: id,
    inputs: pack({ problem, options, details, outages, followsId }),
    kept_periods: pack(kept),
    schedule: pack(schedule),
    marginal_prices: marginalPrices && packPrices(marginalPrices),
  });
  // Otherwise the plans of days gone by fill the cache. Those still in use are unpacked once more.
  recentContents.get(db)?.forget(siteId);
  return id;
}
