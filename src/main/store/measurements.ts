import type { Database } from 'better-sqlite3';
import { HOUR_MS } from '../../engine/common/time.ts';
import { channelKey, type Measurement } from '../../engine/measurements/measurement.ts';
import { quarterMeans } from '../../engine/measurements/quarterMeans.ts';
import type { Profiles } from '../../engine/series/profiles.ts';

const LONGEST_SPAN_MS = HOUR_MS;
const LATEST_WITHIN_MS = 24 * HOUR_MS;

/** Stores all or none, and returns those that were new. A good value is never replaced; a flagged one only by a good one. */
export function addMeasurements(db: Database, siteId: number, measurements: Measurement[]): Measurement[] {
  const insert = db.prepare(`
    INSERT INTO measurements (time_ms, site_id, quantity, name, span_ms, value, source, quality, received_ms)
    VALUES (@timeMs, ?, @quantity, @name, @spanMs, @value, @source, @quality, @receivedMs)
    ON CONFLICT DO UPDATE SET span_ms = @spanMs, value = @value, source = @source, quality = @quality,
      received_ms = @receivedMs
    WHERE quality <> 'good' AND @quality = 'good'`);
  return db.transaction(() => measurements.filter((one) => insert.run(siteId, one).changes > 0)).immediate();
}

/** Those stamped in [fromMs, toMs), flagged ones included, oldest first. */
export function readMeasurements(db: Database, siteId: number, fromMs: number, toMs: number): Measurement[] {
  return db
    .prepare<[number, number, number], Measurement>(
      `SELECT time_ms AS timeMs, quantity, name, span_ms AS spanMs, value, source, quality, received_ms AS receivedMs
       FROM measurements WHERE time_ms >= ? AND time_ms < ? AND site_id = ? ORDER BY time_ms`,
    )
    .all(fromMs, toMs, siteId);
}

/** Each channel's newest good value of the last 24 hours. */
export function latestMeasurements(db: Database, siteId: number, nowMs: number): Measurement[] {
  const latest = new Map<string, Measurement>();
  for (const measurement of readMeasurements(db, siteId, nowMs - LATEST_WITHIN_MS, nowMs + 1)) {
    if (measurement.quality === 'good') latest.set(channelKey(measurement), measurement);
  }
  return [...latest.values()];
}

/** The good load, PV and wind as quarter-hour means, NaN where there is none. `columns` are there even if unmeasured. */
export function measuredProfiles(
  db: Database,
  siteId: number,
  fromMs: number,
  toMs: number,
  columns: string[] = [],
): Profiles {
  return quarterMeans(readMeasurements(db, siteId, fromMs - LONGEST_SPAN_MS, toMs), fromMs, toMs, columns);
}

/** Distinct measurement times over all sites, flagged ones included. */
export const countMeasuredTimes = (db: Database): number =>
  db.prepare<[], number>('SELECT distinct_times FROM measurement_totals').pluck().get() ?? 0;
