import type { AlarmBreach } from '../../../engine/alarms/limitAlarms.ts';
import { devicesOf, withRole } from '../../../engine/devices/index.ts';
import type { Problem } from '../../../engine/dispatch/problem.ts';
import type { Breach, Period } from '../../../engine/dispatch/schedule.ts';
import type { BusEstimate, Suspect } from '../../../engine/estimation/estimate.ts';
import { realise } from '../../../engine/history/realise.ts';
import { periodAt, type TimelinePeriod } from '../../../engine/history/timeline.ts';
import { channelsOf, findChannel } from '../../../engine/measurements/channels.ts';
import { channelKey, endOf } from '../../../engine/measurements/measurement.ts';
import { sourcesOf } from '../../../engine/network/topology.ts';
import { socOf, type Trouble, type Verdict } from '../../../engine/watch/memory.ts';
import { isMeasured, type Observation } from '../../../engine/watch/observation.ts';
import { readSchedule, readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import { activeScheduleOn, type ScheduleSummary } from '../../store/schedules.ts';
import type { Database } from '../../store/sql.ts';
import type { Context } from '../core/context.ts';
import { plannedQuarters, plannedState } from '../plans/asPlanned.ts';
import { todayAndTomorrow } from '../plans/planning.ts';
import type { Live } from './settings.ts';
import { sightIfAny } from './watch.ts';

export interface PresentState {
  /** `measured`: the state estimate from the latest measurements. `plan`: what was planned. */
  source: 'measured' | 'plan';
  /** When the oldest of the values in use was measured. */
  measuredMs: number | null;
  period: Period;
  breaches: AlarmBreach[];
  /** Whether the measurements vouch for every voltage. */
  support: Observation['support'];
  /** The estimate at the source, and at the fed buses with the lowest and the highest voltage. */
  voltages?: Record<'source' | 'lowest' | 'highest', BusEstimate>;
  /** The labels of the channels in use. */
  meters: string[];
  /** Every battery's charge has been read. Otherwise some are as planned. */
  isChargeMeasured: boolean;
  /** The ids of the batteries whose charge has been read. */
  measuredCharges: string[];
}

/** What is amiss with the meters and the devices, for the operator to settle. */
export interface Doubts {
  /** `estimated` is null for a meter that is trusted, or has not been read lately. */
  meters: (Pick<Suspect, 'channel'> & Record<'measured' | 'estimated', number | null> & { verdict: Verdict | null })[];
  devices: { id: string; kind: Trouble['kind'] | 'frozenSoc'; sinceMs: number; isLimited?: boolean }[];
  isTapStuck: boolean;
}

/** A site's active schedule, opened. */
export interface Running {
  summary: ScheduleSummary;
  problem: Problem;
  timeline: TimelinePeriod[];
}

/** The active schedules of today and of tomorrow, where there are any. */
export function runningDays(context: Context, siteId: number): (Running | undefined)[] {
  const { db } = context;
  return todayAndTomorrow(context, siteId).map((day) => {
    const summary = activeScheduleOn(db, siteId, day);
    return (
      summary && {
        summary,
        problem: readScheduleInputs(db, summary.id).problem,
        timeline: readTimeline(db, summary.id),
      }
    );
  });
}

/** The limits that the active set points break in the quarter-hour from `timeMs`, at these profile values. */
export function breachesUnder(
  db: Database,
  { problem: { site, found }, timeline }: Running,
  timeMs: number,
  values: Map<string, number>,
): Breach[] {
  const planned = periodAt(timeline, timeMs);
  if (!planned) return [];
  const { soc } = plannedState(db, site, timeline, timeMs);
  // The units are taken to be at their set points already.
  const switched = devicesOf(site).filter(({ isSwitched }) => isSwitched);
  const units = Object.fromEntries(switched.map(({ id }) => [id, { on: planned.devices[id].on ?? true }]));
  const horizon = plannedQuarters(db, site, [planned], [timeMs]);
  for (const [name, series] of Object.entries(horizon.series)) series[0] = values.get(name) ?? series[0];
  return realise({ site, found, horizon, start: { soc, units, tap: planned.tap } }, [planned]).breaches;
}

/** Null with neither a measurement nor a plan. */
export function presentState(live: Live, running: Running | undefined): PresentState | null {
  const { db, nowMs } = live.context;
  const sight = sightIfAny(live);
  if (!sight || !isMeasured(sight.observation)) {
    const planned = running && periodAt(running.timeline, nowMs());
    if (!planned) return null;
    const { violations = [] } = readSchedule(db, planned.scheduleId);
    const breaches = violations.filter(({ time }) => Date.parse(time) === planned.timeMs);
    return {
      source: 'plan',
      measuredMs: null,
      period: planned,
      breaches,
      support: 'none',
      meters: [],
      isChargeMeasured: false,
      measuredCharges: [],
    };
  }
  const { site, latest } = sight.moment;
  const { period, breaches, support, estimate } = sight.observation;
  const channels = channelsOf(site);
  const meters = [
    ...[...latest.values()].flatMap(({ quantity, name }) => (quantity === 'profile' ? name : [])),
    ...estimate.used,
  ];
  const measuredMs = [...meters, ...estimate.suspects.map(({ channel }) => channel)].reduce((oldestMs, label) => {
    const channel = findChannel(channels, label);
    const reading = channel && latest.get(channelKey(channel));
    return reading ? Math.min(oldestMs, endOf(reading)) : oldestMs;
  }, nowMs());
  const sources = sourcesOf(site.network);
  const source = estimate.buses.find(({ id }) => id === site.network.source);
  const fed = estimate.buses
    .filter(({ id, voltagePu }) => voltagePu && !sources.includes(id))
    .sort((a, b) => a.voltagePu - b.voltagePu);
  const voltages =
    source && fed.length && !estimate.isCollapsed
      ? { source, lowest: fed[0], highest: fed[fed.length - 1] }
      : undefined;
  const stores = withRole(site, 'store');
  const measuredCharges = stores.map(({ id }) => id).filter((id) => latest.has(`soc:${id}`));
  const isChargeMeasured = measuredCharges.length === stores.length;
  return {
    source: 'measured',
    measuredMs,
    period,
    breaches,
    support,
    voltages,
    meters,
    isChargeMeasured,
    measuredCharges,
  };
}

export function doubtsOf(live: Live): Doubts {
  const sight = sightIfAny(live);
  if (!sight) return { meters: [], devices: [], isTapStuck: false };
  const { memory, moment, observation } = sight;
  const channels = channelsOf(moment.site);
  const suspects = new Map(observation.estimate.suspects.map((suspect) => [suspect.channel, suspect]));
  const judged = Object.keys(memory.doubts).filter((label) => memory.doubts[label].verdict);
  const meters = [...new Set([...suspects.keys(), ...judged])].map((label) => {
    const channel = findChannel(channels, label);
    const measured = (channel && moment.latest.get(channelKey(channel))?.value) ?? null;
    return {
      channel: label,
      measured,
      estimated: null,
      ...suspects.get(label),
      verdict: memory.doubts[label]?.verdict ?? null,
    };
  });
  const devices = devicesOf(moment.site).flatMap(({ id }): Doubts['devices'] => {
    const { trouble, charge } = memory.devices[id] ?? {};
    if (trouble)
      return [{ id, kind: trouble.kind, sinceMs: trouble.sinceMs, ...(trouble.isLimited && { isLimited: true }) }];
    return socOf(memory, id) === undefined ? [] : [{ id, kind: 'frozenSoc', sinceMs: charge?.frozenSinceMs ?? 0 }];
  });
  return { meters, devices, isTapStuck: memory.tap?.isStuck ?? false };
}
