import { readPresent } from './presentRecords.ts';
import { sql } from './sql.ts';
import { readSetting, writeSetting, type Database } from './database.ts';

/** A site in the editor that is not saved yet. It is kept as it stands, however incomplete or wrong. */
export interface SiteDraft {
  /** Each editing has its own, so two windows do not overwrite each other's work. */
  draftId: string;
  site: Record<string, unknown>;
  /** The stored version that it is an edit of. */
  base?: { siteId: number; version: number };
  /** That site's lasting identity: after a restore, its id may be another's. */
  siteUid?: string;
  tab: string;
  row: number;
  keptMs: number;
}

const PREFIX = 'siteDraft.';

export const writeSiteDraft = (db: Database, draft: SiteDraft): void => writeSetting(db, PREFIX + draft.draftId, draft);

export function deleteSiteDraft(db: Database, draftId: string): void {
  sql(db, 'DELETE FROM settings WHERE key = ?').run(PREFIX + draftId);
}

/** The one named if it is still there, or else the one written last. */
export function readSiteDraft(db: Database, draftId = ''): SiteDraft | undefined {
  const row = sql<{ key: string }>(
    db,
    "SELECT key FROM settings WHERE key GLOB ? ORDER BY key = ? DESC, value ->> 'keptMs' DESC LIMIT 1",
  ).get(`${PREFIX}*`, PREFIX + draftId);
  return row && (readSetting(db, row.key) as SiteDraft);
}

/** The one written last comes first. */
export const listSiteDrafts = (db: Database): { draftId: string; name: string }[] =>
  sql<{ draftId: string; name: string }>(
    db,
    `SELECT value ->> 'draftId' AS draftId, CAST(coalesce(value ->> '$.site.name', '') AS TEXT) AS name
     FROM settings WHERE key GLOB ? ORDER BY value ->> 'keptMs' DESC`,
  ).all(`${PREFIX}*`);

const draftsIn = (db: Database): SiteDraft[] =>
  listSiteDrafts(db).flatMap(({ draftId }) => readSiteDraft(db, draftId) ?? []);

/** Unsaved work is not a record, so a restore does not roll it back. */
export function carryDraftsOver(staged: Database, dataDir: string): void {
  for (const draft of readPresent(dataDir, [], draftsIn)) writeSiteDraft(staged, draft);
}
