import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { seededRandom } from '../../../src/engine/common/random.ts';
import { backUp, restore } from '../../../src/main/service/records/backups.ts';
import { saveStationFile } from '../../../src/main/service/station/settings.ts';
import { stationsOf } from '../../../src/main/service/station/stations.ts';
import { listStandingAlarms } from '../../../src/main/store/alarms.ts';
import { writeSetting } from '../../../src/main/store/database.ts';
import { readStationFile } from '../../../src/main/telemetry/iec104/stationFile.ts';
import { float, iFrame, interrogation, sFrame, tag, U, unit, wireClient, type WirePeer } from '../../support/iec104.ts';
import type { RigOptions } from '../../support/liveRig.ts';
import { DAY, faultCode, openDesk, openTestService } from '../../support/service.ts';
import { tempFolder } from '../../support/tempFolder.ts';
import { rigAt, smallSite } from './live/rig.ts';

const CHANNELS = ['version', 'kw:ESS14', 'kvar:ESS14', 'kw:PV10', 'heartbeat', 'on:PV10', 'tap'];
const POINTS = CHANNELS.map((channel, i) => ({ channel, address: i + 1 }));
const QUICKLY = { interval: 2 };

function stationFile(content: object) {
  const path = join(tempFolder(), 'station.json');
  writeFileSync(path, JSON.stringify({ port: 0, points: POINTS, ...content }));
  return readStationFile(path, smallSite());
}

async function serving(content = {}, options: Partial<RigOptions> = {}, start = '10:00') {
  const rig = await rigAt(start, options);
  const { siteId, service } = rig;
  saveStationFile(service.context, siteId, stationFile(content));
  await stationsOf(service.context).matchSettings();
  const status = async () => (await service.call('station.get', { siteId })).status!;
  async function connect(from?: string) {
    const peer = await wireClient((await status()).port!, from);
    onTestFinished(() => void peer.socket.destroy());
    peer.say(U.start);
    return peer;
  }
  return { rig, status, connect };
}

async function ask(peer: WirePeer, request: string, count = 1) {
  const before = peer.units.length;
  peer.send(request);
  await expect.poll(() => peer.units.length, QUICKLY).toBe(before + count);
  return peer.units.slice(before);
}

/** The answer to an interrogation, as the independent peer would have to write it. */
const answer = ([version, kw, kvar, pvKw, heartbeat, on]: number[], quality: '00' | '80') => [
  interrogation(7),
  unit(13, 20, [
    [2, float(kw) + quality],
    [3, float(kvar) + quality],
    [4, float(pvKw) + quality],
    [5, `${float(heartbeat)}00`],
  ]),
  unit(1, 20, [[6, `${quality[0]}${on}`]]),
  unit(5, 20, [[7, `00${quality}`]]),
  unit(13, 20, [[1, float(version) + quality]]),
  interrogation(10),
];

test('it serves what the outbox has for now, reports changes with the version last, and is invalid with no plan', async () => {
  const { rig, connect, status } = await serving(
    { timeZone: 'UTC' },
    { settings: { planAt: '23:59', scheme: 'rolling' } },
  );
  const peer = await connect();
  expect(await ask(peer, interrogation(), 6)).toEqual(answer([0, 0, 0, 0, 0, 0], '80'));
  expect(await status()).toMatchObject({ invalid: 'noPlan', peers: ['127.0.0.1'] });

  await rig.tick();
  await expect
    .poll(() => peer.units.at(-1), QUICKLY)
    .toBe(unit(36, 3, [[1, `${float(rig.active()!.version)}00${tag(`${DAY}T08:00:00`)}`]]));
  const { ratedKw } = rig.site.generators.find(({ id }) => id === 'PV10')!;
  for (const minutes of [0, 15]) {
    await rig.pass(minutes, 15);
    await expect.poll(() => peer.units.some((one) => one.includes(`050000${float(60 * minutes)}`)), QUICKLY).toBe(true);
    const { version, periods } = rig.outbox()!;
    const { ESS14, PV10 } = periods.find(({ time }) => Date.parse(time) === rig.clock.nowMs)!.devices;
    expect(PV10).toMatchObject({ isUncapped: true, kw: expect.toSatisfy((kw) => kw < ratedKw) });
    expect(await ask(peer, interrogation(), 6)).toEqual(
      answer([version, ESS14.kw, ESS14.kvar, ratedKw, 60 * minutes, 1], '00'),
    );
  }

  rig.clock.nowMs += 24 * 3_600_000;
  expect(await status()).toMatchObject({ invalid: 'noPlan' });
});

