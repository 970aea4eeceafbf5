import { literal, text, type Text } from '../common/text.ts';
import { chineseSeriesName } from '../series/names.ts';
import { findChannel, listLabels, MOST_LISTED, type SiteChannel } from './channels.ts';
import type { Channel } from './measurement.ts';
import type { Quantity } from './quantities.ts';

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
