import { presentAlarm, type AlarmCondition, type Words } from '../../../engine/alarms/condition.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { codeOf } from '../../files/userFile.ts';
import type { Fallback } from '../../store/schedules.ts';
import type { FormerSite } from '../../store/siteFolders.ts';
import { faultOf } from '../../store/storageError.ts';
import { SET_ASIDE } from '../../telemetry/folder/ownerMark.ts';
import { causeOf, cureOf, type Refusal } from './refusal.ts';

/** The keys of the alarms that live operation raises, and clears when it stops. */
export const LIVE_ALARMS = [
  'live.stale',
  'live.unmapped',
  'live.doubled',
  'live.folder',
  'live.rejected',
  'live.cycle',
  'live.today',
  'live.tomorrow',
  'live.fallback',
  'live.fault',
] as const;

type Key = (typeof LIVE_ALARMS)[number] | 'live.outbox' | 'live.withdrawn' | 'live.formerOutbox' | 'live.inherited';

const condition = (
  key: Key,
  kind: AlarmCondition['kind'],
  priority: AlarmCondition['priority'],
  words: Words,
): AlarmCondition => presentAlarm(key, kind, priority, words);

/** Of the stale channels, those that are read but flagged by their source, and those that Modbus gives as not available. */
export interface Flagged {
  all?: Text;
  notAvailable?: Text;
}

export function staleData(labels: Text, minutes: number, { all, notAvailable }: Flagged = {}): AlarmCondition {
  const span = minutes === 1 ? 'minute' : `${minutes} minutes`;
  const cause = all
    ? text(
        ` The source answers, but flags its values of ${all.en}.`,
        `数据源有应答，但将${all.zh}的数值标记为不可采用。`,
      )
    : text('', '');
  const message = text(
    `No good value of ${labels.en} in the last ${span}.${cause.en} The forecast and the plan stand in.`,
    `最近 ${minutes} 分钟内${labels.zh}没有有效量测，暂以预测值和计划值代替。${cause.zh}`,
  );
  const check = all
    ? text(
        'See each flag under "Latest values" on the Live screen and check that device, or type the values in.',
        '请在“实时运行”页面的“最新量测”中查看各项标记并检查相应设备，或人工录入量测值。',
      )
    : text(
        'Check the sources on the Live screen, or type the values in.',
        '请在“实时运行”页面检查数据源，或人工录入量测值。',
      );
  const advice = notAvailable
    ? text(
        `Modbus gives "not available" for ${notAvailable.en}. If that is an inverter asleep, choose "Count not available as 0" under "More" in its register's row, or set "notAvailableIsZero" in the link file. ${check.en}`,
        `Modbus 读到的${notAvailable.zh}为“不可用”。若是逆变器休眠所致，请在其寄存器所在行的“更多”中勾选“不可用时按 0 计”，或在链路文件中设置“notAvailableIsZero”。${check.zh}`,
      )
    : check;
  return condition('live.stale', 'staleData', 'medium', [message, advice]);
}

export const unmapped = (labels: Text): AlarmCondition =>
  condition('live.unmapped', 'staleData', 'medium', [
    text(
      `The site no longer has ${labels.en}, so what is read for it is not used.`,
      `站点中已没有${labels.zh}，其量测值未被使用。`,
    ),
    text('Correct the register map or the point list on the Live screen.', '请在“实时运行”页面更正寄存器映射或点表。'),
  ]);

export const doubled = (labels: Text): AlarmCondition =>
  condition('live.doubled', 'staleData', 'low', [
    text(
      `Both Modbus and IEC 104 give ${labels.en}, so the value in use changes between the two.`,
      `Modbus 和 IEC 104 都在提供${labels.zh}，采用的数值会在两者之间交替。`,
    ),
    text('Remove it from one of them on the Live screen.', '请在“实时运行”页面从其中一处删除。'),
  ]);

export const fileRejected = (name: string, reason: Text): AlarmCondition =>
  condition('live.rejected', 'staleData', 'low', [
    text(`The file "${name}" was set aside in the folder "rejected".`, `文件“${name}”已移至“rejected”目录。`),
    reason,
  ]);

