import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { normal, seededRandom } from '../../src/engine/common/random.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/engine/common/time.ts';
import type { Measurement } from '../../src/engine/measurements/measurement.ts';
import { databasePath, openDatabase } from '../../src/main/store/database.ts';
import {
  addMeasurements,
  hasMeasurements,
  iterateMeasurements,
  lastMeasuredMs,
  latestMeasurements,
  measuredProfiles,
} from '../../src/main/store/measurements.ts';
import { thinStep } from '../../src/main/store/measurements/thin.ts';
import type { Database } from '../../src/main/store/sql.ts';
import {
  addBareSites,
  bareStore,
  fivePoints,
  insertAsRows,
  reading,
  START_MS,
} from '../../test/support/measurementStore.ts';
import { median, peakMb, report } from '../support.ts';

const POLLED_DAYS = 60;
const [STATION_POINTS, STATION_HOURS, BATCH_MS] = [5000, 6, 2000];
const [FILE_ROWS, CHUNK_ROWS] = [700_000, 2000];
const LAST_SCHEMA_OF_1_0_0 = 4;
const MB = 1e6;

const root = mkdtempSync(join(tmpdir(), 'feederdesk-records-'));
const newFolder = (): string => mkdtempSync(join(root, 'data-'));

function msOf(work: () => unknown): number {
  const startMs = performance.now();
  work();
  return performance.now() - startMs;
}

/** The pages of every table and index that holds measurements. */
const storedBytes = (db: Database): number =>
  db
    .prepare(
      `SELECT sum(pgsize) FROM dbstat JOIN sqlite_schema USING (name)
       WHERE tbl_name LIKE '%measurement%' OR tbl_name = 'channel_groups'`,
    )
    .pluck()
    .get() as number;

function newStore(dataDir = newFolder()): Database {
  const db = addBareSites(openDatabase(dataDir));
  db.pragma('synchronous = OFF');
  return db;
}

function* flat(deliveries: Iterable<Measurement[]>): Iterable<Measurement> {
  for (const delivery of deliveries) yield* delivery;
}

function bytesAsRows(deliveries: Iterable<Measurement[]>): number {
  const db = bareStore(databasePath(newFolder()), LAST_SCHEMA_OF_1_0_0);
  insertAsRows(db, 1, flat(deliveries));
  const bytes = storedBytes(db);
  db.close();
  return bytes;
}

function thinAll(db: Database): number[] {
  const stepsMs: number[] = [];
  for (let hasMore = true; hasMore;) stepsMs.push(msOf(() => (hasMore = thinStep(db, START_MS + 1000 * DAY_MS))));
  return stepsMs;
}

function upgrade(): void {
  const dataDir = newFolder();
  const old = bareStore(databasePath(dataDir), LAST_SCHEMA_OF_1_0_0);
  insertAsRows(old, 1, flat(fivePoints(365 * 1440)));
  old.close();
  const sizeMb = (): string => (statSync(databasePath(dataDir)).size / MB).toFixed(1);
  const before = sizeMb();
  const seconds = (msOf(() => openDatabase(dataDir).close()) / 1000).toFixed(1);
  report("Upgrading a year of five points from release 1.0.0's rows", [
    { 'MB before': before, 'MB after': sizeMb(), seconds, 'peak MB': peakMb(), target: 500, met: peakMb() <= 500 },
  ]);
}

function polls(): void {
  const meters: [string, (level: number) => number, boolean][] = [
    ['16-bit registers', (level) => Math.round(1000 * level) * 0.001, true],
    ['32-bit floats', Math.fround, true],
    ['doubles, all bits random', (level) => level, false],
  ];
  const count = 5 * 1440 * POLLED_DAYS;
  const rows = meters.map(([values, send, isJudged]) => {
    const db = newStore();
    for (const poll of fivePoints(1440 * POLLED_DAYS, send)) addMeasurements(db, 1, poll);
    const [asRows, sealed] = [bytesAsRows(fivePoints(1440 * POLLED_DAYS, send)), storedBytes(db)];
    thinAll(db);
    const thinned = storedBytes(db);
    db.close();
    const size = (bytes: number) =>
      `${(bytes / count).toFixed(2)} B, ${((bytes * 365) / POLLED_DAYS / MB).toFixed(1)} MB`;
    return {
      values,
      'as rows': size(asRows),
      sealed: size(sealed),
      thinned: size(thinned),
      'times smaller (target 10)': (asRows / sealed).toFixed(1),
      ...(isJudged && { met: asRows >= 10 * sealed }),
    };
  });
  report(`Five noisy points polled each minute for ${POLLED_DAYS} days: a value, a year`, rows);
}

/** Each point changes once a minute, at a millisecond of its own that is drawn afresh, and is sent as a float. */
function* station(hours: number): Iterable<Measurement[]> {
  const random = seededRandom(104);
  const quantities = ['voltage', 'loadKw', 'loadKvar', 'flowKw', 'amps'] as const;
  const points = Array.from({ length: STATION_POINTS }, (_, i) => ({
    quantity: i < 3 ? ('profile' as const) : quantities[i % quantities.length],
    name: i < 3 ? ['load', 'pv', 'wind'][i] : String(i),
    level: 1 + 500 * random(),
  }));
  for (let minuteMs = START_MS; minuteMs < START_MS + hours * HOUR_MS; minuteMs += MINUTE_MS) {
    const batches = Array.from({ length: MINUTE_MS / BATCH_MS }, (): Measurement[] => []);
    for (const { quantity, name, level } of points) {
      const atMs = Math.floor(random() * MINUTE_MS);
      const batch = Math.floor(atMs / BATCH_MS);
      const [value, receivedMs] = [Math.fround(level * (1 + 0.01 * normal(random))), minuteMs + (batch + 1) * BATCH_MS];
      batches[batch].push(reading({ quantity, name, timeMs: minuteMs + atMs, value, receivedMs }));
    }
    yield* batches;
  }
}