test('a plan that waits for approval is not served, and a simulated one is served as invalid', async () => {
  const { rig, status } = await serving({}, { settings: { appliesPlans: false } });
  await rig.tick();
  expect(await status()).toMatchObject({ invalid: 'noPlan' });
  writeSetting(rig.service.context.db, 'live.isSimulated', true);
  await rig.service.call('schedules.approve', { scheduleId: rig.runs('plan')[0].scheduleId!, operator: 'Operator A' });
  const { invalid, points } = await status();
  expect([invalid, points[0].value]).toEqual(['simulated', 1]);
  expect(CHANNELS.filter((_, i) => !points[i].isInvalid)).toEqual(['heartbeat']);
});

test('a hold that could not be verified is served as invalid', async () => {
  const { rig, status } = await serving({}, { historyDays: 0, settings: { fallback: 'hold' } });
  await rig.tick();
  expect(rig.outbox()?.status).toBe('unverified');
  expect(await status()).toMatchObject({
    invalid: 'unverified',
    points: { 3: { value: rig.site.generators.find(({ id }) => id === 'PV10')!.ratedKw, isInvalid: true } },
  });
});

test('every command is echoed with the negative bit, and changes nothing', async () => {
  const { rig, connect, status } = await serving();
  await rig.tick();
  const peer = await connect();
  const before = await ask(peer, interrogation(), 6);
  const refusals: [type: number, cause: number, element: string, answered: number, commonAddress?: number][] = [
    [50, 6, `${float(-150.5)}00`, 7],
    [50, 6, `${float(1)}80`, 7],
    [50, 8, `${float(1)}80`, 9],
    [63, 6, `${float(1)}00${tag(`${DAY}T10:00:00`)}`, 7],
    [45, 6, '01', 7],
    [46, 3, '02', 45],
    [103, 6, tag('2020-01-01T00:00:00'), 7],
    [105, 6, '01', 7, 65_535],
    [200, 6, '00', 44],
    [13, 3, `${float(1)}00`, 44],
    [100, 6, '14', 47],
    [100, 6, '14', 46, 2],
  ];
  for (const [type, cause, element, answered, commonAddress] of refusals)
    expect(await ask(peer, unit(type, cause, [[2, element]], commonAddress))).toEqual([
      unit(type, 0x40 + answered, [[2, element]], commonAddress),
    ]);
  expect(await ask(peer, interrogation(6, 65_535), 6)).toEqual(before);
  expect((await status()).refusedCommands).toMatchObject({ count: refusals.length, last: { peer: '127.0.0.1' } });
});

test('a peer that is not allowed gets no byte, and an alarm says that nobody takes the set points', async () => {
  const { rig, connect, status } = await serving({ allowedPeers: ['127.0.0.2', '127.0.1.0/24'] }, { historyDays: 0 });
  const stranger = await connect();
  await expect.poll(() => stranger.isClosed, QUICKLY).toBe(true);
  expect([stranger.frames, (await status()).refusedPeers]).toMatchObject([
    [],
    { count: 1, last: { peer: '127.0.0.1' } },
  ]);
  await rig.pass(5);
  expect(rig.alarms()).toContain('live.station');
  for (const from of ['127.0.0.2', '127.0.1.9']) {
    const peer = await connect(from);
    await expect.poll(() => peer.frames, QUICKLY).toEqual([U.started]);
  }
  await rig.tick();
  expect(rig.alarms()).not.toContain('live.station');
});

test('a peer that stops acknowledging, or sends anything at all, does not hold up the others', async () => {
  const { rig, connect } = await serving({ k: 3 }, { historyDays: 0 });
  const [stalled, sound] = [await connect(), await connect()];
  stalled.send(interrogation());
  const random = seededRandom(104);
  for (let length = 0; length < 30; length++) {
    const junk = Array.from({ length }, () => Math.floor(256 * random()));
    const [peer, hex] = [await connect(), Buffer.from(junk).toString('hex')];
    peer.socket.end(Buffer.from(iFrame(0, 0, hex) + hex, 'hex'));
    await expect.poll(() => peer.isClosed, QUICKLY).toBe(true);
  }
  await rig.pass(1, 1);
  await expect.poll(() => sound.units, QUICKLY).toEqual([expect.stringContaining(float(60))]);
  expect(stalled.units).toHaveLength(3);
  stalled.say(sFrame(3));
  await expect.poll(() => stalled.units.at(-1), QUICKLY).toBe(interrogation(10));
});

