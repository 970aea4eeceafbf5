import { InputError } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { isoTime, shownTime, type Span } from '../../../engine/common/time.ts';
import { shiftAt, USUAL_SHIFT_STARTS } from '../../../engine/common/shifts.ts';
import type { DeviceNote } from '../../../engine/dispatch/schedule.ts';
import { listAlarms, listAlarmsOpenAt, type Alarm } from '../../store/alarms.ts';
import { appendAudit, listAudit, type AuditEntry, type Signature } from '../../store/audit.ts';
import { readSetting, writeSetting } from '../../store/database.ts';
import { listGaps, type Gap } from '../../store/gaps.ts';
import { addHandoverNote, lastHandoverNotes, listHandoverNotes, type HandoverNote } from '../../store/handovers.ts';
import { readSiteSummary } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { record, type Context } from '../core/context.ts';
import { shortfallsIn } from '../plans/shortfalls.ts';

const settingOf = (siteId: number): string => `shifts.${siteId}.starts`;

export const shiftStartsOf = (db: Database, siteId: number): string[] =>
  (readSetting(db, settingOf(siteId)) as string[] | undefined) ?? USUAL_SHIFT_STARTS;

export const currentShift = ({ db, nowMs }: Context, siteId: number): Span =>
  shiftAt(nowMs(), shiftStartsOf(db, siteId), readSiteSummary(db, siteId).timeZone);

export function saveShiftStarts(context: Context, siteId: number, times: string[], by: Signature): string[] {
  const { db } = context;
  const starts = [...new Set(times)].sort();
  record(context, (announce) => {
    readSiteSummary(db, siteId);
    if (starts.join() === shiftStartsOf(db, siteId).join()) return;
    writeSetting(db, settingOf(siteId), starts);
    const summary = text(`Shifts now start at ${starts.join(', ')}.`, `班次开始时间已改为 ${starts.join('、')}。`);
    appendAudit(db, { ...by, timeMs: context.nowMs(), siteId, action: 'shifts.changed', summary });
    announce({ type: 'changed', subject: 'shifts', siteId });
  });
  return starts;
}

const notBegun = (shift: Text): InputError =>
  new InputError({
    code: 'handover.notBegun',
    place: shift,
    cause: text('This shift has not begun.', '该班次尚未开始。'),
    cure: text('Write the note for the shift that you are handing over.', '请为您正在交班的班次填写记录。'),
  });

export function signHandover(context: Context, draft: Omit<HandoverNote, 'id' | 'signedMs'>): HandoverNote {
  const { db } = context;
  const { siteId, shift, operator, note } = draft;
  const signedMs = context.nowMs();
  const { timeZone } = readSiteSummary(db, siteId);
  const [from, to] = [shift.fromMs, shift.toMs].map((timeMs) => shownTime(isoTime(timeMs, timeZone)));
  const name = text(`the shift from ${from} to ${to}`, `${from} 至 ${to} 班次`);
  if (shift.fromMs > signedMs) throw notBegun(name);
  return record(context, (announce) => {
    const id = addHandoverNote(db, { ...draft, signedMs });
    const summary = text(`Signed a handover note for ${name.en}.`, `已签署 ${name.zh}的交接班记录。`);
    appendAudit(db, { timeMs: signedMs, siteId, action: 'handover.signed', operator, note, summary });
    announce({ type: 'changed', subject: 'shifts', siteId });
    return { id, ...draft, signedMs };
  });
}

/** What is on record of a shift. What is open now is the overview's to say. */
export interface ShiftRecord {
  /** Each episode that stood at some time in the shift, oldest first. */
  alarms: Alarm[];
  /** More were raised than the limit, and the earliest of them are left out. */
  areAlarmsCut: boolean;
  /** Null until the shift is over. */
  openAtEnd: Alarm[] | null;
  gaps: Gap[];
  /** The loads left short of energy that was due in this shift or the one before. */
  shortfalls: DeviceNote[];
  /** The last notes from before the shift. */
  notesReceived: HandoverNote[];
  notes: HandoverNote[];
  /** The rest of its audit trail, oldest first. */
  events: AuditEntry[];
}

const LISTED_APART = [
  ...['raised', 'escalated', 'cleared', 'ended', 'acknowledged'].map((event) => `alarm.${event}`),
  'handover.signed',
  'operation.gap',
];

export function shiftRecord({ db, nowMs }: Context, siteId: number, span: Span, limit: number): ShiftRecord {
  const { fromMs, toMs } = span;
  const carried = fromMs > nowMs() ? [] : listAlarmsOpenAt(db, siteId, fromMs);
  const before = shiftAt(fromMs - 1, shiftStartsOf(db, siteId), readSiteSummary(db, siteId).timeZone);
  const raised = listAlarms(db, siteId, span, limit + 1);
  return {
    alarms: [
      ...carried.filter(({ clearedMs }) => (clearedMs ?? Infinity) > fromMs),
      ...raised.slice(0, limit).reverse(),
    ],
    areAlarmsCut: raised.length > limit,
    openAtEnd: toMs > nowMs() ? null : listAlarmsOpenAt(db, siteId, toMs),
    gaps: listGaps(db, span),
    shortfalls: shortfallsIn(db, siteId, { fromMs: before.fromMs, toMs }, nowMs()),
    notesReceived: lastHandoverNotes(db, siteId, fromMs),
    notes: listHandoverNotes(db, siteId, span),
    events: listAudit(db, { siteId, span, except: LISTED_APART, limit }).reverse(),
  };
}
