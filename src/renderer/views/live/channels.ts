import { channelName, labelName, type SiteChannel } from '../../../engine/measurements/channels.ts';
import type { ChannelUnit, Quantity } from '../../../engine/measurements/quantities.ts';
import type { ChannelStatus } from '../../../main/service/live/status.ts';
import { formatKvar, formatKw, formatNumber, formatPercent, formatPu, formatWithUnit } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/meters.ts';

export const signOf = (unit: ChannelUnit): string => (unit === 'percent' ? '%' : unit);

interface Wording {
  value: (value: number, channel: SiteChannel) => string;
  /** The words for 0 and for 1. */
  states?: () => [string, string];
}

const plain = (value: number): string => formatNumber(value, Number.isInteger(value) ? 0 : 2);

const WORDINGS: Record<Quantity, Wording> = {
  profile: {
    value: (pu, { nominalKw }) => (nominalKw ? formatKw(pu * nominalKw) : formatPu(pu)),
  },
  soc: { value: (soc) => formatPercent(soc, 1) },
  on: { value: plain, states: () => [common('off'), common('on')] },
  kw: { value: formatKw },
  tap: { value: plain },
  kvar: { value: formatKvar },
  gridKw: { value: formatKw },
  gridKvar: { value: formatKvar },
  voltage: { value: formatPu },
  flowKw: { value: formatKw },
  flowKvar: { value: formatKvar },
  amps: { value: (amps) => formatWithUnit(amps, 'A', 1) },
  loadKw: { value: formatKw },
  loadKvar: { value: formatKvar },
  closed: { value: plain, states: () => [t('open'), t('closed')] },
};

export const nameOf = (channel: SiteChannel): string => say(channelName(channel));

export const nameOfLabel = (channels: SiteChannel[], label: string): string => say(labelName(channels, label));

export const statesOf = ({ quantity }: SiteChannel): [string, string] | undefined => WORDINGS[quantity].states?.();

/** The unit in which an operator reads it off a meter. */
export function usualUnitOf({ quantity, units }: SiteChannel): ChannelUnit | undefined {
  if (units.includes('kW')) return 'kW';
  return quantity === 'soc' || quantity === 'profile' ? 'percent' : units.at(0);
}

export function formatValue(channel: SiteChannel, value: number | null | undefined): string {
  if (value === null || value === undefined) return formatNumber(value);
  return statesOf(channel)?.[value] ?? WORDINGS[channel.quantity].value(value, channel);
}

/** Some meter on the network or at a device is mapped, or has been read. */
export const hasMeters = (channels: ChannelStatus[]): boolean =>
  channels.some(({ accuracy, isBasic, last }) => accuracy && (last || !isBasic));

/** With meters, load, PV and wind are derived from the estimate, so nobody waits for them. */
export const channelsInUse = (channels: ChannelStatus[]): ChannelStatus[] =>
  hasMeters(channels)
    ? channels.filter(({ quantity, last, isStale }) => quantity !== 'profile' || last || isStale)
    : channels;
