import { dayOf, daySpan, isoTime, MINUTE_MS, QUARTER_HOUR_MS } from '../../../engine/common/time.ts';
import { endMsOfPeriod } from '../../../engine/history/timeline.ts';
import { holdOrdersAt } from '../../../engine/realtime/hold.ts';
import { ordersOf } from '../../../engine/realtime/orders.ts';
import { isHeld } from '../../disk.ts';
import { fallbackOn, saveUnverifiedHold, unverifiedHoldOn, type UnverifiedHold } from '../../store/fallbacks.ts';
import { outboxWritesFrom, saveOutboxWrite } from '../../store/live.ts';
import { settleOrderScheme } from '../../store/orderSchemes.ts';
import { readTimeline } from '../../store/scheduleContents.ts';
import { readScheduleSummary, type ScheduleSummary } from '../../store/schedules.ts';
import { forgetOutboxWrites, siteUidOf, wasStartedIn } from '../../store/siteFolders.ts';
import { currentSite, readSiteVersion, siteDayOf } from '../../store/sites.ts';
import { daysIn, outboxPath, writeOutboxFile, type OutboxFile } from '../../telemetry/outboxFile.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import { perService } from '../core/context.ts';
import {
  isLeftByExample,
  isReviewDue,
  tellOfFormerSites,
  tellOfWithdrawnDays,
  withdrawLostDays,
} from './afterRestore.ts';
import { folderRefused, outboxFault } from './conditions.ts';
import { claimOf } from './folders.ts';
import { endRetries, retriesQuietly } from './heldOutbox.ts';
import type { Claim } from './holder.ts';
import { tellOfInheritedDays } from './inherited.ts';
import { claimFolder } from './ownership.ts';
import type { Refusal } from './refusal.ts';
import type { Live } from './settings.ts';
import { isSimulated } from './simulated.ts';

/** A share that is down can block each call, so with nothing to write it is left alone for this long. */
const UNREACHABLE_PAUSE_MS = 5 * MINUTE_MS;

const unreachableSinceMs = perService(() => new Map<string, number>());

function contentOf({ context, settings }: Live, schedule: ScheduleSummary): OutboxFile {
  const { site } = readSiteVersion(context.db, schedule.siteVersionId);
  const scheme = settleOrderScheme(context.db, schedule, settings.scheme, dayOf(context.nowMs(), site.timeZone));
  return {
    format: 1,
    site: site.name,
    siteUid: siteUidOf(context.db, schedule.siteId),
    day: schedule.day,
    scheduleId: schedule.id,
    version: schedule.version,
    status: schedule.status,
    isSimulated: schedule.isSynthetic || isSimulated(context.db),
    approvedBy: schedule.decision?.operator ?? null,
    approvedAt: isoTime(schedule.decision?.timeMs ?? schedule.createdMs, site.timeZone),
    fallback: fallbackOn(context.db, schedule.siteId, schedule.day),
    periods: readTimeline(context.db, schedule.id).map((period) => ({
      time: period.time,
      end: isoTime(endMsOfPeriod(period), site.timeZone),
      ...ordersOf(site, period, scheme),
    })),
  };
}

/** It is no schedule, so its id and version are 0. */
function holdContentOf({ context: { db }, siteId }: Live, { day, timeMs, orders, pins }: UnverifiedHold): OutboxFile {
  const site = currentSite(db, siteId);
  const { name, timeZone } = site;
  const { fromMs, toMs } = daySpan(day, timeZone);
  const timeOf = (quarter: number): string => isoTime(fromMs + quarter * QUARTER_HOUR_MS, timeZone);
  return {
    format: 1,
    site: name,
    siteUid: siteUidOf(db, siteId),
    day,
    scheduleId: 0,
    version: 0,
    status: 'unverified',
    isSimulated: isSimulated(db),
    approvedBy: null,
    approvedAt: isoTime(timeMs, timeZone),
    fallback: 'hold',
    periods: Array.from({ length: (toMs - fromMs) / QUARTER_HOUR_MS }, (_, t) => ({
      time: timeOf(t),
      end: timeOf(t + 1),
      ...holdOrdersAt(site, orders, pins, fromMs + t * QUARTER_HOUR_MS),
    })),
  };
}

class RefusedError extends Error {
  readonly refusal: Refusal;

  constructor(refusal: Refusal) {
    super(`${refusal.folder} is another's.`);
    this.refusal = refusal;
  }
}

