import { DAY_MS, HOUR_MS, MINUTE_MS, QUARTER_HOUR_MS } from '../../engine/common/time.ts';
import { channelKey, type Measurement } from '../../engine/measurements/measurement.ts';
import { quarterMeans } from '../../engine/measurements/quarterMeans.ts';
import type { Profiles } from '../../engine/series/profiles.ts';
import { readEstimatedLevels } from './estimates.ts';
import { inTransaction, sql, type Database } from './sql.ts';

export const LONGEST_SPAN_MS = HOUR_MS;
const LATEST_WITHIN_MS = DAY_MS;
const FIELDS = 'quantity, name, span_ms AS spanMs, value, source, quality, received_ms AS receivedMs';

/** Polled values are never older than this when they are stored. */
const UNSETTLED_MS = 5 * MINUTE_MS;

/**
 * By site, with and without flagged values: each channel's newest up to some minutes ago. It is asked for at every
 * poll, and a day of polls is too much to read each time. Only the process that operates a data folder adds to them.
 */
type Settled = Map<boolean, { untilMs: number; newest: Measurement[] }>;
const settled = new WeakMap<Database, Map<number, Settled>>();

function settledOf(db: Database, siteId: number): Settled {
  const sites = settled.get(db) ?? new Map<number, Settled>();
  const own: Settled = sites.get(siteId) ?? new Map();
  settled.set(db, sites.set(siteId, own));
  return own;
}

/**
 * Stores all or none, and returns those that were new. A time is stored once for each channel: a flagged value gives
 * way to a good one, and at `revisedMs` a source may put its own value right, such as one from a half-written row.
 */
export function addMeasurements(
  db: Database,
  siteId: number,
  measurements: Measurement[],
  revisedMs: number | null = null,
): Measurement[] {
  const insert = sql(
    db,
    `INSERT INTO measurements (time_ms, site_id, quantity, name, span_ms, value, source, quality, received_ms)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)
     ON CONFLICT DO UPDATE SET span_ms = excluded.span_ms, value = excluded.value, source = excluded.source,
       quality = excluded.quality, received_ms = excluded.received_ms
     WHERE (quality <> 'good' AND excluded.quality = 'good')
       OR (time_ms = ? AND source = excluded.source AND value IS NOT excluded.value)`,
  );
  const isNew = ({ timeMs, quantity, name, spanMs, value, source, quality, receivedMs }: Measurement): boolean =>
    insert.run(timeMs, siteId, quantity, name, spanMs, value, source, quality, receivedMs, revisedMs).changes > 0;
  const added = inTransaction(db, () => measurements.filter(isNew));
  const own = settledOf(db, siteId);
  for (const [withFlagged, { untilMs }] of own)
    if (added.some(({ timeMs }) => timeMs <= untilMs)) own.delete(withFlagged);
  return added;
}

/** Those stamped in [fromMs, toMs), flagged ones included, oldest first. */
export const readMeasurements = (db: Database, siteId: number, fromMs: number, toMs: number): Measurement[] =>
  sql<Measurement>(
    db,
    `SELECT time_ms AS timeMs, ${FIELDS} FROM measurements
     WHERE time_ms >= ? AND time_ms < ? AND site_id = ? ORDER BY time_ms`,
  ).all(fromMs, toMs, siteId);

/** As `readMeasurements`, but never all in memory. The database may be used between two values. */
export function* iterateMeasurements(
  db: Database,
  siteId: number,
  fromMs: number,
  toMs: number,
): Iterable<Measurement> {
  const pageEnd = sql<number>(
    db,
    `SELECT time_ms + 1 FROM measurements WHERE site_id = ? AND time_ms >= ? AND time_ms < ?
     ORDER BY time_ms LIMIT 1 OFFSET 5000`,
  ).pluck();
  for (let startMs = fromMs; startMs < toMs;) {
    const endMs = pageEnd.get(siteId, startMs, toMs) ?? toMs;
    yield* readMeasurements(db, siteId, startMs, endMs);
    startMs = endMs;
  }
}

