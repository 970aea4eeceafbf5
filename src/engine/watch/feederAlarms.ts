import { presentAlarm, type AlarmCondition } from '../alarms/condition.ts';
import { sum } from '../common/numbers.ts';
import { branchName, text, wholePercent, type Text } from '../common/text.ts';
import { isoTime, shownTime } from '../common/time.ts';
import { loadColumnOf, sourcesOf } from '../network/topology.ts';
import { listed } from '../site/fault.ts';
import { isBelieved } from './districts.ts';
import type { WatchMemory } from './memory.ts';
import { isBlackout, type Moment } from './moment.ts';
import { isMeasured, type Observation } from './observation.ts';
import { AS_MODELLED_PU, isRemembered, isVoltageMetered, modelledSourcePu } from './source.ts';

/** A source's offset raises an alarm above this. */
const SOURCE_OFFSET_PU = 0.008;
const SOURCE_SIGMAS = 3;

function sourceAlarms(
  { source }: WatchMemory,
  { site, timeMs }: Moment,
  { estimate, period }: Observation,
  standing: string[],
): AlarmCondition[] {
  if (estimate.isCollapsed) return [];
  let silence = text('', '');
  if (!isVoltageMetered(estimate)) {
    if (!isRemembered(source, timeMs)) return [];
    const at = shownTime(isoTime(source.timeMs, site.timeZone));
    silence = text(` No voltage has been measured since ${at}.`, `自 ${at} 起没有电压量测。`);
  }
  const sources = new Set(sourcesOf(site.network));
  return estimate.buses.flatMap(({ id, voltagePu, sigmaPu }) => {
    if (!sources.has(id)) return [];
    const key = `feeder:source:${id}`;
    const modelledPu = modelledSourcePu(site, id, period.tap);
    const leastPu = standing.includes(key) ? AS_MODELLED_PU : Math.max(SOURCE_OFFSET_PU, SOURCE_SIGMAS * sigmaPu);
    if (Math.abs(voltagePu - modelledPu) <= leastPu) return [];
    const [is, should, isLow] = [voltagePu.toFixed(3), modelledPu.toFixed(3), voltagePu < modelledPu];
    return presentAlarm(
      key,
      'feeder',
      'low',
      [
        text(
          `The source voltage at bus ${id} is ${isLow ? 'low' : 'high'}: ${is} pu, where the site has ${should} pu.${silence.en}`,
          `节点 ${id} 的电源电压${isLow ? '偏低' : '偏高'}：${is} pu，站点模型为 ${should} pu。${silence.zh}`,
        ),
        text(
          "Corrections allow for it. Ask the substation to restore it, or change the site's source voltage if it is to stay.",
          '修正计划已计及该偏差。请联系变电站恢复电压；若长期如此，请修改站点的电源电压。',
        ),
      ],
      { bus: id },
    );
  });
}

function districtAlarms({ misplaced }: WatchMemory, { timeMs }: Moment): AlarmCondition[] {
  if (!misplaced || !isBelieved(misplaced, timeMs)) return [];
  const { fromBus, atBus, share, shiftPu, isHeavy } = misplaced.district;
  return [
    presentAlarm(
      'feeder:loads',
      'feeder',
      'low',
      [
        text(
          `The load from bus ${fromBus} onward is about ${wholePercent(share)} ${isHeavy ? 'above' : 'below'} its share in the site, which ${isHeavy ? 'lowers' : 'lifts'} bus ${atBus} by ${shiftPu.toFixed(3)} pu.`,
          `节点 ${fromBus} 及其下游的负荷比站点模型中的占比${isHeavy ? '高' : '低'}约 ${wholePercent(share)}，使节点 ${atBus} 的电压${isHeavy ? '降低' : '升高'} ${shiftPu.toFixed(3)} pu。`,
        ),
        text(
          "Corrections allow for it. Look for load that has been moved, and update the site's loads if it is to stay.",
          '修正计划已计及该偏差。请核查是否有负荷转移；若长期如此，请更新站点的负荷数据。',
        ),
      ],
      { bus: fromBus },
    ),
  ];
}

const switchText = (name: string, isClosed: boolean): Text =>
  text(`${name} is ${isClosed ? 'closed' : 'open'}`, `${name} ${isClosed ? '合闸' : '分闸'}`);

