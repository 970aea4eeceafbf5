import { execFile, spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { expect, onTestFinished } from 'vitest';
import { examplesDir } from '../../src/main/paths.ts';

const DAY = '2026-06-18';

export const runFile = (file: string, args: string[], cwd?: string) =>
  promisify(execFile)(file, args, { cwd, maxBuffer: 2 ** 26 });

/** Writes a site with a switched device, so that planning needs the WebAssembly solver too, and a day's forecast. */
export function planArguments(folder: string): string[] {
  const [site, forecast] = [join(folder, '站点 1.json'), join(folder, '预测 1.csv')];
  const example = JSON.parse(readFileSync(join(examplesDir, 'ieee33.json'), 'utf8'));
  example.compensators.push({ id: 'CB30', bus: 30, kind: 'capacitor', maxKvar: 600, stepKvar: 600 });
  writeFileSync(site, JSON.stringify(example));
  const rows = Array.from(
    { length: 24 },
    (_, hour) => `${DAY}T${String(hour).padStart(2, '0')}:00:00+02:00,0.6,0.2,0.3`,
  );
  writeFileSync(forecast, ['time,load,pv,wind', ...rows, ''].join('\n'));
  return ['plan', site, forecast, '--day', DAY, '--json'];
}

/** Starts a command that prints the console's address. It is killed when the test ends. */
async function startConsole([command, ...args]: string[]) {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const stop = () => (child.kill(), closed);
  onTestFinished(async () => void (await stop()));
  for await (const line of createInterface(child.stdout)) {
    const url = URL.parse(/http:\/\/\S+/.exec(line)?.[0] ?? '');
    if (!url) continue;
    child.stdout.resume();
    return { url, stop };
  }
  throw new Error('The command ended without printing an address.');
}

/** The console loads, lists the plan of `planArguments`, plans it again on a worker, and backs up. */
export async function expectWorkingConsole(url: URL, { status, cost }: { status: string; cost: number }) {
  async function call(name: string, input = {}) {
    const headers = { Authorization: `Bearer ${url.searchParams.get('token')}`, 'Content-Type': 'application/json' };
    const response = await fetch(new URL('/api/call', url), {
      method: 'POST',
      headers,
      body: JSON.stringify({ name, input }),
    });
    const reply = await response.json();
    expect(reply.error).toBeUndefined();
    return reply.value;
  }
  const page = await fetch(url);
  const script = /<script[^>]* src="([^"]+)"/.exec(await page.text())![1];
  const headers = { Cookie: page.headers.getSetCookie()[0].split(';')[0] };
  expect((await fetch(new URL(script, url), { headers })).headers.get('content-type')).toContain('javascript');
  expect(await call('schedules.list', { siteId: 1, day: DAY })).toMatchObject([{ status, cost }]);
  const onWorker = await call('plans.create', { siteId: 1, day: DAY });
  expect(onWorker.cost / cost).toBeCloseTo(1, 2);
  expect((await call('backups.create')).name).toMatch(/^manual-/);
}

/** Drives an installed copy as a user would: plans a day, serves the console, and finds the plan there. */
export async function expectWorkingProduct(command: string[], folder: string) {
  const data = ['--data', join(folder, '数据 目录')];
  const { stdout } = await runFile(command[0], [...command.slice(1), ...planArguments(folder), ...data], folder);
  const { status, cost } = JSON.parse(stdout);
  expect(status).toMatch(/optimal|feasible/);

  const { url, stop } = await startConsole([...command, 'serve', '--port', '0', ...data]);
  await expectWorkingConsole(url, { status, cost });
  await stop();
}
