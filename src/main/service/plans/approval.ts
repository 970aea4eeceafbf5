import { InputError } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import { addSchedule, type NewSchedule } from '../../store/scheduleContents.ts';
import {
  activeScheduleOn,
  addDecision,
  listSchedules,
  readScheduleSummary,
  setScheduleState,
  type Fallback,
  type ScheduleKind,
  type ScheduleState,
  type ScheduleSummary,
} from '../../store/schedules.ts';
import { readSiteSummary } from '../../store/sites.ts';
import { record, type Context } from '../core/context.ts';

interface Approval extends Signature {
  /** The operator has seen that the schedule breaks a limit. */
  acceptViolations?: boolean;
  /** The operator has seen that its site or forecast has changed. */
  acceptStale?: boolean;
  fallback?: Fallback;
}

export const KIND_NAMES: Record<ScheduleKind, Text> = {
  plan: text('plan', '计划'),
  revision: text('revision', '人工调整'),
  correction: text('correction', '修正计划'),
  rerun: text('re-run', '重算计划'),
};

export const STATE_NAMES: Record<ScheduleState, Text> = {
  proposed: text('proposed', '待批准'),
  active: text('active', '已生效'),
  rejected: text('rejected', '已驳回'),
  superseded: text('superseded', '已被取代'),
};

const VERBS = {
  proposed: text('Proposed', '已提交'),
  approved: text('Approved', '已批准'),
  rejected: text('Rejected', '已驳回'),
  withdrawn: text('A newer version has replaced the stale', '已由新版本取代过时的'),
  fellBack: text('Nobody had approved a plan. Fell back on', '计划无人批准，已按后备方式执行'),
};

const nameOf = ({ day, version, kind }: ScheduleSummary): Text =>
  text(`${KIND_NAMES[kind].en} ${day} v${version}`, `${KIND_NAMES[kind].zh} ${day} 第 ${version} 版`);

function audit(context: Context, schedule: ScheduleSummary, verb: keyof typeof VERBS, by: Signature): void {
  const name = nameOf(schedule);
  appendAudit(context.db, {
    timeMs: context.nowMs(),
    siteId: schedule.siteId,
    scheduleId: schedule.id,
    action: `schedule.${verb}`,
    operator: by.operator,
    note: by.note,
    summary: text(`${VERBS[verb].en} ${name.en}.`, `${VERBS[verb].zh}${name.zh}。`),
  });
}

/**
 * Stores a verified schedule as the next version of its day. A correction takes the place of any that still waits,
 * and becomes active at once where the site is so set, unless it breaks a limit or is stale. A hold was chosen for the case
 * that nobody approves, so only a broken limit ends one unasked.
 */
export function proposeSchedule(context: Context, entry: NewSchedule, by: Signature = {}): ScheduleSummary {
  const { db } = context;
  return record(context, (announce) => {
    const proposed = readScheduleSummary(db, addSchedule(db, entry, context.nowMs()));
    const { id, siteId, day, kind, status, staleReasons } = proposed;
    audit(context, proposed, 'proposed', by);
    announce({ type: 'changed', subject: 'schedules', siteId });
    if (kind !== 'correction') return proposed;
    for (const other of listSchedules(db, siteId, day))
      if (other.id !== id && other.kind === kind && other.state === 'proposed')
        setScheduleState(db, other.id, 'superseded');
    const isHeld = activeScheduleOn(db, siteId, day)?.decision?.fallback === 'hold' && !entry.details?.isLimitBroken;
    const isAutomatic =
      readSiteSummary(db, siteId).autoApply && status !== 'violated' && !staleReasons.length && !isHeld;
    return isAutomatic ? approveSchedule(context, id, {}) : proposed;
  });
}

export function withdrawSchedule(context: Context, schedule: ScheduleSummary): void {
  record(context, (announce) => {
    setScheduleState(context.db, schedule.id, 'superseded');
    audit(context, schedule, 'withdrawn', {});
    announce({ type: 'changed', subject: 'schedules', siteId: schedule.siteId });
  });
}

function refusal(schedule: ScheduleSummary, code: string, cause: Text, cure: Text): InputError {
  const { en, zh } = nameOf(schedule);
  const place = text(`${schedule.siteName}, ${en}`, `${schedule.siteName}，${zh}`);
  return new InputError({ code: `schedule.${code}`, place, cause, cure });
}

function assertProposed(schedule: ScheduleSummary): void {
  if (schedule.state === 'proposed') return;
  const { en, zh } = STATE_NAMES[schedule.state];
  throw refusal(
    schedule,
    'alreadyDecided',
    text(`It is already ${en}.`, `该版本${zh}。`),
    text('Choose a proposed version, or make a new one.', '请选择待批准的版本，或重新编制。'),
  );
}

function assertApprovable(schedule: ScheduleSummary, { acceptViolations, acceptStale }: Approval): void {
  assertProposed(schedule);
  if (schedule.staleReasons.includes('basis'))
    throw refusal(
      schedule,
      'basisReplaced',
      text('It continues a plan that is no longer active.', '它所接续的计划已不再生效。'),
      text('Make the change again on the active plan.', '请在当前生效的计划上重新调整。'),
    );
  if (schedule.staleReasons.length > 0 && !acceptStale)
    throw refusal(
      schedule,
      'stale',
      text(
        'Its site, forecast or outages have changed since it was made.',
        '编制之后，站点、预测或设备退出情况已有变化。',
      ),
      text(
        'Plan the day again, or confirm that you accept a stale plan.',
        '请重新编制当日计划，或确认接受过时的计划。',
      ),
    );
  if (schedule.status === 'violated' && !acceptViolations)
    throw refusal(
      schedule,
      'violated',
      text('It breaks at least one limit.', '该计划存在越限。'),
      text('Apply a remedy and plan again, or confirm that you accept it.', '请采取措施后重新编制，或确认接受越限。'),
    );
}

function decide(context: Context, schedule: ScheduleSummary, verdict: 'approved' | 'rejected', by: Approval): void {
  const { operator = null, note = '', fallback } = by;
  setScheduleState(context.db, schedule.id, verdict === 'approved' ? 'active' : 'rejected');
  addDecision(context.db, schedule.id, { verdict, operator, note, timeMs: context.nowMs(), fallback });
  audit(context, schedule, fallback ? 'fellBack' : verdict, by);
}

/** Makes it the one active schedule of its site and day. With no operator, the record says that the console did. */
export function approveSchedule(context: Context, id: number, approval: Approval): ScheduleSummary {
  const { db } = context;
  return record(context, (announce) => {
    const schedule = readScheduleSummary(db, id);
    const { siteId, day } = schedule;
    assertApprovable(schedule, approval);
    const replaced = activeScheduleOn(db, siteId, day);
    if (replaced) setScheduleState(db, replaced.id, 'superseded');
    decide(context, schedule, 'approved', approval);
    announce({ type: 'activated', siteId, scheduleId: id });
    announce({ type: 'changed', subject: 'schedules', siteId });
    return readScheduleSummary(db, id);
  });
}

export function rejectSchedule(context: Context, id: number, by: Signature): ScheduleSummary {
  return record(context, (announce) => {
    const schedule = readScheduleSummary(context.db, id);
    assertProposed(schedule);
    decide(context, schedule, 'rejected', by);
    announce({ type: 'changed', subject: 'schedules', siteId: schedule.siteId });
    return readScheduleSummary(context.db, id);
  });
}
