import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { clientOf, device, register } from '../../support/modbusDevice.ts';

const at = (addresses, fields = {}) => addresses.map((address) => register({ address, ...fields }));
const range = (count, step = 1, first = 0) => Array.from({ length: count }, (_, i) => first + step * i);
const raws = (replies) => replies.map(({ raw }) => raw);

describe('joining', () => {
  test.each([
    ['neighbours, in any order', at([2, 0, 1, 4]), {}, '0+3 4+1'],
    ['an allowed gap', at([0, 3, 7]), { maxGap: 2 }, '0+4 7+1'],
    [
      'other units and functions',
      [...at([0]), ...at([1], { unitId: 2 }), ...at([1], { function: 4 })],
      {},
      '0+1 1+1 1+1',
    ],
    ['125 registers', at(range(126)), {}, '0+125 125+1'],
    ['no value cut in two', at(range(64, 2), { type: 'uint32' }), {}, '0+124 124+4'],
    ['2000 bits', at(range(2001), { function: 2 }), {}, '0+2000 2000+1'],
    ["the device's own limit", at([0, 2, 4], { type: 'uint32' }), { maxCount: 1 }, '0+2 2+2 4+2'],
    [
      'a value with its scale factor',
      [...at(range(124)), ...at([124], { scaleFactorAddress: 125 })],
      {},
      '0+124 124+2',
    ],
  ])('%s', async (_, registers, rules, expected) => {
    const { port, spans } = await device(() => 1);
    await clientOf(port, rules).read(registers);
    expect(spans()).toBe(expected);
  });

  test('any map is read rightly, from no address that it does not name, whatever the device refuses', async () => {
    let refused = new Set();
    const word = (address, { unitId, code }) =>
      code <= 2 ? Number((address * unitId) % 3 === 0) : 3 * address + 100 * unitId + code;
    const { port, requests } = await device((address, asked) =>
      refused.has(address) ? { exception: 2 } : word(address, asked),
    );
    const fields = fc.record({
      address: fc.nat(40),
      unitId: fc.constantFrom(1, 2),
      function: fc.constantFrom(1, 3, 3, 3),
      type: fc.constantFrom('uint16', 'uint32'),
    });
    const client = clientOf(port);
    const maps = fc.array(fields.map(register), { minLength: 1, maxLength: 60, size: 'max' });
    const reads = fc.asyncProperty(maps, fc.array(fc.nat(40), { maxLength: 3 }), async (registers, bad) => {
      refused = new Set(bad);
      const addressesOf = (one) => range(one.function > 2 && one.type === 'uint32' ? 2 : 1, 1, one.address);
      const valueOf = (one) =>
        addressesOf(one).reduce((sum, a) => 65536 * sum + word(a, { ...one, code: one.function }), 0);
      expect(raws(await client.read(registers))).toEqual(
        registers.map((one) => (addressesOf(one).some((a) => refused.has(a)) ? undefined : valueOf(one))),
      );
      const named = registers.flatMap((one) => addressesOf(one).map((a) => [one.unitId, one.function, a].join()));
      const asked = requests
        .splice(0)
        .flatMap((one) => range(one.count, 1, one.address).map((a) => [one.unitId, one.code, a].join()));
      expect(new Set(asked)).toEqual(new Set(named));
    });
    await fc.assert(reads, { seed: 16, numRuns: 40 });
  });
});

describe('a joined request that fails', () => {
  test.each([{ exception: 2 }, { exception: 4 }, { exception: 200 }, { exception: 11 }, 'short', 'hangUp'])(
    'with %j at one address spoils no other value',
    async (trouble) => {
      const { port } = await device((address) => (address === 5 ? trouble : address));
      expect(raws(await clientOf(port).read(at(range(12))))).toEqual(range(12).map((a) => (a === 5 ? undefined : a)));
    },
  );

  test('is read value by value from a device that takes nothing else', async () => {
    const { port } = await device((address, { count }) => (count > 1 ? 'hangUp' : address));
    expect(raws(await clientOf(port).read(at(range(9))))).toEqual(range(9));
  });

  test('for an address in a gap loses nothing', async () => {
    const { port } = await device((address) => (address % 2 ? { exception: 2 } : address));
    expect(raws(await clientOf(port, { maxGap: 5 }).read(at([0, 2, 4])))).toEqual([0, 2, 4]);
  });

  test('stays split for a while, and is then joined again', async () => {
    let bad = 3;
    const { port, spans } = await device((address) => (address === bad ? { exception: 2 } : 0));
    const [client, registers] = [clientOf(port), at(range(4))];
    const polls = [];
    for (let i = 0; i <= 60; i++, bad = -1) polls.push(await client.read(registers).then(spans));
    expect([polls[0], polls[1], polls[59], polls[60]]).toEqual([
      '0+4 0+2 2+2 2+1 3+1',
      '0+2 2+1 3+1',
      '0+2 2+1 3+1',
      '0+4',
    ]);
  });

  test('is not repeated to a busy device, nor often to a unit that its gateway cannot reach', async () => {
    const { port, requests } = await device((_, { unitId }) => [{ exception: 6 }, { exception: 11 }, 7][unitId - 1]);
    const replies = await clientOf(port).read([1, 2, 3].flatMap((unitId) => at(range(20), { unitId })));
    expect(requests.map(({ unitId }) => unitId)).toEqual([1, 2, 2, 3]);
    expect(replies.at(-1).raw).toBe(7);
  });
});

describe('a scale factor', () => {
  test.each([
    [-10, undefined],
    [10, undefined],
    [11, 'factorOutOfRange'],
    [-11, 'factorOutOfRange'],
    [-0x8000, 'factorNotAvailable'],
  ])('of %d is read with its values, and gives the flaw %s', async (exponent, flaw) => {
    const { port, spans } = await device((address) => [12, 34, exponent][address]);
    const replies = await clientOf(port).read(at([0, 1], { scaleFactorAddress: 2 }));
    expect(replies).toEqual([12, 34].map((raw) => ({ raw, exponent, flaw })));
    expect(spans()).toBe('0+3');
  });

  test('that cannot be read leaves its value unread', async () => {
    const { port } = await device((address) => (address ? { exception: 2 } : 1));
    const [{ raw, fault }] = await clientOf(port).read(at([0], { scaleFactorAddress: 1 }));
    expect([raw, fault.message.en]).toEqual([undefined, expect.stringMatching(/scale factor.*exception 2/)]);
  });

  test.each([0, 20])('at %d, apart from its value, never gives a wrong value by changing', async (factorAt) => {
    const outcomes = new Set();
    for (const changeAfter of range(5)) {
      const { port, requests } = await device((address) => {
        const [value, exponent] = requests.length > changeAfter ? [50, 1] : [500, 0];
        return address === factorAt ? exponent : value;
      });
      const [{ raw, exponent, flaw }] = await clientOf(port).read(at([10], { scaleFactorAddress: factorAt }));
      outcomes.add(flaw ?? raw * 10 ** exponent);
    }
    expect(outcomes).toEqual(new Set([500, 'factorChanged']));
  });
});
