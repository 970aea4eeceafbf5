import { presentAlarm, type AlarmCondition, type Place, type Words } from '../alarms/condition.ts';
import { text, wholePercent } from '../common/text.ts';
import { devicesOf } from '../devices/index.ts';
import type { Device } from '../devices/kind.ts';
import type { SetPoint } from '../dispatch/schedule.ts';
import { AXES } from './delivery.ts';
import { socOf, type Trouble, type WatchMemory } from './memory.ts';
import { valueOf, type Moment } from './moment.ts';

const DONE_WITHOUT = text(
  'Have it checked. Corrections do without it, and take it back once it follows an order again.',
  '请安排检查。修正计划不再依赖该设备，待其恢复响应后自动重新纳入。',
);
const LEFT_AS_IT_IS = text(
  'Have it checked. Corrections take it to stay as it is, and dispatch it again once it follows an order.',
  '请安排检查。修正计划按其维持现状考虑，待其恢复响应后自动重新调度。',
);
const TAKE_BACK_BY_HAND = text(
  'Have it checked. Corrections do without it, until you take it back on the Overview.',
  '请安排检查。修正计划不再依赖该设备，恢复后请在“总览”页面将其重新纳入。',
);

function troubleWords(
  { id, hasKw, hasKvar, isSwitched }: Device,
  { kind, given, ordered, isInferred }: Trouble,
): Words {
  const axes = AXES.filter((axis) => given[axis] !== undefined && (axis === 'kw' ? hasKw : hasKvar));
  const [gives, told] = [given, ordered].map((point: Partial<SetPoint>) =>
    axes.map((axis) => `${Math.round(point[axis] ?? 0) + 0} ${axis === 'kw' ? 'kW' : 'kvar'}`).join(', '),
  );
  if (isInferred)
    return [
      text(
        `${id} seems to have dropped out: it has no meter, and the others miss the ${told} that it was told to give.`,
        `${id} 疑似已退出：该设备没有量测，而其余量测中缺少其应出力的 ${told}。`,
      ),
      TAKE_BACK_BY_HAND,
    ];
  if (kind === 'deaf')
    return [
      text(
        `${id} does not follow its order: it gives ${gives}, and was told ${told}.`,
        `${id} 不响应指令：指令为 ${told}，实际为 ${gives}。`,
      ),
      LEFT_AS_IT_IS,
    ];
  return [
    text(
      `${id} has tripped: it gives nothing, where it should give ${told}.`,
      `${id} 已跳闸：应出力 ${told}，实际无出力。`,
    ),
    isSwitched ? TAKE_BACK_BY_HAND : DONE_WITHOUT,
  ];
}

function chargeWords(moment: Moment, id: string, frozenSoc: number, reckonedSoc: number): Words {
  const [frozen, reckoned] = [frozenSoc, reckonedSoc].map(wholePercent);
  return [
    text(
      `The state of charge of ${id} is frozen at ${frozen}, though it should have moved.`,
      `${id} 的荷电状态停滞在 ${frozen}，而其本应发生变化。`,
    ),
    valueOf(moment, 'kw', id) === undefined
      ? DONE_WITHOUT
      : text(
          `Have its meter checked. Corrections reckon the charge from its metered power instead: ${reckoned} now.`,
          `请检查该量测。修正计划改用实测功率推算荷电状态，当前为 ${reckoned}。`,
        ),
  ];
}

/** The devices that do not do as they are told. */
export function deviceAlarms(memory: WatchMemory, moment: Moment): AlarmCondition[] {
  const alarms: AlarmCondition[] = [];
  const raise = (key: string, words: Words, place: Place): number =>
    alarms.push(presentAlarm(key, 'device', 'medium', words, place));
  for (const device of devicesOf(moment.site)) {
    const { id } = device;
    const { trouble, charge } = memory.devices[id] ?? {};
    const reckonedSoc = socOf(memory, id);
    if (trouble) raise(`device:${id}`, troubleWords(device, trouble), { device: id });
    if (charge && reckonedSoc !== undefined)
      raise(`device:soc:${id}`, chargeWords(moment, id, charge.soc, reckonedSoc), { device: id });
  }
  if (!memory.tap?.isStuck) return alarms;
  const { position, ordered } = memory.tap;
  const message = text(
    `The tap changer does not follow its order: it is at ${position}, and was told ${ordered}.`,
    `有载调压分接头不响应指令：指令为 ${ordered} 档，实际为 ${position} 档。`,
  );
  raise('tapChanger', [message, LEFT_AS_IT_IS], { bus: moment.site.network.source });
  return alarms;
}