function operationOf({ context: { db, dataDir }, siteId, settings, approves }: Live): Claim['operation'] {
  if (!settings.isOn) return undefined;
  return approves || wasStartedIn(db, siteId, dataDir) ? 'started' : 'resumed';
}

function assertOwner({ context }: Live, claim: Claim): void {
  const refusal = claimFolder(context, claim);
  if (!refusal) return;
  if (!isLeftByExample(context, refusal)) throw new RefusedError(refusal);
  claimFolder(context, { ...claim, takesOver: true });
}

interface Write {
  path: string;
  content: () => OutboxFile;
  record: () => void;
}

function dueWrites(live: Live, outbox: string, today: string, activatedId?: number): Write[] {
  const { context, siteId } = live;
  const { db } = context;
  const activatedDay = activatedId ? readScheduleSummary(db, activatedId).day : today;
  const schedules = outboxWritesFrom(db, siteId, activatedDay < today ? activatedDay : today).flatMap(
    ({ scheduleId, day, path: writtenTo }): Write[] => {
      const path = outboxPath(outbox, day);
      if (writtenTo === path || (day < today && scheduleId !== activatedId)) return [];
      const content = (): OutboxFile => contentOf(live, readScheduleSummary(db, scheduleId));
      return [{ path, content, record: () => saveOutboxWrite(db, { scheduleId, path, writtenMs: context.nowMs() }) }];
    },
  );
  const [hold, path] = [unverifiedHoldOn(db, siteId, today), outboxPath(outbox, today)];
  if (!hold || hold.path === path) return schedules;
  const record = (): void => saveUnverifiedHold(db, siteId, { ...hold, path });
  return [...schedules, { path, content: () => holdContentOf(live, hold), record }];
}

/** A day whose file is held keeps no other day waiting. */
function writeAll(live: Live, claim: Claim, writes: Write[]): void {
  let held: unknown;
  for (const { path, content, record } of writes) {
    try {
      writeOutboxFile(path, content(), () => assertOwner(live, claim));
    } catch (error) {
      if (!isHeld(error)) throw error;
      held ??= error;
      continue;
    }
    record();
    live.context.emit({ type: 'changed', subject: 'live', siteId: live.siteId });
  }
  if (held) throw held;
}

/**
 * Writes every active schedule that the outbox has not had yet, from today or from the day of `activatedId`. A write
 * is recorded only after it, so one that a crash, a full disk or another owner prevented is made up for by the next
 * call. With nothing to write it still checks the owner, and puts back a mark that the reader has deleted.
 */
export function fillOutbox(live: Live, activatedId?: number): void {
  const { context, siteId } = live;
  const { db } = context;
  const today = siteDayOf(db, siteId, context.nowMs());
  const claim = { ...claimOf(context, siteId, 'outbox'), operation: operationOf(live) };
  const { folder } = claim;
  const due = (): Write[] => dueWrites(live, folder, today, activatedId);
  const needsReview = isReviewDue(context, siteId, folder);
  const isIdle = !needsReview && due().length === 0;
  if (isIdle && live.steadyMs() - (unreachableSinceMs(context).get(folder) ?? -Infinity) < UNREACHABLE_PAUSE_MS) return;
  try {
    const isInUse = live.settings.isOn || due().length > 0 || outboxWritesFrom(db, siteId, today).length > 0;
    if (isInUse || (needsReview && daysIn(folder).some((day) => day >= today))) assertOwner(live, claim);
    withdrawLostDays(context, siteId, folder);
    writeAll(live, claim, due());
    endRetries(live);
    tellOfInheritedDays(live, folder, today);
    unreachableSinceMs(context).delete(folder);
    clearAlarm(context, siteId, 'live.outbox');
  } catch (error) {
    if (isIdle || !isHeld(error)) endRetries(live);
    if (error instanceof RefusedError) {
      // What was written earlier is no longer what the folder holds.
      if (forgetOutboxWrites(db, siteId, today)) context.emit({ type: 'changed', subject: 'live', siteId });
      raiseAlarm(context, siteId, folderRefused(error.refusal, siteId, context.dataDir));
    } else if (isIdle) unreachableSinceMs(context).set(folder, live.steadyMs());
    else if (!isHeld(error) || !retriesQuietly(live, () => fillOutbox(live, activatedId)))
      raiseAlarm(context, siteId, outboxFault(due().at(0)?.path ?? folder, error));
  }
  tellOfWithdrawnDays(context, siteId, folder);
  tellOfFormerSites(live);
}