export const forecastIncomplete = (fault: Text): AlarmCondition =>
  condition('live.rejected', 'staleData', 'medium', [
    text(`A forecast file cannot be planned on. ${fault.en}`, `无法依据该预测文件编制计划。${fault.zh}`),
    text(
      'The last whole forecast of that day is used, or else one from history.',
      '现采用当日上一份完整的预测；若没有，则根据历史数据预测。',
    ),
  ]);

export const cycleFailed = (reason: Text): AlarmCondition =>
  condition('live.cycle', 'solveFailed', 'medium', [
    text(`The correction failed. ${reason.en}`, `修正失败。${reason.zh}`),
    text(
      'The last valid plan stays active. Try "Correct now", or wait for the next cycle.',
      '最近的有效计划继续执行。请尝试“立即修正”，或等待下一周期。',
    ),
  ]);

export const planFailed = (day: string, isToday: boolean, reason: Text): AlarmCondition =>
  condition(isToday ? 'live.today' : 'live.tomorrow', 'solveFailed', isToday ? 'high' : 'medium', [
    text(`${day} could not be planned. ${reason.en}`, `未能编制 ${day} 的计划。${reason.zh}`),
    text('It will be tried again. Any active plan stays.', '稍后将重试。已生效的计划保持不变。'),
  ]);

export const noForecast = (isToday: boolean, cause: Text): AlarmCondition =>
  condition(isToday ? 'live.today' : 'live.tomorrow', 'noPlan', isToday ? 'high' : 'medium', [
    cause,
    text(
      'Import past meter readings or a forecast, or put either in the watched folder: a forecast with "forecast" in its name.',
      '请导入历史量测或预测，或将其放入监视目录（预测文件的文件名须含“预测”或“forecast”）。',
    ),
  ]);

export const notApproved = (day: string, isToday: boolean): AlarmCondition =>
  condition(isToday ? 'live.today' : 'live.tomorrow', 'noPlan', isToday ? 'high' : 'low', [
    text(
      `${day} has no approved plan, so the outbox has no set points for it.`,
      `${day} 尚无已批准的计划，输出目录中没有当日设定值。`,
    ),
    text('Approve the proposed plan, or make another.', '请审批待批准的计划，或重新编制。'),
  ]);

const FALLBACK_WORDS: Record<Fallback | 'unverifiedHold', Words> = {
  proposal: [
    text('A proposal has been applied without approval.', '已在未经批准的情况下执行待批准的计划。'),
    text('Look it over under Dispatch, and change it if need be.', '请在“调度计划”页面核对，必要时调整。'),
  ],
  hold: [
    text(
      'The feeder is held: batteries idle, nothing shed, renewables uncapped.',
      '馈线处于保持状态：储能不充不放，不中断负荷，新能源不限发。',
    ),
    text('Approve a waiting plan or correction, or make a new plan.', '请审批待批准的计划或修正计划，或重新编制。'),
  ],
  unverifiedHold: [
    text(
      'The feeder is held: batteries idle, nothing shed, renewables uncapped. This could not be verified against the limits.',
      '馈线处于保持状态：储能不充不放，不中断负荷，新能源不限发。该状态未能按限值校验。',
    ),
    text('Watch the feeder, and approve a plan as soon as there is one.', '请密切监视馈线，并尽快批准计划。'),
  ],
};

export function fallbackInForce(day: string, fallback: keyof typeof FALLBACK_WORDS): AlarmCondition {
  const [{ en, zh }, advice] = FALLBACK_WORDS[fallback];
  const message = text(`Nobody approved a plan for ${day}. ${en}`, `${day} 的计划无人批准。${zh}`);
  return condition('live.fallback', 'noPlan', fallback === 'proposal' ? 'medium' : 'high', [message, advice]);
}

