import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { servePage } from '../../../../src/main/hosts/electron/page.ts';
import { writeBackup } from '../../../../src/main/store/backup.ts';
import { databasePath } from '../../../../src/main/store/database.ts';
import { exampleSite } from '../../../support/examples.ts';
import { openTestService } from '../../../support/service.ts';
import { tempFolder } from '../../../support/tempFolder.ts';
import { electronStandIn } from './standIn.ts';

const until = (condition: () => unknown) => vi.waitFor(condition, { timeout: 60_000 });
const preventable = (fields = {}) => ({ ...fields, preventDefault: vi.fn() });

/** A folder with a site of its own, so that no example is planned at the start. */
async function usedFolder() {
  const { call, close, dataDir } = await openTestService();
  await call('sites.save', { site: exampleSite() });
  await close();
  return dataDir;
}

async function launch(dataDir: string, prepare?: (electron: ReturnType<typeof electronStandIn>) => unknown) {
  const electron = electronStandIn(tempFolder());
  prepare?.(electron);
  vi.resetModules();
  vi.doMock('electron', () => electron);
  vi.stubEnv('FEEDERDESK_DATA', dataDir);
  const handlers = process.listeners('uncaughtException');
  await import('../../../../src/main/hosts/electron/main.ts');
  process.removeAllListeners('uncaughtException');
  for (const handler of handlers) process.on('uncaughtException', handler);
  return electron;
}

async function openWindow(...args: Parameters<typeof launch>) {
  const electron = await launch(...args);
  await until(() => expect(electron.windows[0].loadURL).toHaveBeenCalledWith('app://feederdesk/'));
  onTestFinished(async () => {
    electron.app.emit('will-quit', preventable());
    await until(() => expect(electron.app.exit).toHaveBeenCalledWith(0));
  });
  const [window] = electron.windows;
  const [[, handler]] = electron.ipcMain.handle.mock.calls;
  const call = async (name: string, input = {}, url = 'app://feederdesk/#/history') =>
    JSON.parse(await handler({ sender: window.webContents, senderFrame: { url } }, JSON.stringify({ name, input })));
  const menu = () => electron.Menu.setApplicationMenu.mock.lastCall![0];
  return { ...electron, window, call, menu };
}

test('the window is confined, and only its own page reaches the service', async () => {
  const { app, window, call, menu } = await openWindow(await usedFolder());
  expect(window.options).toMatchObject({
    webPreferences: { contextIsolation: true, sandbox: true, nodeIntegration: false },
  });
  expect(await call('sites.list')).toMatchObject({ ok: true, value: [{ id: 1 }] });
  expect(await call('sites.get', { siteId: 'one' })).toMatchObject({ ok: false, error: { code: 'input' } });
  await expect(call('sites.list', {}, 'app://feederdesk.other/')).rejects.toThrow('Only the console');

  const [away, home] = [preventable({ url: 'file:///notes.html' }), preventable({ url: 'app://feederdesk/' })];
  for (const event of [away, home]) window.webContents.emit('will-navigate', event);
  expect([away, home].map((event) => event.preventDefault.mock.calls.length)).toEqual([1, 0]);

  await call('app.setPreferences', { language: 'zh' });
  expect(menu()[0].label).toBe('文件(&F)');
  app.emit('second-instance');
  expect(window.focus).toHaveBeenCalled();
});

test('during live operation it stays awake, notifies of alarms, and asks before closing', async () => {
  const { window, call, dialog, powerSaveBlocker, notifications } = await openWindow(await usedFolder());
  async function close(response: number) {
    const event = preventable();
    dialog.showMessageBox.mockResolvedValue({ response });
    await Promise.all(window.listeners('close').map((listener) => listener(event)));
    return [event.preventDefault, window.destroy].map(({ mock }) => mock.calls.length);
  }
  expect(await close(0)).toEqual([0, 0]);

  await call('live.configure', { siteId: 1, changes: { isOn: true }, operator: 'Operator A' });
  expect(powerSaveBlocker.start).toHaveBeenCalledOnce();
  // There is no forecast, so the cycle cannot plan.
  await until(() => expect(notifications).not.toEqual([]));
  notifications[0].emit('click');
  expect(window.loadURL).toHaveBeenLastCalledWith('app://feederdesk/#/alarms');
  expect([await close(0), await close(1)]).toEqual([
    [1, 0],
    [1, 1],
  ]);

  await call('live.configure', { siteId: 1, changes: { isOn: false }, operator: 'Operator A' });
  expect(powerSaveBlocker.stop).toHaveBeenCalledExactlyOnceWith(0);
});

