import Sqlite from 'better-sqlite3';
import { gzipSync } from 'node:zlib';
import { InputError } from '../../../engine/common/inputError.ts';
import { literal, text } from '../../../engine/common/text.ts';
import { daySpan } from '../../../engine/common/time.ts';
import { migrationsDir } from '../../paths.ts';
import { databasePath } from '../database.ts';
import { listMigrations, migrate } from '../migrations.ts';

export interface TransferScope {
  siteId: number;
  /** Both days are included; an end that is left out is open. */
  fromDay?: string;
  toDay?: string;
}

const SCHEDULES = 'site_id = @siteId AND day BETWEEN @fromDay AND @toDay';

/** What goes in, with each table after those that it refers to. */
const SELECTION = {
  sites: 'id = @siteId',
  site_versions: 'site_id = @siteId',
  profiles: `site_id = @siteId AND (start_ms < @toMs AND end_ms > @fromMs
    OR id IN (SELECT forecast_id FROM source.schedules WHERE ${SCHEDULES}))`,
  profile_days: 'site_id = @siteId AND profile_id IN (SELECT id FROM main.profiles)',
  weather: 'site_id = @siteId AND start_ms < @toMs AND end_ms > @fromMs',
  outages: 'site_id = @siteId',
  schedules: SCHEDULES,
  schedule_contents: 'schedule_id IN (SELECT id FROM main.schedules)',
  decisions: 'schedule_id IN (SELECT id FROM main.schedules)',
};

/**
 * A transfer file is a gzipped database that holds one site. The migrations that upgrade a data folder therefore
 * upgrade old transfer files too, and gzip's checksum covers every byte.
 */
export function writeTransfer(dataDir: string, scope: TransferScope, timeZone: string): Uint8Array {
  const { siteId, fromDay = '0001-01-01', toDay = '9998-12-31' } = scope;
  if (toDay < fromDay) throw backwards(fromDay, toDay);
  const span = { fromMs: daySpan(fromDay, timeZone).fromMs, toMs: daySpan(toDay, timeZone).toMs };
  const values = { siteId, fromDay, toDay, ...span };
  const db = new Sqlite(':memory:');
  try {
    migrate(db, listMigrations(migrationsDir));
    db.prepare('ATTACH ? AS source').run(databasePath(dataDir));
    db.transaction(() => {
      for (const [table, condition] of Object.entries(SELECTION)) {
        db.prepare(`INSERT INTO main.${table} SELECT * FROM source.${table} WHERE ${condition}`).run(values);
      }
    })();
    return gzipSync(db.serialize(), { level: 3 });
  } finally {
    db.close();
  }
}

const backwards = (fromDay: string, toDay: string): InputError =>
  new InputError({
    code: 'transfer.backwards',
    place: literal(`${fromDay} – ${toDay}`),
    cause: text('The last day is before the first.', '结束日期早于开始日期。'),
    cure: text('Swap them.', '请对调两个日期。'),
  });
