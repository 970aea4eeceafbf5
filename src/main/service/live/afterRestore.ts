import { dayOf } from '../../../engine/common/time.ts';
import { unverifiedHoldOn } from '../../store/fallbacks.ts';
import { activeScheduleOn } from '../../store/schedules.ts';
import {
  aliasesOf,
  formerSites,
  outboxReviewOf,
  saveFormerSites,
  saveOutboxReview,
  type FormerSite,
} from '../../store/siteFolders.ts';
import { listSites, siteDayOf } from '../../store/sites.ts';
import { readMark, setAside } from '../../telemetry/folder/ownerMark.ts';
import { dayFileName, daysIn, newestOutboxFile } from '../../telemetry/outboxFile.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import type { Context } from '../core/context.ts';
import { setPointsLeft, setPointsWithdrawn } from './conditions.ts';
import type { Refusal } from './refusal.ts';
import type { Live } from './settings.ts';

const hasSetPoints = ({ db }: Context, siteId: number, day: string): boolean =>
  (activeScheduleOn(db, siteId, day) ?? unverifiedHoldOn(db, siteId, day)) !== undefined;

/** Whether the site has come back to the outbox that it had before a restore took it away. */
const isBack = ({ db }: Context, siteId: number, outbox: string, former: FormerSite): boolean =>
  former.outbox === outbox && aliasesOf(db, siteId).uids.includes(former.uid);

export const isReviewDue = (context: Context, siteId: number, outbox: string): boolean =>
  outboxReviewOf(context.db, siteId).isDue ||
  formerSites(context.db).some((one) => isBack(context, siteId, outbox, one));

/** Takes out of the site's own outbox each day for which the restored records have nothing to write. */
export function withdrawLostDays(context: Context, siteId: number, outbox: string): void {
  const { db } = context;
  if (!isReviewDue(context, siteId, outbox)) return;
  const { withdrawnDays = [] } = outboxReviewOf(db, siteId);
  const today = siteDayOf(db, siteId, context.nowMs());
  const lost = daysIn(outbox).filter((day) => day >= today && !hasSetPoints(context, siteId, day));
  const days = [...new Set([...withdrawnDays, ...lost])].sort();
  // Stored first, so that a crash cannot take files away and lose the alarm.
  saveOutboxReview(db, siteId, { isDue: true, withdrawnDays: days });
  saveFormerSites(
    db,
    formerSites(db).filter((one) => !isBack(context, siteId, outbox, one)),
  );
  setAside(outbox, lost.map(dayFileName));
  saveOutboxReview(db, siteId, { withdrawnDays: days });
}

/** The alarm stands until each of those days has set points again, or is over. */
export function tellOfWithdrawnDays(context: Context, siteId: number, outbox: string): void {
  const { withdrawnDays = [], isDue } = outboxReviewOf(context.db, siteId);
  if (withdrawnDays.length === 0 || isDue) return;
  const today = siteDayOf(context.db, siteId, context.nowMs());
  const days = withdrawnDays.filter((day) => day >= today && !hasSetPoints(context, siteId, day));
  if (days.length > 0) return raiseAlarm(context, siteId, setPointsWithdrawn(outbox, days, days[0] === today));
  clearAlarm(context, siteId, 'live.withdrawn');
  saveOutboxReview(context.db, siteId, {});
}

const isMereExample = ({ isExample, outbox }: FormerSite): boolean =>
  isExample && newestOutboxFile(outbox)?.isSimulated !== false;

/** A new data folder starts with the example site, which must not stand in the way of a restored one. */
export const isLeftByExample = ({ db }: Context, { folder, siteUid }: Refusal): boolean =>
  formerSites(db).some((site) => site.uid === siteUid && site.outbox === folder && isMereExample(site));

function isLeftBehind(context: Context, former: FormerSite): boolean {
  const { uid, outbox, timeZone } = former;
  const today = dayOf(context.nowMs(), timeZone);
  try {
    const isUnclaimed = (readMark(outbox, 'outbox').owner?.siteUid ?? uid) === uid;
    return isUnclaimed && daysIn(outbox).some((day) => day >= today) && !isMereExample(former);
  } catch {
    return false;
  }
}

/**
 * The set points of a site that a restore took away stay, since its feeder may be following them and nothing could
 * replace them. It has no alarms of its own any more, so the first site tells of them, and the one that `run` operates.
 */
export function tellOfFormerSites({ context, siteId, approves }: Live): void {
  const former = formerSites(context.db);
  const isFirst = former.length > 0 && listSites(context.db).find(({ isArchived }) => !isArchived)?.id === siteId;
  const left = isFirst || approves ? former.filter((site) => isLeftBehind(context, site)) : [];
  if (left.length > 0) raiseAlarm(context, siteId, setPointsLeft(left));
  else clearAlarm(context, siteId, 'live.formerOutbox');
}
