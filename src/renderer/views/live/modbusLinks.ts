import { findChannel, type SiteChannel } from '../../../engine/measurements/channels.ts';
import type { ModbusLink } from '../../../main/telemetry/modbus/registerMap.ts';
import type { Register } from '../../../main/telemetry/modbus/registers.ts';
import { usualUnitOf } from './channels.ts';

export const newLink = (): ModbusLink => ({ host: '', port: 502, pollSeconds: 60, timeoutMs: 3000, registers: [] });

export const isBlank = ({ host, registers }: ModbusLink): boolean => !host.trim() && !registers.length;
export const isFinished = ({ host, registers }: ModbusLink): boolean => Boolean(host.trim() && registers.length);

export const registersOf = (links: ModbusLink[], channels: SiteChannel[], channel?: SiteChannel): Register[] =>
  links.flatMap(({ registers }) => registers).filter((register) => findChannel(channels, register.channel) === channel);

/** Where the next value is likely to be: just after the link's last one, and of its type. */
export function nextRegister({ registers }: ModbusLink, channel: SiteChannel): Register {
  const last = registers.at(-1);
  const { unitId = 1, function: code = 3, type = 'float32', wordOrder = 'highFirst' } = last ?? {};
  const address = last ? last.address + (code <= 2 ? 1 : Number(type.slice(-2)) / 16) : 0;
  return {
    channel: channel.label,
    unitId,
    function: code,
    address,
    type,
    wordOrder,
    scale: 1,
    unit: usualUnitOf(channel),
  };
}

/** A part is like the one before it: the next phase of the same device, or the same register of another. */
export function addPart(link: ModbusLink, parts: Register[], channel: SiteChannel): void {
  for (const part of parts) part.sum = true;
  const model = parts.findLast((part) => link.registers.includes(part));
  const like = model ?? parts[parts.length - 1];
  const address = model ? nextRegister({ ...link, registers: [model] }, channel).address : like.address;
  link.registers.push({ ...like, address });
}

/** What is left alone of a sum is a plain register again. */
export function endLoneSums(links: ModbusLink[], channels: SiteChannel[]): void {
  const parts = links.flatMap(({ registers }) => registers.filter(({ sum }) => sum));
  for (const own of Map.groupBy(parts, ({ channel }) => findChannel(channels, channel) ?? channel).values())
    if (own.length === 1) own[0].sum = undefined;
}
