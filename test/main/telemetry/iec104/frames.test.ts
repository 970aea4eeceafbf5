import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeAsdu, encodeValues, valuesOf } from '../../../../src/main/telemetry/iec104/asdu.ts';
import { encodeFrame, FrameReader } from '../../../../src/main/telemetry/iec104/frames.ts';
import { decodeTag, encodeTag, TagZone } from '../../../../src/main/telemetry/iec104/timeTag.ts';
import { objectAddressOf } from '../../../../src/engine/common/typed/objectAddress.ts';
import { float, iFrame, sFrame, tag, U, unit } from '../../../support/iec104.ts';

const SEEDED = { seed: 104, numRuns: 1000 };
const bytesOf = (hex: string) => Buffer.from(hex, 'hex');
const read = (hex: string) => valuesOf(decodeAsdu(bytesOf(hex))!);

const sequence = fc.nat(32_767);
const frame = fc.oneof(
  fc.constantFrom(...Object.values(U)),
  sequence.map(sFrame),
  fc
    .tuple(sequence, sequence, fc.uint8Array({ maxLength: 249, size: 'max' }))
    .map(([sent, received, asdu]) => iFrame(sent, received, Buffer.from(asdu).toString('hex'))),
);

function readInPieces(bytes: Buffer, cuts: number[]) {
  const reader = new FrameReader();
  const at = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  const frames = at.slice(1).flatMap((end, i) => reader.read(bytes.subarray(at[i], end)));
  return { frames, isBroken: reader.isBroken };
}

test('frames come out the same wherever TCP cuts the stream', () => {
  fc.assert(
    fc.property(fc.array(frame), fc.array(fc.nat(), { maxLength: 40 }), (frames, cuts) => {
      const result = readInPieces(bytesOf(frames.join('')), cuts);
      expect([result.isBroken, ...result.frames.map((one) => encodeFrame(one).toString('hex'))]).toEqual([
        false,
        ...frames,
      ]);
    }),
    { ...SEEDED, numRuns: 300 },
  );
});

test('a damaged stream gives the frames before the damage, and never throws', () => {
  let broken = 0;
  fc.assert(
    fc.property(
      fc.array(frame, { minLength: 1 }),
      fc.nat(),
      fc.uint8Array({ minLength: 1 }),
      fc.array(fc.nat()),
      (frames, where, junk, cuts) => {
        const whole = bytesOf(frames.join(''));
        const at = where % whole.length;
        const damaged = Buffer.concat([whole.subarray(0, at), junk, whole.subarray(at + 1)]);
        const result = readInPieces(damaged, cuts);
        const sound = new FrameReader().read(whole.subarray(0, at));
        expect(result.frames.slice(0, sound.length).map(encodeFrame).join()).toBe(sound.map(encodeFrame).join());
        expect(result.frames.length).toBe(new FrameReader().read(damaged).length);
        broken += Number(result.isBroken);
      },
    ),
    SEEDED,
  );
  expect(broken).toBeGreaterThan(500);
});

test.each(['670407000000', '6803070000', `68fe${'00'.repeat(254)}`, '680403000000', '68040f000000', '680501000000ff'])(
  '%s is no frame',
  (hex) => expect(readInPieces(bytesOf(hex + U.test), [])).toEqual({ frames: [], isBroken: true }),
);

test('any unit is read whole or not at all', () => {
  const sizes = { 1: 1, 3: 1, 5: 2, 9: 3, 11: 3, 13: 5, 21: 2, 30: 8, 31: 8, 32: 9, 34: 10, 35: 10, 36: 12 };
  const zone = new TagZone('Europe/Brussels');
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.entries(sizes)),
      fc.nat(12),
      fc.boolean(),
      fc.constantFrom(0, 0, 1, -1),
      fc.uint8Array({ minLength: 200, maxLength: 200 }),
      ([type, size], count, isSequence, excess, junk) => {
        const length = (isSequence ? 3 + count * size : count * (3 + size)) + excess;
        const bytes = Buffer.of(Number(type), count + 128 * Number(isSequence), ...junk).subarray(0, 6 + length);
        const asdu = decodeAsdu(bytes);
        const values = asdu && valuesOf(asdu);
        expect(values?.length).toBe(excess ? undefined : count);
        for (const value of values ?? []) if (value.tag) expect(zone.instantOf(value.tag, 0)).not.toBeNaN();
      },
    ),
    SEEDED,
  );
});

