import { z } from 'zod';
import type { Site } from '../../../engine/site/schema.ts';
import { deleteSiteDraft, readSiteDraft, writeSiteDraft, type SiteDraft } from '../../store/siteDrafts.ts';
import { listSiteVersions, readSiteVersion } from '../../store/sites.ts';
import { idInput, operation } from '../core/operation.ts';

const draftId = z.string().min(1).max(100);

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
    (context, draft): void => writeSiteDraft(context.db, { ...draft, keptMs: context.nowMs() }),
  ),
  'sites.discardDraft': operation({ draftId }, ({ db }, input): void => deleteSiteDraft(db, input.draftId)),
  /** The draft named, or else the latest, with the version that it is an edit of. */
  'sites.draft': operation(
    { draftId: draftId.optional() },
    ({ db }, input): (SiteDraft & { baseSite?: Site }) | null => {
      const draft = readSiteDraft(db, input.draftId);
      if (!draft?.base) return draft ?? null;
      const { siteId, version } = draft.base;
      const stored = listSiteVersions(db, siteId).find((one) => one.version === version);
      return stored ? { ...draft, baseSite: readSiteVersion(db, stored.id).site } : { ...draft, base: undefined };
    },
  ),
};
