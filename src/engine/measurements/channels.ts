import { sum } from '../common/numbers.ts';
import { chineseSeriesName } from '../common/seriesNames.ts';
import { branchName, literal, text, type Text } from '../common/text.ts';
import { devicesOf, sizeKvaOf } from '../devices/index.ts';
import type { Device, SiteColumn } from '../devices/kind.ts';
import { sourcesOf } from '../network/topology.ts';
import { columnsOf } from '../site/columns.ts';
import type { Site } from '../site/schema.ts';
import { channelKey, channelLabel, type Channel } from './measurement.ts';
import {
  MAX_OUTPUT_PU,
  METER_OFFSET_PU,
  POWER_UNITS,
  QUANTITIES,
  UNIT_RULES,
  type Base,
  type ChannelUnit,
  type Quantity,
  type QuantityRules,
} from './quantities.ts';

/** A higher load is a fault of the meter or of its scale, and so is a higher voltage. */
const MAX_LOAD_PU = 3;
const MAX_VOLTAGE_PU = 1.5;
const MOST_LISTED = 12;

/** Something that can be measured at a site, and the values that are possible for it. */
interface ChannelSpec extends Channel, Base, Pick<QuantityRules, 'movesWithin'> {
  min: number;
  max: number;
}

/** A channel with its quantity's rules filled in. */
export interface SiteChannel extends ChannelSpec, Omit<QuantityRules, 'spelling'> {
  label: string;
  /** A profile column, or a state from which a correction starts. The others are the network's meters. */
  isBasic: boolean;
}

const knownChannels = new WeakMap<Site, SiteChannel[]>();

/** The basic channels first. The list is shared: copy it before changing it. */
export function channelsOf(site: Site): SiteChannel[] {
  const known = knownChannels.get(site);
  if (known) return known;
  const channels = new Map<string, SiteChannel>();
  for (const [index, specs] of [basicChannels(site), meterChannels(site)].entries())
    for (const spec of specs)
      if (!channels.has(channelKey(spec))) channels.set(channelKey(spec), completed(spec, index === 0));
  knownChannels.set(site, [...channels.values()]);
  return channelsOf(site);
}

const ranged = (quantity: Quantity, name: string, min: number, max: number): ChannelSpec => ({
  quantity,
  name,
  min,
  max,
});

function basicChannels(site: Site): ChannelSpec[] {
  const tap = site.grid.tapChanger;
  const channels: ChannelSpec[] = [
    ...columnsOf(site).map(profileChannel),
    ...devicesOf(site).flatMap(({ id, channels }) => channels?.().map((channel) => ({ ...channel, name: id })) ?? []),
    ...(tap ? [ranged('tap', '', tap.min, tap.max)] : []),
  ];
  // The simulator's register addresses follow this order.
  const order = Object.keys(QUANTITIES);
  return channels.sort((a, b) => order.indexOf(a.quantity) - order.indexOf(b.quantity));
}

/** A load is never still, whatever its level; a dispatchable unit's availability may always be. */
function profileChannel({ name, kind, nominalKw }: SiteColumn): ChannelSpec {
  if (kind === 'load')
    return { ...ranged('profile', name, 0, MAX_LOAD_PU), nominalKw, movesWithin: [-Infinity, Infinity] };
  const channel = { ...ranged('profile', name, -METER_OFFSET_PU, MAX_OUTPUT_PU), nominalKw };
  return kind === 'dispatchable' ? { ...channel, movesWithin: undefined } : channel;
}

function outputChannels(device: Device): ChannelSpec[] {
  const { id, reach, renewable } = device;
  const sizeKva = sizeKvaOf(device);
  const offsetKw = Math.max(1, METER_OFFSET_PU * sizeKva);
  const [minKw, maxKw] = reach.kw.map((kw) => MAX_OUTPUT_PU * kw);
  const mostKvar = Math.max(offsetKw, 2 * sizeKva);
  return [
    {
      ...ranged('kw', id, Math.min(minKw, -offsetKw), Math.max(maxKw, offsetKw)),
      movesWithin: renewable && [offsetKw, reach.kw[1] - offsetKw],
    },
    ranged('kvar', id, -mostKvar, mostKvar),
  ];
}

