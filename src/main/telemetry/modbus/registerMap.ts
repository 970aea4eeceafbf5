import { z } from 'zod';
import { InputError, type InputFault } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { channelName, channelsOf, findChannel, unknownChannel } from '../../../engine/measurements/channels.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { hostSchema } from '../host.ts';
import { fitsAddressSpace, registerSchema, type Register } from './registers.ts';

export const MAX_MODBUS_LINKS = 100;
const MAX_REGISTERS = 2000;

export const modbusLinkSchema = z.strictObject({
  host: hostSchema,
  port: z.int().min(1).max(65_535).default(502),
  pollSeconds: z.int().min(1).max(900).default(60),
  timeoutMs: z.int().min(50).max(60_000).default(3000),
  registers: z.array(registerSchema).min(1).max(MAX_REGISTERS),
});

export type ModbusLink = z.output<typeof modbusLinkSchema>;

export interface ModbusSettings {
  readsModbus: boolean;
  modbus?: ModbusLink;
  moreModbus: ModbusLink[];
}

export const linksOf = ({ modbus, moreModbus }: ModbusSettings): ModbusLink[] =>
  modbus ? [modbus, ...moreModbus] : moreModbus;

export function checkRegisterMap(site: Site, link: ModbusLink, mapped = new Set<string>()): void {
  const faults = mapFaults(site, link, mapped);
  if (faults.length) throw new InputError(faults);
}

export function checkModbusSettings(site: Site, settings: ModbusSettings): void {
  const mapped = new Set<string>();
  for (const link of linksOf(settings)) checkRegisterMap(site, link, mapped);
}

function mapFaults(site: Site, { registers }: ModbusLink, mapped: Set<string>): InputFault[] {
  const channels = channelsOf(site);
  return registers.flatMap((register, index): InputFault[] => {
    const fault = (field: keyof Register, cause: Text, cure: Text): InputFault[] => {
      const place = text(`register ${index + 1}`, `第 ${index + 1} 个寄存器`);
      return [{ code: `modbus.${field}`, place, path: ['registers', index, field], cause, cure }];
    };
    const channel = findChannel(channels, register.channel);
    if (!channel) return fault('channel', ...unknownChannel(register.channel, site));
    if (mapped.has(channel.label))
      return fault(
        'channel',
        text(`"${channel.label}" is read twice.`, `“${channelName(channel).zh}”被重复读取。`),
        text('Remove one of the two.', '请删除其中一个。'),
      );
    mapped.add(channel.label);
    if (register.unit && !channel.units.includes(register.unit))
      return fault(
        'unit',
        text(
          `"${channel.label}" is not measured in ${register.unit}.`,
          `“${channelName(channel).zh}”不能以 ${register.unit} 计量。`,
        ),
        text('Choose another unit, or leave it out.', '请改用其他单位，或不填单位。'),
      );
    if (!fitsAddressSpace(register))
      return fault(
        'address',
        text('The value would run past address 65535.', '该数值将超出地址 65535。'),
        text('Check the address and the type.', '请检查地址和数据类型。'),
      );
    if (register.scale === 0)
      return fault(
        'scale',
        text('A scale of 0 makes every value 0.', '系数为 0 会使所有数值为 0。'),
        text('Use 1 for a value that needs none.', '无需换算时请填 1。'),
      );
    return [];
  });
}
