import { expect, onTestFinished, test } from 'vitest';
import { channelLabel } from '../../../../src/engine/measurements/measurement.ts';
import { listStandingAlarms } from '../../../../src/main/store/alarms.ts';
import { testedLinkSchema, testIec104Link } from '../../../../src/main/telemetry/iec104/linkTest.ts';
import { answerWith, float, interrogation, sFrame, tag, U, unit, wireStation } from '../../../support/iec104.ts';
import { at, DAY, faultCode } from '../../../support/service.ts';
import { rigAt, smallSite } from './rig.ts';

const POINTS = [
  { channel: 'gridKw', address: '4001H', unit: 'MW' },
  { channel: 'voltage:14', address: '0x4002', scale: 20, unit: 'kV' },
  { channel: 'closed:1-24', address: 1 },
];
const NOW = at('10:00');
const ALL = [unit(13, 20, [[0x4001, `${float(2.5)}00`]]), unit(9, 20, [[0x4002, '005000']]), unit(3, 20, [[1, '02']])];
const power = (mw: number, clock: string, quality = '00') =>
  unit(36, 3, [[0x4001, float(mw) + quality + tag(`${DAY}T${clock}`)]]);

async function linked(link = {}, answer = () => answerWith(...ALL), hasPlan = false) {
  const [rig, station] = await Promise.all([rigAt('10:00', hasPlan ? {} : { historyDays: 0 }), wireStation(answer)]);
  onTestFinished(station.close);
  const { siteId } = rig;
  const settings = { host: '127.0.0.1', port: station.port, points: POINTS, ...link } as never;
  await rig.service.call('live.configure', { siteId, changes: { readsIec104: true, iec104: [settings] } });
  const status = async () => (await rig.tick(), (await rig.service.call('live.status', { siteId })).links[0]);
  const alarms = () =>
    listStandingAlarms(rig.service.context.db, siteId).filter(({ key }) => key.startsWith('live.link'));
  const stored = (label: string) =>
    rig
      .measurements()
      .flatMap((one) => (channelLabel(one) === label ? [[one.timeMs - NOW, one.value, one.quality]] : []));
  /** Resolves once the product has read them, which its answer to a test frame shows. */
  async function report(...units: string[]) {
    const peer = station.peers.at(-1)!;
    const tests = () => peer.frames.filter((hex) => hex === U.tested).length;
    const before = tests();
    peer.send(...units);
    peer.say(U.test);
    await expect.poll(tests, { interval: 2 }).toBe(before + 1);
  }
  const pass = (seconds: number) => rig.pass(seconds / 60, seconds / 60);
  await rig.tick();
  return { rig, station, settings, status, alarms, stored, report, pass };
}

test('it interrogates and stores scaled values, then what is reported within seconds, and sends nothing else', async () => {
  const { rig, station, status, stored, report, pass } = await linked({ timeZone: 'Asia/Shanghai' });
  expect(['gridKw', 'voltage:14', 'closed:1-24'].map(stored)).toEqual([
    [[0, 2500, 'good']],
    [[0, 12.5 / 12.66, 'good']],
    [[0, 1, 'good']],
  ]);
  expect(rig.measurements()[0].source).toBe('iec104');

  await pass(6);
  const skipped = [
    unit(200, 3, [[5, 'beef']]),
    unit(13, 3, [[9, '0000000000']]),
    unit(13, 3, [[0x4001, '00']]),
    unit(13, 3, [[0x4001, '0000000000']], 2),
    unit(13, 0x83, [[0x4001, '0000000000']]),
  ];
  await report(...skipped, power(2.25, '16:00:04.5'), power(2, '16:00:05', '80'));
  await pass(3);
  expect(stored('gridKw').slice(1)).toEqual([
    [4500, 2250, 'good'],
    [5000, 2000, 'invalid'],
  ]);
  expect(await status()).toMatchObject({
    protocol: 'iec104',
    state: 'up',
    faults: [],
    counts: { values: 5, unknownTypes: { 200: 1 }, unmappedValues: 1, otherFrames: 3 },
  });
  // The unknown type was acknowledged with the first eight.
  expect(station.peers[0].frames).toContain('680401001000');
  expect(station.peers[0].units).toEqual([interrogation()]);
});

