import { writeFileSync } from 'node:fs';
import { join, resolve, win32 } from 'node:path';
import { expect, test } from 'vitest';
import { chosenDataDir, dangerTo } from '../../../../src/main/hosts/electron/dataFolder.ts';
import { tempFolder } from '../../../support/tempFolder.ts';

const launch = (args: string[], env = {}, execPath = 'feederdesk.exe') => ({
  argv: [execPath, ...args],
  env,
  execPath,
});

const inTemp = { ...win32, resolve: (...parts: string[]) => win32.resolve('C:\\Temp\\nsa1.tmp\\app', ...parts) };

test.each([
  ['E:\\调度', ['--data', 'records'], {}, 'E:\\调度\\records'],
  ['E:\\调度', ['--data=..\\records'], {}, 'E:\\records'],
  ['E:\\调度', ['--data', '\\records'], {}, 'E:\\records'],
  ['E:\\调度', ['--data', 'D:\\records'], {}, 'D:\\records'],
  ['C:', ['--data', '.\\records'], {}, 'C:\\records'],
  ['\\\\server\\share', [], { FEEDERDESK_DATA: 'records' }, '\\\\server\\share\\records'],
])('the portable program in %s, started with %j and %j, uses %s', (folder, args, env, dataDir) => {
  expect(chosenDataDir(launch(args, { ...env, PORTABLE_EXECUTABLE_DIR: folder }), inTemp)).toBe(dataDir);
});

test('any other start counts from the current folder', () => {
  expect(chosenDataDir(launch(['--data', 'records']))).toBe(resolve('records'));
});

test("a data folder inside an installed program's folder is warned of", () => {
  const folder = tempFolder();
  const started = launch([], {}, join(folder, 'feederdesk.exe'));
  expect(dangerTo(join(folder, 'records'), started)).toBeUndefined();
  writeFileSync(join(folder, 'Uninstall feederdesk.exe'), '');
  expect(dangerTo(join(folder, 'records'), started)?.en).toContain('deleted by an upgrade');
  expect(dangerTo(folder, started)).toBeDefined();
  expect(dangerTo(`${folder} records`, started)).toBeUndefined();
});
