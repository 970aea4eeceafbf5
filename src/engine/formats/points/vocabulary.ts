import { orderName } from '../../common/orderNames.ts';
import { text, type Text } from '../../common/text.ts';
import { searchKey } from '../../common/typed/characters.ts';
import { channelName, channelsOf, findChannel, listLabels } from '../../measurements/channels.ts';
import { UNITS, type ChannelUnit } from '../../measurements/quantities.ts';
import { orderChannelsOf } from '../../realtime/orderChannels.ts';
import type { Site } from '../../site/schema.ts';
import { meterUnitIn } from '../series/values/units.ts';
import { offerOf, unknownMeasurement } from './offers.ts';

export interface PointChannel {
  label: string;
  /** As the screens show it. */
  title: Text;
  units: ChannelUnit[];
  /** It is 1 or 0. */
  isState: boolean;
}

/** What the points of a list may stand for. */
export interface Vocabulary {
  channels: PointChannel[];
  /** Whether a point may have a scale and an offset. */
  isScaled: boolean;
  /** Whether one channel may stand at several addresses. */
  mayRepeat: boolean;
  /** Other spellings of a label, to that label. */
  labelOf?: (typed: string) => string | undefined;
  unknown: (typed: string) => [cause: Text, cure: Text];
}

const STATES = ['on', 'closed'];

export function measuredVocabulary(site: Site): Vocabulary {
  const channels = channelsOf(site);
  return {
    channels: channels.map((channel) => ({
      label: channel.label,
      title: channelName(channel),
      units: channel.units,
      isState: STATES.includes(channel.quantity),
    })),
    isScaled: true,
    mayRepeat: false,
    labelOf: (typed) => findChannel(channels, typed.replace(/^(?:switch|开关)\s*/i, 'closed:'))?.label,
    unknown: (typed) => unknownMeasurement(typed, site),
  };
}

const ORDER_UNITS: Record<string, ChannelUnit[] | undefined> = { kw: ['kW'], kvar: ['kvar'] };

export function orderedVocabulary(site: Site): Vocabulary {
  const channels = orderChannelsOf(site);
  const usual = channels.filter(({ isUsual }) => isUsual).toReversed();
  return {
    channels: channels.map(({ label, quantity }) => ({
      label,
      title: orderName(label),
      units: ORDER_UNITS[quantity] ?? [],
      isState: STATES.includes(quantity),
    })),
    isScaled: false,
    mayRepeat: true,
    unknown: (typed) => [
      text(`The site has no set point that is called "${typed}".`, `站点中没有名为“${typed}”的设定值。`),
      text(`Use one of: ${listLabels(usual)}`, offerOf(usual.map(({ label }) => orderName(label)))),
    ],
  };
}

const keyOf = (name: string): string => searchKey(name).replaceAll(' ', '');

const UNIT_WORDS = new Map<string, ChannelUnit>([
  ...UNITS.map((unit) => [unit.toLowerCase(), unit] as const),
  ['%', 'percent'],
  ['p.u.', 'pu'],
  ['p.u', 'pu'],
  ['标幺值', 'pu'],
  ['千瓦', 'kW'],
  ['兆瓦', 'MW'],
  ['瓦', 'W'],
]);

/** The whole cell must be the unit: `0.1 kW` hides a scale. */
export const unitNamed = (typed: string): ChannelUnit | undefined => UNIT_WORDS.get(keyOf(typed)) ?? meterUnitIn(typed);

export interface Named {
  /** More than one where names differ only by case or spacing. */
  channels: PointChannel[];
  /** From brackets after the name. */
  unit?: ChannelUnit;
}

/** Finds a channel by its label, or by its name in either language. */
export function channelReader({ channels, labelOf }: Vocabulary): (typed: string) => Named {
  const byLabel = new Map(channels.map((channel) => [channel.label, channel]));
  const names = channels.flatMap((channel) =>
    [channel.label, channel.title.en, channel.title.zh].map((name) => ({ name, channel })),
  );
  const byKey = Map.groupBy(names, ({ name }) => keyOf(name));

  function find(typed: string): PointChannel[] {
    const labelled = byLabel.get(typed);
    if (labelled) return [labelled];
    const alike = byKey.get(keyOf(typed)) ?? [];
    const same = alike.filter(({ name }) => name === typed);
    if (alike.length) return [...new Set((same.length ? same : alike).map(({ channel }) => channel))];
    const respelt = byLabel.get(labelOf?.(typed) ?? '');
    return respelt ? [respelt] : [];
  }

  return (typed) => {
    // A CSV file holds text that starts like a formula behind an apostrophe.
    const whole = [typed, typed.replace(/^'/, '')].map(find).find(({ length }) => length);
    if (whole) return { channels: whole };
    const [, name = '', suffix = ''] = /^(.+?)\s*[([（]([^([（]+)[)\]）]$/.exec(typed) ?? [];
    const unit = unitNamed(suffix);
    return { channels: unit ? find(name) : [], unit };
  };
}
