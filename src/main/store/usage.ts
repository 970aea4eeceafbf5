import { sum } from '../../engine/common/numbers.ts';
import { text, type Text } from '../../engine/common/text.ts';
import { DAY_MS } from '../../engine/common/time.ts';
import { encodeBlock } from './measurements/block.ts';
import { readRows } from './measurements/rows.ts';
import { inSnapshot, sql, type Database } from './sql.ts';

const KINDS = {
  measurements: text('Measurements', '量测'),
  schedules: text('Plans', '计划'),
  series: text('Forecasts, actuals and weather', '预测、实测和气象数据'),
  estimates: text('State estimates', '状态估计'),
  events: text('Alarms, cycles and audit trail', '告警、校核周期和审计记录'),
  other: text('Sites, replays and the rest', '站点、回放及其他'),
};

type RecordKind = keyof typeof KINDS;

export interface Usage {
  /** Of the file, with the `reusableBytes` that new records will fill first. */
  databaseBytes: number;
  reusableBytes: number;
  /** The days over which growth was measured. With less than a day of records it is 0, and each growth is null. */
  measuredDays: number;
  kinds: { kind: RecordKind; label: Text; bytes: number; bytesPerDay: number | null }[];
  /** Thinned ones count once. */
  storedValues: number;
}

const MEASURED_OVER_MS = 7 * DAY_MS;

/** Each table's kind, and when a row was added. A table that is not here counts as `other`, and as not growing. */
const TABLES: Record<string, [RecordKind, timeMs?: string]> = {
  measurements: ['measurements'],
  newest_measurements: ['measurements'],
  channel_groups: ['measurements'],
  schedules: ['schedules', 'created_ms'],
  schedule_contents: ['schedules', '(SELECT created_ms FROM schedules WHERE id = schedule_id)'],
  decisions: ['schedules', 'time_ms'],
  outbox_writes: ['schedules', 'written_ms'],
  profiles: ['series', 'created_ms'],
  profile_days: ['series', '(SELECT created_ms FROM profiles WHERE id = profile_id)'],
  weather: ['series', 'created_ms'],
  issued_forecasts: ['series', 'issued_ms'],
  estimated_quarters: ['estimates', 'time_ms'],
  alarms: ['events', 'raised_ms'],
  audit: ['events', 'time_ms'],
  live_runs: ['events', 'created_ms'],
  handover_notes: ['events', 'signed_ms'],
  watched_files: ['events', 'taken_ms'],
  replays: ['other', 'created_ms'],
  site_versions: ['other', 'created_ms'],
};

/** What the rows of these tables hold differs widely in size, so each counts by its length. */
const WEIGHTS: Record<string, string> = {
  schedule_contents: 'length(schedule) + coalesce(length(marginal_prices), 0) + length(kept_periods)',
  profiles: '200 + length(samples)',
  weather: '200 + length(samples)',
  replays: 'length(result)',
};

const numberOf = (db: Database, source: string, ...values: unknown[]): number | null =>
  sql<number | null>(db, source)
    .pluck()
    .get(...values) ?? null;

/** With its indexes. The blocks are most of a large file, so they are not read: they take what is left. */
function bytesByTable(db: Database): Map<string, number> {
  const trees = sql<{ name: string; owner: string }>(
    db,
    "SELECT name, tbl_name AS owner FROM sqlite_schema WHERE rootpage > 0 AND tbl_name <> 'measurement_blocks'",
  ).all();
  const bytesOf = ({ name }: { name: string }): number =>
    numberOf(db, 'SELECT pgsize FROM dbstat WHERE name = ? AND aggregate = 1', name) ?? 0;
  return new Map([...Map.groupBy(trees, ({ owner }) => owner)].map(([table, own]) => [table, sum(own.map(bytesOf))]));
}

function shareAdded(db: Database, table: string, fromMs: number, toMs: number): number {
  const [timeMs, weight] = [TABLES[table]?.[1], WEIGHTS[table] ?? '1'];
  if (!timeMs) return 0;
  const source = `SELECT total(${weight}) FILTER (WHERE ${timeMs} > ? AND ${timeMs} <= ?) / total(${weight}) FROM ${table}`;
  return numberOf(db, source, fromMs, toMs) ?? 0;
}