function meterChannels(site: Site): ChannelSpec[] {
  const { buses, branches } = site.network;
  const devices = devicesOf(site);
  const busesKva = buses.map(
    ({ loadKw, loadKvar, generationKw = 0, generationKvar = 0, shuntKw = 0, shuntKvar = 0 }) =>
      Math.hypot(loadKw, loadKvar) + Math.hypot(generationKw, generationKvar) + Math.hypot(shuntKw, shuntKvar),
  );
  const chargingKvar = sum(branches.map(({ chargingKvar = 0 }) => Math.abs(chargingKvar)));
  const mostKva = Math.ceil(MAX_LOAD_PU * (sum(busesKva) + sum(devices.map(sizeKvaOf)) + chargingKvar));
  const power = (quantity: Quantity, name = ''): ChannelSpec => ranged(quantity, name, -mostKva, mostKva);
  const kvOf = new Map(buses.map(({ id, kv }) => [id, kv]));
  const sources = new Set(sourcesOf(site.network));
  return [
    power('gridKw'),
    power('gridKvar'),
    ...buses.map(({ id, kv }) => ({
      ...ranged('voltage', String(id), 0, MAX_VOLTAGE_PU),
      nominalKv: kv,
      // A regulated busbar may well read the same for hours.
      ...(sources.has(id) && { movesWithin: undefined }),
    })),
    ...devices.flatMap(outputChannels),
    ...branches.flatMap((branch) => {
      const name = branchName(branch);
      const mostAmps = Math.ceil(mostKva / (Math.sqrt(3) * (kvOf.get(branch.from) ?? 1)));
      return [
        ranged('closed', name, 0, 1),
        power('flowKw', name),
        power('flowKvar', name),
        ranged('amps', name, 0, mostAmps),
      ];
    }),
    ...buses.flatMap(({ id }) => [power('loadKw', String(id)), power('loadKvar', String(id))]),
  ];
}

function completed(spec: ChannelSpec, isBasic: boolean): SiteChannel {
  const rules = QUANTITIES[spec.quantity];
  const units = (spec.nominalKw ?? 0) > 0 ? [...rules.units, ...POWER_UNITS] : rules.units;
  return { ...rules, ...spec, units, label: channelLabel(spec), isBasic };
}

const loose = (name: string): string => name.normalize('NFKC').replace(/\s+/g, '').toLowerCase();

type Index = Record<'byKey' | 'byLabel' | 'byLooseLabel', Map<string, SiteChannel>>;
const indexes = new WeakMap<SiteChannel[], Index>();

function indexOf(channels: SiteChannel[]): Index {
  const known = indexes.get(channels);
  if (known) return known;
  const by = (keyOf: (channel: SiteChannel) => string): Map<string, SiteChannel> =>
    new Map(channels.toReversed().map((channel) => [keyOf(channel), channel]));
  const index = {
    byKey: by(channelKey),
    byLabel: by(({ label }) => label),
    byLooseLabel: by(({ label }) => loose(label)),
  };
  indexes.set(channels, index);
  return index;
}

export const channelFor = (channels: SiteChannel[], reading: Channel): SiteChannel | undefined =>
  indexOf(channels).byKey.get(channelKey(reading));

const reversed = (label: string): string => loose(label).replace(/:(-?\d+)-(-?\d+)$/, ':$2-$1');

/** An exact match wins, so that devices whose ids differ only by letter case stay apart. A switch has no direction. */
export function findChannel(channels: SiteChannel[], label: string): SiteChannel | undefined {
  const { byLabel, byLooseLabel } = indexOf(channels);
  const turned = byLooseLabel.get(reversed(label));
  return byLabel.get(label) ?? byLooseLabel.get(loose(label)) ?? (turned?.quantity === 'closed' ? turned : undefined);
}

/** Null for what is not a finite number. With no unit, the value is as it is stored. */
export function storedValue(channel: SiteChannel, value: number, unit: ChannelUnit = 'pu'): number | null {
  const divisor = UNIT_RULES[unit].perStored(channel);
  return Number.isFinite(value / divisor) ? value / divisor : null;
}

