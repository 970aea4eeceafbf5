import { z } from 'zod';
import { InputError, type InputFault } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import {
  channelName,
  channelsOf,
  findChannel,
  mention,
  storedValue,
  unknownChannel,
} from '../../../engine/measurements/channels.ts';
import { channelLabel, type Measurement, type Reading } from '../../../engine/measurements/measurement.ts';
import { isPossible } from '../../../engine/measurements/quality.ts';
import { UNIT_RULES, UNITS } from '../../../engine/measurements/quantities.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { shownValue } from '../../../engine/watch/meterAlarms.ts';
import { withSwitches } from '../../../engine/watch/memory.ts';
import { readingsAt } from '../../../engine/watch/moment.ts';
import { observe } from '../../../engine/watch/observation.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import { currentSite } from '../../store/sites.ts';
import { record } from '../core/context.ts';
import { expectedInstead, likelyMeant } from './expectedValues.ts';
import { takeReadings } from './intake.ts';
import type { Live } from './settings.ts';
import { sightOf } from './watch.ts';

export const typedValueSchema = z.strictObject({
  channel: z.string().max(210),
  value: z.number(),
  unit: z.enum(UNITS).optional(),
});

type TypedValue = z.output<typeof typedValueSchema>;

/** An impossible typed value is refused with a fault at its field. One from a meter is stored, and flagged. */
function readingsOf(site: Site, values: TypedValue[], timeMs: number): Reading[] {
  const channels = channelsOf(site);
  const faults: InputFault[] = [];
  const readings = values.flatMap(({ channel: label, value: given, unit }, index): Reading[] => {
    const refuse = (cause: Text, cure: Text): [] => {
      faults.push({
        code: 'measurements.typed',
        place: mention(channels, [label]),
        path: ['values', index],
        cause,
        cure,
      });
      return [];
    };
    const channel = findChannel(channels, label);
    if (!channel) return refuse(...unknownChannel(label, site));
    const value = storedValue(channel, given, unit);
    const hasUnit = !unit || channel.units.includes(unit);
    if (value !== null && hasUnit && isPossible(channel, value))
      return [{ quantity: channel.quantity, name: channel.name, timeMs, spanMs: 0, value }];
    const shownUnit = hasUnit ? unit : undefined;
    const perStored = 1 / (storedValue(channel, 1, shownUnit) ?? 1);
    const [min, max] = [channel.quantity === 'profile' ? 0 : channel.min, channel.max].map(
      (end) => +(end * perStored).toPrecision(6),
    );
    const { suffix } = UNIT_RULES[shownUnit ?? channel.units[0] ?? 'pu'];
    return refuse(
      text('This value is not possible.', '该数值不可能出现。'),
      text(
        `Give a ${channel.isWhole ? 'whole ' : ''}number from ${min} to ${max}${suffix}.`,
        `请输入 ${min} 至 ${max}${suffix} 的${channel.isWhole ? '整数' : '数值'}。`,
      ),
    );
  });
  if (faults.length) throw new InputError(faults);
  return readings;
}

interface Question {
  channel: string;
  reason: Text;
  /** What was probably meant: in the unit that was typed, and as the question words it. */
  likely?: { value: number; shown: string };
}

/** Says which of the values the plan, the forecast or the other meters speak against. */
export function questionTypedValues(live: Live, values: TypedValue[]): Question[] {
  const { memory, moment, observation } = sightOf(live);
  const { site, timeMs } = moment;
  const typed = readingsOf(site, values, timeMs).map((reading): Measurement => ({
    ...reading,
    source: 'typed',
    quality: 'good',
    receivedMs: timeMs,
  }));
  const latest = new Map([...moment.latest, ...readingsAt(typed, timeMs).latest]);
  const { suspects } = observe(withSwitches(memory, site, typed), { ...moment, latest }).estimate;
  return typed.flatMap((reading, index): Question[] => {
    const [label, value] = [channelLabel(reading), reading.value ?? NaN];
    const channel = findChannel(channelsOf(site), label);
    if (!channel) return [];
    const expected =
      expectedInstead(channel, value, moment, observation) ??
      suspects.find((suspect) => suspect.channel === label)?.estimated;
    if (expected === undefined) return [];
    const { unit } = values[index];
    const inUnit = (stored: number, digits: number): number =>
      Number((stored / (storedValue(channel, 1, unit) ?? 1)).toPrecision(digits));
    const show = (stored: number, digits: number): string =>
      unit && unit !== 'pu' ? inUnit(stored, digits) + UNIT_RULES[unit].suffix : shownValue(site, label, stored);
    const [is, should] = [show(value, 10), show(expected, 3)];
    const reason = text(
      `You typed ${is}, where about ${should} is expected.`,
      `录入值为 ${is}，而预期约为 ${should}。`,
    );
    const meant = likelyMeant(channel, value, expected);
    return [
      { channel: label, reason, likely: meant ? { value: inUnit(meant, 10), shown: show(meant, 10) } : undefined },
    ];
  });
}

/** As the operator read it off the meter, rather than as it is stored. */
function chineseReading(site: Site, reading: Reading): string {
  const [name, value] = [channelName(reading).zh, reading.value ?? NaN];
  if (reading.quantity === 'closed') return `${name} ${value ? '合闸' : '分闸'}`;
  if (reading.quantity === 'on') return `${reading.name} ${value ? '开机' : '停机'}`;
  if (reading.quantity === 'soc') return `${name} ${Number((100 * value).toPrecision(6))}%`;
  return `${name} ${shownValue(site, channelLabel(reading), value)}`;
}

export function takeTypedValues(live: Live, values: TypedValue[], timeMs: number, by: Signature): Measurement[] {
  const { context, siteId } = live;
  const site = currentSite(context.db, siteId);
  const readings = readingsOf(site, values, timeMs);
  return record(context, () => {
    const added = takeReadings(live, readings, { source: 'typed', revisedMs: timeMs });
    const list = readings.map((one) => `${channelLabel(one)} = ${Number(one.value?.toPrecision(6))}`).join(', ');
    const summary = text(
      `Typed in ${list}.`,
      `人工录入：${readings.map((one) => chineseReading(site, one)).join('，')}。`,
    );
    appendAudit(context.db, { ...by, timeMs: context.nowMs(), siteId, action: 'live.typed', summary });
    return added;
  });
}
