import { defineMessages } from '../i18n.ts';

export const t = defineMessages({
  views: ['Views of the history', '历史视图'],
  days: ['Days', '按日查看'],
  bill: ['Bill', '账单'],
  compare: ['Compare', '计划对比'],
  accuracy: ['Forecast accuracy', '预测准确度'],
  audit: ['Audit trail', '审计记录'],

  plannedDays: ['Planned days', '已编制的日期'],
  noDays: ['No day has been planned yet.', '尚未编制过计划。'],
  notApproved: ['not approved', '未批准'],
  newer: ['Newer', '较新'],
  older: ['Older', '较早'],
  versionsOf: ['Versions of {day}', '{day} 的各版本'],
  nothingThatDay: [
    'Nothing was planned for this day. Choose another, or plan it under Dispatch.',
    '该日没有计划。请选择其他日期，或在“调度计划”中编制。',
  ],
  open: ['Open', '打开'],
  compareVersion: ['Compare', '对比'],
  rerun: ['Re-run', '重算'],
  rerunTitle: ['Re-run {name} from its stored inputs', '按已存输入重算{name}'],
  stored: ['As stored', '已存结果'],
  again: ['Re-run', '重算结果'],
  sameResult: ['The re-run gives the same cost and the same set points.', '重算得到相同的费用和设定值。'],
  otherResult: [
    'The re-run differs from what was stored; the cost changes by {amount}.',
    '重算结果与已存结果不同，费用变化 {amount}。',
  ],
  keep: ['Keep as a new version', '保存为新版本'],

  againstActual: ['Plan against actual', '计划与实际'],
  noActive: ['No schedule was approved for this day.', '该日没有已批准的计划。'],
  noActuals: [
    'There are no measurements or actuals for this day yet. Import actuals under Time series, or connect measurements under Live.',
    '该日尚无量测或实测数据。请在“时间序列”中导入实测数据，或在“实时运行”中接入量测。',
  ],
  measured: ['From measurements', '来自量测'],
  file: ['From an actuals file', '来自实测文件'],
  synthetic: ['Synthetic actuals', '合成的实测数据'],
  estimated: ['Estimated from measurements', '按量测估计'],
  basis: ['Against {name}, up to {time}.', '对比{name}，截至 {time}。'],
  byPowerFlow: [
    'Actual figures are a power flow at the set points then in force.',
    '实际值为按当时生效的设定值计算的潮流结果。',
  ],
  byEstimate: ['Actual figures are estimated from the meters.', '实际值为按量测得到的状态估计结果。'],
  byBoth: [
    '{count} quarter-hour is estimated from the meters, and the rest are a power flow at the set points then in force. | {count} quarter-hours are estimated from the meters, and the rest are a power flow at the set points then in force.',
    '有 {count} 个 15 分钟时段为状态估计结果，其余为按当时生效的设定值计算的潮流结果。',
  ],
  importMetered: [
    'The import is metered in {count} quarter-hour. | The import is metered in {count} quarter-hours.',
    '有 {count} 个 15 分钟时段的购电功率为量测值。',
  ],
  unmeasured: [
    'The forecast stands in for {count} quarter-hour with no value. | The forecast stands in for {count} quarter-hours with no value.',
    '有 {count} 个 15 分钟时段缺少数据，以预测值代替。',
  ],
  planned: ['Planned', '计划'],
  actualEstimated: ['Actual, estimated', '实际（估计）'],
  actual: ['Actual', '实际'],

  scheduleA: ['Schedule A', '计划 A'],
  scheduleB: ['Schedule B', '计划 B'],
  noVersion: ['No schedule on this day', '该日没有计划'],
  chooseTwo: ['Choose two different schedules', '请选择两个不同的计划'],
  chooseTwoAdvice: [
    'They may be versions of one day, or of different days or sites.',
    '可以是同一天的不同版本，也可以来自不同日期或站点。',
  ],

  appendOnly: ['Entries can be added, never changed or removed.', '记录只可追加，不可修改或删除。'],
  onlyDay: ['Only {day}', '仅 {day}'],
  noEntries: ['Nothing was recorded.', '没有记录。'],
  event: ['Event', '事件'],
  by: ['By', '操作人'],
  alarmRaised: ['Alarm: {message}', '告警：{message}'],
  alarmAcknowledged: ['Acknowledged: {message}', '已确认：{message}'],
});