test.each([
  [1, '01', 1, undefined],
  [1, '81', 1, 'invalid'],
  [3, '01', 0, undefined],
  [3, '02', 1, undefined],
  [3, '00', 0, 'indeterminate'],
  [3, '03', 0, 'indeterminate'],
  [3, '42', 1, 'notTopical'],
  [5, '7d00', -3, undefined],
  [5, '8400', 4, 'indeterminate'],
  [9, '008000', -1, undefined],
  [9, '004020', 0.5, 'substituted'],
  [21, '00c0', -0.5, undefined],
  [11, '2efb10', -1234, 'blocked'],
  [13, `${float(2143.5)}01`, 2143.5, 'overflow'],
])('type %i with %s is %d, %s', (type, element, raw, flag) => {
  expect(read(unit(type, 3, [[0x4001, element]]))).toEqual([{ address: 16_385, raw, flag }]);
});

test('with SQ = 1 the addresses follow the first', () => {
  const values = read(`0b8314000100ff4000${['010000', '020000', '030080'].join('')}`)!;
  expect(values.map(({ address, raw, flag }) => [address, raw, flag])).toEqual([
    [0x40ff, 1, undefined],
    [0x4100, 2, undefined],
    [0x4101, 3, 'invalid'],
  ]);
});

test('values are packed into full frames, in their order, and one that does not fit its type is invalid', () => {
  const floats = Array.from({ length: 31 }, (_, i) => ({
    address: i,
    kind: 'float' as const,
    value: i,
    isInvalid: false,
  }));
  const odd = [
    { address: 50, kind: 'step', value: 64, isInvalid: false },
    { address: 51, kind: 'float', value: 1e39, isInvalid: false },
  ] as const;
  expect(encodeValues([...floats, ...odd], { cause: 20, commonAddress: 1 }).map((one) => one.toString('hex'))).toEqual([
    unit(
      13,
      20,
      floats.slice(0, 30).map(({ value }) => [value, `${float(value)}00`]),
    ),
    unit(13, 20, [[30, `${float(30)}00`]]),
    unit(5, 20, [[50, '0080']]),
    unit(13, 20, [[51, '0000000080']]),
  ]);
});

test.each([
  ['Asia/Shanghai', tag('2026-06-18T18:15:30.123'), '2026-06-18T10:15:30.123Z'],
  ['+08:00', tag('2026-06-18T18:15:30'), '2026-06-18T10:15:30Z'],
  ['Europe/Brussels', tag('2026-06-18T12:15:30', { isSummer: true }), '2026-06-18T10:15:30Z'],
  ['Europe/Brussels', tag('2026-10-25T02:30:00', { isSummer: true }), '2026-10-25T00:30:00Z'],
  ['Europe/Brussels', tag('2026-10-25T02:30:00'), '2026-10-25T01:30:00Z'],
])('in %s the tag %s is %s', (name, hex, time) => {
  const zone = new TagZone(name);
  expect(zone.instantOf(decodeTag(bytesOf(hex)), Date.parse(time) + 1000)).toBe(Date.parse(time));
  expect(encodeTag(zone.tagAt(Date.parse(time))).toString('hex')).toBe(hex);
});

test('a tag without the summer bit is placed by its arrival, and one that is invalid or no date names no time', () => {
  const arrivedMs = Date.parse('2026-10-25T00:30:01Z');
  const instantOf = (hex: string) => new TagZone('Europe/Brussels').instantOf(decodeTag(bytesOf(hex)), arrivedMs);
  expect(instantOf(tag('2026-10-25T02:30:00'))).toBe(arrivedMs - 1000);
  const none = [
    tag('2026-10-25T02:30:00', { isInvalid: true }),
    '00'.repeat(7),
    tag('2026-02-30T02:30:00'),
    tag('2026-03-29T02:30:00'),
  ];
  expect(none.map(instantOf)).toEqual(none.map(() => undefined));
});

test('an address is decimal unless it says that it is hexadecimal', () => {
  const typed = ['16385', '4001H', '0x4001', ' ４００１ｈ', '4001', '400A', '1000000H', '-1', '1.5', ''];
  expect(typed.map(objectAddressOf)).toEqual([16_385, 16_385, 16_385, 16_385, 4001, ...Array(5).fill(undefined)]);
});
