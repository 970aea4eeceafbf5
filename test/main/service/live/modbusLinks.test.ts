import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { channelsOf } from '../../../../src/engine/measurements/channels.ts';
import { operatorOf } from '../../../../src/main/service/live/operator.ts';
import { listStandingAlarms } from '../../../../src/main/store/alarms.ts';
import { LOOPBACK } from '../../../../src/main/telemetry/host.ts';
import { readModbusFiles } from '../../../../src/main/telemetry/modbus/linkFile.ts';
import { Sums } from '../../../../src/main/telemetry/modbus/readings.ts';
import { modbusLinkSchema } from '../../../../src/main/telemetry/modbus/registerMap.ts';
import { device } from '../../../support/modbusDevice.ts';
import { tempFolder } from '../../../support/tempFolder.ts';
import { rigAt, smallSite } from './rig.ts';

const linkTo = (port, registers, fields = {}) =>
  modbusLinkSchema.parse({ host: LOOPBACK, port, timeoutMs: 60_000, registers, ...fields });
const part = (address, fields = {}) => ({ channel: 'kw:PV10', address, sum: true, ...fields });
const load = { channel: 'load', address: 0, scale: 0.1, unit: 'kW' };

async function operating(modbus, ...moreModbus) {
  const rig = await rigAt('22:50', { days: 1, settings: { readsModbus: true, modbus, moreModbus } });
  const call = (name, input = {}) => rig.service.call(name, { siteId: rig.siteId, ...input });
  const stored = (name) =>
    rig
      .measurements()
      .filter((one) => one.name === name)
      .map(({ value, quality }) => (quality === 'good' ? value : [quality, value]));
  return { rig, call, stored };
}

test('0xFFFF is stored as not available, and not as a load of 1.76 pu', async () => {
  const { port } = await device(() => 0xffff);
  const modbus = linkTo(port, [load]);
  const { rig, call, stored } = await operating(modbus);
  await rig.tick();
  expect(stored('load')).toEqual([['notAvailable', null]]);
  expect(await call('live.testLink', { modbus })).toMatchObject([
    { raw: 65535, value: null, isPossible: false, flag: 'notAvailable' },
  ]);
  const [{ value }] = await call('live.testLink', { modbus: linkTo(port, [{ ...load, notAvailable: [] }]) });
  expect(value).toBeCloseTo(1.764, 3);
});

test('a sum over units and links is good only while every part is', async () => {
  const [near, far] = [[1005, -1], [20_000]];
  const gateway = await device((address, { unitId }) => (unitId === 1 ? near[address] : 5));
  const inverter = await device((address) => far[address]);
  const modbus = linkTo(gateway.port, [part(0, { scaleFactorAddress: 1 }), part(0, { unitId: 2, scale: -1 })]);
  const other = linkTo(inverter.port, [part(0, { unit: 'W' })]);
  const { rig, call, stored } = await operating(modbus, other);
  expect(await call('live.testLink', { modbus, others: [other] })).toMatchObject([
    { raw: 1005, exponent: -1, value: 100.5, total: 115.5, isPossible: true },
    { value: -5, total: 115.5, isPossible: true },
  ]);
  for (const [word, exponent] of [
    [20_000, -1],
    [0xffff, -1],
    [{ exception: 4 }, -1],
    [20_000, 12],
    [30_000, -2],
  ]) {
    [far[0], near[1]] = [word, exponent];
    await rig.pass(1, 1);
  }
  expect(stored('PV10')).toEqual([115.5, ['notAvailable', null], ['invalid', null], 35.05]);
});

test('a sleeping inverter is named in the stale alarm, and counts as 0 where its register says so', async () => {
  const words = [1005, -1, 0x8000, 0x8000, 7, 0x8000];
  const { port } = await device((address) => words[address]);
  const inverters = (fields = {}) =>
    linkTo(
      port,
      [0, 2, 4].map((at) => part(at, { type: 'int16', scaleFactorAddress: at + 1, ...fields })),
    );
  const { rig, call, stored } = await operating(inverters());
  await call('live.configure', { changes: { staleAfterMinutes: 1 } });
  await rig.tick();
  const { message, advice } = (await call('alarms.open')).find(({ key }) => key === 'live.stale');
  expect(message.en).toContain('in the last minute. The source answers, but flags its values of kw:PV10.');
  expect(advice.en).toContain('notAvailableIsZero');

  const modbus = inverters({ notAvailableIsZero: true });
  const asleep = { value: 0, total: 100.5, fault: null, countsAsZero: true };
  expect(await call('live.testLink', { modbus })).toMatchObject([{ value: 100.5 }, asleep, asleep]);
  await call('live.configure', { changes: { modbus } });
  await rig.pass(1, 1);
  expect(rig.alarms()).not.toContain('live.stale');
  words[5] = 12;
  await rig.pass(1, 1);
  expect(stored('PV10')).toEqual([['notAvailable', null], 100.5, ['invalid', null]]);
});

test('a link’s alarm gives each channel its own cause', async () => {
  const { port } = await device((address) => ({ exception: address ? 4 : 2 }));
  const { rig, call } = await operating(linkTo(port, [load, { channel: 'pv', address: 9 }]));
  await rig.pass(3, 1);
  const { advice } = (await call('alarms.open')).find(({ key }) => key === 'live.link');
  expect(advice.en).toMatch(/^load: Modbus exception 2.* pv: Modbus exception 4/);
});

