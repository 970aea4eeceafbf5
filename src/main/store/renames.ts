import { addDays } from '../../engine/common/time.ts';
import { renamesBetween, type Renames } from '../../engine/history/renames.ts';
import type { Site } from '../../engine/site/schema.ts';
import { readSiteVersion } from './sites.ts';
import { found, sql, type Database } from './sql.ts';

/** From the names under which a day and the day before were planned, to those of `site`. */
export function renamesOn(db: Database, siteId: number, day: string, site: Site): Renames {
  const versionIds = sql<number>(
    db,
    'SELECT DISTINCT site_version_id FROM schedules WHERE site_id = ? AND day IN (?, ?) ORDER BY site_version_id',
  )
    .pluck()
    .all(siteId, addDays(day, -1), day);
  return new Map(versionIds.flatMap((id) => [...renamesBetween(readSiteVersion(db, id).site, site)]));
}

/** The same, for a schedule's day. */
export function renamesAround(db: Database, scheduleId: number, site: Site): Renames {
  const stored = sql<{ siteId: number; day: string }>(db, 'SELECT site_id AS siteId, day FROM schedules WHERE id = ?');
  const { siteId, day } = found(stored.get(scheduleId), 'schedule', scheduleId);
  return renamesOn(db, siteId, day, site);
}
