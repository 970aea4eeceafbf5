import { execFile, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { dayOf, isoTime, HOUR_MS } from '../../src/engine/common/time.ts';
import { channelLabel } from '../../src/engine/measurements/measurement.ts';
import { examplesDir, productDir } from '../../src/main/paths.ts';
import { openDatabase } from '../../src/main/store/database.ts';
import { readMeasurements } from '../../src/main/store/measurements.ts';
import type { ServedValue } from '../../src/main/telemetry/iec104/asdu.ts';
import { Iec104Client } from '../../src/main/telemetry/iec104/client.ts';
import { iec104LinkSchema } from '../../src/main/telemetry/iec104/pointList.ts';
import { serveStation } from '../../src/main/telemetry/iec104/server.ts';
import { float, relayTo, U, unit, wireClient } from '../support/iec104.ts';
import { tempFolder } from '../support/tempFolder.ts';

const { LIB60870 = '' } = process.env;
const PATIENCE = { timeout: 60_000, interval: 200 };

test('tshark reads what our client and our station send', async ({ skip }) => {
  skip(spawnSync('tshark', ['--version']).status !== 0, "needs tshark: install Debian's tshark");
  const values: ServedValue[] = [
    { address: 1, kind: 'single', value: 1, isInvalid: false },
    { address: 2, kind: 'step', value: -3, isInvalid: true },
    ...Array.from({ length: 300 }, (_, i) => ({
      address: 0x6201 + i,
      kind: 'float' as const,
      value: i / 4 - 20,
      isInvalid: i === 7,
    })),
  ];
  const nowMs = () => Date.parse('2026-06-18T10:15:30.123+02:00');
  const station = await serveStation({
    port: 0,
    commonAddress: 513,
    timeZone: 'Europe/Brussels',
    nowMs,
    values: () => values,
  });
  const packets: string[] = [];
  const relay = await relayTo(station.port, (bytes) => {
    for (let at = 0; at < bytes.length; at += bytes[at + 1] + 2)
      packets.push(bytes.toString('hex', at, at + bytes[at + 1] + 2));
  });
  onTestFinished(() => Promise.all([relay.close(), station.close()]).then(() => undefined));
  const sent = [structuredClone(values)];
  const link = iec104LinkSchema.parse({
    host: '127.0.0.1',
    port: relay.port,
    commonAddress: 513,
    t3: 0.3,
    points: [{ channel: 'tap', address: 2 }],
  });
  const client = new Iec104Client(link, {
    onReady: () => client.interrogate(),
    onInterrogated: () => {
      sent.push(
        values.slice(0, 3).map((one) => Object.assign(one, { value: one.value - 1, isInvalid: !one.isInvalid })),
      );
      station.publish();
    },
    onValues: () => undefined,
    onSkipped: () => undefined,
    onDown: () => undefined,
  });
  await expect.poll(() => packets, PATIENCE).toContain(U.tested);
  client.close();
  const commander = await wireClient(relay.port);
  commander.say(U.start);
  commander.send(unit(50, 6, [[0x6201, `${float(42.5)}00`]], 513));
  await expect.poll(() => commander.units, PATIENCE).toHaveLength(1);

  const [dump, capture] = ['frames.txt', 'frames.pcap'].map((name) => join(tempFolder(), name));
  writeFileSync(dump, packets.map((hex) => `0000 ${hex.replace(/../g, '$& ')}\n`).join(''));
  execFileSync('text2pcap', ['-q', '-T', '2404,40000', dump, capture], { stdio: 'ignore' });
  const names =
    'typeid causetx nega addr ioa siq.spi vti.v float siq.iv qds.iv cp56time.hour cp56time.min cp56time.ms cp56time.su cp56time.day cp56time.month cp56time.year'.split(
      ' ',
    );
  const fields = ['_ws.malformed', '_ws.expert', 'iec60870_104.type', ...names.map((name) => `iec60870_asdu.${name}`)];
  const rows = execFileSync('tshark', ['-r', capture, '-T', 'fields', ...fields.flatMap((field) => ['-e', field])], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
  })
    .split('\n')
    .slice(0, -1)
    .map((line) => line.split('\t'));
  expect(rows.map(([malformed, warning]) => malformed + warning)).toEqual(packets.map(() => ''));
  expect(new Set(rows.map(([, , format]) => Number(format)))).toEqual(new Set([0, 1, 3]));
  const units = rows
    .filter((row) => row[3])
    .map((row) =>
      Object.fromEntries(names.map((name, i) => [name, row[3 + i].split(',').filter(Boolean).map(Number)])),
    );
  expect(new Set(units.flatMap(({ addr }) => addr))).toEqual(new Set([513]));
  const read = (cause: number) =>
    units
      .filter(({ causetx }) => causetx[0] === cause)
      .flatMap((one) =>
        one.ioa.map((address, i) => [
          address,
          [...one['siq.spi'], ...one['vti.v'], ...one.float][i],
          [...one['siq.iv'], ...one['qds.iv']][i] === 1,
        ]),
      );
  expect([20, 3].map(read)).toEqual(
    sent.map((some) => some.map(({ address, value, isInvalid }) => [address, value, isInvalid])),
  );
  expect(
    units
      .filter(({ causetx }) => causetx[0] === 3)
      .map((one) => [one.typeid, ...names.slice(-7).map((name) => one[name])].flat()),
  ).toEqual([30, 32, 36].map((type) => [type, 10, 15, 30_123, 1, 18, 6, 26]));
  expect(
    units.filter(({ typeid }) => typeid[0] > 40).map(({ typeid, causetx, nega }) => [typeid, causetx, nega].join()),
  ).toEqual(['100,6,0', '100,7,0', '100,10,0', '50,6,0', '50,7,1']);
});

