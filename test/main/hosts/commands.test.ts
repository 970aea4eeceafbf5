import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { register as registerHistory } from '../../../src/main/hosts/cli/commands/history.ts';
import { register as registerPlan } from '../../../src/main/hosts/cli/commands/plan.ts';
import { examplesDir, productDir } from '../../../src/main/paths.ts';
import { runCommand } from '../../support/command.ts';
import { DAY, openTestService } from '../../support/service.ts';
import { tempFolder } from '../../support/tempFolder.ts';

const MAIN = join(productDir, 'src/main/hosts/cli/main.ts');
const example = () => JSON.parse(readFileSync(join(examplesDir, 'ieee33.json'), 'utf8'));
type Edit = (site: ReturnType<typeof example>, rows: string[]) => unknown;

/** The arguments that plan `DAY` from files in a new folder. */
function planArguments(edit?: Edit) {
  const folder = tempFolder();
  const [sitePath, profilesPath, dataDir] = ['site.json', 'forecast.csv', 'data'].map((name) => join(folder, name));
  const site = example();
  const rows = Array.from(
    { length: 24 },
    (_, hour) => `${DAY}T${String(hour).padStart(2, '0')}:00:00+02:00,0.6,0.1,0.3`,
  );
  edit?.(site, rows);
  writeFileSync(sitePath, JSON.stringify(site, null, 2));
  writeFileSync(profilesPath, ['time,load,pv,wind', ...rows, ''].join('\n'));
  return { dataDir, args: ['plan', sitePath, profilesPath, '--day', DAY, '--data', dataDir] };
}

const runProcess = (args: string[]) => spawnSync(process.execPath, [MAIN, ...args], { encoding: 'utf8' });

const run = (args: string[]) => runCommand([registerPlan, registerHistory], args);

describe('plan', () => {
  it('prints one JSON value, and stores the plan that history lists and the console opens', async () => {
    const { args, dataDir } = planArguments();
    const { status, stdout } = runProcess([...args, '--json', '--repeat', '2']);
    const schedule = JSON.parse(stdout);
    expect([status, schedule.status]).toEqual([0, 'optimal']);

    const service = await openTestService({ dataDir });
    expect(JSON.parse(await run(['history', '--data', dataDir, '--json']))).toMatchObject({
      schedules: [{ id: 1, day: DAY, status: 'optimal', cost: schedule.cost }],
      measuredTimes: 0,
    });
    expect((await service.call('schedules.get', { scheduleId: 1 })).schedule.periods).toEqual(schedule.periods);
    expect(await run(['history', '--data', dataDir, '--from', '2026-06-19'])).toBe(
      'Schedules: 0. Measured times: 0.\n',
    );
  });

  it('prints tables for people, with reasons on request, and no control character from a name', async () => {
    const { args } = planArguments((site) => (site.name = 'North\x1b[2J'));
    const printed = await run([...args, '--step', '30', '--explain']);
    expect(printed).toMatch(/^North\uFFFD\[2J, 2026-06-18, 48 periods of 30 minutes/);
    expect(printed).toMatch(/\n23:30 +0\.330 +2229\.0 /);
    expect(printed).toMatch(/\nESS14\n {2}00:00 {2}\w/);
    expect(printed).toContain('OPTIMAL: every limit holds');
  });

  it('exits with 3 for a day that cannot hold, and says what would cure it', () => {
    const { status, stdout } = runProcess(planArguments((site) => (site.grid.maxImportKw = 1500)).args);
    expect(status).toBe(3);
    expect(stdout).toMatch(/Broken limits\n.*import capacity[^]*VIOLATED/);
  });

  it('exits with 2 for a bad file or flag, with nothing on standard output', () => {
    const bad = planArguments((site) => (site.storage[0].bus = 99)).args;
    expect(runProcess([...bad, '--json'])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/99/),
    });
    expect(runProcess(['history', '--nonsense'])).toMatchObject({ status: 2, stdout: '' });
  });

  it.each<[string, Edit, RegExp]>([
    ['an unknown bus', (site) => (site.generators[0].bus = 99), /site\.json.*generators.*99/],
    ['a loop', (site) => site.network.branches.push({ from: 5, to: 20, rOhm: 1, xOhm: 1 }), /site\.json.*loop/],
    ['an island', (site) => (site.network.branches[16].closed = false), /site\.json.*18/],
    ['a duplicate id', (site) => (site.storage[1].id = 'ESS14'), /site\.json.*storage.*ESS14/],
    ['a misspelt field', (site) => (site.grid.maxExportKW = 0), /site\.json.*maxExportKW.*maxExportKw/],
    ['an efficiency of 95', (site) => (site.storage[0].chargeEfficiency = 95), /site\.json.*chargeEfficiency.*95/],
    [
      'a final charge out of reach',
      (site) => Object.assign(site.storage[0], { powerKw: 1, socEnd: site.storage[0].socMax }),
      /site\.json.*socEnd/,
    ],
    ['a newer format', (site) => (site.format = 2), /site\.json.*format.*newer/],
    ['missing hours', (_, rows) => rows.splice(8, 4), /forecast\.csv.*08:00.*12:00.*missing/],
    [
      'a day outside the file',
      (_, rows) => rows.forEach((row, i) => (rows[i] = row.replace('-06-', '-07-'))),
      /forecast\.csv.*outside/,
    ],
  ])('refuses %s by place and cause, and stores nothing', async (_, edit, message) => {
    const { args, dataDir } = planArguments(edit);
    await expect(run(args)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
    expect(existsSync(dataDir)).toBe(false);
  });

  it.each([
    ['--day', '2026-02-30'],
    ['--step', '20'],
    ['--solver', 'best'],
    ['--repeat', '0'],
    ['--seed', '1.5'],
    ['--data', ''],
  ])('refuses %s "%s"', async (flag, value) => {
    await expect(run([...planArguments().args, flag, value])).rejects.toThrow(flag);
  });
});

describe('history', () => {
  it('lists nothing for an empty folder, refuses a missing one, and creates neither', async () => {
    const folder = tempFolder();
    expect(await run(['history', '--data', folder, '--json'])).toBe('{"schedules":[],"measuredTimes":0}\n');
    await expect(run(['history', '--data', join(folder, 'typo')])).rejects.toThrow('no feederdesk database');
    expect(existsSync(join(folder, 'typo'))).toBe(false);
  });

  it('lists nothing before the default folder exists', async () => {
    vi.stubEnv('FEEDERDESK_DATA', join(tempFolder(), 'new'));
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await run(['history'])).toBe('Schedules: 0. Measured times: 0.\n');
  });
});

describe('serve', () => {
  it('prints an address whose token opens the service, and stops when asked', async () => {
    const child = spawn(process.execPath, [MAIN, 'serve', '--port', '0', '--data', tempFolder()]);
    onTestFinished(() => void child.kill('SIGKILL'));
    const url = new URL(String((await once(child.stdout, 'data'))[0]).trim());
    const response = await fetch(new URL('/api/call', url), {
      method: 'POST',
      headers: { authorization: `Bearer ${url.searchParams.get('token')}` },
      body: JSON.stringify({ name: 'sites.list' }),
    });
    expect(await response.json()).toMatchObject({ ok: true, value: [{ isExample: true }] });
    child.kill('SIGTERM');
    const [status] = await once(child, 'exit');
    expect(status).toBe(process.platform === 'win32' ? null : 0);
  });
});
