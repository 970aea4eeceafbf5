import { defineMessages } from '../i18n.ts';

export const t = defineMessages({
  title: ['Made for the feeder as found', '按馈线实际状态编制'],
  loads: ['Loads as estimated at {time}.', '负荷取 {time} 的估计值。'],
  source: ['Source voltage {voltage}.', '电源电压 {voltage}。'],
  sourceAt: ['Source voltage {voltage} at bus {id}.', '节点 {id} 电源电压 {voltage}。'],
  atTapZero: ['{voltage} at tap 0', '{voltage}（0 档时）'],
  closed: ['Switch {list} closed. | Switches {list} closed.', '开关 {list} 合闸。'],
  open: ['Switch {list} open. | Switches {list} open.', '开关 {list} 分闸。'],
  unfedBuses: ['Bus {list} has no supply. | Buses {list} have no supply.', '节点 {list} 失电。'],
  loop: [
    'A loop is closed: the plan holds the flow in {list} as it was, and the diagram shows it open.',
    '网络合环：计划按支路 {list} 的潮流保持不变编制，单线图中以断开表示。',
  ],
  tripped: ['Does without {list} (tripped).', '不依赖 {list}（已跳闸）。'],
  deaf: ['Takes {list} to go on as now (not following orders).', '按 {list} 维持当前出力考虑（不响应指令）。'],
  limited: [
    'Takes {list} to be limited in power (drawing less than ordered).',
    '按 {list} 功率受限考虑（用电低于指令值）。',
  ],
  frozenSoc: ['Does without {list} (state of charge frozen).', '不依赖 {list}（荷电状态不刷新）。'],
  unfed: ['Does without {list} (no supply).', '不依赖 {list}（失电）。'],
  stuckTap: ['The tap is stuck at {position}.', '分接头卡在 {position} 档。'],
  trials: [
    'A trial order goes to the outbox, so that a device can show that it is back. The plan does not count on it: {list}.',
    '试探指令将写入输出目录，用于确认设备是否恢复，计划不依赖其执行：{list}。',
  ],
  trial: ['Trial order for the outbox: {order}', '写入输出目录的试探指令：{order}'],
  withTrial: ['{value} (trial {trial})', '{value}（试探 {trial}）'],
});
