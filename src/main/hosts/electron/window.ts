import { BrowserWindow } from 'electron';
import { join } from 'node:path';
import { text } from '../../../engine/common/text.ts';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import { productDir } from '../../paths.ts';
import { ask, type Desktop } from './desktop.ts';
import { PAGE_URL } from './page.ts';

export const iconFile = join(productDir, 'packaging', 'icon.png');

const MAX_RELOADS_A_MINUTE = 3;
const STILL_OPERATING = text('Live operation and the records are not affected.', '实时运行和记录不受影响。');
const RELOAD = text('Reload', '重新加载');

export const createWindow = (): BrowserWindow =>
  new BrowserWindow({
    name: 'console',
    windowStatePersistence: true,
    title: 'feederdesk',
    icon: iconFile,
    width: 1366,
    height: 768,
    minWidth: 900,
    minHeight: 560,
    webPreferences: {
      preload: join(productDir, 'dist', 'preload', 'preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });

export function bringToFront(window: BrowserWindow): void {
  if (window.isMinimized()) window.restore();
  window.show();
  window.focus();
}

/** With no `path`, the console chooses its first screen. */
export function showScreen({ service, window }: Desktop, path?: string): void {
  window
    .loadURL(path ? `${PAGE_URL}#${path}` : PAGE_URL)
    .catch((error) => service.context.log.warn('A screen did not load.', error));
}

/** The service lives in this process, so a window that crashes or hangs loses nothing but what was being typed. */
export function recoverFromCrashes({ service, window }: Desktop): void {
  const { webContents } = window;
  let crashTimesMs: number[] = [];
  webContents.on('render-process-gone', async (_, details) => {
    if (details.reason === 'clean-exit') return;
    service.context.log.error('The window crashed.', details);
    const nowMs = performance.now();
    crashTimesMs = [...crashTimesMs.filter((timeMs) => nowMs - timeMs < MINUTE_MS), nowMs];
    if (crashTimesMs.length <= MAX_RELOADS_A_MINUTE) {
      // Navigating from within this event can crash Electron itself.
      return void setImmediate(() => window.isDestroyed() || webContents.reload());
    }
    const message = text('The window keeps crashing.', '窗口反复崩溃。');
    await ask(window, { message, detail: STILL_OPERATING, answers: [RELOAD] });
    if (!window.isDestroyed()) showScreen({ service, window }, '/');
  });
  window.on('unresponsive', async () => {
    const message = text('The window is not responding.', '窗口没有响应。');
    const answer = await ask(window, { message, detail: STILL_OPERATING, answers: [text('Wait', '等待'), RELOAD] });
    if (answer === 1 && !window.isDestroyed()) webContents.forcefullyCrashRenderer();
  });
}
