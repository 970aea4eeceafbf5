import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { outboxWritesFrom } from '../../store/live.ts';
import { aliasesOf, chosenFolders, siteUidOf } from '../../store/siteFolders.ts';
import { currentSite, readSiteSummary } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { outlineOf } from '../../telemetry/folder/likeness.ts';
import { isSameFolder } from '../../telemetry/folder/ownerMark.ts';
import { liveSettingsOf } from './settings.ts';

/**
 * A site file with a new name is stored as a new site. It is the former one renamed if it has that one's network and
 * devices, that one is not being operated, and it has not had an outbox of its own beside that one.
 */
export function isRenamed(db: Database, siteId: number, formerId: number, outbox: string): boolean {
  const [site, former] = [siteId, formerId].map((id) => currentSite(db, id));
  if (site.name === former.name || !isDeepStrictEqual(outlineOf(site), outlineOf(former))) return false;
  if (liveSettingsOf(db, formerId).isOn && !readSiteSummary(db, formerId).isArchived) return false;
  const isRenamedBack = aliasesOf(db, formerId).uids.includes(siteUidOf(db, siteId));
  const used = outboxWritesFrom(db, siteId, '').map(({ path }) => path && dirname(path));
  return isRenamedBack || [chosenFolders(db, siteId).outbox, ...used].every((one) => !one || isSameFolder(one, outbox));
}