test('a sum takes its parts from one interval of its slowest link, in whatever order they come', () => {
  const [fast, slow] = [linkTo(1, [part(0)], { pollSeconds: 10 }), linkTo(2, [part(0)])];
  const [sums, channels] = [new Sums([fast, slow]), channelsOf(smallSite())];
  const poll = (link, second, raw) =>
    sums
      .readingsOf(channels, link, [raw ? { raw } : { fault: {} }], 1000 * second)
      .map(({ timeMs, value }) => `${value} at ${timeMs / 1000}`);
  expect([poll(fast, 0, 1), poll(slow, 0, 100), poll(fast, 10, 2)]).toEqual([[], ['101 at 0'], []]);
  expect([poll(slow, 60, 200), poll(fast, 60, 3)]).toEqual([[], ['203 at 60']]);
  expect([poll(fast, 170, 4), poll(fast, 180, 5), poll(slow, 120, 300)]).toEqual([[], [], ['304 at 170']]);
  expect([poll(fast, 190), poll(slow, 195, 400)]).toEqual([[], []]);
});

test('each link has its own status and alarm, which goes when the link does', async () => {
  const [sound, first, second] = await Promise.all(
    [20_000, 'hangUp', 'hangUp'].map((content) => device(() => content)),
  );
  const dead = [
    linkTo(first.port, [{ channel: 'pv', address: 0 }]),
    linkTo(second.port, [{ channel: 'wind', address: 0 }]),
  ];
  const { rig, call, stored } = await operating(linkTo(sound.port, [load]), ...dead);
  const alarms = () =>
    listStandingAlarms(rig.service.context.db, rig.siteId).flatMap(({ key, message }) =>
      key.startsWith('live.link') ? message.en : [],
    );
  await rig.pass(3, 1);
  const { link, links } = await call('live.status');
  expect([link.state, ...links.map(({ state }) => state)]).toEqual(['up', 'up', 'down', 'down']);
  expect(stored('load')).toHaveLength(3);
  const ofSecond = `Modbus at ${LOOPBACK}:${second.port} gives no value of wind.`;
  expect(new Set(alarms())).toEqual(new Set([`Modbus at ${LOOPBACK}:${first.port} gives no value of pv.`, ofSecond]));

  await call('live.configure', { changes: { moreModbus: [dead[1]] } });
  expect(alarms()).toEqual([ofSecond]);
  await call('live.configure', { changes: { modbus: null, moreModbus: [] } });
  expect([alarms(), (await call('live.status')).links]).toEqual([[], []]);
});

test('a link that hangs holds up no other, and no plan', async () => {
  const [silent, sound] = await Promise.all(['silent', 20_000].map((content) => device(() => content)));
  const { rig, stored } = await operating(
    linkTo(silent.port, [{ channel: 'pv', address: 0 }]),
    linkTo(sound.port, [load]),
  );
  const first = rig.tick();
  await expect.poll(() => stored('load')).toHaveLength(1);
  const source = operatorOf(rig.service.context)
    .cycleOf(rig.siteId)
    .sources.find(({ link }) => link);
  await rig.tick();
  expect([source.isLagging, rig.active()]).toEqual([false, undefined]);
  rig.clock.steadyMs += 1000;
  expect(source.isLagging).toBe(true);
  rig.clock.nowMs += 60_000;
  await rig.tick();
  expect([stored('load').length, silent.requests.length]).toEqual([2, 1]);
  expect(rig.active()).toBeDefined();
  await rig.restart();
  await first;
});

describe('a mistake in the maps', () => {
  function read(...maps) {
    const folder = tempFolder();
    const paths = maps.map((registers, i) => {
      const path = join(folder, `${'ab'[i]}.json`);
      writeFileSync(path, JSON.stringify({ host: LOOPBACK, port: 1 + i, registers }));
      return path;
    });
    return readModbusFiles(paths, smallSite());
  }

  test.each([
    [[[load], [load]], `b.json, register 1: "load" is read twice: by register 1 of ${LOOPBACK}:1 too`],
    [[[part(0)], [part(1, { sum: false })]], 'b.json, register 1: "kw:PV10" is read twice'],
    [[[part(0, { sum: undefined }), part(1)]], 'a.json, register 2: "kw:PV10" is read twice'],
    [[[part(0)], [load]], 'a.json, register 1: The sum "kw:PV10" has no other part'],
    [[[part(0, { type: 'int32' }), part(1)]], 'a.json, register 2: The sum already has this address'],
    [[[{ ...load, type: 'int32', scaleFactorAddress: 1 }]], 'part of the value itself'],
    [[[{ ...load, function: 1, scaleFactorAddress: 1 }]], 'A single bit has no scale factor'],
    [[[{ ...load, function: 1, notAvailableIsZero: true }]], 'no "not available" value'],
    [[[{ ...load, notAvailable: [70_000] }]], 'uint16 cannot hold "70000"'],
  ])('%j is refused', (maps, message) => {
    expect(() => read(...maps)).toThrow(message);
  });

  test('is found across the settings, and one file replaces every stored link', async () => {
    const { port } = await device(() => 0);
    const { call } = await operating(linkTo(port, [load]));
    await expect(call('live.configure', { changes: { moreModbus: [linkTo(port, [load])] } })).rejects.toThrow(
      'link 2, register 1: "load" is read twice',
    );
    expect(read([load]).settings).toMatchObject({ readsModbus: true, moreModbus: [] });
  });
});