/** For a message: the first few labels. */
export function listLabels(channels: { label: string }[]): string {
  const labels = channels.slice(0, MOST_LISTED).map(({ label }) => label);
  return (channels.length > MOST_LISTED ? [...labels, '…'] : labels).join(', ');
}

const PROFILE_NAMES = new Map([
  ['load', 'Load'],
  ['pv', 'PV'],
  ['wind', 'Wind'],
]);

const NAMES: Record<Quantity, (name: string) => Text> = {
  profile: (name) => text(PROFILE_NAMES.get(name) ?? name, chineseSeriesName(name)),
  soc: (name) => text(`${name} state of charge`, `${name} 荷电状态`),
  on: (name) => text(`${name} on or off`, `${name} 开停机状态`),
  kw: (name) => text(`${name} output`, `${name} 有功出力`),
  tap: () => text('Tap', '分接头档位'),
  kvar: (name) => text(`${name} reactive output`, `${name} 无功出力`),
  gridKw: () => text('Feeder-head power', '并网点有功'),
  gridKvar: () => text('Head reactive power', '并网点无功'),
  voltage: (name) => text(`Voltage at bus ${name}`, `节点 ${name} 电压`),
  flowKw: (name) => text(`Flow in branch ${name}`, `支路 ${name} 有功潮流`),
  flowKvar: (name) => text(`Reactive flow in branch ${name}`, `支路 ${name} 无功潮流`),
  amps: (name) => text(`Current in branch ${name}`, `支路 ${name} 电流`),
  loadKw: (name) => text(`Load at bus ${name}`, `节点 ${name} 有功负荷`),
  loadKvar: (name) => text(`Reactive load at bus ${name}`, `节点 ${name} 无功负荷`),
  closed: (name) => text(`Switch ${name}`, `开关 ${name}`),
};

export const channelName = ({ quantity, name }: Channel): Text => NAMES[quantity](name);

/** A channel that the site no longer has is called by its label. */
export function labelName(channels: SiteChannel[], label: string): Text {
  const channel = findChannel(channels, label);
  return channel ? channelName(channel) : literal(label);
}

/** The first few channels, for a message. Labels read as English, so Chinese has their names, in quotes. */
export function mention(channels: SiteChannel[], labels: string[]): Text {
  const names = labels.slice(0, MOST_LISTED).map((label) => `“${labelName(channels, label).zh}”`);
  const more = labels.length > MOST_LISTED ? `等 ${labels.length} 项` : '';
  return text(listLabels(labels.map((label) => ({ label }))), names.join('、') + more);
}

/** For a message: one label of each quantity. */
export const sampleLabels = (site: Site): string =>
  [...Map.groupBy(channelsOf(site), ({ quantity, name }) => (quantity === 'profile' ? name : quantity)).values()]
    .slice(0, 2 * MOST_LISTED)
    .map(([{ label }]) => label)
    .concat('…')
    .join(', ');

export const wrongUnit = (channel: SiteChannel, unit: ChannelUnit): [cause: Text, cure: Text] => [
  text(`"${channel.label}" is not measured in ${unit}.`, `“${channelName(channel).zh}”不能以 ${unit} 计量。`),
  text('Choose another unit, or leave it out.', '请改用其他单位，或不填单位。'),
];

export function unknownChannel(label: string, site: Site): [cause: Text, cure: Text] {
  const cause = text(`The site has nothing to measure that is called "${label}".`, `站点中没有名为“${label}”的量测。`);
  const turned = findChannel(channelsOf(site), reversed(label))?.label;
  if (turned)
    return [
      cause,
      text(
        `The site has this branch the other way round: use "${turned}", which is measured at its first bus.`,
        `站点中该支路的方向相反：请使用“${turned}”，其量测位于首端节点。`,
      ),
    ];
  const prefix = `${loose(label).split(':')[0]}:`;
  const alike = channelsOf(site).filter((channel) => loose(channel.label).startsWith(prefix));
  const list = alike.length ? listLabels(alike) : sampleLabels(site);
  const stop = list.endsWith('…') ? '' : '.';
  return [cause, text(`Use one of: ${list}${stop}`, `请使用以下之一：${list}${stop && '。'}`)];
}
