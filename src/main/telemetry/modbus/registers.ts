import { z } from 'zod';
import { withoutDust } from '../../../engine/common/numbers.ts';
import { halfWidth } from '../../../engine/common/typed/characters.ts';
import { UNITS } from '../../../engine/measurements/quantities.ts';

/** Each type's length in 16-bit words, the method of `DataView` that reads it, and SunSpec's "not implemented". */
const TYPES = {
  int16: [1, 'getInt16', 0x8000n],
  uint16: [1, 'getUint16', 0xffffn],
  int32: [2, 'getInt32', 0x8000_0000n],
  uint32: [2, 'getUint32', 0xffff_ffffn],
  int64: [4, 'getBigInt64', 0x8000_0000_0000_0000n],
  uint64: [4, 'getBigUint64', 0xffff_ffff_ffff_ffffn],
  float32: [2, 'getFloat32', 0x7fc0_0000n],
  float64: [4, 'getFloat64', 0x7ff8_0000_0000_0000n],
} as const;
const ADDRESSES = 0x10000;
const MAX_MARKERS = 16;

/** As sent on the wire, from 0: a manual's holding register 40001 is address 0. */
const addressSchema = z
  .int()
  .min(0)
  .max(ADDRESSES - 1);

export const registerSchema = z.strictObject({
  /** As `channelLabel` spells it. */
  channel: z.string().min(1).max(210),
  unitId: z.int().min(0).max(255).default(1),
  /** 1 coil, 2 discrete input, 3 holding register, 4 input register. No function that writes can be named. */
  function: z.literal([1, 2, 3, 4]).default(3),
  address: addressSchema,
  type: z.enum(['int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64', 'float32', 'float64']).default('uint16'),
  wordOrder: z.enum(['highFirst', 'lowFirst']).default('highFirst'),
  scale: z.number().default(1),
  /** Of a power of ten by which the value is multiplied too, in the same unit and function. */
  scaleFactorAddress: addressSchema.optional(),
  /** Of the scaled value; the channel's own if left out. */
  unit: z.enum(UNITS).optional(),
  /** The channel is the sum of the registers that say so, on any of the site's links. */
  sum: z.boolean().optional(),
  /** Readings that mean "no value", in place of SunSpec's. An empty list means that there are none. */
  notAvailable: z
    .array(z.union([z.number(), z.string().max(40)]))
    .max(MAX_MARKERS)
    .optional(),
  /** For an inverter that sleeps at night: a value or a scale factor that is not available gives a good 0. */
  notAvailableIsZero: z.boolean().optional(),
});

export type Register = z.output<typeof registerSchema>;

/** Consecutive bits or 16-bit registers. */
export interface Span extends Pick<Register, 'unitId' | 'function' | 'address'> {
  count: number;
}

export const isBit = (register: Pick<Register, 'function'>): boolean => register.function <= 2;

/** How many bits or 16-bit registers the value takes. */
export const countOf = (register: Register): number => (isBit(register) ? 1 : TYPES[register.type][0]);

export const fitsAddressSpace = (register: Register): boolean => register.address + countOf(register) <= ADDRESSES;

/**
 * The value's bytes, highest first. The Modbus application protocol (V1.1b3, 4.2) sends a register's high byte first;
 * it leaves the order of a longer value's words to the device.
 */
function viewOf(register: Register, data: Uint8Array): DataView {
  const words = countOf(register);
  const view = new DataView(new ArrayBuffer(2 * words));
  for (let i = 0; i < words; i++) {
    view.setUint16(2 * (register.wordOrder === 'highFirst' ? i : words - 1 - i), (data[2 * i] << 8) | data[2 * i + 1]);
  }
  return view;
}

const bitsIn = ({ buffer }: DataView): bigint => BigInt(`0x${Buffer.from(buffer).toString('hex')}`);

/** The number in a value's bytes, before scaling. */
export const decodeRegister = (register: Register, data: Uint8Array): number =>
  isBit(register) ? data[0] & 1 : Number(viewOf(register, data)[TYPES[register.type][1]](0));

/**
 * The bits that a marker stands for, or undefined if the type cannot hold it. Hexadecimal text gives the bits themselves,
 * and manuals write the same 16 of them as -1 and as 65535.
 */
export function markerBits({ type }: Register, marker: number | string): bigint | undefined {
  const typed = halfWidth(String(marker)).trim();
  const width = 16 * TYPES[type][0];
  const [, prefixed, suffixed] = /^(?:0x([\da-f]+)|([\da-f]+)h)$/i.exec(typed) ?? [];
  const hex = prefixed || suffixed;
  if (!hex && type.startsWith('float')) {
    const view = new DataView(new ArrayBuffer(width / 8));
    view[type === 'float32' ? 'setFloat32' : 'setFloat64'](0, Number(typed));
    return /^nan$/i.test(typed) || (typed && Number.isFinite(Number(typed))) ? bitsIn(view) : undefined;
  }
  const isExact = typeof marker === 'string' || Number.isSafeInteger(marker);
  if (!hex && !(isExact && /^-?\d+$/.test(typed))) return undefined;
  const whole = BigInt(hex ? `0x${hex}` : typed);
  const bits = BigInt.asUintN(width, whole);
  return whole === bits || whole === BigInt.asIntN(width, whole) ? bits : undefined;
}

/** Any NaN counts, whatever its bits, unless the register has no markers at all. */
export function isNotAvailable(register: Register, data: Uint8Array): boolean {
  const { notAvailable, type } = register;
  if (isBit(register) || notAvailable?.length === 0) return false;
  const markers = notAvailable?.map((marker) => markerBits(register, marker)) ?? [TYPES[type][2]];
  return markers.includes(bitsIn(viewOf(register, data))) || Number.isNaN(decodeRegister(register, data));
}

export const scaled = ({ scale }: Register, raw: number, exponent = 0): number =>
  scale === 1 && exponent === 0 ? raw : withoutDust(raw * scale * 10 ** exponent);
