import type { Unit } from '../../../engine/measurements/channels.ts';
import type { ChannelStatus } from '../../../main/service/live/status.ts';
import { formatKw, formatNumber, formatPercent, formatPu } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/live.ts';

export const UNIT_SIGNS: Record<Unit, string> = { pu: 'pu', percent: '%', kW: 'kW' };

export function nameOf({ quantity, name }: ChannelStatus): string {
  if (quantity === 'tap') return common('tap');
  if (quantity !== 'profile') return t(`${quantity}Of`, { name });
  return name === 'load' || name === 'pv' || name === 'wind' ? common(name) : name;
}

/** The unit in which an operator reads it off a meter. */
export const usualUnitOf = ({ units }: ChannelStatus): Unit | undefined => units.at(-1);

export function formatValue({ quantity, nominalKw }: ChannelStatus, value: number | null | undefined): string {
  if (value === null || value === undefined) return formatNumber(value);
  if (quantity === 'profile') return nominalKw ? formatKw(value * nominalKw) : formatPu(value);
  if (quantity === 'soc') return formatPercent(value, 1);
  if (quantity === 'kw') return formatKw(value);
  if (quantity === 'on' && (value === 0 || value === 1)) return common(value ? 'on' : 'off');
  return formatNumber(value, Number.isInteger(value) ? 0 : 2);
}
