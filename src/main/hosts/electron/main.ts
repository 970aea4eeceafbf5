import { app } from 'electron';
import { join } from 'node:path';
import { text } from '../../../engine/common/text.ts';
import { makeFolder } from '../../disk.ts';
import { openLog } from '../../log.ts';
import { openService, type Service } from '../../service/service.ts';
import { digestOf } from '../../store/sql.ts';
import { EXIT } from '../cli/output.ts';
import { connectBridge } from './bridge.ts';
import { confineSession, confineWindows } from './confinement.ts';
import { chosenDataDir, dangerTo } from './dataFolder.ts';
import { ask, followLanguage } from './desktop.ts';
import { installMenu } from './menu.ts';
import { notifyOfAlarms, stayAwakeWhileOperating, warnBeforeClosing } from './operating.ts';
import { offerRecovery } from './recordDialogs.ts';
import { bringToFront, createWindow, recoverFromCrashes, showScreen } from './window.ts';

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
  const detail = dangerTo(dataDir, process);
  const message = text('The records are not safe in this data folder.', '记录存放在此数据目录中并不安全。');
  if (detail) await ask(desktop.window, { message, detail, answers: [text('OK', '确定')] });
}

const dataDir = chosenDataDir(process);
if (isFirstInstance(dataDir)) {
  const log = openLog(dataDir);
  // Electron's own answer is a blocking dialog, which would halt the live cycle until someone came by.
  process.on('uncaughtException', (error) => log.error('An error was not handled.', error));
  // Windows shows notifications only under the installer's appId.
  if (process.platform === 'win32') app.setAppUserModelId('feederdesk.console');
  // The AppImage adds this flag by itself where the system allows no sandbox.
  if (process.argv.includes('--no-sandbox')) log.warn("The window runs without Chromium's sandbox.");
  confineWindows();
  // Not awaited: Electron becomes ready only after this module has finished loading.
  start(dataDir).catch((error: unknown) => {
    log.error('The desktop window could not start.', error);
    app.exit(EXIT.failed);
  });
} else {
  app.exit(EXIT.done);
}
