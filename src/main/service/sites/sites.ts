import { InputError } from '../../../engine/common/inputError.ts';
import { literal, text } from '../../../engine/common/text.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import { reindexProfileDays } from '../../store/profiles.ts';
import {
  addSite,
  addSiteVersion,
  listSites,
  readSiteSummary,
  readSiteVersion,
  setSiteFlag,
  type SiteSummary,
} from '../../store/sites.ts';
import { record, type Context } from '../core/context.ts';
import { passOutagesOn } from '../outages/renamed.ts';

interface SiteEdit extends Signature {
  /** Left out for a new site. */
  siteId?: number;
  /** The version that the editor opened. Saving is refused if another has been saved since. */
  baseVersion?: number;
  isExample?: boolean;
}

function overtaken({ name, version }: SiteSummary): InputError {
  return new InputError({
    code: 'site.editedMeanwhile',
    place: literal(name),
    cause: text(`Version ${version} was saved while you were editing.`, `编辑期间已保存了第 ${version} 版。`),
    cure: text('Open the site again and repeat your change.', '请重新打开站点并再次修改。'),
  });
}

/** A site that differs from its current version gets a new one; plans keep the version they were made from. */
export function saveSite(context: Context, site: Site, edit: SiteEdit = {}): SiteSummary {
  const { db } = context;
  const by = { timeMs: context.nowMs(), operator: edit.operator, note: edit.note };
  return record(context, (announce) => {
    const before = edit.siteId === undefined ? undefined : readSiteSummary(db, edit.siteId);
    if (before && (edit.baseVersion ?? before.version) !== before.version) throw overtaken(before);
    const siteId = before?.id ?? addSite(db, by.timeMs, edit.isExample ?? false);
    const isChanged = addSiteVersion(db, siteId, site, by) !== undefined;
    const after = readSiteSummary(db, siteId);
    if (!isChanged) return after;
    if (before && before.timeZone !== site.timeZone) reindexProfileDays(db, siteId, site.timeZone);
    if (before) passOutagesOn(db, siteId, readSiteVersion(db, before.versionId).site, site, by);
    const summary = text(
      `Saved version ${after.version} of the site "${site.name}".`,
      `已保存站点“${site.name}”的第 ${after.version} 版。`,
    );
    appendAudit(db, { ...by, siteId, action: 'site.saved', summary });
    announce({ type: 'changed', subject: 'sites', siteId });
    announce({ type: 'changed', subject: 'schedules', siteId });
    return after;
  });
}

/** For a site that comes as a file on the command line: its name says which stored site it is a version of. */
export const saveSiteByName = (context: Context, site: Site): SiteSummary =>
  record(context, () => {
    const known = listSites(context.db).findLast((one) => one.name === site.name && !one.isExample && !one.isArchived);
    return saveSite(context, site, { siteId: known?.id });
  });

const SWITCHES = {
  autoApply: {
    column: 'auto_apply',
    on: text('Corrections now apply on their own.', '修正计划改为自动生效。'),
    off: text('Corrections now wait for approval.', '修正计划改为须经批准。'),
  },
  isArchived: {
    column: 'is_archived',
    on: text('Archived the site.', '已归档站点。'),
    off: text('Took the site out of the archive.', '已取消站点归档。'),
  },
} as const;

export function switchSite(
  context: Context,
  siteId: number,
  name: keyof typeof SWITCHES,
  isOn: boolean,
  by: Signature,
): SiteSummary {
  const { db } = context;
  const { column, on, off } = SWITCHES[name];
  return record(context, (announce) => {
    if (readSiteSummary(db, siteId)[name] !== isOn) {
      setSiteFlag(db, siteId, column, isOn);
      appendAudit(db, { ...by, timeMs: context.nowMs(), siteId, action: `site.${name}`, summary: isOn ? on : off });
      announce({ type: 'changed', subject: 'sites', siteId });
    }
    return readSiteSummary(db, siteId);
  });
}
