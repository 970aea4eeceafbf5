import { defineMessages } from '../i18n.ts';

export const t = defineMessages({
  from: ['Shift from', '值班开始'],
  until: ['Until', '值班结束'],
  print: ['Print…', '打印…'],
  shift: ['Shift', '值班时段'],
  span: ['{from} to {to} ({zone})', '{from} 至 {to}（{zone}）'],
  drawnUp: ['Drawn up', '生成时间'],
  handover: ['Handover notes', '交接班事项'],
  handoverHint: ['Printed with the report; not stored.', '随报告打印，不会保存。'],
  handedOver: ['Handed over by', '交班人'],
  takenOver: ['Taken over by', '接班人'],
  alarms: ['Alarms raised in the shift', '值班期间的告警'],
  events: ['Events of the shift', '值班期间的事件'],
  tooMany: ['only the latest {count}', '仅列出最近 {count} 条'],
  withSetPoints: ['Include set points', '包含设定值'],
});
