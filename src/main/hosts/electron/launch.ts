import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { productDir } from '../../paths.ts';

/** A window that fails sooner than this never opened: a library is missing, or the sandbox is not allowed. */
const START_UP_MS = 10_000;

/** Electron's binary, if it is there. Importing the `electron` package to ask would start a download. */
export function electronBinary(): string | undefined {
  try {
    const folder = dirname(createRequire(import.meta.url).resolve('electron/package.json'));
    const binary = join(folder, 'dist', readFileSync(join(folder, 'path.txt'), 'utf8'));
    return existsSync(binary) ? binary : undefined;
  } catch {
    return undefined;
  }
}

export const hasDisplay = (): boolean =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** Runs the desktop window until it is closed. False if there can be none here, so that the browser is used. */
export async function openDesktop(args: string[], binary = electronBinary()): Promise<boolean> {
  if (!binary || !hasDisplay()) return false;
  const startedMs = performance.now();
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  try {
    const [status] = await once(spawn(binary, [productDir, ...args], { stdio: 'inherit', env }), 'exit');
    if (status !== 0 && status !== 2 && performance.now() - startedMs < START_UP_MS) return false;
    process.exitCode = status ?? 1;
    return true;
  } catch {
    return false;
  }
}

/** Best effort: the caller also prints the address. */
export function openBrowser(url: string): void {
  if (!hasDisplay()) return;
  const opener = process.platform === 'darwin' ? 'open' : 'xdg-open';
  const [command, ...args] = process.platform === 'win32' ? ['rundll32', 'url.dll,FileProtocolHandler'] : [opener];
  spawn(command, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}
