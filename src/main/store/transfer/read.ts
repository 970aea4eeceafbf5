import Sqlite, { type Database } from 'better-sqlite3';
import { gunzipSync } from 'node:zlib';
import { InputError } from '../../../engine/common/inputError.ts';
import { text } from '../../../engine/common/text.ts';
import { verify } from '../../../engine/dispatch/verify/verify.ts';
import { parseSite } from '../../../engine/site/parse.ts';
import { migrationsDir } from '../../paths.ts';
import { isWhole } from '../backup.ts';
import { assertReadable } from '../database.ts';
import { latestVersion, listMigrations, migrate } from '../migrations.ts';
import { readIssuedForecast } from '../ownForecasts.ts';
import { readProfiles, readProfileSummary } from '../profiles.ts';
import { readSchedule, readScheduleInputs } from '../scheduleContents.ts';
import { listSchedules, type ScheduleSummary } from '../schedules.ts';
import { listSites } from '../sites.ts';
import { digestOf, sql, unpack } from '../sql.ts';
import { faultOf, storageError } from '../storageError.ts';
import { readWeatherFiles } from '../weather.ts';

export const MAX_TRANSFER_BYTES = 512 * 2 ** 20;
/** Share of turnover by which a stored cost may differ from the one worked out here. */
const COST_TOLERANCE = 1e-4;

/** The database inside a transfer file, upgraded to this release, with every site checked and every schedule verified. */
export function readTransfer(name: string, bytes: Uint8Array): Uint8Array {
  let db: Database | undefined;
  try {
    db = new Sqlite(gunzipSync(bytes, { maxOutputLength: MAX_TRANSFER_BYTES }));
    const migrations = listMigrations(migrationsDir);
    assertReadable(db, latestVersion(migrations));
    if (!isWhole(db)) throw new Error('The integrity check failed.');
    migrate(db, migrations);
    checkContents(db);
    return db.serialize();
  } catch (error) {
    if (error instanceof InputError && !faultOf(error)) throw error.inFile(name);
    throw storageError(faultOf(error) === 'newer' ? 'newer' : 'badTransfer', name, error);
  } finally {
    db?.close();
  }
}

function checkContents(db: Database): void {
  const sites = listSites(db);
  if (sites.length !== 1) throw new Error(`It holds ${sites.length} sites.`);
  for (const row of sql<{ site: Buffer; digest: string }>(db, 'SELECT site, digest FROM site_versions').all()) {
    const site = unpack(row.site);
    if (digestOf(JSON.stringify(site)) !== row.digest) throw new Error('A site does not match its digest.');
    parseSite(site);
  }
  for (const id of sql<number>(db, 'SELECT id FROM profiles').pluck().all()) {
    readProfiles(db, id);
    if (readProfileSummary(db, id).origin) readIssuedForecast(db, id);
  }
  readWeatherFiles(db, sites[0].id, { fromMs: -Infinity, toMs: Infinity });
  for (const summary of listSchedules(db, sites[0].id, '0', '9999-99')) {
    if (!holds(db, summary)) throw unverified(summary);
  }
}

function holds(db: Database, summary: ScheduleSummary): boolean {
  const schedule = readSchedule(db, summary.id);
  const { deviceFaults, breaches, cost, turnover } = verify(
    readScheduleInputs(db, summary.id).problem,
    schedule.periods,
  );
  const isAsStated = (stated: Pick<ScheduleSummary, 'status' | 'cost'>): boolean =>
    (stated.status === 'violated' || breaches.length === 0) &&
    Math.abs(stated.cost - cost) <= COST_TOLERANCE * Math.max(turnover, 1);
  return deviceFaults.length === 0 && [schedule, summary].every(isAsStated);
}

const unverified = ({ day, version }: ScheduleSummary): InputError =>
  new InputError({
    code: 'transfer.unverified',
    place: text(`schedule ${day} v${version}`, `调度计划 ${day} 第 ${version} 版`),
    cause: text(
      'An AC power flow at its set points does not give its stated status and cost. Nothing was imported.',
      '按其设定值进行交流潮流计算，所得状态或费用与其声明不符。未导入任何内容。',
    ),
    cure: text('Export the site again without that day.', '请排除该日后重新导出站点。'),
  });
