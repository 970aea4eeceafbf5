import { inFile, InputError } from '../../../engine/common/inputError.ts';
import { literal, text } from '../../../engine/common/text.ts';
import { addDays, daySpan, isoTime, MINUTE_MS, shownTime } from '../../../engine/common/time.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import { lastMargins } from '../../../engine/dispatch/margins.ts';
import { withOutages, withoutOutages, type OutageSpan } from '../../../engine/dispatch/outages.ts';
import type { Horizon, Pin, Problem, StepMinutes, TapPin } from '../../../engine/dispatch/problem.ts';
import type { Schedule } from '../../../engine/dispatch/schedule.ts';
import { withSoftEnd } from '../../../engine/dispatch/softEnd.ts';
import { renamedPins } from '../../../engine/history/renames.ts';
import { problemAsFound } from '../../../engine/network/asFound.ts';
import type { Orders } from '../../../engine/realtime/orders.ts';
import { horizonBetween, horizonOf, periodsOf } from '../../../engine/series/horizon.ts';
import type { Profiles } from '../../../engine/series/profiles.ts';
import { syntheticProfiles } from '../../../engine/series/synthetic.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { listOutages } from '../../store/outages.ts';
import { profileIdOn, readProfiles, readProfileSummary } from '../../store/profiles.ts';
import { renamesOn } from '../../store/renames.ts';
import {
  readScheduleInputs,
  readTimeline,
  type NewSchedule,
  type ScheduleInputs,
} from '../../store/scheduleContents.ts';
import {
  activeIdOn,
  activeScheduleOn,
  newestWaiting,
  readScheduleSummary,
  type ScheduleSummary,
} from '../../store/schedules.ts';
import { currentSiteVersion, readSiteSummary, readSiteVersion, siteDayOf } from '../../store/sites.ts';
import { found, type Database } from '../../store/sql.ts';
import type { Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { withMonthPeak } from '../peak/startPeak.ts';
import { saveProfiles } from '../series/profiles.ts';
import { plannedState, stateLeftFor } from './asPlanned.ts';

/** A schedule that is still to be solved. */
export type DraftSchedule = Omit<NewSchedule, 'schedule'>;

export interface DayRequest {
  siteId: number;
  day: string;
  stepMinutes: StepMinutes;
  /** By default the forecast in force on that day. */
  forecast?: number | 'synthetic';
  options?: ScheduleInputs['options'];
  /** Plans from midnight even while an active plan is under way. */
  isWholeDay?: boolean;
  /** On a day with no active plan, keeps the pins of the newest version that waits. */
  keepsWaitingPins?: boolean;
}

/** A hold is worked out again from its orders: a solver would make a plan of it. */
export async function solveInputs(
  { pool }: Context,
  { problem, options, details }: ScheduleInputs,
  job?: Partial<Job>,
): Promise<Schedule> {
  const orders = details?.holdOrders as Orders | undefined;
  if (!orders) return pool.run('plan', { problem, options }, job);
  const held = await pool.run('hold', { problem, orders }, job);
  if (held) return held.schedule;
  throw new InputError({
    code: 'hold.notAllowed',
    place: text('hold', '保持'),
    cause: text("A device's own limits do not let it stay as it is.", '设备自身的限值不允许其维持原状。'),
    cure: text('Plan the day instead.', '请改为编制当日计划。'),
  });
}

export const solveDraft = async (context: Context, draft: DraftSchedule, job?: Partial<Job>): Promise<NewSchedule> => ({
  ...draft,
  schedule: await solveInputs(context, draft, job),
});

function forecastIdFor(context: Context, site: Site, { siteId, day, forecast }: DayRequest): number {
  const { db } = context;
  if (typeof forecast === 'number') {
    const chosen = readProfileSummary(db, forecast);
    return found(chosen.siteId === siteId && chosen.kind === 'forecast' ? forecast : undefined, 'profile', forecast);
  }
  const inForce = profileIdOn(db, siteId, 'forecast', day);
  const isFile = inForce !== undefined && !readProfileSummary(db, inForce).isSynthetic;
  if (!forecast && isFile) return inForce;
  if (forecast || inForce !== undefined || readSiteSummary(db, siteId).isExample) {
    const profiles = syntheticProfiles(site, day, day, 'forecast');
    return saveProfiles(context, { siteId, kind: 'forecast', name: `synthetic ${day}`, profiles, isSynthetic: true })
      .id;
  }
  throw new InputError({
    code: 'plan.noForecast',
    place: literal(day),
    cause: text('No stored forecast holds the whole of this day.', '没有覆盖这一整天的已存预测。'),
    cure: text('Import a forecast for it, or choose the synthetic one.', '请导入当日预测，或选用合成预测。'),
  });
}

/** The start of the period that is running, if the schedule is the active one and its day is under way. */
function runningSinceMs(context: Context, schedule: ScheduleSummary, site: Site, step: number): number | undefined {
  const { fromMs, toMs } = daySpan(schedule.day, site.timeZone);
  const nowMs = context.nowMs();
  if (schedule.state !== 'active' || nowMs < fromMs || nowMs >= toMs) return undefined;
  return nowMs - ((nowMs - fromMs) % (step * MINUTE_MS));
}

const horizonFrom = (horizon: Horizon, fromMs: number): Horizon => periodsOf(horizon, horizon.timesMs.indexOf(fromMs));

const deviceIdsOf = (site: Site): string[] => devicesOf(site).map(({ id }) => id);

export const outagesOn = (db: Database, siteId: number, { timeZone }: Site, day: string): OutageSpan[] =>
  listOutages(db, siteId, daySpan(day, timeZone)).map(({ device, fromMs, toMs }) => ({ device, fromMs, toMs }));

/**
 * A new plan for a day, from the current site and from where the day before leaves it. It keeps the active plan's
 * pins, since a device that was taken out is still out. Hours that have already run under the active plan stay as they were.
 */
export function draftPlan(context: Context, request: DayRequest): DraftSchedule {
  const { db } = context;
  const { siteId, day, stepMinutes, options = {} } = request;
  const { id: siteVersionId, site } = currentSiteVersion(db, siteId);
  const forecastId = forecastIdFor(context, site, request);
  const horizon = forecastHorizon(context, forecastId, (profiles) => horizonOf(site, profiles, day, stepMinutes));
  const outages = outagesOn(db, siteId, site, day);
  const followsId = activeIdOn(db, siteId, addDays(day, -1));
  const draft = { siteVersionId, forecastId, kind: 'plan', options, outages, followsId } as const;
  const active = activeScheduleOn(db, siteId, day);
  const pinned = active ?? (request.keepsWaitingPins ? newestWaiting(db, siteId, day) : undefined);
  const before = pinned && readScheduleInputs(db, pinned.id).problem;
  const pins = renamedPins(before?.pins ?? [], renamesOn(db, siteId, day, site));
  const kept = pins.filter(({ device }) => deviceIdsOf(site).includes(device));
  const problem = {
    site,
    horizon,
    start: withMonthPeak(context, siteId, site, horizon.timesMs[0], stateLeftFor(db, siteId, site, day)),
    pins: withOutages(site, kept, outages, stepMinutes),
    tapPins: site.grid.tapChanger && before?.tapPins,
  };
  if (!active) return { ...draft, problem };

  const fromMs = runningSinceMs(context, active, site, stepMinutes);
  // In another time zone the day is other hours, so its periods cannot stand beside those that have run.
  const isSameDay = site.timeZone === readSiteVersion(db, active.siteVersionId).site.timeZone;
  if (request.isWholeDay || fromMs === undefined || !isSameDay) return { ...draft, problem };
  const planned = plannedState(db, site, readTimeline(db, active.id), fromMs);
  const start = withMonthPeak(context, siteId, site, fromMs, planned);
  const rest = withSoftEnd({ ...problem, horizon: horizonFrom(horizon, fromMs), start });
  return { ...draft, parentId: active.id, problem: rest };
}

function forecastHorizon({ db }: Context, forecastId: number, horizonIn: (profiles: Profiles) => Horizon): Horizon {
  try {
    return horizonIn(readProfiles(db, forecastId));
  } catch (error) {
    throw inFile(error, readProfileSummary(db, forecastId).name);
  }
}

function assertPinsApply(problem: Problem, before: Problem): void {
  const { site, horizon, pins = [], tapPins = [] } = problem;
  const keyOf = (pin: Pin | TapPin): string => JSON.stringify(Object.entries(pin).sort());
  const known = new Set([...(before.pins ?? []), ...(before.tapPins ?? [])].map(keyOf));
  const idle = [...withoutOutages(pins), ...tapPins].find(
    (pin) => !known.has(keyOf(pin)) && !horizon.timesMs.some((timeMs) => pin.fromMs <= timeMs && timeMs < pin.toMs),
  );
  if (!idle) return;
  const [from, to, first] = [idle.fromMs, idle.toMs, horizon.timesMs[0]].map((timeMs) =>
    shownTime(isoTime(timeMs, site.timeZone)),
  );
  const pinned = 'device' in idle ? literal(idle.device) : text('tap', '有载调压分接头');
  throw new InputError({
    code: 'pin.outsidePlan',
    place: text(`${pinned.en}, ${from} – ${to}`, `${pinned.zh}，${from} 至 ${to}`),
    cause: text('No period that can still be changed starts in these hours.', '该时段内没有仍可调整的计划点。'),
    cure: text(`Choose hours of this day from ${first} on.`, `请选择当日 ${first} 及之后的时段。`),
  });
}

export function coversWholeDay({ day, startMs, endMs }: ScheduleSummary, { timeZone }: Site): boolean {
  const { fromMs, toMs } = daySpan(day, timeZone);
  return startMs === fromMs && endMs === toMs;
}

/** A remake of part of a day continues the schedule itself if that is active, or else what the schedule continues. */
const parentFor = (base: ScheduleSummary, site: Site): number =>
  base.state === 'active' || coversWholeDay(base, site) ? base.id : (base.parentId ?? base.id);

export interface Revision {
  /** In place of the schedule's own. */
  pins: Pin[];
  tapPins: TapPin[];
  /** On top of the site's. */
  outages?: OutageSpan[];
}

/** The same day from the same inputs, but for the pins and the outages. */
export function draftRevision(context: Context, scheduleId: number, revision: Revision): DraftSchedule {
  const base = readScheduleSummary(context.db, scheduleId);
  const { siteVersionId, forecastId, stepMinutes } = base;
  const { problem: before, options, followsId } = readScheduleInputs(context.db, scheduleId);
  const { site } = readSiteVersion(context.db, siteVersionId);
  const day = daySpan(base.day, site.timeZone);
  const fromMs = Math.max(base.startMs, runningSinceMs(context, base, site, stepMinutes) ?? base.startMs);
  const horizon =
    base.endMs === day.toMs
      ? horizonFrom(before.horizon, fromMs)
      : forecastHorizon(context, forecastId, (profiles) =>
          horizonBetween(site, profiles, fromMs, day.toMs, stepMinutes),
        );
  const start = plannedState(context.db, site, readTimeline(context.db, base.id), fromMs);
  const margins = base.endMs === day.toMs ? lastMargins(before, horizon.timesMs.length) : {};
  const outages = [...outagesOn(context.db, base.siteId, site, base.day), ...(revision.outages ?? [])];
  const pins = withOutages(site, revision.pins, outages, stepMinutes);
  const asked = { site, horizon, start, pins, tapPins: revision.tapPins, ...margins };
  const problem = problemAsFound(fromMs > day.fromMs ? withSoftEnd(asked) : asked, before.found);
  assertPinsApply(problem, before);
  const parentId = parentFor(base, site);
  const origin = { siteVersionId, forecastId, parentId, followsId, kind: 'revision' } as const;
  return { ...origin, problem, outages, options: { ...options, isQuick: false } };
}

/** Exactly what a stored schedule was made from. */
export function draftRerun({ db }: Context, scheduleId: number): DraftSchedule {
  const base = readScheduleSummary(db, scheduleId);
  const { siteVersionId, forecastId } = base;
  const inputs = readScheduleInputs(db, scheduleId);
  return { ...inputs, siteVersionId, forecastId, parentId: parentFor(base, inputs.problem.site), kind: 'rerun' };
}

/** The site's current local day, and the next. */
export function todayAndTomorrow({ db, nowMs }: Context, siteId: number): [string, string] {
  const today = siteDayOf(db, siteId, nowMs());
  return [today, addDays(today, 1)];
}