test('a value that stands still is read again each minute, and stored once', async () => {
  const { station, stored, report, pass } = await linked();
  await pass(30);
  await report(power(2.5, '10:00:30'));
  await pass(30);
  await pass(60);
  expect(station.peers[0].units).toEqual(Array(3).fill(interrogation()));
  expect(stored('closed:1-24').map(([ms]) => ms)).toEqual([0, 60_000, 120_000]);
  expect(stored('gridKw').map(([ms]) => ms)).toEqual([0, 30_000, 120_000]);
});

test('a clock that is a little off reorders nothing, once its lag is known', async () => {
  const { stored, report, pass, alarms } = await linked({ interrogationSeconds: 40 });
  await pass(2);
  await report(power(1, '09:59:42'));
  await pass(38);
  await pass(2);
  await report(power(1.5, '10:00:22'), power(1.5, '10:00:22'), power(3, '10:00:21'));
  await pass(2);
  await report(power(2, '10:01:00'));
  await pass(2);
  expect(stored('gridKw').filter(([, kw]) => kw !== 2500)).toEqual([
    [-18_000, 1000, 'outOfOrder'],
    [21_000, 3000, 'outOfOrder'],
    [40_001, 1500, 'good'],
    [44_001, 2000, 'good'],
  ]);
  expect(alarms()).toEqual([]);
});

const position = (byte: string, clock: string) => unit(31, 3, [[1, byte + tag(`${DAY}T${clock}`)]]);

test('events that are replayed after an interrogation are history, and one that comes twice is stored once', async () => {
  const { rig, stored, report, pass } = await linked();
  for (const event of [position('01', '09:58:20'), position('02', '09:58:25')]) {
    await report(event);
    await pass(3);
    expect(rig.alarms().filter((key) => key.startsWith('feeder'))).toEqual([]);
  }
  await report(
    unit(3, 3, [[1, '01']]),
    unit(3, 3, [[1, '02']]),
    position('01', '10:00:08'),
    position('02', '10:00:09'),
  );
  await pass(3);
  expect(stored('closed:1-24').filter(([, isClosed]) => !isClosed)).toEqual([
    [-100_000, 0, 'outOfOrder'],
    [6000, 0, 'good'],
  ]);
});

test('a trip that a slow clock dates back is asked after at once', async () => {
  const { station, stored, report, pass } = await linked();
  await pass(5);
  station.answer = () => answerWith(ALL[0], ALL[1], unit(3, 20, [[1, '01']]));
  await report(position('01', '09:55:05'));
  await pass(1);
  expect(stored('closed:1-24').filter(([, isClosed]) => !isClosed)).toEqual([
    [-295_000, 0, 'outOfOrder'],
    [6000, 0, 'good'],
  ]);
});

test("an alarm of wrong tags ends with another point's right ones, though that switch never moves again", async () => {
  const { report, pass, alarms } = await linked();
  await report(position('02', '18:00:00'));
  await pass(61);
  expect(alarms()).toHaveLength(1);
  await report(power(2, '10:01:01'));
  await pass(3);
  expect(alarms()).toEqual([]);
});

test('a point that the station stops sending is named after three interrogations', async () => {
  const { rig, station, pass, report, alarms } = await linked();
  station.answer = () => answerWith(ALL[0], ALL[2]);
  for (const count of [0, 0, 1]) {
    await pass(60);
    await report();
    await report();
    await rig.tick();
    expect(alarms()).toHaveLength(count);
  }
  expect(alarms()[0].message.en).toContain('no value of voltage:14');
});

test('a channel that Modbus gives too raises an alarm', async () => {
  const { rig } = await linked({ points: [{ channel: 'SOC:ESS14', address: 1 }] });
  expect(rig.alarms()).not.toContain('live.doubled');
  await rig.service.call('live.configure', { siteId: rig.siteId, changes: { readsModbus: true } });
  await rig.tick();
  expect(rig.alarms()).toContain('live.doubled');
});

