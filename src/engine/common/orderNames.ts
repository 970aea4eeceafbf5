import { literal, text, type Text } from './text.ts';

const NAMES = new Map<string, (id: string) => Text>([
  ['kw', (id) => text(`${id} active power`, `${id} 有功设定值`)],
  ['kvar', (id) => text(`${id} reactive power`, `${id} 无功设定值`)],
  ['on', (id) => text(`${id} on or off`, `${id} 开停机状态`)],
  ['tap', () => text('Tap', '分接头档位')],
  ['version', () => text('Plan version', '计划版本')],
  ['heartbeat', () => text('Heartbeat', '心跳')],
]);

/** What users call a channel that the control system takes, such as `kw:ESS14`. */
export function orderName(label: string): Text {
  const [quantity, ...id] = label.split(':');
  return NAMES.get(quantity)?.(id.join(':')) ?? literal(label);
}
