import { app } from 'electron';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { makeFolder } from '../../disk.ts';
import { openLog } from '../../log.ts';
import { defaultDataDir } from '../../paths.ts';
import { openService, type Service } from '../../service/service.ts';
import { digestOf } from '../../store/sql.ts';
import { EXIT } from '../cli/output.ts';
import { connectBridge } from './bridge.ts';
import { confineSession, confineWindows } from './confinement.ts';
import { followLanguage } from './desktop.ts';
import { installMenu } from './menu.ts';
import { notifyOfAlarms, stayAwakeWhileOperating, warnBeforeClosing } from './operating.ts';
import { offerRecovery } from './recordDialogs.ts';
import { bringToFront, createWindow, recoverFromCrashes, showScreen } from './window.ts';

function chosenDataDir(): string {
  // Not strict, because Chromium takes flags of its own.
  const { data } = parseArgs({
    args: process.argv.slice(1),
    options: { data: { type: 'string' } },
    strict: false,
  }).values;
  return resolve(typeof data === 'string' ? data : defaultDataDir());
}

/** Electron allows one instance for each profile folder, so each data folder gets a profile of its own. */
function isFirstInstance(dataDir: string): boolean {
  const profileDir = join(app.getPath('userData'), 'windows', digestOf(dataDir).slice(0, 12));
  makeFolder(profileDir);
  app.setPath('userData', profileDir);
  app.setPath('sessionData', profileDir);
  return app.requestSingleInstanceLock();
}

async function openRecords(dataDir: string): Promise<Service | undefined> {
  try {
    return await openService({ dataDir, isResident: true });
  } catch (error) {
    return (await offerRecovery(dataDir, error)) ? openRecords(dataDir) : undefined;
  }
}

async function start(dataDir: string): Promise<void> {
  await app.whenReady();
  confineSession();
  const service = await openRecords(dataDir);
  if (!service) return app.exit(EXIT.badInput);
  const desktop = { service, window: createWindow() };
  const relabel = (): Promise<void> => followLanguage(service).then(() => installMenu(desktop));
  connectBridge(desktop, relabel);
  recoverFromCrashes(desktop);
  warnBeforeClosing(desktop);
  stayAwakeWhileOperating(desktop);
  notifyOfAlarms(desktop);
  app.on('second-instance', () => desktop.window.isDestroyed() || bringToFront(desktop.window));
  app.on('will-quit', (event) => {
    event.preventDefault();
    void service.close().finally(() => app.exit(EXIT.done));
  });
  await relabel();
  showScreen(desktop);
}

const dataDir = chosenDataDir();
if (isFirstInstance(dataDir)) {
  const log = openLog(dataDir);
  // Electron's own answer is a blocking dialog, which would halt the live cycle until someone came by.
  process.on('uncaughtException', (error) => log.error('An error was not handled.', error));
  // Windows shows notifications only under the installer's appId.
  if (process.platform === 'win32') app.setAppUserModelId('feederdesk.console');
  confineWindows();
  // Not awaited: Electron becomes ready only after this module has finished loading.
  start(dataDir).catch((error: unknown) => {
    log.error('The desktop window could not start.', error);
    app.exit(EXIT.failed);
  });
} else {
  app.exit(EXIT.done);
}
