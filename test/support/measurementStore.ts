import Sqlite from 'better-sqlite3';
import { normal, seededRandom } from '../../src/engine/common/random.ts';
import { DAY_MS, MINUTE_MS } from '../../src/engine/common/time.ts';
import type { Measurement } from '../../src/engine/measurements/measurement.ts';
import { migrationsDir } from '../../src/main/paths.ts';
import { listMigrations, migrate } from '../../src/main/store/migrations.ts';
import type { Database } from '../../src/main/store/sql.ts';

export const START_MS = Date.parse('2026-03-01T00:00:00Z');

/** Rows for the sites 1 and 2, which is all that measurements need. */
export const addBareSites = (db: Database): Database =>
  db.exec("INSERT INTO sites (id, uid, created_ms) VALUES (1, 'one', 0), (2, 'two', 0)");

/** A database with two bare sites, at the schema of this release or of an earlier one. */
export function bareStore(path = ':memory:', schemaVersion = Infinity): Database {
  const db = new Sqlite(path);
  const migrations = listMigrations(migrationsDir).filter(({ version }) => version <= schemaVersion);
  migrate(db, migrations);
  return addBareSites(db);
}

/** As releases stored them before there were blocks. */
export function insertAsRows(db: Database, siteId: number, values: Iterable<Measurement>): void {
  const insert = db.prepare(
    'INSERT INTO measurements VALUES (@timeMs, ?, @quantity, @name, @spanMs, @value, @source, @quality, @receivedMs)',
  );
  db.transaction(() => {
    for (const one of values) insert.run(siteId, one);
  })();
}

export const reading = (fields: Partial<Measurement> & { timeMs: number }): Measurement => ({
  quantity: 'profile',
  name: 'load',
  spanMs: 0,
  value: 1,
  source: 'modbus',
  quality: 'good',
  receivedMs: fields.timeMs,
  ...fields,
});

const FIVE_POINTS = [
  ['profile', 'load'],
  ['profile', 'pv'],
  ['profile', 'wind'],
  ['soc', 'ESS14'],
  ['soc', 'ESS24'],
] as const;

/** Five points polled each minute, up to a second late, with 1% of noise. `send` is what the meter makes of a level. */
export function* fivePoints(minutes: number, send: (level: number) => number = Math.fround): Iterable<Measurement[]> {
  const random = seededRandom(5);
  for (let minute = 0; minute < minutes; minute++) {
    const timeMs = START_MS + minute * MINUTE_MS + Math.floor(1000 * random());
    const receivedMs = timeMs + 5 + Math.floor(40 * random());
    const wave = Math.sin((2 * Math.PI * minute * MINUTE_MS) / DAY_MS);
    const levels = [0.6 + 0.3 * wave, Math.max(0, 0.8 * wave), 0.4 - 0.2 * wave, 0.5 + 0.4 * wave, 0.5 - 0.3 * wave];
    yield FIVE_POINTS.map(([quantity, name], i) =>
      reading({ quantity, name, timeMs, receivedMs, value: send(levels[i] * (1 + 0.01 * normal(random))) }),
    );
  }
}
