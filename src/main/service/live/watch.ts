import { withExcess } from '../../../engine/alarms/episodes.ts';
import { branchName, text, type Text } from '../../../engine/common/text.ts';
import { isoTime, MINUTE_MS, QUARTER_HOUR_MS, quarterStart, shownTime } from '../../../engine/common/time.ts';
import type { Finding } from '../../../engine/dispatch/problem.ts';
import type { PeriodSetPoints } from '../../../engine/dispatch/schedule.ts';
import { endOf, type Measurement } from '../../../engine/measurements/measurement.ts';
import { CLOCK_TOLERANCE_MS } from '../../../engine/measurements/quality.ts';
import { withoutMeasured } from '../../../engine/network/asFound.ts';
import type { Present } from '../../../engine/realtime/decision.ts';
import { withDoubts } from '../../../engine/watch/doubts.ts';
import { presentOf } from '../../../engine/watch/finding.ts';
import {
  EMPTY_MEMORY,
  withDeliveries,
  withoutTrips,
  withSwitches,
  type WatchMemory,
} from '../../../engine/watch/memory.ts';
import { instantOf, isPolled, newestMeter, readingsAt, valueOf, type Moment } from '../../../engine/watch/moment.ts';
import { observe, type Observation } from '../../../engine/watch/observation.ts';
import { presentAlarms } from '../../../engine/watch/presentAlarms.ts';
import { withEstimate } from '../../../engine/watch/quarter.ts';
import { isRemembered } from '../../../engine/watch/source.ts';
import { appendAudit } from '../../store/audit.ts';
import { readSetting, writeSetting } from '../../store/database.ts';
import { readEstimatedQuarters, saveEstimatedQuarter } from '../../store/estimates.ts';
import { trackFaultyHead } from '../../store/faultyHead.ts';
import { listOutages } from '../../store/outages.ts';
import { profileIdOn } from '../../store/profiles.ts';
import { readScheduleInputs } from '../../store/scheduleContents.ts';
import { activeIdOn, activeScheduleOn, listSchedules, type ScheduleSummary } from '../../store/schedules.ts';
import { currentSite, readSiteSummary, siteDayOf } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { perService, record } from '../core/context.ts';
import { lastReadOf, OLDEST_TELLING_MS, saveLastRead, wasReadAfter, withNewerKept, type LastRead } from './lastRead.ts';
import { momentAt } from './moments.ts';
import { recordPastAlarms, type Seen } from './pastAlarms.ts';
import { hasMeasurementsAround, measurementsAround } from './presentWindow.ts';
import type { Live } from './settings.ts';

/** Of a long file, only the last rows are estimated: this many, divided by the number of buses. */
const BACKLOG_BUS_ROWS = 25_000;
/** Before its very last rows, one to the quarter-hour is enough. */
const RECENT_ROWS = 3;

export const memoryOf = (db: Database, siteId: number): WatchMemory =>
  (readSetting(db, `live.${siteId}.watch`) as WatchMemory | undefined) ?? EMPTY_MEMORY;

export function saveMemory({ context: { db, nowMs }, siteId }: Live, memory: WatchMemory): void {
  writeSetting(db, `live.${siteId}.watch`, memory);
  trackFaultyHead(db, siteId, memory, nowMs());
}

/** The feeder as it is now known. */
export interface Sight {
  memory: WatchMemory;
  moment: Moment;
  observation: Observation;
}

/** An instant with new readings that is still to be estimated, with the switches as they then were. */
interface Waiting extends Pick<Moment, 'timeMs' | 'newSinceMs'> {
  readings: Measurement[];
  positions: Pick<WatchMemory, 'switches' | 'switchedMs'>;
  /** As it was before these readings came. */
  lastRead: LastRead;
}

interface SiteWatch {
  waiting: Waiting[];
  last?: { key: string; sight: Sight };
}

const watches = perService(() => new Map<number, SiteWatch>());

function watchOf({ context, siteId }: Live): SiteWatch {
  const watch = watches(context).get(siteId) ?? { waiting: [] };
  watches(context).set(siteId, watch);
  return watch;
}

