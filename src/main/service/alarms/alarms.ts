import { rankOf, worstFirst, worstOf, type RatedCondition } from '../../../engine/alarms/episodes.ts';
import { text } from '../../../engine/common/text.ts';
import {
  addAlarm,
  findStandingAlarm,
  listOpenAlarms,
  markAlarmAcknowledged,
  markAlarmCleared,
  readAlarm,
  readCondition,
  restateAlarm,
  type Alarm,
  type Ending,
} from '../../store/alarms.ts';
import { appendAudit } from '../../store/audit.ts';
import type { Database } from '../../store/sql.ts';
import { record, type Context } from '../core/context.ts';
import { reviewShelf } from './shelving.ts';

/**
 * Every open episode, shelved or not. What needs the operator most comes first. Given the time, it does not wait the
 * second in which `watchShelves` ends a shelf that has run out.
 */
export const openAlarms = (db: Database, siteId: number, nowMs = -Infinity): Alarm[] =>
  listOpenAlarms(db, siteId)
    .map((alarm) => (alarm.shelved && alarm.shelved.untilMs <= nowMs ? { ...alarm, shelved: null } : alarm))
    .sort(
      (a, b) =>
        Number(a.clearedMs !== null) - Number(b.clearedMs !== null) ||
        Number(a.acknowledgedMs !== null) - Number(b.acknowledgedMs !== null) ||
        rankOf(a) - rankOf(b) ||
        b.id - a.id,
    );

/** Tells the hosts of an alarm, unless it is shelved. */
function sound(context: Context, id: number): void {
  record(context, (announce) => {
    reviewShelf(context, readAlarm(context.db, id));
    const alarm = readAlarm(context.db, id);
    if (!alarm.shelved) announce({ type: 'alarm', alarm });
    announce({ type: 'changed', subject: 'alarms', siteId: alarm.siteId });
  });
}

export function beginEpisode(context: Context, siteId: number, condition: RatedCondition, raisedMs: number): number {
  const { db } = context;
  return record(context, () => {
    appendAudit(db, { timeMs: context.nowMs(), siteId, action: 'alarm.raised', summary: condition.message });
    const id = addAlarm(db, siteId, condition, raisedMs);
    sound(context, id);
    return id;
  });
}

export function endEpisode(context: Context, id: number, clearedMs: number, ending: Ending | null): void {
  const { db } = context;
  record(context, (announce) => {
    markAlarmCleared(db, id, clearedMs, ending);
    const { siteId, message } = readAlarm(db, id);
    const summary =
      ending === 'unmeasured'
        ? text(
            `${message.en} The readings stopped, so it may still be so.`,
            `${message.zh}量测已中断，该情况可能仍存在。`,
          )
        : message;
    appendAudit(db, { timeMs: context.nowMs(), siteId, action: ending ? 'alarm.ended' : 'alarm.cleared', summary });
    announce({ type: 'changed', subject: 'alarms', siteId });
  });
}

const wordsOf = (condition: RatedCondition): string =>
  JSON.stringify({ ...condition, key: undefined, excessDeadbands: undefined });

function restate(context: Context, standing: Alarm, seen: RatedCondition): void {
  const { db } = context;
  const { id, siteId } = standing;
  // A measured value that hovers between two priorities would otherwise ask again at each rise.
  const isHeld = seen.timing === 'present' && standing.acknowledgedMs !== null;
  const condition = isHeld ? { ...seen, priority: standing.priority } : seen;
  const before = readCondition(db, standing);
  if (wordsOf(condition) === wordsOf(before)) return;
  const worst = standing.worst ?? before;
  record(context, (announce) => {
    restateAlarm(db, id, condition, worstFirst(worst, condition) < 0 ? worst : null);
    if (rankOf(condition) < rankOf(worst)) {
      appendAudit(db, { timeMs: context.nowMs(), siteId, action: 'alarm.escalated', summary: condition.message });
      sound(context, id);
    } else if (standing.shelved) reviewShelf(context, readAlarm(db, id));
    announce({ type: 'changed', subject: 'alarms', siteId });
  });
}

/**
 * Call it as often as the condition is seen. A standing alarm is brought up to date, and one that comes back after it
 * has cleared is a new episode. So is one that becomes more urgent once acknowledged, since it must be seen anew.
 */
export function raiseAlarm(context: Context, siteId: number, condition: RatedCondition): void {
  const { db } = context;
  const timeMs = context.nowMs();
  record(context, () => {
    const standing = findStandingAlarm(db, siteId, condition.key);
    if (standing && (standing.acknowledgedMs === null || rankOf(condition) >= rankOf(standing)))
      return restate(context, standing, condition);
    if (standing) markAlarmCleared(db, standing.id, timeMs, 'escalated');
    beginEpisode(context, siteId, condition, timeMs);
  });
}

/** Lets a standing alarm keep a reading that came too late to be its latest, if that is its worst. */
export function noteEarlierReading({ db }: Context, standing: Alarm, earlier: RatedCondition): void {
  const latest = readCondition(db, standing);
  const worst = worstOf([earlier, standing.worst ?? latest]);
  if (worst === earlier) restateAlarm(db, standing.id, latest, earlier);
}

/** Does nothing if no alarm with this key stands. */
export function clearAlarm(context: Context, siteId: number, key: string, ending: Ending | null = null): void {
  const standing = findStandingAlarm(context.db, siteId, key);
  if (standing) endEpisode(context, standing.id, Math.max(standing.raisedMs, context.nowMs()), ending);
}

/** The first acknowledgement of an alarm is the one that is kept. */
export function acknowledgeAlarms(context: Context, ids: number[], operator: string, note: string): Alarm[] {
  const { db } = context;
  const timeMs = context.nowMs();
  return record(context, (announce) => {
    const alarms = ids.map((id) => {
      const { siteId, message, acknowledgedMs } = readAlarm(db, id);
      if (acknowledgedMs === null) {
        markAlarmAcknowledged(db, id, operator, note, timeMs);
        appendAudit(db, { timeMs, siteId, action: 'alarm.acknowledged', operator, note, summary: message });
      }
      return readAlarm(db, id);
    });
    for (const siteId of new Set(alarms.map((alarm) => alarm.siteId)))
      announce({ type: 'changed', subject: 'alarms', siteId });
    return alarms;
  });
}
