import { DAY_MS, MINUTE_MS, QUARTER_HOUR_MS } from '../../../engine/common/time.ts';
import { channelsOf } from '../../../engine/measurements/channels.ts';
import {
  channelKey,
  type Measurement,
  type Reading,
  type SourceName,
} from '../../../engine/measurements/measurement.ts';
import { CLOCK_TOLERANCE_MS, qualify, trailsIn, type Trails } from '../../../engine/measurements/quality.ts';
import { addMeasurements, iterateMeasurements, LONGEST_SPAN_MS } from '../../store/measurements.ts';
import { currentSite } from '../../store/sites.ts';
import type { Delivery, Intake } from '../../telemetry/source.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import { perService, record } from '../core/context.ts';
import { noteAdded } from './presentWindow.ts';
import type { Live } from './settings.ts';
import { noteReadings } from './watch.ts';

/** Bounds the stored values read to judge new ones, since a copied file's modification time may be years old. */
const LONGEST_LOOK_BACK_MS = 7 * DAY_MS;

/** By site and source. This spares each delivery reading hours of stored values again. */
const lastTrails = perService(() => new Map<string, { sinceMs: number; nowMs: number; trails: Trails }>());

/**
 * Telling of new values has the state estimated, which can take a second with thousands of meters. Routine ones are then
 * only stored, for so many times as long.
 */
const QUIET_FACTOR = 20;
const LONGEST_QUIET_MS = 20_000;
const quietUntilMs = perService(() => new Map<number, number>());

const lookBackMs = ({ context, settings }: Live, source: SourceName, arrivedMs: number): number =>
  Math.max(arrivedMs, context.nowMs() - LONGEST_LOOK_BACK_MS) -
  settings.frozenAfterMinutes * MINUTE_MS -
  (source === 'iec104' ? QUARTER_HOUR_MS : 4 * LONGEST_SPAN_MS);

/** Where a source's stored values have got to. The caller may change what it gets. */
export function trailsOf(live: Live, source: SourceName, arrivedMs: number): Trails {
  const { context, siteId } = live;
  const [nowMs, sinceMs] = [context.nowMs(), lookBackMs(live, source, arrivedMs)];
  const last = lastTrails(context).get(`${siteId} ${source}`);
  if (last && last.sinceMs <= sinceMs && last.nowMs <= nowMs)
    return new Map([...last.trails].filter(([, { timeMs }]) => timeMs >= sinceMs));
  return trailsIn(iterateMeasurements(context.db, siteId, sinceMs, nowMs + CLOCK_TOLERANCE_MS), source);
}

/** Call it once a source's values are committed. With no `trails`, the next delivery reads them from the store. */
export function keepTrails(live: Live, source: SourceName, arrivedMs: number, trails?: Trails): void {
  const { context, siteId } = live;
  const [key, sinceMs] = [`${siteId} ${source}`, lookBackMs(live, source, arrivedMs)];
  if (trails) lastTrails(context).set(key, { sinceMs, nowMs: context.nowMs(), trails });
  else lastTrails(context).delete(key);
}

/**
 * Stores values that have their quality, and returns what was new. Call it in a transaction, and then `keepTrails`.
 * A good value from before `reached` has been overtaken, and must not set the feeder's state back.
 */
export function storeJudged(
  live: Live,
  measurements: Measurement[],
  revisedMs?: number | null,
  reached?: Trails,
): Measurement[] {
  const added = addMeasurements(live.context.db, live.siteId, measurements, revisedMs);
  const isOvertaken = (one: Measurement): boolean =>
    one.quality === 'good' && one.timeMs < (reached?.get(channelKey(one))?.timeMs ?? -Infinity);
  noteAdded(live, added);
  if (added.length) noteReadings(live, reached ? added.filter((one) => !isOvertaken(one)) : added);
  return added;
}

/** Judges and stores what a source gave, and returns what was new. */
export function takeReadings(live: Live, readings: Reading[], delivery: Delivery): Measurement[] {
  const { context, siteId, settings } = live;
  const nowMs = context.nowMs();
  const { source, revisedMs, isRoutine } = delivery;
  const channels = channelsOf(currentSite(context.db, siteId));
  const trails = trailsOf(live, source, nowMs);
  const measurements = qualify(readings, channels, trails, { source, nowMs, arrivedMs: nowMs }, settings);
  const isTold = !isRoutine || live.steadyMs() >= (quietUntilMs(context).get(siteId) ?? -Infinity);
  let storedMs = 0;
  const stored = record(context, (announce) => {
    const added = storeJudged(live, measurements, revisedMs);
    if (added.length && isTold) announce({ type: 'changed', subject: 'measurements', siteId });
    storedMs = live.steadyMs();
    return added;
  });
  const quietMs = Math.min(LONGEST_QUIET_MS, QUIET_FACTOR * (live.steadyMs() - storedMs));
  if (isTold) quietUntilMs(context).set(siteId, storedMs + quietMs);
  const isSettled = !context.db.inTransaction && !stored.some(({ timeMs }) => timeMs === revisedMs);
  keepTrails(live, source, nowMs, isSettled ? trails : undefined);
  return stored;
}

export function intakeOf(live: Live): Intake {
  const { context, siteId, signal, steadyMs } = live;
  return {
    signal,
    steadyMs,
    nowMs: context.nowMs,
    channels: () => channelsOf(currentSite(context.db, siteId)),
    take: (readings, delivery) => takeReadings(live, readings, delivery),
    statusChanged: () => context.emit({ type: 'changed', subject: 'live', siteId }),
    raiseAlarm: (alarm) => raiseAlarm(context, siteId, { kind: 'staleData', timing: 'present', ...alarm }),
    clearAlarm: (key) => clearAlarm(context, siteId, key),
  };
}
