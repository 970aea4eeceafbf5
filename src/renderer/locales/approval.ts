import { defineMessages } from '../i18n.ts';

export const t = defineMessages({
  none: ['Nothing waits for a decision', '没有等待审批的计划'],
  noneAdvice: [
    'A new plan, a pinned set point or a correction waits here until it is approved or rejected. Those of past days are under History.',
    '新编制的计划、人工调整和修正计划都在此等待批准或驳回。过去日期的计划见“历史”。',
  ],
  queue: ['Waiting for a decision', '等待审批'],
  seeInFull: ['See it in full', '查看完整计划'],
  ifNot: ['If not approved', '不批准'],
  ifApproved: ['If approved', '批准后'],
  firstOfDay: [
    'No schedule is active on that day yet; this would be the first.',
    '该日尚无生效的计划，批准后它将是第一个。',
  ],
  autoIsOn: ['Corrections apply on their own', '修正计划自动生效'],
  autoIsOff: ['Corrections wait for approval', '修正计划需人工批准'],
  change: ['Change…', '更改…'],
  turnOn: ['Let corrections apply on their own', '允许修正计划自动生效'],
  turnOff: ['Make corrections wait for approval', '改为人工批准修正计划'],
  onEffect: [
    'A correction that holds every limit and is not stale becomes active at once. Any other still waits here.',
    '满足全部限值且未过时的修正计划将立即生效；其余仍在此等待审批。',
  ],
  offEffect: ['Every correction waits here until an operator decides.', '每个修正计划都将在此等待调度员审批。'],
});
