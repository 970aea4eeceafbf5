import { sql } from './sql.ts';
import { readSetting, writeSetting, type Database } from './database.ts';

/** A site in the editor that is not saved yet. It is kept as it stands, however incomplete or wrong. */
export interface SiteDraft {
  /** Each editing has its own, so two windows do not overwrite each other's work. */
  draftId: string;
  site: Record<string, unknown>;
  /** The stored version that it is an edit of. */
  base?: { siteId: number; version: number };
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