test('run reads a station of lib60870 through the wrap, and serves its client', async ({ skip }) => {
  skip(!LIB60870, 'needs lib60870: set LIB60870 to a built copy of github.com/mz-automation/lib60870');
  const [folder, library, REPORTS] = [tempFolder(), join(LIB60870, 'lib60870-C'), 33_000];
  const write = (name: string, content: string | object) => (
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content)),
    name
  );
  const peer = join(folder, 'peer');
  const includes = ['src/inc/api', 'src/hal/inc', 'src/common/inc'].map((path) => `-I${join(library, path)}`);
  execFileSync('cc', [
    join(import.meta.dirname, 'lib60870Peer.c'),
    ...includes,
    join(library, 'build/liblib60870.a'),
    '-lpthread',
    '-lm',
    '-o',
    peer,
  ]);
  const linesOf = (output: string) =>
    output
      .split('\n')
      .filter((line) => line.startsWith('{'))
      .map((line) => JSON.parse(line));
  function start(command: string, args: string[]) {
    const child = spawn(command, args, { cwd: folder });
    const output = { stdout: '', stderr: '' };
    for (const name in output) child[name].on('data', (chunk) => (output[name] += chunk));
    const ended = once(child, 'exit');
    onTestFinished(async () => void (child.kill(), await ended));
    return output;
  }

  const spare = await relayTo(0);
  await spare.close();
  const station = start(peer, ['station', String(spare.port), String(REPORTS)]);
  const sitePath = join(examplesDir, 'ieee33-discrete.json');
  const { timeZone } = JSON.parse(readFileSync(sitePath, 'utf8'));
  const hours = Array.from(
    { length: 72 },
    (_, hour) => `${isoTime((Math.floor(Date.now() / HOUR_MS) + hour - 26) * HOUR_MS, timeZone)},0.5,0,0.${300 + hour}`,
  );
  const points = [
    { channel: 'closed:1-2', address: 1 },
    { channel: 'closed:18-33', address: 2 },
    { channel: 'tap', address: 3 },
    { channel: 'soc:ESS14', address: '4001H' },
    { channel: 'gridKvar', address: '4002H', scale: 10 },
    { channel: 'kvar:PV10', address: '4003H' },
    { channel: 'gridKw', address: '4004H' },
  ];
  const channels = { 'on:PV10': 1, tap: 2, 'kw:ESS14': 0x6201, version: 0x6202, heartbeat: 0x6203 };
  const product = start(process.execPath, [
    ...[
      join(productDir, 'src/main/hosts/cli/main.ts'),
      'run',
      sitePath,
      write('forecast.csv', ['time,load,pv,wind', ...hours].join('\n')),
    ],
    ...['--iec104', write('link.json', { host: '127.0.0.1', port: spare.port, timeZone: 'UTC', points })],
    ...[
      '--serve-104',
      write('station.json', {
        port: 0,
        timeZone: 'UTC',
        points: Object.entries(channels).map(([channel, address]) => ({ channel, address })),
      }),
    ],
    ...['--data', 'data', '--outbox', 'out', '--json'],
  ]);
  await expect.poll(() => product.stderr, PATIENCE).toContain('is active');
  function stored(label: string) {
    const db = openDatabase(join(folder, 'data'), { readOnly: true });
    const all = readMeasurements(db, 1, 0, Date.now() + HOUR_MS).filter((one) => channelLabel(one) === label);
    db.close();
    return all;
  }
  await expect.poll(() => stored('gridKw').length, PATIENCE).toBe(REPORTS);
  const powers = stored('gridKw');
  expect(
    powers.filter(
      ({ value, timeMs, quality }, i) =>
        value !== 1000 + i / 32 || timeMs !== powers[0].timeMs + i || quality !== 'good',
    ),
  ).toEqual([]);
  expect(
    points
      .slice(0, -1)
      .map(({ channel }) => stored(channel)[0])
      .map(({ value, quality }) => [value, quality]),
  ).toEqual([...[1, 0, -2, expect.closeTo(0.75, 4), -1200].map((value) => [value, 'good']), [55, 'invalid']]);

  /** The outbox's orders now, in the order of `channels`. */
  function ordered() {
    const { version, periods } = JSON.parse(
      readFileSync(join(folder, 'out', `${dayOf(Date.now(), timeZone)}.json`), 'utf8'),
    );
    const { tap, devices } = periods.findLast(({ time }) => Date.parse(time) <= Date.now());
    return [1, tap, Math.fround(devices.ESS14.kw), version];
  }
  let heard, before;
  // A correction or a new quarter-hour may fall within one try.
  do {
    before = ordered();
    heard = linesOf(
      (await promisify(execFile)(peer, ['client', String(JSON.parse(product.stdout).station.port)])).stdout,
    );
  } while (before.join() !== ordered().join());
  const answered = Object.values(channels).map((at) =>
    heard.find(({ cause, address }) => cause === 20 && address === at),
  );
  expect(answered.slice(0, -1).map(({ value, quality }) => [Math.fround(value), quality])).toEqual(
    before.map((value) => [value, 0]),
  );
  expect(
    heard
      .filter(({ type }) => type > 40)
      .slice(0, 5)
      .map(({ type, cause, isNegative }) => [type, cause, isNegative].join()),
  ).toEqual(['100,7,0', '100,10,0', '50,7,1', '45,7,1', '103,7,1']);
  const beats = heard.filter(({ type, address }) => type === 36 && address === channels.heartbeat);
  expect(beats.length).toBeGreaterThanOrEqual(2);
  for (const { value, timeMs } of beats)
    expect(Math.abs(timeMs - beats[0].timeMs - 1000 * (value - beats[0].value))).toBeLessThan(1000);
  expect(Math.abs(beats[0].timeMs - Date.now())).toBeLessThan(60_000);
  // The link has stayed up through the station's test frames, and has carried nothing but interrogations.
  expect(new Set(linesOf(station.stdout).map(({ type }) => type))).toEqual(new Set([100]));
});
