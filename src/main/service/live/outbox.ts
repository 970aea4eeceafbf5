import { daySpan, isoTime, QUARTER_HOUR_MS } from '../../../engine/common/time.ts';
import { endMsOfPeriod } from '../../../engine/history/timeline.ts';
import { holdOrdersAt } from '../../../engine/realtime/hold.ts';
import { ordersOf } from '../../../engine/realtime/orders.ts';
import { codeOf } from '../../files/userFile.ts';
import { fallbackOn, saveUnverifiedHold, unverifiedHoldOn, type UnverifiedHold } from '../../store/fallbacks.ts';
import { outboxWritesFrom, saveOutboxWrite } from '../../store/live.ts';
import { readTimeline } from '../../store/scheduleContents.ts';
import { readScheduleSummary, type ScheduleSummary } from '../../store/schedules.ts';
import { currentSite, readSiteVersion, siteDayOf } from '../../store/sites.ts';
import { outboxPath, writeOutboxFile, type OutboxFile } from '../../telemetry/outboxFile.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import { outboxFault } from './conditions.ts';
import { foldersOf } from './folders.ts';
import type { Live } from './settings.ts';
import { isSimulated } from './simulated.ts';

function contentOf({ context, settings }: Live, schedule: ScheduleSummary): OutboxFile {
  const { site } = readSiteVersion(context.db, schedule.siteVersionId);
  return {
    format: 1,
    site: site.name,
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
      ...ordersOf(site, period, settings.scheme),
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

/** False, with an alarm, if the file could not be written. */
function write({ context, siteId }: Live, path: string, content: OutboxFile): boolean {
  try {
    writeOutboxFile(path, content);
    return true;
  } catch (error) {
    raiseAlarm(context, siteId, outboxFault(path, codeOf(error)));
    return false;
  }
}

/**
 * Writes every active schedule that the outbox has not had yet, from today or from the day of `activatedId`. A write
 * is recorded only after it, so one that a crash or a full disk prevented is made up for by the next call.
 */
export function fillOutbox(live: Live, activatedId?: number): void {
  const { context, siteId } = live;
  const { db } = context;
  const today = siteDayOf(db, siteId, context.nowMs());
  const activatedDay = activatedId ? readScheduleSummary(db, activatedId).day : today;
  const { outbox } = foldersOf(context, siteId);
  for (const written of outboxWritesFrom(db, siteId, activatedDay < today ? activatedDay : today)) {
    const { scheduleId, day } = written;
    const path = outboxPath(outbox, day);
    if (written.path === path || (day < today && scheduleId !== activatedId)) continue;
    if (!write(live, path, contentOf(live, readScheduleSummary(db, scheduleId)))) return;
    saveOutboxWrite(db, { scheduleId, path, writtenMs: context.nowMs() });
    context.emit({ type: 'changed', subject: 'live', siteId });
  }
  const [hold, path] = [unverifiedHoldOn(db, siteId, today), outboxPath(outbox, today)];
  if (hold && hold.path !== path) {
    if (!write(live, path, holdContentOf(live, hold))) return;
    saveUnverifiedHold(db, siteId, { ...hold, path });
    context.emit({ type: 'changed', subject: 'live', siteId });
  }
  clearAlarm(context, siteId, 'live.outbox');
}
