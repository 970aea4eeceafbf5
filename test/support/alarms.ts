import { presentAlarm, type AlarmCondition } from '../../src/engine/alarms/condition.ts';
import { text } from '../../src/engine/common/text.ts';

/** An alarm that only the test raises and clears. */
export const drill = (key: string, priority: AlarmCondition['priority'] = 'medium', words = `The ${key} is down.`) =>
  presentAlarm(key, 'system', priority, [text(words, '链路中断。'), text('Have it checked.', '请检查。')]);