function auditSwitches({ context, siteId }: Live, before: WatchMemory, after: WatchMemory, timeMs: number): void {
  if (
    before.switchedMs === after.switchedMs &&
    Object.keys(before.switches).join() === Object.keys(after.switches).join()
  )
    return;
  const { network, timeZone } = currentSite(context.db, siteId);
  const at = shownTime(isoTime(timeMs, timeZone), 'second');
  for (const [name, [{ closed }]] of Map.groupBy(network.branches, branchName)) {
    const [was, is] = [before, after].map(({ switches }) => switches[name] ?? closed);
    if (was === is) continue;
    const summary = text(
      `The switch ${name} ${is ? 'closed' : 'opened'}, as read at ${at}.`,
      `开关 ${name} ${is ? '合闸' : '分闸'}，量测时间 ${at}。`,
    );
    appendAudit(context.db, { timeMs: context.nowMs(), siteId, action: 'live.switch', summary });
  }
}

const isFreshReport = ({ source, timeMs, receivedMs }: Measurement): boolean =>
  source === 'iec104' && receivedMs - timeMs <= 2 * CLOCK_TOLERANCE_MS;

/**
 * A station's values each have a millisecond of their own, so those that are fresh are judged together, as they arrive.
 * Any other value is judged at the instant that it is of.
 */
const judgedMsOf = (one: Measurement): number => (isFreshReport(one) ? one.receivedMs : endOf(one));

/** A station's newer delivery takes in one that was never estimated, unless a switch has moved between. */
function enqueue({ waiting }: SiteWatch, next: Waiting): void {
  const last = waiting.at(-1);
  const isTakenIn =
    last?.newSinceMs !== undefined &&
    next.newSinceMs !== undefined &&
    last.positions.switchedMs === next.positions.switchedMs &&
    quarterStart(last.timeMs) === quarterStart(next.timeMs);
  if (isTakenIn) Object.assign(last, next, { newSinceMs: last.newSinceMs });
  else waiting.push(next);
}

/**
 * Call it in the transaction that stores new measurements. A switch that has moved is recorded with them. The rest is
 * worked out afterwards, by `sightOf`, so that no fault in an estimate can cost a measurement.
 */
export function noteReadings(live: Live, added: Measurement[]): void {
  const { context, siteId } = live;
  const site = currentSite(context.db, siteId);
  const watch = watchOf(live);
  const stored = memoryOf(context.db, siteId);
  const oldestMs = context.nowMs() - OLDEST_TELLING_MS;
  const lastRead = lastReadOf(live);
  const good = added
    .filter((one) => one.quality === 'good' && endOf(one) >= oldestMs)
    .sort((a, b) => endOf(a) - endOf(b));
  const instants = [...Map.groupBy(good, judgedMsOf)].sort(([a], [b]) => a - b);
  const voltages = good
    .filter(({ quantity }) => quantity === 'voltage')
    .sort((a, b) => Number(a.value) - Number(b.value));
  const [lowest, highest] = [voltages[0], voltages.at(-1)];
  // `then` has the switches as these readings show them. `memory` keeps those that have been read since.
  let [memory, then] = [stored, stored];
  instants.forEach(([timeMs, readings], i) => {
    const switches = readings.filter(({ quantity }) => quantity === 'closed');
    for (const [readMs, positions] of Map.groupBy(switches, endOf)) {
      const before = memory;
      then = withSwitches(then, site, positions);
      memory = withSwitches(
        memory,
        site,
        positions.filter((one) => !wasReadAfter(lastRead, one, readMs)),
      );
      auditSwitches(live, before, memory, readMs);
    }
    const isLastOfQuarter = quarterStart(timeMs - 1) !== quarterStart((instants[i + 1]?.[0] ?? Infinity) - 1);
    const isRecent = i >= instants.length - RECENT_ROWS;
    const isTelling = then.switchedMs === timeMs || readings.some((one) => one === lowest || one === highest);
    if (!(isLastOfQuarter || isRecent || isTelling) || readings.every(({ quantity }) => quantity === 'profile')) return;
    const positions = { switches: then.switches, switchedMs: then.switchedMs };
    enqueue(watch, {
      timeMs,
      readings,
      positions,
      lastRead,
      newSinceMs: isFreshReport(readings[0]) ? timeMs : undefined,
    });
  });
  watch.waiting = watch.waiting.slice(-Math.ceil(BACKLOG_BUS_ROWS / site.network.buses.length));
  watch.last = undefined;
  saveLastRead(
    live,
    lastRead,
    good.map((one) => [one, one.quantity === 'closed' ? endOf(one) : judgedMsOf(one)]),
  );
  if (memory === stored) return;
  const hasMovedSince =
    (stored.switchedMs ?? 0) > (memory.switchedMs ?? 0) && (stored.switchedMs ?? 0) <= context.nowMs();
  saveMemory(live, hasMovedSince ? { ...memory, switchedMs: stored.switchedMs } : memory);
}