test('the portable program keeps a relative data folder beside itself', async () => {
  const dataDir = await usedFolder();
  vi.stubEnv('PORTABLE_EXECUTABLE_DIR', dirname(dataDir));
  onTestFinished(() => void vi.unstubAllEnvs());
  const { call, dialog } = await openWindow(basename(dataDir));
  expect(await call('app.info')).toMatchObject({ value: { dataDir } });
  expect(dialog.showMessageBox).not.toHaveBeenCalled();
});

test('a crashed window is reloaded, but not for ever', async () => {
  const { window, dialog } = await openWindow(await usedFolder());
  dialog.showMessageBox.mockReturnValue(new Promise(() => undefined));
  for (let crash = 0; crash < 4; crash++) window.webContents.emit('render-process-gone', {}, { reason: 'oom' });
  await until(() => expect(window.webContents.reload).toHaveBeenCalledTimes(3));
  expect(dialog.showMessageBox.mock.calls).toMatchObject([[{}, { message: 'The window keeps crashing.' }]]);
});

test('a damaged database can be restored at the start, and the menu backs up to a chosen file', async () => {
  const [dataDir, stick] = [await usedFolder(), tempFolder()];
  writeBackup(dataDir, join(stick, 'old.sqlite'));
  writeFileSync(databasePath(dataDir), 'x'.repeat(9000));
  const { call, dialog, menu } = await openWindow(dataDir, ({ dialog }) => {
    dialog.showMessageBox.mockResolvedValue({ response: 1 });
    dialog.showOpenDialog.mockResolvedValue({ filePaths: [join(stick, 'old.sqlite')] });
    dialog.showSaveDialog.mockResolvedValue({ canceled: false, filePath: join(stick, 'new.sqlite') });
  });
  expect(dialog.showMessageBox.mock.calls[0][0].detail).toContain('damaged');
  expect((await call('sites.list')).value).toMatchObject([{ isExample: false }]);
  await menu()[0]
    .submenu.find(({ label }: { label?: string }) => label === 'Back up to a file…')
    .click();
  expect(existsSync(join(stick, 'new.sqlite'))).toBe(true);
});

test('the menu serves a station file only once its site, address and peers are confirmed', async () => {
  const { call, dialog, menu } = await openWindow(await usedFolder());
  const file = join(tempFolder(), 'station.json');
  const station = async () => (await call('station.get', { siteId: 1 })).value;
  async function pick(listening: object, response: number) {
    writeFileSync(file, JSON.stringify({ ...listening, points: [{ channel: 'version', address: '4001H' }] }));
    dialog.showOpenDialog.mockResolvedValue({ filePaths: [file] });
    dialog.showMessageBox.mockReset().mockResolvedValue({ response });
    await menu()[0]
      .submenu.find(({ label }: { label?: string }) => label === 'Serve set points over IEC 104…')
      .click();
    return dialog.showMessageBox.mock.calls.map(([, { message, detail }]) => `${message}\n${detail}`);
  }

  // Both are turned down before anything listens.
  expect(await pick({ host: '192.0.2.10' }, 0)).toEqual([
    expect.stringMatching(/station\.json.*none is named as allowed/),
  ]);
  const [question] = await pick({ host: '192.0.2.10', allowedPeers: ['192.0.2.20'] }, 0);
  expect(question).toContain(`"${exampleSite().name}"`);
  expect(question).toContain('Listens on: 192.0.2.10:2404\nAllowed peers: 192.0.2.20');
  expect(await station()).toMatchObject({ host: '127.0.0.1', settings: { isOn: false, points: [] }, status: null });

  const [, outcome] = await pick({ port: 0 }, 1);
  const { settings, status } = await station();
  expect(settings).toMatchObject({ isOn: true, points: [{ channel: 'version', address: 16385 }] });
  expect(outcome).toContain(`The station listens on 127.0.0.1:${status.port}.`);
});

test('a second instance leaves without opening the records', async () => {
  const dataDir = tempFolder();
  const { app } = await launch(dataDir, ({ app }) => app.requestSingleInstanceLock.mockReturnValue(false));
  expect(app.exit).toHaveBeenCalledWith(0);
  expect(existsSync(databasePath(dataDir))).toBe(false);
});

test("the window is served the console's files under a strict policy, and no other file", async () => {
  const folder = tempFolder();
  const rendererDir = join(folder, 'renderer');
  mkdirSync(rendererDir);
  writeFileSync(join(rendererDir, 'index.html'), 'page');
  writeFileSync(join(folder, 'secret.txt'), 'secret');
  const page = await servePage('app://feederdesk/#/alarms', rendererDir);
  expect([await page.text(), page.headers.get('content-security-policy')]).toEqual([
    'page',
    expect.stringContaining("default-src 'none'"),
  ]);
  for (const path of [
    'feederdesk/../secret.txt',
    'feederdesk/..%2fsecret.txt',
    'feederdesk/..\\secret.txt',
    'other/index.html',
  ]) {
    expect((await servePage(`app://${path}`, rendererDir)).status).toBe(404);
  }
});