/** What the values stamped in a span take, or will take once they are sealed. */
function measurementBytes(db: Database, fromMs: number, toMs: number): number {
  const sealed = numberOf(
    db,
    `SELECT total(bytes * (min(last_ms + 1, @toMs) - max(first_ms, @fromMs)) / (last_ms + 1.0 - first_ms))
     FROM measurement_blocks WHERE group_id IN (SELECT id FROM channel_groups) AND last_ms >= @fromMs AND first_ms < @toMs`,
    { fromMs, toMs },
  );
  const waiting = sql<number>(db, 'SELECT id FROM sites')
    .pluck()
    .all()
    .flatMap((siteId) => [...Map.groupBy(readRows(db, siteId, fromMs, toMs), ({ quantity }) => quantity)])
    .map(([quantity, rows]) => encodeBlock({ quantity, names: [...new Set(rows.map(({ name }) => name))] }, rows));
  return (sealed ?? 0) + sum(waiting.map(({ length }) => length));
}

/**
 * While thinning keeps pace, a day of raw values goes for each that comes, and a day of thinned ones stays. Undefined
 * until there is a day of those.
 */
function thinnedBytesPerDay(db: Database, beforeMs: number): number | undefined {
  if (numberOf(db, 'SELECT 1 FROM measurement_blocks WHERE raw_from_ms < ?', beforeMs - DAY_MS)) return undefined;
  const toMs = beforeMs - DAY_MS;
  const firstMs = numberOf(
    db,
    'SELECT min(first_ms) FROM measurement_blocks WHERE last_ms >= ?',
    toMs - MEASURED_OVER_MS,
  );
  const fromMs = Math.max(firstMs ?? toMs, toMs - MEASURED_OVER_MS);
  return toMs - fromMs < DAY_MS ? undefined : (measurementBytes(db, fromMs, toMs) * DAY_MS) / (toMs - fromMs);
}

/** What the records take, and how fast they grew over the last week. It reads every table, so call it on a worker. */
export const measureUsage = (db: Database, nowMs: number, thinnedBeforeMs?: number): Usage =>
  inSnapshot(db, () => {
    const [pageBytes, pages, freePages] = ['page_size', 'page_count', 'freelist_count'].map(
      (name) => db.pragma(name, { simple: true }) as number,
    );
    const beganMs = numberOf(db, 'SELECT min(created_ms) FROM sites') ?? nowMs;
    const days = Math.min(MEASURED_OVER_MS, nowMs - beganMs) / DAY_MS;
    const fromMs = nowMs - days * DAY_MS;
    const tables = [...bytesByTable(db)].map(([table, bytes]) => ({
      kind: TABLES[table]?.[0] ?? 'other',
      bytes,
      bytesPerDay: (bytes * shareAdded(db, table, fromMs, nowMs)) / days,
    }));
    tables.push({
      kind: 'measurements',
      bytes: (pages - freePages) * pageBytes - sum(tables.map(({ bytes }) => bytes)),
      bytesPerDay:
        (thinnedBeforeMs === undefined ? undefined : thinnedBytesPerDay(db, thinnedBeforeMs)) ??
        // A station that was connected yesterday would hardly show in the mean of a week.
        Math.max(measurementBytes(db, fromMs, nowMs + 1) / days, measurementBytes(db, nowMs - DAY_MS, nowMs + 1)),
    });
    const kinds = [...Map.groupBy(tables, ({ kind }) => kind)].map(([kind, own]) => ({
      kind,
      label: KINDS[kind],
      bytes: sum(own.map(({ bytes }) => bytes)),
      bytesPerDay: days < 1 ? null : Math.round(sum(own.map(({ bytesPerDay }) => bytesPerDay))),
    }));
    const counted = 'SELECT (SELECT count(*) FROM measurements) + total(value_count) FROM measurement_blocks';
    return {
      databaseBytes: pages * pageBytes,
      reusableBytes: freePages * pageBytes,
      measuredDays: days < 1 ? 0 : days,
      kinds: kinds.sort((a, b) => b.bytes - a.bytes),
      storedValues: numberOf(db, counted) ?? 0,
    };
  });
