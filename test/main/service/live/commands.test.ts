import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { examplesDir, productDir } from '../../../../src/main/paths.ts';
import { openDatabase } from '../../../../src/main/store/database.ts';
import { countMeasuredTimes } from '../../../../src/main/store/measurements.ts';
import { listSchedules } from '../../../../src/main/store/schedules.ts';
import { LOOPBACK } from '../../../../src/main/telemetry/host.ts';
import { serveRegisters } from '../../../../src/main/telemetry/modbus/server.ts';
import { daysIn, outboxPath, readOutboxFile } from '../../../../src/main/telemetry/outboxFile.ts';
import { frameFor, rawServer } from '../../../support/modbusDevice.ts';
import { tempFolder } from '../../../support/tempFolder.ts';

const MAIN = join(productDir, 'src/main/hosts/cli/main.ts');
const SITE = join(examplesDir, 'ieee33.json');
const PATIENCE = { timeout: 100_000, interval: 100 };

const hours = (day, count) =>
  `time,load,pv,wind\n${Array.from({ length: count }, (_, hour) => `${day}T${String(hour).padStart(2, '0')}:00:00+02:00,0.${600 + hour},0,0.${300 + hour}\n`).join('')}`;

function inFolder() {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'forecast.csv'), hours('2018-06-21', 24));
  const finish = (...args) => spawnSync(process.execPath, [MAIN, ...args], { cwd, encoding: 'utf8' });
  /** Resolves once the command has printed its JSON. */
  async function start(...args) {
    const child = spawn(process.execPath, [MAIN, ...args, '--json'], { cwd });
    const output = { stdout: '', stderr: '' };
    for (const name in output) child[name].on('data', (data) => (output[name] += data));
    const exit = once(child, 'exit');
    const stop = async (signal) => (child.kill(signal), (await exit)[0]);
    onTestFinished(() => stop('SIGKILL'));
    await expect.poll(() => output.stdout.endsWith('\n') || child.exitCode !== null, PATIENCE).toBe(true);
    return { output, stop, json: JSON.parse(output.stdout || JSON.stringify(output.stderr)) };
  }
  return { cwd, finish, start };
}

test('run takes files with no forecast for today, keeps a second process out, and starts at once after a kill', async () => {
  const { cwd, finish, start } = inFolder();
  const command = ['run', SITE, 'forecast.csv', '--data', 'data', '--watch', 'in'];
  function measuredTimes() {
    const db = openDatabase(join(cwd, 'data'), { readOnly: true });
    const count = countMeasuredTimes(db);
    db.close();
    return count;
  }

  const first = await start(...command);
  expect(first.json.watch).toBe(join(cwd, 'in'));
  writeFileSync(join(cwd, 'in', 'a.csv'), hours('2018-06-21', 3));
  expect(finish(...command)).toMatchObject({ status: 2, stderr: expect.stringContaining('already operating') });
  await expect.poll(measuredTimes, PATIENCE).toBe(3);
  await expect.poll(() => first.output.stderr, PATIENCE).toContain('No forecast covers');

  await first.stop('SIGKILL');
  writeFileSync(join(cwd, 'in', 'b.csv'), hours('2018-06-21', 5));
  const second = await start(...command);
  await expect.poll(measuredTimes, PATIENCE).toBe(5);
  expect(JSON.parse(finish('history', '--data', 'data', '--json').stdout).measuredTimes).toBe(5);
  const moved = finish('folders', '--data', 'data', '--outbox', 'out', '--json');
  expect(JSON.parse(moved.stdout).sites).toMatchObject([{ watch: join(cwd, 'in'), outbox: join(cwd, 'out') }]);
  // Windows has no way to ask a process to stop.
  expect(await second.stop('SIGTERM')).toBe(process.platform === 'win32' ? null : 0);
  const log = readFileSync(join(cwd, 'data', 'logs', 'feederdesk.log'), 'utf8');
  expect(log).toMatch(/Started feederdesk[^]*Alarm live\.today was raised[^]*Started feederdesk/);
  expect(log.includes('Stopped.')).toBe(process.platform !== 'win32');
});

