import { presentAlarm, type AlarmCondition } from '../alarms/condition.ts';
import { roundTo } from '../common/numbers.ts';
import { text, type Text } from '../common/text.ts';
import type { Suspect } from '../estimation/estimate.ts';
import { channelsOf, findChannel, mention } from '../measurements/channels.ts';
import { channelKey, channelLabel } from '../measurements/measurement.ts';
import { UNIT_RULES } from '../measurements/quantities.ts';
import { listed } from '../site/fault.ts';
import type { Site } from '../site/schema.ts';
import { isConfirmed, type WatchMemory } from './memory.ts';
import { meterFaultOf, type MeterFault, type Moment } from './moment.ts';
import type { Observation } from './observation.ts';
import { placeOfChannel, placeOfLabel } from './places.ts';

/** A value of a channel, with its unit. */
export function shownValue(site: Site, label: string, value: number): string {
  const channel = findChannel(channelsOf(site), label);
  if (channel?.nominalKw) return `${Math.round(value * channel.nominalKw)} kW`;
  if (channel?.units[0] === 'pu') return `${value.toFixed(3)} pu`;
  const figure = roundTo(value, Math.abs(value) < 10 ? 1 : 0) + 0;
  return `${figure}${channel?.units.length ? UNIT_RULES[channel.units[0]].suffix : ''}`;
}

function disagreement(site: Site, { channel, measured, estimated }: Suspect): Text {
  const { quantity, name } = findChannel(channelsOf(site), channel) ?? {};
  if (quantity === 'closed') {
    const [read, shown] = [measured, estimated].map((is) => (is ? text('closed', '合闸') : text('open', '分闸')));
    return text(
      `The switch ${name} reads ${read.en}, but the other meters show it ${shown.en}. Its reading is left out.`,
      `开关 ${name} 的量测为${read.zh}，而其余量测表明其为${shown.zh}，该量测已被剔除。`,
    );
  }
  const [reads, should] = [measured, estimated].map((value) => shownValue(site, channel, value));
  return text(
    `The meter ${channel} disagrees with the rest: it reads ${reads}, where about ${should} is expected. It is left out.`,
    `量测${mention(channelsOf(site), [channel]).zh}与其余量测不符：读数为 ${reads}，估计应约为 ${should}，已被剔除。`,
  );
}

function suspectAlarm(site: Site, suspect: Suspect): AlarmCondition {
  const { channel } = suspect;
  return presentAlarm(
    `meter:${channel}`,
    'meter',
    'medium',
    [
      disagreement(site, suspect),
      text(
        'Check it, and look for switching that was not reported. Then say on the Overview whether to trust it.',
        '请核查该量测，并排查是否有未上报的开关操作，然后在“总览”页面确认是否采信。',
      ),
    ],
    placeOfLabel(site, channel),
  );
}

/** The operator has settled it, so it is no broken limit. But no voltage that reads outside goes unsaid. */
function dismissedAlarms(
  { doubts }: WatchMemory,
  { site }: Moment,
  suspects: Suspect[],
  standing: string[],
): AlarmCondition[] {
  const [minPu, maxPu] = site.voltageLimitsPu;
  return suspects.flatMap(({ channel, measured }) => {
    const isOutside = channel.startsWith('voltage:') && (measured < minPu || measured > maxPu);
    const key = `dismissed:${channel}`;
    if (!(isOutside || standing.includes(key)) || doubts[channel]?.verdict !== 'ignore') return [];
    const reads = shownValue(site, channel, measured);
    return presentAlarm(
      key,
      'meter',
      'low',
      [
        text(
          `The meter ${channel}, which is marked as faulty, reads ${reads}.`,
          `已标记为故障的量测${mention(channelsOf(site), [channel]).zh}读数为 ${reads}。`,
        ),
        text('Have it repaired. Corrections do not heed it.', '请安排检修。修正计划不采用该量测。'),
      ],
      placeOfLabel(site, channel),
    );
  });
}

const FAULTS: Record<MeterFault, Text> = {
  notANumber: text('no number', '非数值'),
  outOfRange: text('an impossible value', '不可能出现的数值'),
  frozen: text('always the same value', '不刷新的数值'),
  flagged: text('a value that its source marks as unusable', '被数据源标记为不可用的数值'),
};

function faultyAlarms({ site, faulty }: Moment): AlarmCondition[] {
  return [...Map.groupBy(faulty.values(), ({ quality }) => meterFaultOf(quality))].flatMap(([quality, readings]) => {
    if (!quality) return [];
    const [fault, labels] = [FAULTS[quality], readings.map(channelLabel)];
    return presentAlarm(
      `meters:${quality}`,
      'meter',
      'medium',
      [
        text(
          `The estimate has to do without ${listed(labels).en}, which read${readings.length > 1 ? '' : 's'} ${fault.en}.`,
          `${mention(channelsOf(site), labels).zh}给出${fault.zh}，状态估计无法采用。`,
        ),
        quality === 'outOfRange'
          ? text(
              'Check the unit and the scale. A voltage in kV needs that unit named.',
              '请检查单位和系数。以 kV 计的电压须注明单位。',
            )
          : text('Have the meter and its link checked.', '请检查该量测及其通信链路。'),
      ],
      placeOfChannel(site, readings[0]),
    );
  });
}

/** The meters that disagree with the rest, and those that give nothing usable. */
export function meterAlarms(
  memory: WatchMemory,
  moment: Moment,
  { estimate }: Observation,
  standing: string[],
): AlarmCondition[] {
  const channels = channelsOf(moment.site);
  const suspects = estimate.suspects.filter(({ channel: label }) => {
    const channel = findChannel(channels, label);
    const reading = channel && moment.latest.get(channelKey(channel));
    const doubt = memory.doubts[label];
    return doubt && !doubt.verdict && (!reading || isConfirmed(reading, doubt.sinceMs));
  });
  return [
    ...suspects.map((suspect) => suspectAlarm(moment.site, suspect)),
    ...dismissedAlarms(memory, moment, estimate.suspects, standing),
    ...faultyAlarms(moment),
  ];
}
