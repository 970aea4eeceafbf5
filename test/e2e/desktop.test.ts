import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { _electron } from 'playwright';
import { expect, onTestFinished, test } from 'vitest';
import { electronBinary, hasDisplay } from '../../src/main/hosts/electron/launch.ts';
import { productDir } from '../../src/main/paths.ts';
import { tempFolder } from '../support/tempFolder.ts';
import { settled } from './session.ts';

test('the real desktop window shows the example, is sandboxed, and comes back from a crash', async ({ skip }) => {
  skip(!electronBinary(), "Electron's binary is not installed");
  skip(!hasDisplay(), 'there is no display');
  const folder = tempFolder();
  execFileSync(process.execPath, [join(productDir, 'scripts', 'build.js'), '--out-dir', join(folder, 'app')]);
  const app = await _electron.launch({
    executablePath: electronBinary(),
    args: [join(folder, 'app'), `--data=${join(folder, 'data')}`, `--user-data-dir=${join(folder, 'profile')}`],
  });
  onTestFinished(() => app.close());

  const page = await app.firstWindow();
  await settled(page);
  await page.locator('main canvas').first().waitFor();
  expect(page.url()).toMatch(/^app:\/\/feederdesk\//);
  expect(await page.evaluate('[typeof require, typeof process, Object.keys(feederdesk)]')).toEqual([
    'undefined',
    'undefined',
    ['call', 'subscribe'],
  ]);

  const reply = await app.evaluate(async ({ BrowserWindow }) => {
    const [{ webContents }] = BrowserWindow.getAllWindows();
    const reloaded = new Promise<void>((resolve) => webContents.once('did-finish-load', () => resolve()));
    webContents.forcefullyCrashRenderer();
    await reloaded;
    return webContents.executeJavaScript("feederdesk.call({ name: 'sites.list' })");
  });
  expect(reply).toMatchObject({ ok: true, value: [{ isExample: true }] });
});