test('run needs no forecast file: it plans from history, and holds where it has none', async () => {
  const { cwd, finish, start } = inFolder();
  const outboxIn = (folder) => {
    const name = existsSync(join(cwd, folder)) && readdirSync(join(cwd, folder)).find((one) => one.endsWith('.json'));
    return name && JSON.parse(readFileSync(join(cwd, folder, name), 'utf8'));
  };
  const days = [17, 18, 19, 20].map((day) => hours(`2018-06-${day}`, 24).replace(/^.*\n/, ''));
  writeFileSync(join(cwd, 'past.csv'), `time,load,pv,wind\n${days.join('')}`);
  const blind = await start('run', SITE, '--data', 'blind', '--outbox', 'held', '--fallback', 'hold');
  await expect.poll(() => outboxIn('held'), PATIENCE).toMatchObject({ fallback: 'hold', status: 'unverified' });
  await blind.stop('SIGKILL');

  const planning = await start('run', SITE, '--data', 'data', '--outbox', 'out', '--history', 'past.csv');
  await expect.poll(() => outboxIn('out'), PATIENCE).toMatchObject({ version: expect.any(Number), isSimulated: false });
  await expect
    .poll(() => planning.output.stderr, PATIENCE)
    .toMatch(/No forecast file covers[^]*from 4 days of history/);
  await planning.stop('SIGKILL');

  expect(finish('plan', SITE, 'past.csv', '--day', '2018-06-21', '--from-history', '--data', 'data').status).toBe(0);
  const db = openDatabase(join(cwd, 'data'), { readOnly: true });
  onTestFinished(() => void db.close());
  expect(listSchedules(db, 1, '2018-06-21')).toMatchObject([
    { forecastOrigin: { historyDays: 3.5 }, staleReasons: [] },
  ]);
});

test('run keeps a second process and another site out of its outbox, and follows itself from a new data folder', async () => {
  const { cwd, finish, start } = inFolder();
  writeFileSync(join(cwd, 'south.json'), JSON.stringify({ ...JSON.parse(readFileSync(SITE, 'utf8')), name: 'South' }));
  const run = (site, data) => ['run', site, '--data', data, '--outbox', 'out', '--fallback', 'hold'];
  const written = () => readOutboxFile(outboxPath(join(cwd, 'out'), daysIn(join(cwd, 'out'))[0]));
  const refused = (words) => ({ status: 2, stdout: '', stderr: expect.stringContaining(words) });

  const first = await start(...run(SITE, 'a'));
  await expect.poll(written, PATIENCE).toBeDefined();
  const { siteUid } = written();
  expect(finish(...run(SITE, 'b'))).toMatchObject(refused('Another feederdesk process'));
  await first.stop('SIGKILL');
  const second = await start(...run(SITE, 'b'));
  await expect.poll(() => written().siteUid, PATIENCE).not.toBe(siteUid);

  expect(finish(...run('south.json', 'c'))).toMatchObject(refused('belongs to another site'));
  await start(...run('south.json', 'c'), '--take-over');
  await expect.poll(() => written()?.site, PATIENCE).toBe('South');
  await expect.poll(() => second.output.stderr, PATIENCE).toMatch(/ALARM \(high\) No set points are written.*"South"/);
  expect(finish('folders', '--data', 'a', '--outbox', 'out')).toMatchObject(refused('"South"'));
  const feeder = await start('simulate', SITE, '--outbox', 'out');
  await expect.poll(() => feeder.output.stderr, PATIENCE).toContain('the outbox of another site, "South"');
});

