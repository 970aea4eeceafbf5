import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const thisFile = fileURLToPath(import.meta.url);

/** src/main/ and dist/node/ lie equally deep. Workers and SQLite cannot read inside Electron's archive. */
export const productDir = join(thisFile, '..', '..', '..').replace(/app\.asar$/, 'app.asar.unpacked');

export const migrationsDir = join(productDir, 'db');
export const examplesDir = join(productDir, 'examples');
export const rendererDir = join(productDir, 'dist', 'renderer');
export const workerFile = thisFile.endsWith('.ts')
  ? join(productDir, 'src', 'main', 'service', 'worker.ts')
  : join(productDir, 'dist', 'node', 'worker.js');

export const { version } = JSON.parse(readFileSync(join(productDir, 'package.json'), 'utf8')) as { version: string };

/** On Windows the local profile, not the roaming one: a live database must not be copied about at log-off. */
export function defaultDataDir(env = process.env, platform = process.platform): string {
  if (env.FEEDERDESK_DATA) return env.FEEDERDESK_DATA;
  if (platform === 'win32') return join(env.LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'feederdesk');
  if (platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'feederdesk');
  return join(env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'feederdesk');
}