/** Each is the first call on a new connection. */
function stationQueriesMs(dataDir: string, nowMs: number): [string, number][] {
  const queries: Record<string, (db: Database) => unknown> = {
    'newest good values': (db) => latestMeasurements(db, 1, nowMs),
    'newest values': (db) => latestMeasurements(db, 1, nowMs, true),
    'last measured': (db) => lastMeasuredMs(db, 1, nowMs),
    'any measurement today': (db) => hasMeasurements(db, 1, nowMs - DAY_MS, nowMs),
    'four weeks of profiles': (db) => measuredProfiles(db, 1, nowMs - 28 * DAY_MS, nowMs),
  };
  const once = (query: (db: Database) => unknown): number => {
    const db = openDatabase(dataDir);
    const ms = msOf(() => query(db));
    db.close();
    return ms;
  };
  return Object.entries(queries).map(([name, query]) => [name, median(Array.from({ length: 9 }, () => once(query)))]);
}

/** What the write-ahead log has taken since the last call. */
const bytesLogged = (db: Database): number =>
  (db.pragma('wal_checkpoint(RESTART)') as { log: number }[])[0].log *
  (db.pragma('page_size', { simple: true }) as number);

function loggedAsRows(hours: number): number {
  const db = bareStore(databasePath(newFolder()), LAST_SCHEMA_OF_1_0_0);
  for (const setting of ['journal_mode = WAL', 'synchronous = OFF', 'wal_autocheckpoint = 0']) db.pragma(setting);
  for (const batch of station(hours)) insertAsRows(db, 1, batch);
  const bytes = bytesLogged(db);
  db.close();
  return bytes;
}

function followStation(): void {
  const dataDir = newFolder();
  const db = newStore(dataDir);
  db.pragma('wal_autocheckpoint = 0');
  const batchesMs: number[] = [];
  let [loggedBytes, early] = [0, [] as [string, number][]];
  for (const batch of station(STATION_HOURS)) {
    batchesMs.push(msOf(() => addMeasurements(db, 1, batch)));
    if (batchesMs.length % 100 === 0) loggedBytes += bytesLogged(db);
    if (batchesMs.length * BATCH_MS === HOUR_MS) early = stationQueriesMs(dataDir, START_MS + HOUR_MS);
  }
  const count = STATION_POINTS * 60 * STATION_HOURS;
  const late = stationQueriesMs(dataDir, START_MS + STATION_HOURS * HOUR_MS);
  let read = 0;
  const readMs = msOf(() => {
    for (const { value } of iterateMeasurements(db, 1, 0, Infinity)) read += Number(value !== null);
  });
  const [asRows, sealed] = [bytesAsRows(station(1)) * STATION_HOURS, storedBytes(db)];
  const stepsMs = thinAll(db);
  const size = (bytes: number) =>
    `${(bytes / count).toFixed(2)} B a value, ${((bytes * 24) / STATION_HOURS / MB).toFixed(0)} MB a day`;
  const spread = (all: number[]) => `${median(all).toFixed(1)} ms, at most ${Math.max(...all).toFixed(0)} ms`;
  report(`A station of ${STATION_POINTS} points for ${STATION_HOURS} hours`, [
    { figure: 'values lost', measured: count - read, target: 0, met: read === count },
    { figure: 'as rows', measured: size(asRows) },
    { figure: 'sealed', measured: size(sealed) },
    { figure: 'thinned', measured: size(storedBytes(db)) },
    { figure: 'written to the log, as rows', measured: size(loggedAsRows(1) * STATION_HOURS) },
    { figure: 'written to the log', measured: size(loggedBytes) },
    { figure: 'storing a batch, without the flush', measured: spread(batchesMs) },
    { figure: 'a step of thinning', measured: spread(stepsMs) },
    { figure: 'reading all', measured: `${(count / readMs / 1000).toFixed(1)} million values a second` },
    ...late.map(([figure, ms], i) => ({
      figure,
      measured: `${ms.toFixed(1)} ms; after one hour ${early[i][1].toFixed(1)} ms`,
      target: '5% of reading all',
      met: ms <= 0.05 * readMs,
    })),
  ]);
  db.close();
}

function oldFile(): void {
  const db = newStore();
  const chunksMs: number[] = [];
  const receivedMs = START_MS + 1000 * DAY_MS;
  let chunk: Measurement[] = [];
  let minute = 0;
  for (const row of fivePoints(FILE_ROWS, (level) => Number(level.toFixed(4)))) {
    const timeMs = START_MS + minute++ * MINUTE_MS;
    for (const one of row) chunk.push({ ...one, timeMs, receivedMs, source: 'folder', quality: 'late' });
    if (minute % CHUNK_ROWS > 0) continue;
    chunksMs.push(msOf(() => addMeasurements(db, 1, chunk)));
    chunk = [];
  }
  report(`A file of ${FILE_ROWS} old rows of five values, in chunks of ${CHUNK_ROWS} rows`, [
    {
      seconds: (chunksMs.reduce((sum, ms) => sum + ms) / 1000).toFixed(1),
      'a chunk, ms': median(chunksMs).toFixed(0),
      'bytes a value': (storedBytes(db) / (5 * FILE_ROWS)).toFixed(2),
    },
  ]);
  db.close();
}

export function run(): void {
  try {
    // First, so that the peak of memory is its own.
    upgrade();
    polls();
    followStation();
    oldFile();
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
