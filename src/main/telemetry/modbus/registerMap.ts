import { z } from 'zod';
import { addressOf } from '../../../engine/common/address.ts';
import { InputError, type InputFault } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import {
  channelName,
  channelsOf,
  findChannel,
  unknownChannel,
  wrongUnit,
  type SiteChannel,
} from '../../../engine/measurements/channels.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { hostSchema } from '../host.ts';
import { MAX_BITS_A_READ, MAX_REGISTERS_A_READ } from './frames.ts';
import { countOf, fitsAddressSpace, isBit, markerBits, registerSchema, type Register } from './registers.ts';

export const MAX_MODBUS_LINKS = 100;
const MAX_REGISTERS = 2000;

export const modbusLinkSchema = z.strictObject({
  host: hostSchema,
  port: z.int().min(1).max(65_535).default(502),
  pollSeconds: z.int().min(1).max(900).default(60),
  timeoutMs: z.int().min(50).max(60_000).default(3000),
  /** See `JoinRules`. */
  maxGap: z
    .int()
    .min(0)
    .max(MAX_REGISTERS_A_READ - 2)
    .optional(),
  maxCount: z.int().min(1).max(MAX_BITS_A_READ).optional(),
  registers: z.array(registerSchema).min(1).max(MAX_REGISTERS),
});

export type ModbusLink = z.output<typeof modbusLinkSchema>;

export interface ModbusSettings {
  readsModbus: boolean;
  modbus?: ModbusLink | null;
  moreModbus: ModbusLink[];
}

export const linksOf = ({ modbus, moreModbus }: ModbusSettings): ModbusLink[] =>
  modbus ? [modbus, ...moreModbus] : moreModbus;

type Problem = [field: keyof Register, cause: Text, cure: Text];

interface Entry {
  link: ModbusLink;
  linkIndex: number;
  register: Register;
  index: number;
  channel?: SiteChannel;
}

/** The faults of each link. Unless `isWhole`, the site has other links too, on which a sum may go on. */
export function faultsOfLinks(site: Site, links: ModbusLink[], isWhole = true): InputFault[][] {
  const channels = channelsOf(site);
  const entries = links.map((link, linkIndex) =>
    link.registers.map((register, index): Entry => {
      return { link, linkIndex, register, index, channel: findChannel(channels, register.channel) };
    }),
  );
  const byChannel = Map.groupBy(entries.flat(), ({ channel }) => channel);
  const problemOf = (entry: Entry): Problem | undefined => {
    const { channel, register } = entry;
    if (!channel) return ['channel', ...unknownChannel(register.channel, site)];
    const all = byChannel.get(channel) ?? [];
    if (isWhole && register.sum && all.length === 1) return lonePart(channel);
    return repeatProblem(entry, all, channel) ?? unitProblem(register, channel) ?? registerProblem(register);
  };
  return entries.map((own) =>
    own.flatMap((entry) => {
      const problem = problemOf(entry);
      if (!problem) return [];
      const [[field, cause, cure], { index }] = [problem, entry];
      const place = text(`register ${index + 1}`, `第 ${index + 1} 个寄存器`);
      return { code: `modbus.${field}`, place, path: ['registers', index, field], cause, cure };
    }),
  );
}

/** With several links, a fault's place names its link, and its path starts at the setting that holds it. */
export function checkModbusSettings(site: Site, settings: ModbusSettings): void {
  const links = linksOf(settings);
  const faults = faultsOfLinks(site, links).flatMap((own, i) => {
    if (links.length === 1) return own;
    const inMore = i - (links.length - settings.moreModbus.length);
    return own.map(({ place, path = [], ...fault }) => ({
      ...fault,
      place: text(`link ${i + 1}, ${place.en}`, `第 ${i + 1} 条链路，${place.zh}`),
      path: [...(inMore < 0 ? ['modbus'] : ['moreModbus', inMore]), ...path],
    }));
  });
  if (faults.length) throw new InputError(faults);
}