function switchAlarms({ site }: Moment, { estimate, levels }: Observation): AlarmCondition[] {
  const { switches, unfedBuses, loops } = estimate;
  const names = Object.keys(switches);
  if (!names.length) return [];
  /** Those that stand this way, if any do, since only they can be the cause. */
  const positions = (isClosed?: boolean): Text => {
    const own = names.filter((name) => switches[name] === isClosed);
    const moved = (own.length ? own : names).map((name) => switchText(name, switches[name]));
    return text(listed(moved.map(({ en }) => en)).en, listed(moved.map(({ zh }) => zh)).zh);
  };
  const [{ en, zh }, opened, closed] = [positions(), positions(false), positions(true)];
  const alarms = [
    presentAlarm(
      'feeder:switches',
      'feeder',
      'low',
      [
        text(`The switches are not as the site has them: ${en}.`, `开关状态与站点模型不一致：${zh}。`),
        text(
          'Corrections are made for the network as it is. Change the site if it is to stay so.',
          '修正计划按当前网络编制。若长期如此，请修改站点。',
        ),
      ],
      { branch: names[0] },
    ),
  ];
  if (unfedBuses.length) {
    const unfed = new Set(unfedBuses);
    const lostKw = Math.round(
      sum(site.network.buses.map((bus) => (unfed.has(bus.id) ? bus.loadKw * (levels[loadColumnOf(bus)] ?? 1) : 0))),
    );
    const lost = lostKw > 0 ? text(`, with about ${lostKw} kW of load`, `，涉及负荷约 ${lostKw} kW`) : text('', '');
    const buses = listed(unfedBuses);
    const cut = site.network.branches.find(
      (branch) => switches[branchName(branch)] === false && unfed.has(branch.from) !== unfed.has(branch.to),
    );
    alarms.push(
      presentAlarm(
        'feeder:unfed',
        'feeder',
        'high',
        [
          text(
            `${unfed.size > 1 ? `Buses ${buses.en} have` : `Bus ${buses.en} has`} no supply${lost.en}: ${opened.en}.`,
            `节点 ${buses.zh} 失电${lost.zh}：${opened.zh}。`,
          ),
          text(
            'Find out why the switch opened before you restore supply. Corrections leave the section and its devices out.',
            '恢复供电前请先查明开关分闸原因。修正计划不计入该区段及其设备。',
          ),
        ],
        cut ? { branch: branchName(cut) } : { bus: unfedBuses[0] },
      ),
    );
  }
  if (loops.length)
    alarms.push(
      presentAlarm(
        'feeder:loop',
        'feeder',
        'medium',
        [
          text(`The network is meshed: ${closed.en}.`, `网络处于合环状态：${closed.zh}。`),
          text(
            'Open the loop once the transfer is done. Until then, plans hold the flow round it as it is now, and are approximate.',
            '转供完成后请解环。解环之前，计划按环路潮流保持当前值编制，结果为近似值。',
          ),
        ],
        { branch: names.find((name) => switches[name]) ?? loops[0] },
      ),
    );
  return alarms;
}

/** Silence does not bring supply back, so this stands until something is measured. */
export const BLACKOUT = presentAlarm('feeder:dead', 'feeder', 'high', [
  text('The whole feeder has no supply.', '全馈线失电。'),
  text(
    'Find out why before supply is restored. Meanwhile, plans and the outbox are for the feeder as it was before.',
    '恢复供电前请先查明原因。失电期间，计划和输出目录仍按失电前的馈线状态编制。',
  ),
]);

/** How the network, its source and its loads differ from the site. `standing` are the keys of the alarms already raised. */
export function feederAlarms(
  memory: WatchMemory,
  moment: Moment,
  observation: Observation,
  standing: string[],
): AlarmCondition[] {
  if (isBlackout(moment) || (standing.includes(BLACKOUT.key) && !isMeasured(observation)))
    return [{ ...BLACKOUT, place: { bus: moment.site.network.source } }];
  return [
    ...switchAlarms(moment, observation),
    ...sourceAlarms(memory, moment, observation, standing),
    ...districtAlarms(memory, moment),
  ];
}
