import { DAY_MS, MINUTE_MS } from '../../../engine/common/time.ts';
import { channelsOf } from '../../../engine/measurements/channels.ts';
import type { Measurement, Reading } from '../../../engine/measurements/measurement.ts';
import { CLOCK_TOLERANCE_MS, lastRuns, qualify } from '../../../engine/measurements/quality.ts';
import { addMeasurements, LONGEST_SPAN_MS, readMeasurements } from '../../store/measurements.ts';
import { currentSite } from '../../store/sites.ts';
import type { Delivery, Intake } from '../../telemetry/source.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import { perService, record } from '../core/context.ts';
import type { Live } from './settings.ts';
import { noteReadings } from './watch.ts';

/** Bounds the stored values read to judge new ones, since a copied file's modification time may be years old. */
const LONGEST_LOOK_BACK_MS = 7 * DAY_MS;

/** By site. While one poll follows another, this spares each of them reading hours of stored values again. */
const lastDeliveries = perService(
  () => new Map<number, Pick<Delivery, 'source'> & { sinceMs: number; nowMs: number; runs: Measurement[] }>(),
);

/** Judges and stores what a source gave, and returns what was new. */
export function takeReadings(live: Live, readings: Reading[], delivery: Delivery): Measurement[] {
  const { context, siteId, settings } = live;
  const { db } = context;
  const nowMs = context.nowMs();
  const { source, arrivedMs = nowMs, revisedMs } = delivery;
  const channels = channelsOf(currentSite(db, siteId));
  const sinceMs =
    Math.max(arrivedMs, nowMs - LONGEST_LOOK_BACK_MS) - settings.frozenAfterMinutes * MINUTE_MS - 4 * LONGEST_SPAN_MS;
  const last = lastDeliveries(context).get(siteId);
  lastDeliveries(context).delete(siteId);
  const earlier =
    last?.source === source && last.sinceMs <= sinceMs && last.nowMs <= nowMs
      ? last.runs.filter(({ timeMs }) => timeMs >= sinceMs)
      : readMeasurements(db, siteId, sinceMs, nowMs + CLOCK_TOLERANCE_MS);
  const measurements = qualify(readings, channels, earlier, { source, nowMs, arrivedMs }, settings);
  const stored = record(context, (announce) => {
    const added = addMeasurements(db, siteId, measurements, revisedMs);
    if (!added.length) return added;
    noteReadings(live, added);
    announce({ type: 'changed', subject: 'measurements', siteId });
    return added;
  });
  const newestMs = earlier.reduce((most, { timeMs }) => Math.max(most, timeMs), sinceMs);
  const isPoll = stored.length > 0 && stored.every(({ timeMs }) => timeMs === stored[0].timeMs && timeMs > newestMs);
  if (isPoll && !db.inTransaction)
    lastDeliveries(context).set(siteId, { source, sinceMs, nowMs, runs: lastRuns([...earlier, ...stored], source) });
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
