import { listStandingAlarms } from '../../store/alarms.ts';
import { unverifiedHoldOn } from '../../store/fallbacks.ts';
import { outboxWritesFrom } from '../../store/live.ts';
import { inheritedDaysOf, saveInheritedDays, siteUidOf } from '../../store/siteFolders.ts';
import { siteDayOf } from '../../store/sites.ts';
import type { Owner } from '../../telemetry/folder/ownerMark.ts';
import { dayFileName, daysIn, outboxPath, readOutboxFile } from '../../telemetry/outboxFile.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import type { Context } from '../core/context.ts';
import { setPointsInherited } from './conditions.ts';
import { isSameSite, writerOf, type Claim } from './holder.ts';
import type { Live } from './settings.ts';
import { isSimulated } from './simulated.ts';

/** What must not stay in an outbox under a new mark: other sites' files, and those of a trial. */
export function strayFiles(context: Context, claim: Claim, earlier: Owner | undefined): string[] {
  const { db } = context;
  const today = siteDayOf(db, claim.siteId, context.nowMs());
  const isReal = !isSimulated(db);
  const endsTrial = isReal && earlier?.isSimulated === true;
  const isStray = (day: string): boolean => {
    const file = day >= today || endsTrial ? readOutboxFile(outboxPath(claim.folder, day)) : undefined;
    if (!file) return false;
    const isOwn = file.siteUid === siteUidOf(db, claim.siteId);
    if (file.isSimulated && (endsTrial || (isReal && !isOwn))) return true;
    return day >= today && !isSameSite(context, claim, writerOf(file));
  };
  return daysIn(claim.folder).filter(isStray).map(dayFileName);
}

/**
 * The same site's files from another data folder stay, since the feeder is following them. An alarm stands until
 * each has been written again, has gone or is over.
 */
export function tellOfInheritedDays({ context, siteId, settings }: Live, outbox: string, today: string): void {
  const { db } = context;
  const inherited = inheritedDaysOf(db, siteId);
  if (inherited.length === 0) return;
  const written = [...outboxWritesFrom(db, siteId, today), unverifiedHoldOn(db, siteId, today)].map((one) => one?.path);
  const days = daysIn(outbox)
    .filter((day) => inherited.includes(day) && day >= today && !written.includes(outboxPath(outbox, day)))
    .sort();
  saveInheritedDays(db, siteId, days);
  // Live operation plans today at once, and has an alarm if it cannot.
  const isPlanning = settings.isOn && !listStandingAlarms(db, siteId).some(({ key }) => key === 'live.today');
  const told = days.filter((day) => day > today || !isPlanning);
  if (told.length > 0) raiseAlarm(context, siteId, setPointsInherited(outbox, told));
  else clearAlarm(context, siteId, 'live.inherited');
}
