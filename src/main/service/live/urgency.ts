import { LIMIT_KINDS } from '../../../engine/alarms/episodes.ts';
import { MINUTE_MS, QUARTER_HOUR_MS, quarterStart } from '../../../engine/common/time.ts';
import { worstKwOf } from '../../../engine/dispatch/verify/networkRules.ts';
import { periodAt } from '../../../engine/history/timeline.ts';
import { endOf } from '../../../engine/measurements/measurement.ts';
import { layoutOf } from '../../../engine/network/asFound.ts';
import { isNearPeak } from '../../../engine/realtime/peakRisk.ts';
import { listStandingAlarms } from '../../store/alarms.ts';
import { listRuns } from '../../store/live.ts';
import { readSchedule, readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import { activeScheduleOn, listSchedules, type ScheduleSummary } from '../../store/schedules.ts';
import { currentSite, siteDayOf } from '../../store/sites.ts';
import { digestOf, type Database } from '../../store/sql.ts';
import { importMeansBetween } from '../peak/measuredPeak.ts';
import { monthPeakOf } from '../peak/monthPeak.ts';
import type { Live } from './settings.ts';
import { presentNow, sightIfAny, sightOf } from './watch.ts';

/** A cycle outside the timetable. One is run for each key. */
export interface ExtraTurn {
  key: string;
  timeMs: number;
  isForPeak?: boolean;
}

/** A breach counts as another trouble each time that it doubles from this size, which is 0.003 pu. */
const SEVERITY_KW = 30;
/** More runs than one quarter-hour has. */
const RECENT_RUNS = 20;

/** A breach up to this size is what a plan, as the least bad one, has already accepted for the moment. */
export function foreseenKw(db: Database, { id }: ScheduleSummary, nowMs: number): number {
  const { violations = [], stepMinutes } = readSchedule(db, id);
  const current = violations.filter(
    ({ time }) => nowMs >= Date.parse(time) && nowMs < Date.parse(time) + stepMinutes * MINUTE_MS,
  );
  return current.length ? worstKwOf(current) + 2 * SEVERITY_KW : 0;
}

/**
 * For what cannot wait for the next cycle: a limit that is broken, or a change of the switches or of the devices that
 * can be counted on. Undefined if there is nothing. A trouble that no correction cures is tried again each quarter-hour.
 */
export function urgentTurnOf(live: Live, active: ScheduleSummary): ExtraTurn | undefined {
  const { context, siteId, settings } = live;
  const { db } = context;
  const { isLimitBroken, hasChanged, found, breachKw = 0 } = presentNow(live);
  if (!isLimitBroken && !hasChanged) return undefined;
  const { moment, observation } = sightOf(live);
  // A reading from before the devices had time to follow a correction says nothing against it.
  const readMs = [...moment.latest.values()].reduce((newest, one) => Math.max(newest, endOf(one)), 0);
  const followedMs = (active.decision?.timeMs ?? 0) + settings.followWithinMinutes * MINUTE_MS;
  if (!hasChanged && observation.hasMeters && active.kind === 'correction' && readMs < followedMs) return undefined;
  // The operator is not given a new proposal while reading one that was made for the same episode, nor within a
  // cycle of rejecting it.
  const versions = listSchedules(db, siteId, active.day);
  const raisedMs = listStandingAlarms(db, siteId)
    .filter(({ kind, timing }) => timing === 'present' && LIMIT_KINDS.includes(kind))
    .reduce((latest, alarm) => Math.max(latest, alarm.raisedMs), 0);
  const isAnswered = versions.some(({ id, kind, state, staleReasons, startMs, createdMs, decision }) => {
    if (state === 'proposed' && createdMs < raisedMs) return false;
    const isRejected =
      state === 'rejected' && context.nowMs() - (decision?.timeMs ?? 0) < settings.cycleMinutes * MINUTE_MS;
    if (kind !== 'correction' || (state !== 'proposed' && !isRejected) || staleReasons.length) return false;
    const { problem, details } = readScheduleInputs(db, id);
    const wasUrgent = !isLimitBroken || details?.isLimitBroken === true;
    const hasGrown = breachKw > 2 * Number(details?.breachKw ?? Infinity) + SEVERITY_KW;
    return wasUrgent && !hasGrown && startMs <= context.nowMs() && layoutOf(problem.found) === layoutOf(found);
  });
  if (isAnswered) return undefined;
  const limits = [
    ...new Set(observation.breaches.map(({ kind, side, meter }) => (meter === 'suspect' ? meter : kind + side))),
  ];
  const severity = Math.floor(Math.log2(1 + breachKw / SEVERITY_KW));
  if (!hasChanged && breachKw < foreseenKw(db, active, context.nowMs())) return undefined;
  const trouble = digestOf(JSON.stringify([isLimitBroken, limits.sort(), severity, layoutOf(found)])).slice(0, 12);
  const timeMs = quarterStart(context.nowMs());
  // A voltage that a correction has not brought back gets another at once. A flow on its limit would get one each time.
  const isVoltage = active.status !== 'violated' && observation.breaches.some(({ kind }) => kind === 'voltage');
  // A rejection leaves the key as it was.
  const withdrawn = versions
    .filter(({ state }) => state !== 'rejected')
    .slice(-1)
    .find(({ state }) => state === 'superseded');
  const attempt = withdrawn?.id ?? (hasChanged || isVoltage ? active.id : 0);
  return { key: `${timeMs} ${attempt} ${trouble}`, timeMs };
}

/** A correction of this quarter-hour, or one after which nothing has been read, would be tested on its own evidence. */
function isMadeOnLatest(live: Live, { kind, createdMs }: ScheduleSummary, quarterMs: number): boolean {
  if (kind !== 'correction') return false;
  if (quarterStart(createdMs) === quarterMs) return true;
  const latest = sightIfAny(live)?.moment.latest;
  return latest !== undefined && [...latest.values()].every((one) => endOf(one) <= createdMs);
}

/** While the import is near the month's peak, `rolling` tests each quarter-hour, unless a correction waits for the operator. */
export function peakTurnOf(live: Live, active: ScheduleSummary): ExtraTurn | undefined {
  const { context, siteId, settings } = live;
  const { db } = context;
  const site = currentSite(db, siteId);
  if (!site.grid.demandCharge || settings.scheme !== 'rolling') return undefined;
  const timeMs = quarterStart(context.nowMs());
  const [last] = importMeansBetween(context, siteId, { fromMs: timeMs - QUARTER_HOUR_MS, toMs: timeMs });
  // A correction that the operator asks for starts in the next quarter-hour, but is made from this one's readings.
  const isTested = listRuns(db, siteId, RECENT_RUNS).some((run) =>
    run.kind === 'forced' ? quarterStart(run.createdMs) === timeMs : run.kind !== 'plan' && run.timeMs === timeMs,
  );
  const isWaiting = listSchedules(db, siteId, active.day).some(
    (one) => one.kind === 'correction' && one.state === 'proposed',
  );
  if (!last || isTested || isWaiting || isMadeOnLatest(live, active, timeMs)) return undefined;
  const start = { peakKw: monthPeakOf(context, siteId, active.day, timeMs).kw };
  const { expectedPeakKw } = readScheduleInputs(db, active.id).problem;
  const plannedKw = periodAt(readTimeline(db, active.id), timeMs)?.gridKw;
  return isNearPeak({ site, start, expectedPeakKw }, [last.kw, plannedKw])
    ? { key: `${timeMs} peak`, timeMs, isForPeak: true }
    : undefined;
}

/** A plan of the whole day counts on hours that were spent under the hold which it replaces, so it is tested at once. */
export function turnAfterHold({ context, siteId }: Live, active: ScheduleSummary): ExtraTurn | undefined {
  const { id, kind, day, decision, startMs } = active;
  const timeMs = quarterStart(context.nowMs());
  if (kind === 'correction' || !decision || decision.fallback || decision.timeMs < timeMs || startMs >= timeMs)
    return undefined;
  const wasHeld = listSchedules(context.db, siteId, day).some((one) => one.decision?.fallback === 'hold');
  return wasHeld ? { key: `after hold ${id}`, timeMs } : undefined;
}

/** Tomorrow's plan was made hours ago. In today's last quarter-hour it is tested on the feeder as found, before it starts. */
export function midnightTurnOf(live: Live, active: ScheduleSummary): ExtraTurn | undefined {
  const { context, siteId } = live;
  const timeMs = quarterStart(context.nowMs()) + QUARTER_HOUR_MS;
  const day = siteDayOf(context.db, siteId, timeMs);
  if (day === active.day || !activeScheduleOn(context.db, siteId, day)) return undefined;
  const { found, hasChanged } = presentNow(live, day);
  return found || hasChanged ? { key: `${timeMs} after ${active.id}`, timeMs } : undefined;
}
