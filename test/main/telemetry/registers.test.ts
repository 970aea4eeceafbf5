import { describe, expect, test } from 'vitest';
import {
  decodeRegister,
  fitsAddressSpace,
  isNotAvailable,
  markerBits,
  registerSchema,
  scaled,
} from '../../../src/main/telemetry/modbus/registers.ts';

const register = (fields) => registerSchema.parse({ channel: 'load', address: 0, ...fields });
const bytes = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');

describe('decoding', () => {
  test.each([
    ['uint16', 'highFirst', '022B', 555],
    ['uint16', 'lowFirst', '1234', 0x1234],
    ['uint16', 'highFirst', 'FFFF', 65535],
    ['int16', 'highFirst', 'FFFC', -4],
    ['int16', 'highFirst', '8000', -32768],
    ['uint32', 'highFirst', 'FFFF 0001', 4294901761],
    ['uint32', 'lowFirst', '5678 1234', 0x12345678],
    ['int32', 'lowFirst', 'FFFE FFFF', -2],
    ['float32', 'highFirst', 'C2ED 4000', -118.625],
    ['float32', 'lowFirst', '0000 3E20', 0.15625],
    ['float32', 'highFirst', '7FC0 0000', NaN],
    ['float64', 'highFirst', '4009 21FB 5444 2D18', Math.PI],
    ['float64', 'lowFirst', '2D18 5444 21FB 4009', Math.PI],
  ])('%s, %s: %s is %d', (type, wordOrder, hex, expected) => {
    expect(decodeRegister(register({ type, wordOrder }), bytes(hex))).toBe(expected);
  });

  test('a coil or discrete input is the lowest bit of the first byte, whatever the type says', () => {
    expect(decodeRegister(register({ function: 1, type: 'float32' }), bytes('CD'))).toBe(1);
    expect(decodeRegister(register({ function: 2 }), bytes('AC'))).toBe(0);
  });
});

test('a decimal scale leaves no binary dust', () => {
  expect(scaled(register({ scale: 0.1 }), 30)).toBe(3);
  expect(scaled(register({ scale: -0.001 }), 7)).toBe(-0.007);
});

test('no function that writes can be named, and no value runs past the last address', () => {
  for (const code of [5, 6, 15, 16]) expect(() => register({ function: code })).toThrow();
  expect(fitsAddressSpace(register({ address: 65535 }))).toBe(true);
  expect(fitsAddressSpace(register({ address: 65535, type: 'int32' }))).toBe(false);
});

test.each([
  [{ type: 'uint16' }, ['FFFF'], ['FFFE', '8000', '0000']],
  [{ type: 'int16' }, ['8000'], ['FFFF', '8001', '7FFF']],
  [{ type: 'uint32' }, ['FFFF FFFF'], ['0000 FFFF', 'FFFF 0000']],
  [{ type: 'int32' }, ['8000 0000'], ['0000 8000', 'FFFF FFFF']],
  [{ type: 'int32', wordOrder: 'lowFirst' }, ['0000 8000'], ['8000 0000']],
  [{ type: 'uint64' }, ['FFFF FFFF FFFF FFFF'], ['FFFF FFFF FFFF FFFE']],
  [{ type: 'int64' }, ['8000 0000 0000 0000'], ['8000 0000 0000 0001']],
  [{ type: 'float32' }, ['7FC0 0000', 'FFFF FFFF'], ['8000 0000', '7F80 0000']],
  [{ type: 'float64' }, ['7FF8 0000 0000 0000'], ['8000 0000 0000 0000']],
  [{ function: 1 }, [], ['FF']],
  [{ notAvailable: [] }, [], ['FFFF']],
  [{ type: 'float32', notAvailable: [] }, [], ['7FC0 0000']],
  [{ type: 'int16', notAvailable: ['0x7fff', 65535, '-2', '８００１H'] }, ['7FFF', 'FFFF', 'FFFE', '8001'], ['8000']],
  [{ type: 'float32', notAvailable: [-9999.9, '0x7F7FFFFF'] }, ['C61C 3F9A', '7F7F FFFF', '7FC0 0000'], ['0000 0000']],
])('to %j, %j mean "not available" and %j do not', (fields, markers, values) => {
  const flagged = [...markers, ...values].filter((hex) => isNotAvailable(register(fields), bytes(hex)));
  expect(flagged).toEqual(markers);
});

test.each([
  ['uint16', 65536],
  ['int16', -32769],
  ['uint16', '0x10000'],
  ['uint16', 1.5],
  ['uint64', 2 ** 64],
  ['uint16', ''],
  ['float32', ''],
  ['float32', 'none'],
])('%s cannot hold the marker %j', (type, marker) => {
  expect(markerBits(register({ type }), marker)).toBeUndefined();
});