const lonePart = (channel: SiteChannel): Problem => [
  'sum',
  text(`The sum "${channel.label}" has no other part.`, `“${channelName(channel).zh}”的求和只有这一项。`),
  text('Add the other registers or their links, or do not sum it.', '请添加其余寄存器或其所在链路，或取消求和。'),
];

function overlaps(one: Entry, other: Entry): boolean {
  const [a, b] = [one.register, other.register];
  if (a.unitId !== b.unitId || a.function !== b.function) return false;
  if (a.address >= b.address + countOf(b) || b.address >= a.address + countOf(a)) return false;
  return addressOf(one.link).toLowerCase() === addressOf(other.link).toLowerCase();
}

function placeFrom(entry: Entry, { link, linkIndex, index }: Entry): Text {
  const [en, zh] = linkIndex === entry.linkIndex ? ['', ''] : [` of ${addressOf(link)}`, ` ${addressOf(link)} 的`];
  return text(`register ${index + 1}${en}`, `${zh}第 ${index + 1} 个寄存器`);
}

/** `all` are the entries of its channel, in order. */
function repeatProblem(entry: Entry, all: Entry[], channel: SiteChannel): Problem | undefined {
  const [first] = all;
  if (entry === first) return undefined;
  if (!entry.register.sum || !first.register.sum) {
    const { en, zh } = placeFrom(entry, first);
    return [
      'channel',
      text(`"${channel.label}" is read twice: by ${en} too.`, `“${channelName(channel).zh}”被重复读取：另见${zh}。`),
      text(
        'Remove one of the two, or set "sum" on each to add them up.',
        '请删除其中一个；如需相加，请为每一项启用求和（sum）。',
      ),
    ];
  }
  const same = all.find((other) => other === entry || overlaps(other, entry));
  if (!same || same === entry) return undefined;
  const { en, zh } = placeFrom(entry, same);
  return [
    'address',
    text(`The sum already has this address, in ${en}.`, `求和中已包含该地址：见${zh}。`),
    text('Check the address, the type and the unit id.', '请检查地址、数据类型和单元标识。'),
  ];
}

function unitProblem({ unit }: Register, channel: SiteChannel): Problem | undefined {
  if (!unit || channel.units.includes(unit)) return undefined;
  return ['unit', ...wrongUnit(channel, unit)];
}

function registerProblem(register: Register): Problem | undefined {
  const { address, scale, scaleFactorAddress: factorAt, notAvailable = [], notAvailableIsZero, type } = register;
  if (!fitsAddressSpace(register))
    return [
      'address',
      text('The value would run past address 65535.', '该数值将超出地址 65535。'),
      text('Check the address and the type.', '请检查地址和数据类型。'),
    ];
  if (scale === 0)
    return [
      'scale',
      text('A scale of 0 makes every value 0.', '系数为 0 会使所有数值为 0。'),
      text('Use 1 for a value that needs none.', '无需换算时请填 1。'),
    ];
  if (isBit(register) && (factorAt !== undefined || notAvailable.length || notAvailableIsZero))
    return [
      factorAt !== undefined ? 'scaleFactorAddress' : notAvailable.length ? 'notAvailable' : 'notAvailableIsZero',
      text('A single bit has no scale factor and no "not available" value.', '单个位没有比例因子，也没有“不可用”值。'),
      text('Leave it out, or use function 3 or 4.', '请删除该项，或改用功能码 3 或 4。'),
    ];
  if (factorAt !== undefined && factorAt >= address && factorAt < address + countOf(register))
    return [
      'scaleFactorAddress',
      text('This address is part of the value itself.', '该地址属于数值本身。'),
      text('Give the address of the register that holds the power of ten.', '请填写存放 10 的幂次的寄存器地址。'),
    ];
  const marker = notAvailable.find((one) => markerBits(register, one) === undefined);
  if (marker === undefined) return undefined;
  return [
    'notAvailable',
    text(`A register of type ${type} cannot hold "${marker}".`, `${type} 类型的寄存器无法表示“${marker}”。`),
    text(
      'Give the reading before scaling, as a number or as text such as "0x7FFF".',
      '请填写换算前的读数，可用数字或“0x7FFF”这样的十六进制文本。',
    ),
  ];
}
