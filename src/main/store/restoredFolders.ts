import { basename } from 'node:path';
import { dayOf } from '../../engine/common/time.ts';
import { readPresent } from './presentRecords.ts';
import {
  addAliases,
  aliasesOf,
  chosenFolders,
  defaultFolders,
  FOLDER_ROLES,
  forgetOutboxWrites,
  formerSites,
  isDefaultName,
  outboxReviewOf,
  saveChosenFolders,
  saveFormerSites,
  saveOutboxReview,
  settledName,
  settleName,
  siteIdOfUid,
  siteUidOf,
  usualName,
  type FolderRole,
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

/**
 * The folders are not rolled back with the records. So a site keeps those that it has now, its outbox is written and
 * checked again, and the folders of a site that the backup lacks are remembered as that site's.
 * The page may not choose paths, so an upload's own are kept only where they are in use already.
 */
export function carryFoldersOver(staged: Database, dataDir: string, nowMs: number, isUpload = false): void {
  // Where the records tell nothing, the marks in the folders still do.
  const present = readPresent(dataDir, { sites: [], former: [] }, foldersIn);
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
  if (former.length + formerSites(staged).length > 0)
    saveFormerSites(staged, [...new Map(former.map((site) => [site.uid, site])).values()]);
}

/** For a site that a transfer file brings back after a restore took it away. */
export function giveFoldersBack(db: Database, dataDir: string, siteId: number): void {
  const former = formerSites(db).find(({ uid }) => uid === siteUidOf(db, siteId));
  if (!former) return;
  const isDefault = (role: FolderRole): boolean =>
    isDefaultName(basename(former[role])) && defaultFolders(dataDir, basename(former[role]))[role] === former[role];
  const named = FOLDER_ROLES.findLast(isDefault);
  if (named) settleName(db, siteId, basename(former[named]));
  const chosen = FOLDER_ROLES.filter((role) => !isDefault(role));
  saveChosenFolders(db, siteId, Object.fromEntries(chosen.map((role) => [role, former[role]])));
}