test('a test waits for a station that pauses in its answer', async () => {
  const station = await wireStation(() => {
    setTimeout(() => station.peers[0].send(ALL[1], ALL[2], interrogation(10)), 2200);
    return [interrogation(7), ALL[0]];
  });
  const link = testedLinkSchema.parse({ host: '127.0.0.1', port: station.port, points: POINTS });
  const { points } = await testIec104Link(smallSite(), link).finally(station.close);
  expect(points.map((point) => point?.type)).toEqual([13, 9, 3]);
});

test.each([
  ['16', 'future', '6 h ahead of'],
  ['09', 'outOfOrder', '1 h behind'],
])(
  'tags in another zone, at %s h, are not taken as the present, and an alarm says why',
  async (hour, quality, words) => {
    const { rig, report, pass, alarms } = await linked();
    await report(power(1, `${hour}:00:00`));
    await pass(30);
    await report(power(2, `${hour}:00:30`));
    await pass(3);
    expect(rig.measurements().filter(({ value }) => value === 2000)).toMatchObject([{ quality }]);
    expect(alarms()).toMatchObject([{ advice: { en: expect.stringContaining(`Europe/Brussels, are ${words}`) } }]);
    await report(power(3, '10:00:33'));
    await pass(3);
    expect(alarms()).toEqual([]);
  },
);

test('a switch that moves is known at once, and everything is read anew', async () => {
  const { rig, station, stored, report, pass } = await linked();
  await pass(6);
  station.answer = () => answerWith(ALL[0], ALL[1], unit(3, 20, [[1, '01']]));
  await report(
    unit(31, 3, [
      [1, `00${tag(`${DAY}T10:00:05`)}`],
      [1, `01${tag(`${DAY}T10:00:05.08`)}`],
    ]),
  );
  await rig.tick();
  expect(stored('closed:1-24').slice(1, 3)).toEqual([
    [5000, null, 'indeterminate'],
    [5080, 0, 'good'],
  ]);
  expect(stored('gridKw').map(([ms]) => ms)).toEqual([0, 6000]);
  expect((await rig.service.call('live.feeder', { siteId: rig.siteId })).unfedBuses).toEqual([24]);
});

test('a meter that its station keeps marking invalid leaves the estimate, with an alarm', async () => {
  const { rig, station, pass } = await linked();
  station.answer = () => answerWith(ALL[0], unit(9, 20, [[0x4002, '005080']]), ALL[2]);
  for (let minute = 0; minute < 3; minute++) await pass(60);
  expect(rig.alarms()).toContain('meters:flagged');
  const { meters } = await rig.service.call('live.feeder', { siteId: rig.siteId });
  expect(meters.find(({ label }) => label === 'voltage:14')?.state).toBe('flagged');
});

test('a device is found to ignore its orders from reports that each have a time of their own', async () => {
  const points = ['kw:ESS14', 'kvar:ESS14'].map((channel, address) => ({ channel, address }));
  const { rig, report, pass } = await linked({ points, interrogationSeconds: 900 }, () => answerWith(), true);
  for (let minute = 1; minute <= 12; minute++) {
    await pass(60);
    const time = tag(`${DAY}T10:${minute - 1}:59.5`);
    await report(
      unit(
        36,
        3,
        [0, 1].map((address) => [address, `${float(-150)}00${time}`]),
      ),
    );
  }
  expect(rig.alarms()).toContain('device:ESS14');
});