function keepEstimate({ context: { db }, siteId }: Live, observation: Observation, readings: Measurement[]): void {
  const fromMs = quarterStart(readings.reduce((first, { timeMs }) => Math.min(first, timeMs), Infinity));
  const toMs = instantOf(readings[readings.length - 1]) + 1;
  const known = readEstimatedQuarters(db, siteId, fromMs, toMs);
  for (let timeMs = fromMs; timeMs < toMs; timeMs += QUARTER_HOUR_MS)
    saveEstimatedQuarter(db, siteId, timeMs, withEstimate(known.get(timeMs), observation));
}

function takenBack(before: WatchMemory, after: WatchMemory): Text[] {
  const isOut = ({ devices }: WatchMemory, id: string): boolean => devices[id]?.trouble !== undefined;
  return Object.keys(before.devices)
    .filter((id) => isOut(before, id) && !isOut(after, id))
    .map((id) => text(`${id} answers again, and is taken back.`, `${id} 已恢复响应，重新纳入调度。`));
}

/** Estimates each instant that waits, in order, and holds the devices against their orders. */
function catchUp(live: Live, watch: SiteWatch): (Sight & { readMs: number }) | undefined {
  const { context, siteId } = live;
  const { db } = context;
  const stored = memoryOf(db, siteId);
  const { switches, switchedMs } = stored;
  const estimates: [Observation, Measurement[]][] = [];
  const notes: Text[] = [];
  const seen: Seen[] = [];
  let sight: Sight | undefined;
  let readMs = 0;
  for (const { timeMs, newSinceMs, readings, positions, lastRead } of watch.waiting.splice(0)) {
    const last = readings[readings.length - 1];
    readMs = endOf(last);
    const moment = { ...momentAt(live, timeMs, instantOf(last), measurementsAround(live, timeMs)), newSinceMs };
    const before = sight?.memory ?? stored;
    const out = listOutages(db, siteId, { fromMs: timeMs, toMs: timeMs + 1 }).map(({ device }) => device);
    const delivered = withDeliveries({ ...before, ...positions }, moment);
    const memory = withoutTrips(delivered, out);
    const observation = observe(memory, moment);
    const then = withDoubts(memory, moment, observation);
    sight = { memory: withNewerKept(then, before, lastRead, timeMs), moment, observation };
    notes.push(...takenBack(before, withNewerKept(delivered, before, lastRead, timeMs)));
    const alarms = presentAlarms(then, moment, observation, []);
    seen.push({
      timeMs,
      startMs: isPolled(last) ? timeMs : last.timeMs,
      alarms: withExcess(moment.site, alarms, observation.breaches),
    });
    if (observation.hasMeters && !observation.estimate.isCollapsed) estimates.push([observation, readings]);
  }
  if (!sight) return undefined;
  const { memory } = sight;
  record(context, (announce) => {
    saveMemory(live, { ...memory, switches, switchedMs });
    for (const [observation, readings] of estimates) keepEstimate(live, observation, readings);
    for (const note of notes) {
      appendAudit(db, { timeMs: context.nowMs(), siteId, action: 'live.deviceBack', summary: note });
      announce({ type: 'liveNote', siteId, note });
    }
  });
  recordPastAlarms(live, seen);
  return { ...sight, readMs };
}

