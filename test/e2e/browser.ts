import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright';
import { takeTurn } from './turn.ts';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'microsoft-edge'];
const args = ['--disable-gpu', '--disable-background-networking', '--disable-component-update', '--disable-sync'];

function foundOnPath(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** FEEDERDESK_BROWSER, else an installed Chromium, Chrome or Edge, else the Chromium that came from npm. */
export async function launchBrowser(): Promise<Browser> {
  const executablePath = process.env.FEEDERDESK_BROWSER ?? foundOnPath();
  if (executablePath) return chromium.launch({ executablePath, args });
  if (process.platform !== 'linux') {
    return chromium.launch({ channel: 'chrome', args }).catch(() => chromium.launch({ channel: 'msedge', args }));
  }
  const { default: packed } = await import('@sparticuz/chromium');
  // The package takes a file that another process is still unpacking for a finished one.
  const turn = await takeTurn(join(tmpdir(), 'feederdesk-browser'));
  const unpacked = await packed.executablePath().finally(() => turn.release());
  return chromium.launch({ executablePath: unpacked, args });
}