test('a silent station is left, tried ever more rarely, alarmed at the third try, and taken back', async () => {
  const { rig, station, status, alarms, pass } = await linked({ t1: 0.1, t3: 0.1 });
  station.isSilent = true;
  const waitsMs = [];
  for (let tries = 1; tries <= 3; tries++) {
    expect(alarms()).toEqual([]);
    await expect.poll(() => station.peers[tries - 1]?.isClosed, { interval: 10 }).toBe(true);
    waitsMs.push((await status()).retryAtMs! - rig.clock.nowMs);
    station.isSilent = tries < 3;
    if (tries === 3)
      expect(alarms()).toMatchObject([{ advice: { en: expect.stringContaining('did not confirm the start') } }]);
    await pass(waitsMs.at(-1)! / 1000);
  }
  expect(waitsMs).toEqual([1000, 2000, 4000]);
  await expect.poll(async () => [(await status()).state, alarms()], { interval: 10 }).toEqual(['up', []]);
});

test.each([
  [[interrogation(0x40 + 46)], 'does not know the common address 1'],
  [
    [interrogation(7, 5), unit(13, 20, [[0x4001, '0000000000']], 5), interrogation(10, 5)],
    'under the common address 5, not 1',
  ],
  [answerWith(unit(13, 20, [[4001, '0000000000']])), 'nothing at the address 16385 (4001H)'],
])('a link that gives nothing says why at once', async (answer, words) => {
  const { alarms, rig } = await linked({}, () => answer);
  expect(alarms()).toMatchObject([{ advice: { en: expect.stringContaining(words) } }]);
  expect(rig.measurements()).toEqual([]);
});

test('a station that stops answering, as one does that has made another client the active one, is connected anew', async () => {
  const { station, status, pass } = await linked({ t1: 0.1 });
  // It still acknowledges.
  station.peers[0].onFrame = () => station.peers[0].say(sFrame(station.peers[0].units.length));
  await pass(60);
  await pass(1);
  await expect.poll(async () => [(await status()).state, station.peers.length], { interval: 10 }).toEqual(['up', 2]);
});

test('what was acknowledged is stored when live operation stops', async () => {
  const { rig, report, stored } = await linked();
  await report(unit(13, 3, [[0x4001, `${float(1)}00`]]));
  await rig.restart();
  expect(stored('gridKw')).toEqual([
    [0, 2500, 'good'],
    [1, 1000, 'good'],
  ]);
});

test('a test shows each point, the addresses that the list lacks and the unknown types, and stores nothing', async () => {
  const { rig, station, settings } = await linked();
  const before = rig.measurements();
  station.answer = () =>
    answerWith(
      unit(13, 20, [
        [0x4001, `${float(900)}40`],
        [7, `${float(1.5)}00`],
      ]),
      unit(7, 20, [[8, '0000000000']]),
      ALL[2],
    );
  expect(await rig.service.call('live.testIec104', { siteId: rig.siteId, link: settings })).toEqual({
    fault: null,
    points: [
      { type: 13, raw: 900, value: 900_000, isPossible: false, flag: 'notTopical' },
      null,
      { type: 3, raw: 1, value: 1, isPossible: true, flag: null },
    ],
    others: [{ address: 7, type: 13, raw: 1.5 }],
    otherCount: 1,
    unknownTypes: [7],
  });
  expect(rig.measurements()).toEqual(before);
  const unlisted = await rig.service.call('live.testIec104', {
    siteId: rig.siteId,
    link: { ...(settings as object), points: [] } as never,
  });
  expect(unlisted.others.map(({ address }) => address)).toEqual([1, 7, 0x4001]);
  await station.close();
  expect((await rig.service.call('live.testIec104', { siteId: rig.siteId, link: settings })).fault?.en).toContain(
    'ECONNREFUSED',
  );

  const configure = (...lists: object[][]) =>
    rig.service.call('live.configure', {
      siteId: rig.siteId,
      changes: { iec104: lists.map((points) => ({ host: '127.0.0.1', points })) as never },
    });
  await expect(configure([POINTS[0]], [POINTS[0]])).rejects.toMatchObject({
    faults: [{ path: ['iec104', 1, 'points', 0, 'channel'] }],
  });
  await expect(configure([POINTS[0], { ...POINTS[2], address: 16_385 }])).rejects.toMatchObject(
    faultCode('iec104.address'),
  );
  await expect(configure([{ ...POINTS[0], unit: 'kV' }])).rejects.toMatchObject(faultCode('iec104.unit'));
});