test('run operates the feeder that simulate plays, on its clock', async () => {
  const { cwd, finish, start } = inFolder();
  const playing = ['--outbox', 'out', '--start', '2018-06-21T20:00:00+02:00', '--speed', '10', '--map', 'map.json'];
  const feeder = await start('simulate', SITE, ...playing);
  expect(feeder.json).toEqual(JSON.parse(readFileSync(join(cwd, 'map.json'), 'utf8')));
  const command = ['run', SITE, 'forecast.csv', '--data', 'data', '--outbox', 'out'];
  const operator = await start(...command, '--modbus', 'map.json');

  await expect.poll(() => feeder.output.stderr, PATIENCE).toMatch(/no schedule[^]*version \d/);
  await expect.poll(() => operator.output.stderr, PATIENCE).toMatch(/as measured[^]*A limit is broken now/);
  expect(operator.output.stderr).not.toContain('No good value');
  expect(JSON.parse(readFileSync(join(cwd, 'out', '2018-06-21.json'), 'utf8')).isSimulated).toBe(true);

  await operator.stop('SIGKILL');
  expect(finish(...command)).toMatchObject({ status: 2, stderr: expect.stringContaining('simulated measurements') });
});

test.each([
  [['--data', 'data', '--watch', '.'], 'day.csv: It lies in the watched folder'],
  [['--data', '', '--watch', 'in'], 'Name a folder'],
  [['--data', 'data', '--watch', ''], 'Name a folder'],
])('run refuses %j, and stores nothing', (flags, message) => {
  const { cwd, finish } = inFolder();
  writeFileSync(join(cwd, 'day.csv'), hours('2018-06-21', 24));
  expect(finish('run', SITE, 'day.csv', ...flags)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(cwd).sort()).toEqual(['day.csv', 'forecast.csv']);
});

test('a bad register map is refused by file and place, and nothing is stored', async () => {
  const device = await serveRegisters(0, () => Buffer.alloc(2));
  onTestFinished(device.close);
  const { cwd, finish } = inFolder();
  writeFileSync(
    join(cwd, 'map.json'),
    JSON.stringify({ host: LOOPBACK, port: device.port, registers: [{ channel: 'lod', address: 0 }] }),
  );
  const { status, stderr } = finish('run', SITE, 'forecast.csv', '--data', 'data', '--modbus', 'map.json');
  expect([status, existsSync(join(cwd, 'data'))]).toEqual([2, false]);
  expect(stderr).toContain('map.json, register 1: The site has nothing to measure that is called "lod"');
});

test('run reads a sound link while another sends unknown exceptions and noise', async () => {
  const sound = await serveRegisters(0, () => Buffer.of(0, 70));
  onTestFinished(sound.close);
  const codes = [0, 7, 9, 12, 128];
  let asked = 0;
  const port = await rawServer((request, socket) => {
    const code = codes.at(asked++ % 7);
    socket.write(code === undefined ? Buffer.alloc(1000, asked) : frameFor(request, [0x83, code]));
  });
  const { cwd, start } = inFolder();
  const clock = { startMs: Date.parse('2018-06-25T10:00:00Z'), wallMs: Date.now(), speed: 600 };
  const write = (name, link) => writeFileSync(join(cwd, name), JSON.stringify({ host: LOOPBACK, ...link }));
  write('a.json', { port: sound.port, registers: [{ channel: 'load', address: 0, unit: 'percent' }], clock });
  write('b.json', { port, registers: [{ channel: 'pv', address: 0 }] });
  const { output, stop } = await start('run', SITE, '--data', 'data', '--modbus', 'a.json', '--modbus', 'b.json');
  await expect.poll(() => asked, PATIENCE).toBeGreaterThan(7);
  expect(await stop('SIGTERM')).toBe(0);
  expect(output.stderr).toContain(`Modbus at ${LOOPBACK}:${port} gives no value of pv`);
  const db = openDatabase(join(cwd, 'data'), { readOnly: true });
  onTestFinished(() => void db.close());
  expect(countMeasuredTimes(db)).toBeGreaterThan(3);
});
