import { defineMessages } from '../i18n.ts';

export const t = defineMessages({
  outage: ['Out from {from}, until further notice.', '自 {from} 起退出，另行通知前不再投运。'],
  pin: ['Out by a pin of the active plan, {span}.', '按生效计划的锁定项退出，{span}。'],
  tripped: ['Tripped at {from}.', '{from} 跳闸。'],
  deaf: ['Not following its orders since {from}.', '自 {from} 起不响应指令。'],
  takenOutBy: ['Taken out by {operator}.', '操作人：{operator}。'],
  title: ['Devices out', '退出的设备'],
  takeOutMenu: ['Take a device out…', '退出设备…'],
  takeOutTitle: ['Take a device out until further notice', '退出设备（另行通知前有效）'],
  takeOut: ['Take out', '退出'],
  takeOutEffect: [
    'From now on, no new plan or correction counts on it, on any day. Today and tomorrow are planned again, and the set points change once that is approved.',
    '即刻起，任何一天的新计划和修正计划都不再计入该设备。今明两天将重新编制，批准后设定值才会改变。',
  ],
  returnMenu: ['Return to service…', '恢复投运…'],
  returnTitle: ['Return {device} to service', '{device} 恢复投运'],
  return: ['Return to service', '恢复投运'],
  returnEffect: [
    'Plans may count on it again. Today and tomorrow are planned again, and the set points change once that is approved.',
    '计划可重新计入该设备。今明两天将重新编制，批准后设定值才会改变。',
  ],
  nowOut: ['{device} is out until further notice.', '{device} 已退出，另行通知前不再投运。'],
  nowBack: ['{device} is back in service.', '{device} 已恢复投运。'],
  notReplanned: ['It is recorded, but a day could not be planned again', '已记录，但未能重新编制计划'],
  furtherNotice: ['Further notice', '另行通知'],
  untilFurtherNotice: ['until further notice', '另行通知前有效'],
  since: ['from {from} until further notice', '自 {from} 起，另行通知前有效'],
  pinEffect: [
    'A device that is out until further notice is out once this is proposed, and stays out on the days after. Return it to service on the Overview.',
    '结束时间选为“另行通知”的设备在提交后即记为退出，此后各日均保持退出。可在“总览”页面恢复投运。',
  ],
});
