import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { databasePath } from '../../src/main/store/database.ts';
import { expectWorkingConsole, planArguments } from '../support/installed.ts';
import { allRows, withSqlite } from '../support/storage.ts';
import { tempFolder } from '../support/tempFolder.ts';
import { drive, jsonOf, onWindows, start, startOnLinux, startOnWindows, tree } from './wine.ts';

const planOnWindows = (folder: string, ...more: string[]) =>
  jsonOf(startOnWindows(...planArguments(folder).map((arg) => (arg.startsWith('/') ? onWindows(arg) : arg)), ...more));

test("a plan equals Linux's, and the console serves it, plans on a worker and backs up", async () => {
  const folder = tempFolder();
  const data = ['--data', onWindows(join(folder, '数据 目录'))];
  const onLinux = await jsonOf(startOnLinux(...planArguments(folder)));
  const plan = await planOnWindows(folder, ...data);
  expect(plan.periods).toHaveLength(24);
  for (const field of ['status', 'cost', 'objective', 'periods']) expect(plan[field], field).toEqual(onLinux[field]);

  const server = startOnWindows('serve', '--port', '0', ...data);
  await server.says(/http:\/\/\S+\s/);
  await expectWorkingConsole(new URL(/http:\/\/\S+/.exec(server.stdout())![0]), plan);
  const second = await startOnWindows('serve', '--port', '0', ...data).ended();
  expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining('already operating this data folder') });
});

test("a backup to a drive's root restores, also over other records; a missing drive is named", async () => {
  const [stick, disk, folder] = [drive('R'), drive('S'), tempFolder()];
  const plans = (dataDir: string) => withSqlite(databasePath(dataDir), (db) => allRows(db).schedules);
  await planOnWindows(folder, '--data', 'S:\\');
  const first = plans(disk);
  expect(first).toHaveLength(1);

  const { file } = await jsonOf(startOnWindows('backup', 'R:\\', '--data', 'S:\\', '--json'));
  expect(readdirSync(stick).map((name) => `R:\\${name}`)).toEqual([file]);
  await jsonOf(startOnWindows('restore', file, '--data', onWindows(join(folder, '新 目录')), '--json'));
  expect(plans(join(folder, '新 目录'))).toEqual(first);

  await planOnWindows(folder, '--data', 'S:\\');
  expect(plans(disk)).toHaveLength(2);
  await jsonOf(startOnWindows('restore', file, '--data', 'S:\\', '--json'));
  expect(plans(disk)).toEqual(first);

  const missing = await startOnWindows('backup', 'Q:\\备份\\', '--data', 'S:\\').ended();
  expect(missing).toMatchObject({ status: 2, stderr: expect.stringMatching(/Q:\\备份.*drive is connected/s) });
});

test('feederdesk-cli.cmd speaks Chinese, and passes on the exit status', async () => {
  const args = ['backup', '--data', onWindows(tempFolder()), '--language', 'zh'];
  const { status, stderr } = await start('wine', ['cmd', '/c', 'feederdesk-cli.cmd', ...args], tree).ended();
  expect([status, stderr]).toEqual([2, expect.stringMatching(/feederdesk 调度 .*此处没有 feederdesk 数据库/)]);
});

test('feederdesk-cli.cmd runs the program under the UTF-8 code page, and puts the old one back', async () => {
  const folder = tempFolder();
  const script = [
    '@echo off',
    'chcp 936',
    'set NODE_OPTIONS=--require ./page.cjs',
    'call "%TREE%\\feederdesk-cli.cmd" --version',
    'chcp',
  ];
  writeFileSync(join(folder, 'shell.cmd'), `${script.join('\r\n')}\r\n`);
  writeFileSync(join(folder, 'page.cjs'), "require('child_process').spawnSync('chcp.com', { stdio: 'inherit' });");
  // Only a console has a code page, and Wine makes one only on a terminal.
  const onTerminal = ['script', '--quiet', '--command', 'wine cmd /c shell.cmd', '/dev/null'];
  const { stdout } = await start('env', [`TREE=${onWindows(tree)}`, ...onTerminal], folder).ended();
  expect(stdout.match(/(?<=code page: )\d+/g), stdout).toEqual(['936', '65001', '936']);
});