/** Call it after changing the stored memory. */
export function forgetSight(live: Live): void {
  watchOf(live).last = undefined;
}

/** Meters are held against the orders of the time when they were read. With none, the present orders apply. */
export function sightOf(live: Live): Sight {
  const { context, siteId, settings } = live;
  const { db } = context;
  const nowMs = context.nowMs();
  const watch = watchOf(live);
  const caughtUp = catchUp(live, watch);
  const day = siteDayOf(db, siteId, nowMs);
  const key = JSON.stringify([
    Math.floor(nowMs / MINUTE_MS),
    readSiteSummary(db, siteId).versionId,
    activeIdOn(db, siteId, day),
    profileIdOn(db, siteId, 'forecast', day),
    settings.accuracy,
  ]);
  if (watch.last?.key === key) return watch.last.sight;

  const measurements = measurementsAround(live, nowMs);
  const { latest } = readingsAt(measurements, nowMs);
  const newest = newestMeter(currentSite(db, siteId), latest);
  const memory = memoryOf(db, siteId);
  const moment = momentAt(live, nowMs, newest ? instantOf(newest) : nowMs, measurements);
  const isSame =
    caughtUp &&
    newest &&
    nowMs - caughtUp.moment.timeMs < MINUTE_MS &&
    endOf(newest) === caughtUp.readMs &&
    [...latest.values()].every((one) => endOf(one) <= caughtUp.moment.timeMs);
  const sight = { memory, moment, observation: isSame ? caughtUp.observation : observe(memory, moment) };
  watch.last = { key, sight };
  return sight;
}

/** Undefined where nothing has been measured lately and nothing is remembered, which spares an estimate. */
export function sightIfAny(live: Live): Sight | undefined {
  const { db, nowMs } = live.context;
  const { switches, devices, doubts, tap, source } = memoryOf(db, live.siteId);
  const isBlank =
    !tap &&
    !isRemembered(source, nowMs()) &&
    [switches, devices, doubts].every((part) => Object.keys(part).length === 0);
  const isQuiet = isBlank && !watchOf(live).waiting.length && !hasMeasurementsAround(db, live.siteId, nowMs());
  return isQuiet ? undefined : sightOf(live);
}

function findingIn(db: Database, schedule: ScheduleSummary | undefined): Finding | undefined {
  const found = schedule && readScheduleInputs(db, schedule.id).problem.found;
  // Loads that were measured against another version of the site say nothing of this one.
  return schedule?.staleReasons.includes('site') ? withoutMeasured(found) : found;
}

/** What a correction of a day, by default today, starts from. */
export function presentNow(live: Live, day = siteDayOf(live.context.db, live.siteId, live.context.nowMs())): Present {
  const { db } = live.context;
  const planned = findingIn(db, activeScheduleOn(db, live.siteId, day));
  if (!planned && !sightIfAny(live)) return { levels: {}, isLimitBroken: false, hasChanged: false, doubted: [] };
  const { memory, moment, observation } = sightOf(live);
  // What the meters showed before they fell silent holds, whether or not the correction for it was approved.
  const newest = observation.hasMeters ? undefined : findingIn(db, listSchedules(db, live.siteId, day).at(-1));
  const isNewer = (newest?.measured?.timeMs ?? 0) > (planned?.measured?.timeMs ?? 0);
  return presentOf(memory, moment, observation, planned, isNewer ? newest : planned);
}

/** The tap and the units in the running quarter-hour: as read in it, or else as ordered. Undefined with no orders. */
export function runningNow(live: Live): PeriodSetPoints | undefined {
  const { nowMs } = live.context;
  const fromMs = quarterStart(nowMs());
  const read = measurementsAround(live, nowMs()).filter((one) => instantOf(one) > fromMs);
  const moment = momentAt(live, nowMs(), nowMs(), read);
  if (!moment.orders) return undefined;
  const devices = Object.entries(moment.orders.devices).map(([id, order]) => {
    const on = valueOf(moment, 'on', id);
    return [id, on === undefined ? order : { ...order, on: on === 1 }];
  });
  return { tap: valueOf(moment, 'tap') ?? moment.orders.tap, devices: Object.fromEntries(devices) };
}
