import { z } from 'zod';
import type { Site } from '../../../engine/site/schema.ts';
import {
  deleteSiteDraft,
  listSiteDrafts,
  readSiteDraft,
  writeSiteDraft,
  type SiteDraft,
} from '../../store/siteDrafts.ts';
import { siteIdOfUid, siteUidOf } from '../../store/siteFolders.ts';
import { listSiteVersions, readSiteVersion } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { idInput, operation } from '../core/operation.ts';

const draftId = z.string().min(1).max(100);

/** A draft keeps the identity that it began with, since a window may still write the old id just after a restore. */
function siteUidFor(db: Database, { draftId, base }: Pick<SiteDraft, 'draftId' | 'base'>): string | undefined {
  if (!base) return undefined;
  const kept = readSiteDraft(db, draftId);
  if (kept?.draftId === draftId && kept.siteUid && kept.base?.siteId === base.siteId) return kept.siteUid;
  return listSiteVersions(db, base.siteId).length ? siteUidOf(db, base.siteId) : undefined;
}

/** Where a restore took its version away, it is an edit of the latest one left. Where it took the site, a new site. */
function withBase(db: Database, draft: SiteDraft): SiteDraft & { baseSite?: Site } {
  const siteId = draft.base && (draft.siteUid ? siteIdOfUid(db, draft.siteUid) : draft.base.siteId);
  const stored = siteId && listSiteVersions(db, siteId).find(({ version }) => version <= (draft.base?.version ?? 0));
  if (!siteId || !stored) return { ...draft, base: undefined };
  return { ...draft, base: { siteId, version: stored.version }, baseSite: readSiteVersion(db, stored.id).site };
}

/** The service keeps unsaved sites, because a browser's storage is lost whenever the port changes. */
export const draftOperations = {
  'sites.keepDraft': operation(
    {
      draftId,
      site: z.record(z.string(), z.unknown()),
      base: z.strictObject({ siteId: idInput, version: idInput }).optional(),
      tab: z.string().max(100).default('settings'),
      row: z.int().min(0).default(0),
    },
    ({ db, nowMs }, draft): void => writeSiteDraft(db, { ...draft, siteUid: siteUidFor(db, draft), keptMs: nowMs() }),
  ),
  'sites.discardDraft': operation({ draftId }, (context, input): void => {
    deleteSiteDraft(context.db, input.draftId);
    context.emit({ type: 'draftDiscarded', draftId: input.draftId });
  }),
  'sites.drafts': operation({}, ({ db }) => listSiteDrafts(db)),
  /** The draft named, or else the latest, with the version that it is an edit of. */
  'sites.draft': operation(
    { draftId: draftId.optional() },
    ({ db }, input): (SiteDraft & { baseSite?: Site }) | null => {
      const draft = readSiteDraft(db, input.draftId);
      return draft ? withBase(db, draft) : null;
    },
  ),
};
