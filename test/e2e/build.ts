import { execFileSync } from 'node:child_process';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { takeTurn } from './turn.ts';

const root = resolve(import.meta.dirname, '../..');
const folder = resolve(root, process.env.FEEDERDESK_E2E_DIR ?? 'test-results/console');
const changedMs = (path: string) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Builds the renderer unless it is newer than its sources, and gives its folder. */
export async function builtRenderer(): Promise<string> {
  const stamp = join(folder, 'built');
  const sources = readdirSync(join(root, 'src/renderer'), { recursive: true, encoding: 'utf8' })
    .map((name) => join(root, 'src/renderer', name))
    .concat(join(root, 'package-lock.json'), join(root, 'scripts/build.js'));
  const turn = await takeTurn(folder);
  try {
    if (sources.some((path) => changedMs(path) >= changedMs(stamp))) {
      execFileSync(process.execPath, [join(root, 'scripts/build.js'), '--out-dir', folder, 'renderer']);
      writeFileSync(stamp, '');
    }
  } finally {
    turn.release();
  }
  return join(folder, 'dist/renderer');
}
