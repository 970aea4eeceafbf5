import { attentionOf } from '../../../engine/alarms/attention.ts';
import { causeOf, rankOf } from '../../../engine/alarms/episodes.ts';
import { InputError } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { isoTime, MINUTE_MS, shownTime } from '../../../engine/common/time.ts';
import { findStandingAlarm, listOpenAlarms, readAlarm, type Alarm } from '../../store/alarms.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import { findShelf, listExpiredShelves, listShelves, removeShelf, saveShelf, type Shelf } from '../../store/shelves.ts';
import { readSiteSummary } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { record, repeatEvery, type Context } from '../core/context.ts';

const INTERVAL_MS = 1000;

const untilOf = (db: Database, { siteId, untilMs }: Shelf): string =>
  shownTime(isoTime(untilMs, readSiteSummary(db, siteId).timeZone));

const alreadyClosed = (id: number): InputError =>
  new InputError({
    code: 'alarm.closed',
    place: text(`alarm ${id}`, `告警 ${id}`),
    cause: text('It has cleared and been acknowledged.', '该告警已复归并已确认。'),
    cure: text('Choose an alarm that is open.', '请选择未关闭的告警。'),
  });

/** Shelves the alarm's cause. Shelving it again replaces the time and the reason. */
export function shelveAlarm(context: Context, id: number, minutes: number, operator: string, reason: string): Alarm {
  const { db } = context;
  const timeMs = context.nowMs();
  return record(context, (announce) => {
    const { siteId, key } = readAlarm(db, id);
    const cause = causeOf({ key });
    const { open, shelved } = attentionOf(listOpenAlarms(db, siteId).filter((one) => causeOf(one) === cause));
    const row = [...open, ...shelved].at(0);
    if (!row) throw alreadyClosed(id);
    const { id: alarmId, priority, message } = row.alarm;
    const shelf = { siteId, cause, alarmId, priority, operator, reason, untilMs: timeMs + minutes * MINUTE_MS };
    saveShelf(db, shelf);
    const until = untilOf(db, shelf);
    const summary = text(`Shelved until ${until}: ${message.en}`, `已搁置至 ${until}：${message.zh}`);
    appendAudit(db, { timeMs, siteId, action: 'alarm.shelved', operator, note: reason, summary });
    announce({ type: 'changed', subject: 'alarms', siteId });
    return readAlarm(db, id);
  });
}

function endShelf(context: Context, shelf: Shelf, why: Text, by: Signature = {}): void {
  const { db } = context;
  const { siteId, cause, alarmId } = shelf;
  record(context, (announce) => {
    removeShelf(db, shelf);
    const { message } = findStandingAlarm(db, siteId, cause) ?? readAlarm(db, alarmId);
    const summary = text(`${why.en}: ${message.en}`, `${why.zh}：${message.zh}`);
    appendAudit(db, { ...by, timeMs: context.nowMs(), siteId, action: 'alarm.unshelved', summary });
    announce({ type: 'changed', subject: 'alarms', siteId });
  });
}

function expire(context: Context, shelf: Shelf): void {
  const until = untilOf(context.db, shelf);
  endShelf(context, shelf, text(`The shelving ran out at ${until}`, `搁置已于 ${until} 到期`));
}

/** Does nothing if the alarm's cause is not shelved. */
export function unshelveAlarm(context: Context, id: number, by: Signature): Alarm {
  const alarm = readAlarm(context.db, id);
  const shelf = findShelf(context.db, alarm.siteId, causeOf(alarm));
  if (shelf) endShelf(context, shelf, text('Unshelved', '已取消搁置'), by);
  return readAlarm(context.db, id);
}

/** Ends the shelf that would cover this alarm, if it has run out or the alarm is more urgent than it was. */
export function reviewShelf(context: Context, alarm: Alarm): void {
  const shelf = findShelf(context.db, alarm.siteId, causeOf(alarm));
  if (!shelf) return;
  if (shelf.untilMs <= context.nowMs()) expire(context, shelf);
  else if (rankOf(alarm) < rankOf(shelf))
    endShelf(context, shelf, text('Unshelved because it became more urgent', '因级别升高，已取消搁置'));
}

/** For each shelf in force, the alarm that was shelved. That may have closed since, and the shelf still holds. */
export const shelvedAlarms = (context: Context, siteId: number): Alarm[] =>
  listShelves(context.db, siteId)
    .filter(({ untilMs }) => untilMs > context.nowMs())
    .map(({ alarmId, untilMs, operator, reason }) => ({
      ...readAlarm(context.db, alarmId),
      shelved: { untilMs, operator, reason },
    }));

/** Brings back each alarm whose time on the shelf has run out, now and as time passes. */
export function watchShelves(context: Context): void {
  const { db } = context;
  let hasFailed = false;
  const bringBack = (shelf: Shelf): void =>
    record(context, (announce) => {
      expire(context, shelf);
      const alarm = findStandingAlarm(db, shelf.siteId, shelf.cause);
      if (alarm) announce({ type: 'alarm', alarm });
    });
  function look(): void {
    try {
      listExpiredShelves(db, context.nowMs()).forEach(bringBack);
      hasFailed = false;
    } catch (error) {
      if (!hasFailed) context.log.error('A shelved alarm could not be brought back.', error);
      hasFailed = true;
    }
  }
  repeatEvery(context, INTERVAL_MS, look);
  look();
}