export const hasMeasurements = (db: Database, siteId: number, fromMs: number, toMs: number): boolean =>
  sql(db, 'SELECT 1 FROM measurements WHERE time_ms >= ? AND time_ms < ? AND site_id = ? LIMIT 1').get(
    fromMs,
    toMs,
    siteId,
  ) !== undefined;

/** When the last good value came, if that was within 24 hours. */
export const lastMeasuredMs = (db: Database, siteId: number, nowMs: number): number | null =>
  sql<number>(
    db,
    `SELECT min(time_ms + span_ms, @nowMs) FROM measurements
     WHERE site_id = @siteId AND time_ms >= @fromMs AND time_ms <= @nowMs AND quality = 'good'
     ORDER BY time_ms DESC LIMIT 1`,
  )
    .pluck()
    .get({ siteId, nowMs, fromMs: nowMs - LATEST_WITHIN_MS }) ?? null;

const newestIn = (db: Database, siteId: number, fromMs: number, toMs: number, withFlagged: boolean): Measurement[] =>
  sql<Measurement>(
    db,
    `SELECT max(time_ms) AS timeMs, ${FIELDS} FROM measurements
     WHERE time_ms >= ? AND time_ms <= ? AND site_id = ? AND (quality = 'good' OR ?) GROUP BY quantity, name`,
  ).all(fromMs, toMs, siteId, Number(withFlagged));

const newestOf = (...oldestFirst: Measurement[][]): Measurement[] => [
  ...new Map(oldestFirst.flat().map((one) => [channelKey(one), one])).values(),
];

/** Each channel's newest value of the last 24 hours: its newest good one, unless `withFlagged`. */
export function latestMeasurements(db: Database, siteId: number, nowMs: number, withFlagged = false): Measurement[] {
  const [fromMs, untilMs] = [nowMs - LATEST_WITHIN_MS, nowMs - UNSETTLED_MS];
  const known = settledOf(db, siteId).get(withFlagged);
  const before = known && known.untilMs <= untilMs ? known : { untilMs: fromMs, newest: [] };
  const since = newestIn(db, siteId, Math.max(fromMs, before.untilMs), untilMs, withFlagged);
  const newest = newestOf(before.newest, since).filter(({ timeMs }) => timeMs >= fromMs);
  if (!db.inTransaction) settledOf(db, siteId).set(withFlagged, { untilMs, newest });
  return newestOf(newest, newestIn(db, siteId, untilMs, nowMs, withFlagged));
}

/**
 * The load, PV and wind as quarter-hour means: the good measurements, else what the state estimates showed, else NaN.
 * `columns` are there even if unmeasured. A value that came late or out of order is no use for control, but is history.
 */
export function measuredProfiles(
  db: Database,
  siteId: number,
  fromMs: number,
  toMs: number,
  columns: string[] = [],
  taken: 'good' | 'alsoLate' = 'good',
): Profiles {
  // Weeks of one-minute values pass through here each cycle, so they are never all held at once.
  const rows = sql<Measurement>(
    db,
    `SELECT time_ms AS timeMs, name, span_ms AS spanMs, value FROM measurements
     WHERE time_ms >= ? AND time_ms < ? AND site_id = ? AND quantity = 'profile'
       AND (quality = 'good' OR (? AND quality IN ('late', 'outOfOrder')))`,
  ).iterate(fromMs - LONGEST_SPAN_MS, toMs, siteId, Number(taken === 'alsoLate'));
  const profiles = quarterMeans(rows, fromMs, toMs, columns);
  const { startMs } = profiles;
  const length = Math.ceil((toMs - startMs) / QUARTER_HOUR_MS);
  for (const [timeMs, levels] of readEstimatedLevels(db, siteId, startMs, toMs))
    for (const [name, level] of Object.entries(levels)) {
      const values = (profiles.columns[name] ??= new Float64Array(length).fill(NaN));
      const index = (timeMs - startMs) / QUARTER_HOUR_MS;
      if (Number.isNaN(values[index])) values[index] = level;
    }
  return profiles;
}

/** Distinct measurement times over all sites, flagged ones included. */
export const countMeasuredTimes = (db: Database): number =>
  sql<{ count: number }>(db, 'SELECT distinct_times AS count FROM measurement_totals').get()?.count ?? 0;
