import { EventEmitter } from 'node:events';
import { vi } from 'vitest';

/** As much of Electron as the host uses, to run it where there is no binary. It shows our wiring, not Electron's part. */
export function electronStandIn(profileDir: string) {
  const windows: BrowserWindow[] = [];
  const notifications: Notification[] = [];

  class BrowserWindow extends EventEmitter {
    options: object;
    webContents = Object.assign(new EventEmitter(), {
      send: vi.fn(),
      reload: vi.fn(),
      isCrashed: () => false,
      setWindowOpenHandler: vi.fn(),
    });
    loadURL = vi.fn(async () => undefined);
    destroy = vi.fn();
    show = vi.fn();
    focus = vi.fn();
    flashFrame = vi.fn();
    isDestroyed = () => false;
    isFocused = () => false;
    isMinimized = () => false;

    constructor(options: object) {
      super();
      this.options = options;
      windows.push(this);
      app.emit('web-contents-created', {}, this.webContents);
    }
  }

  class Notification extends EventEmitter {
    static isSupported = () => true;
    options: object;
    show = () => notifications.push(this);

    constructor(options: object) {
      super();
      this.options = options;
    }
  }

  const mocks = <Name extends string>(...names: Name[]) =>
    Object.fromEntries(names.map((name) => [name, vi.fn()])) as Record<Name, ReturnType<typeof vi.fn>>;
  const app = Object.assign(new EventEmitter(), mocks('setPath', 'setAppUserModelId', 'exit'), {
    getPath: () => profileDir,
    getLocale: () => 'en-US',
    whenReady: async () => undefined,
    requestSingleInstanceLock: vi.fn(() => true),
  });
  const defaultSession = {
    ...mocks(
      'setPermissionRequestHandler',
      'setPermissionCheckHandler',
      'setSpellCheckerEnabled',
      'setSpellCheckerLanguages',
    ),
    webRequest: mocks('onBeforeRequest'),
  };
  return {
    windows,
    notifications,
    app,
    BrowserWindow,
    Notification,
    session: { defaultSession },
    dialog: mocks('showMessageBox', 'showSaveDialog', 'showOpenDialog'),
    ipcMain: mocks('handle'),
    protocol: mocks('registerSchemesAsPrivileged', 'handle'),
    powerSaveBlocker: { start: vi.fn(() => 0), stop: vi.fn() },
    shell: mocks('openPath'),
    Menu: { buildFromTemplate: (template: unknown) => template, setApplicationMenu: vi.fn() },
  };
}
