import Sqlite from 'better-sqlite3';
import { gzipSync } from 'node:zlib';
import { migrationsDir } from '../../paths.ts';
import { databasePath } from '../database.ts';
import { spanOfDays, type DayScope } from '../dayScope.ts';
import { listMigrations, migrate } from '../migrations.ts';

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
export function writeTransfer(dataDir: string, scope: DayScope, timeZone: string): Uint8Array {
  const values = { siteId: scope.siteId, ...spanOfDays(scope, timeZone, 'transfer') };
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
