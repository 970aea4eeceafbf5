import { z } from 'zod';
import { objectAddressOf } from '../../../engine/common/typed/objectAddress.ts';
import { text } from '../../../engine/common/text.ts';
import { zoneNamed } from '../../../engine/formats/series/times/fileZone.ts';

export const STANDARD_PORT = 2404;
/** The common address that stands for every station on a link. */
export const BROADCAST = 0xffff;
export const MAX_POINTS = 20_000;

const expectedAddress = text(
  'address from 0 to 16777215, or in hexadecimal such as "4001H" or "0x4001"',
  '信息体地址（0 至 16777215，或十六进制，如“4001H”“0x4001”）',
);

export const objectAddressSchema = z
  .union([z.number(), z.string().max(20)])
  .refine((typed) => objectAddressOf(String(typed)) !== undefined, { params: { expected: expectedAddress } })
  .transform((typed) => objectAddressOf(String(typed)) ?? 0);

/** Of the time tags, which carry none. */
export const tagZoneSchema = z
  .string()
  .max(100)
  .refine((name) => zoneNamed(name) !== undefined, { params: { expected: text('time zone', '时区') } });