const OUTBOX_FAULTS = {
  held: [
    text('Another program is keeping the file open.', '该文件正被其他程序占用。'),
    text(
      'Close it in any viewer, have the control system close it after each reading, or exclude the folder from virus scans.',
      '请关闭正在查看它的程序，让控制系统每次读取后关闭文件，或将该目录排除在杀毒扫描之外。',
    ),
  ],
  diskFull: [text('The disk is full.', '磁盘已满。'), text('Free some space.', '请释放磁盘空间。')],
  readOnly: [
    text('The folder or the file is protected.', '目录或文件受写保护。'),
    text('Make the folder and its files writable.', '请恢复目录及其中文件的写入权限。'),
  ],
  notAFolder: [
    text('A file is in the place of the folder.', '应为目录的位置上是一个文件。'),
    text('Move that file away.', '请移走该文件。'),
  ],
  other: [
    text('The folder cannot be used.', '该目录无法使用。'),
    text(
      'Check that its drive or share is connected, and make the folder writable.',
      '请确认其驱动器或共享已连接，且目录可写入。',
    ),
  ],
} satisfies Record<string, Words>;

export function outboxFault(path: string, error: unknown): AlarmCondition {
  const [fault, code] = [faultOf(error), codeOf(error)];
  const [cause, cure] = Object.entries(OUTBOX_FAULTS).find(([name]) => name === fault)?.[1] ?? OUTBOX_FAULTS.other;
  return condition('live.outbox', 'system', 'high', [
    text(
      `The active schedule has not reached the outbox: ${path} (${code}). ${cause.en}`,
      `生效计划未能写入输出目录：${path}（${code}）。${cause.zh}`,
    ),
    text(
      `The control system still has the earlier set points. ${cure.en} The write is tried again.`,
      `控制系统仍在使用先前的设定值。${cure.zh}系统将自动重试。`,
    ),
  ]);
}

export function folderRefused(refusal: Refusal, siteId: number, dataDir: string): AlarmCondition {
  const { folder, role } = refusal;
  const { en, zh } = causeOf(refusal);
  const message =
    role === 'outbox'
      ? text(`No set points are written to ${folder}. ${en}`, `设定值未写入 ${folder}。${zh}`)
      : text(`No files are taken from ${folder}. ${en}`, `未读取 ${folder} 中的文件。${zh}`);
  return condition(role === 'outbox' ? 'live.outbox' : 'live.folder', 'system', 'high', [
    message,
    cureOf(refusal, siteId, dataDir),
  ]);
}

export const setPointsWithdrawn = (outbox: string, days: string[], hasToday: boolean): AlarmCondition =>
  condition('live.withdrawn', 'system', hasToday ? 'high' : 'medium', [
    text(
      `The restored records have no active plan for ${days.join(', ')}, so those set points were moved from ${outbox} to its folder "${SET_ASIDE}".`,
      `恢复后的记录中没有 ${days.join('、')} 的生效计划，相应设定值已从 ${outbox} 移至其“${SET_ASIDE}”子目录。`,
    ),
    text(
      'The control system may still be following them. Approve a plan for each of those days.',
      '控制系统可能仍在执行这些设定值。请为上述各日批准计划。',
    ),
  ]);

export const setPointsInherited = (outbox: string, days: string[]): AlarmCondition =>
  condition('live.inherited', 'system', 'medium', [
    text(
      `${outbox} holds set points for ${days.join(', ')} that its earlier owner wrote. They are not in this site's records.`,
      `${outbox} 中有此前的使用者写入的 ${days.join('、')} 设定值，本站点的记录中没有这些设定值。`,
    ),
    text(
      'The control system may follow them. A plan that is approved for such a day replaces its file; or delete the file.',
      '控制系统可能执行这些设定值。请为上述各日批准计划以替换其文件，或删除这些文件。',
    ),
  ]);

export const setPointsLeft = (sites: FormerSite[]): AlarmCondition =>
  condition('live.formerOutbox', 'system', 'high', [
    text(
      `An outbox still holds set points that the restored records do not have: ${sites.map(({ name, outbox }) => `"${name}" in ${outbox}`).join('; ')}.`,
      `输出目录中仍有恢复后的记录里不存在的设定值：${sites.map(({ name, outbox }) => `“${name}”，位于 ${outbox}`).join('；')}。`,
    ),
    text(
      'Nothing corrects them any more. Bring the site back from a later backup or a transfer file, or delete those day files.',
      '这些设定值不会再被修正。请用较新的备份或传输文件找回该站点，或删除这些设定值文件。',
    ),
  ]);

export const liveFault = (reason: Text): AlarmCondition =>
  condition('live.fault', 'system', 'high', [text('Live operation is held up.', '实时运行受阻。'), reason]);
