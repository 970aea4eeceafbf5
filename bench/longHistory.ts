import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from '../src/engine/common/text.ts';
import { addDays, DAY_MS, daySpan, HOUR_MS, QUARTER_HOUR_MS } from '../src/engine/common/time.ts';
import type { Measurement } from '../src/engine/measurements/measurement.ts';
import { syntheticProfiles } from '../src/engine/series/synthetic.ts';
import { parseSite } from '../src/engine/site/parse.ts';
import { examplesDir } from '../src/main/paths.ts';
import { clearAlarm, raiseAlarm } from '../src/main/service/alarms/alarms.ts';
import { saveProfiles } from '../src/main/service/series/profiles.ts';
import { openService } from '../src/main/service/service.ts';
import { databasePath, openDatabase, readDatabase } from '../src/main/store/database.ts';
import { addMeasurements, readMeasurements } from '../src/main/store/measurements.ts';
import { saveOutlook, scoreOutlooks } from '../src/main/store/outlooks.ts';
import type { Database } from '../src/main/store/sql.ts';

export const TODAY = '2026-06-18';

// A zone without clock changes, so that one day can be copied to any other.
const TIME_ZONE = 'Asia/Shanghai';
const operator = 'Operator A';

/** A day as the service stores it: a forecast, three approved versions, an alarm, and each hour's forecasts and values. */
async function recordDay(dataDir: string): Promise<void> {
  const example = JSON.parse(readFileSync(join(examplesDir, 'ieee33.json'), 'utf8')) as object;
  const site = parseSite({ ...example, timeZone: TIME_ZONE });
  const { fromMs } = daySpan(TODAY, TIME_ZONE);
  let nowMs = fromMs - HOUR_MS;
  const { call, context, close } = await openService({ dataDir, nowMs: () => nowMs });
  const { id: siteId } = await call('sites.save', { site });
  const [forecast, actuals] = (['forecast', 'actuals'] as const).map((kind) =>
    syntheticProfiles(site, TODAY, TODAY, kind),
  );
  saveProfiles(context, { siteId, kind: 'forecast', name: 'forecast.csv', profiles: forecast });
  for (const hour of [-1, 10, 16]) {
    nowMs = fromMs + hour * HOUR_MS;
    const { id } = await call('plans.create', { siteId, day: TODAY });
    await call('schedules.approve', { scheduleId: id, operator, acceptViolations: true });
  }
  const words = text('No values have arrived.', '没有收到量测值。');
  raiseAlarm(context, siteId, {
    key: 'link',
    kind: 'staleData',
    timing: 'present',
    priority: 'low',
    message: words,
    advice: words,
  });
  await call('alarms.acknowledge', { alarmIds: [1], operator });
  clearAlarm(context, siteId, 'link');

  for (const name of ['load', 'pv', 'wind'] as const) {
    const measurements = Array.from(actuals.columns[name], (value, quarter): Measurement => {
      const timeMs = fromMs + quarter * QUARTER_HOUR_MS;
      const [spanMs, receivedMs] = [QUARTER_HOUR_MS, timeMs + QUARTER_HOUR_MS];
      return { quantity: 'profile', name, timeMs, spanMs, value, source: 'folder', quality: 'good', receivedMs };
    });
    addMeasurements(context.db, siteId, measurements);
    for (let hour = 0; hour < 24; hour++) {
      const value = [...forecast.columns[name].subarray(4 * hour, 4 * hour + 4)];
      const columns = { [name]: { kind: name, value, low: value, high: value, dayAhead: value } };
      saveOutlook(context.db, siteId, { issuedMs: fromMs + hour * HOUR_MS, method: 'best', columns });
    }
  }
  scoreOutlooks(context.db, siteId, actuals);
  await close();
}

const DAILY_TABLES = [
  'profiles',
  'profile_days',
  'schedules',
  'schedule_contents',
  'decisions',
  'alarms',
  'audit',
  'issued_forecasts',
];
const ROW_IDS = ['id', 'profile_id', 'forecast_id', 'schedule_id', 'parent_id'];

function shifted(column: string): string {
  if (ROW_IDS.includes(column)) return `${column} + @idShift`;
  if (column === 'uid') return "uid || '-' || @day";
  if (column === 'day') return '@day';
  return column.endsWith('_ms') ? `${column} + @shiftMs` : column;
}

/** Copies the recorded day to every day from `firstDay` to today. The times inside packed contents stay today's. */
function repeatDay(db: Database, firstDay: string, measurements: Measurement[]): void {
  for (const table of ['sites', 'site_versions']) db.exec(`INSERT INTO ${table} SELECT * FROM one.${table}`);
  const copies = DAILY_TABLES.map((table) => {
    const columns = (db.pragma(`table_info(${table})`) as { name: string }[]).map(({ name }) => shifted(name));
    return db.prepare(`INSERT INTO ${table} SELECT ${columns.join(', ')} FROM one.${table}`);
  });
  for (let day = firstDay; day <= TODAY; day = addDays(day, 1)) {
    const shiftMs = Date.parse(day) - Date.parse(TODAY);
    // Today keeps its own ids, which its packed contents name.
    const idShift = day === TODAY ? 0 : (100 * (Date.parse(day) - Date.parse(firstDay))) / DAY_MS + 100;
    for (const copy of copies) copy.run({ day, shiftMs, idShift });
    addMeasurements(
      db,
      1,
      measurements.map((one) => ({ ...one, timeMs: one.timeMs + shiftMs, receivedMs: one.receivedMs + shiftMs })),
    );
  }
}

/** A data folder under `root` for each length of history, in days. */
export async function fillHistory(root: string, lengths: number[]): Promise<{ dataDir: string; firstDay: string }[]> {
  const oneDayDir = join(root, 'one day');
  await recordDay(oneDayDir);
  const measurements = readDatabase(oneDayDir, (db) => readMeasurements(db, 1, -Infinity, Infinity));
  return lengths.map((days) => {
    const [dataDir, firstDay] = [join(root, `${days} days`), addDays(TODAY, 1 - days)];
    const db = openDatabase(dataDir);
    db.pragma('journal_mode = MEMORY');
    db.prepare('ATTACH ? AS one').run(databasePath(oneDayDir));
    db.transaction(repeatDay)(db, firstDay, measurements);
    db.close();
    return { dataDir, firstDay };
  });
}