test('a port that is taken raises an alarm, and is tried again', async () => {
  const first = await serving({}, { historyDays: 0 });
  const { rig, status } = await serving({ port: (await first.status()).port }, { historyDays: 0 });
  await rig.tick();
  expect([(await status()).fault?.en, rig.alarms()]).toEqual([
    expect.stringContaining('EADDRINUSE'),
    expect.arrayContaining(['live.station']),
  ]);
  await first.rig.service.close();
  rig.clock.steadyMs += 5000;
  await stationsOf(rig.service.context).matchSettings();
  await rig.tick();
  expect([(await status()).fault, rig.alarms().includes('live.station')]).toEqual([null, false]);
});

test('a change of the scheme alters no set point that is in force, and a point of a renamed device raises an alarm', async () => {
  const { rig, status } = await serving();
  const { siteId, site } = rig;
  await rig.tick();
  const before = await status();
  await rig.service.call('live.configure', { siteId, changes: { isOn: false, scheme: 'twoStage' } });
  await stationsOf(rig.service.context).matchSettings();
  expect([await status(), rig.alarms().includes('live.station')]).toEqual([before, false]);
  const storage = site.storage.map((one) => ({ ...one, id: `B${one.id}` }));
  await rig.service.call('sites.save', { siteId, site: { ...site, storage } });
  await rig.tick();
  expect(rig.alarms()).toContain('live.station');
});

test('a copy of the data folder serves nothing until it is switched on there, and two sites share no port', async () => {
  const { call, context, siteId, dataDir, close } = await openDesk(smallSite());
  saveStationFile(context, siteId, stationFile({ port: 2404 }));
  const south = await call('sites.save', { site: { ...smallSite(), name: 'South' } });
  expect(() => saveStationFile(context, south.id, stationFile({ port: 2404 }))).toThrow(/has the port 2404/);
  saveStationFile(context, siteId, stationFile({}));
  await close();

  const copyDir = tempFolder();
  cpSync(dataDir, copyDir, { recursive: true });
  const copy = await openTestService({ dataDir: copyDir });
  await stationsOf(copy.context).open().matchSettings();
  const view = await copy.call('station.get', { siteId });
  const isAlarmed = () => listStandingAlarms(copy.context.db, siteId).some(({ key }) => key === 'live.station');
  expect([view, isAlarmed()]).toMatchObject([{ isElsewhere: true, status: null }, true]);
  const { status } = await copy.call('station.configure', { siteId, settings: { ...view.settings, isOn: true } });
  await stationsOf(copy.context).tick();
  expect([status?.fault, isAlarmed()]).toEqual([null, false]);
});

// No service here is resident, so nothing listens on these addresses.
test('it is off and on loopback by default, and neither the page nor a backup can name another address', async () => {
  const { call, context, siteId } = await openDesk(smallSite());
  const view = await call('station.get', { siteId });
  expect(view).toMatchObject({ settings: { isOn: false, port: 2404 }, host: '127.0.0.1', status: null });
  const settings = { ...view.settings, isOn: true, points: POINTS };
  for (const more of [{ host: '192.0.2.1' }, { allowedPeers: ['192.0.2.2'] }])
    await expect(call('station.configure', { siteId, settings: { ...settings, ...more } })).rejects.toMatchObject(
      faultCode('request.invalid'),
    );
  for (const host of ['192.0.2.1', '0.0.0.0', '::'])
    expect(() => stationFile({ host })).toThrow(/station\.json, allowedPeers: Other computers/);
  for (const peer of ['scada', '0.0.0.0/0', '192.0.2.0/33'])
    expect(() => stationFile({ allowedPeers: [peer] })).toThrow(/allowedPeers\.0/);
  expect(() => stationFile({ points: [{ channel: 'soc:ESS14', address: 1 }] })).toThrow(
    /point 1: The site has no set point/,
  );

  saveStationFile(context, siteId, stationFile({ host: '192.0.2.1', port: 2404, allowedPeers: ['192.0.2.2'] }));
  await expect(call('station.configure', { siteId, settings: { ...settings, port: 80 } })).rejects.toMatchObject(
    faultCode('station.portFixed'),
  );
  const file = join(tempFolder(), 'copy.sqlite');
  await backUp(context, file);
  const other = await openTestService();
  await restore(other.context, { file, label: file }, {});
  expect(await other.call('station.get', { siteId })).toMatchObject({
    settings: { isOn: false, points: POINTS },
    host: '127.0.0.1',
  });
  expect(await call('station.confine', { siteId })).toMatchObject({ host: '127.0.0.1', allowedPeers: [] });
});
