import { dayOf } from '../../engine/common/time.ts';
import { readDatabase } from './database.ts';
import {
  addAliases,
  aliasesOf,
  chosenFolders,
  defaultFolders,
  FOLDER_ROLES,
  forgetOutboxWrites,
  formerSites,
  outboxReviewOf,
  saveChosenFolders,
  saveFormerSites,
  saveOutboxReview,
  settledName,
  settleName,
  siteIdOfUid,
  siteUidOf,
  usualName,
} from './siteFolders.ts';
import { listSites } from './sites.ts';
import type { Database } from './sql.ts';

function foldersIn(db: Database) {
  const sites = listSites(db).map((site) => ({
    ...site,
    uid: siteUidOf(db, site.id),
    aliases: aliasesOf(db, site.id),
    chosen: chosenFolders(db, site.id),
    folderName: settledName(db, site.id),
  }));
  return { sites, former: formerSites(db) };
}

/** Records that are missing or damaged tell nothing. The marks in the folders still do. */
function presentFolders(dataDir: string): ReturnType<typeof foldersIn> {
  try {
    return readDatabase(dataDir, foldersIn);
  } catch {
    return { sites: [], former: [] };
  }
}

/**
 * The folders are not rolled back with the records. So a site keeps those that it has now, its outbox is written and
 * checked again, and the folders of a site that the backup lacks are remembered as that site's.
 * The page may not choose paths, so an upload's own are kept only where they are in use already.
 */
export function carryFoldersOver(staged: Database, dataDir: string, nowMs: number, isUpload = false): void {
  const present = presentFolders(dataDir);
  const known = [
    ...present.former,
    ...present.sites.map(({ id, uid, name, timeZone, isExample, chosen, folderName = usualName(id) }) => ({
      ...{ uid, name, timeZone, isExample },
      ...defaultFolders(dataDir, folderName),
      ...chosen,
    })),
  ];
  for (const { id } of listSites(staged)) {
    const uid = siteUidOf(staged, id);
    const now = present.sites.find((site) => site.uid === uid);
    const backedUp = chosenFolders(staged, id);
    const allowed = FOLDER_ROLES.filter((role) => !isUpload || known.some((site) => site[role] === backedUp[role]));
    saveChosenFolders(staged, id, {
      ...Object.fromEntries(allowed.map((role) => [role, backedUp[role]])),
      ...now?.chosen,
    });
    const folderName = now?.folderName ?? settledName(staged, id);
    if (folderName) settleName(staged, id, folderName);
    if (now) addAliases(staged, id, now.aliases);
    forgetOutboxWrites(staged, id, dayOf(nowMs, 'UTC-12'));
    saveOutboxReview(staged, id, { ...outboxReviewOf(staged, id), isDue: true });
  }
  const former = known.filter(({ uid }) => siteIdOfUid(staged, uid) === undefined);
  saveFormerSites(staged, [...new Map(former.map((site) => [site.uid, site])).values()]);
}
