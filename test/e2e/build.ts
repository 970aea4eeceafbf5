import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../src/engine/common/inputError.ts';
import { lockDataFolder } from '../../src/main/store/folderLock.ts';

const root = resolve(import.meta.dirname, '../..');
const folder = resolve(root, process.env.FEEDERDESK_E2E_DIR ?? 'test-results/console');
const changedMs = (path: string) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Test files run side by side, and only one of them may build. */
async function takeTurn() {
  for (;;) {
    try {
      return lockDataFolder(folder);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      await setTimeout(100);
    }
  }
}

/** Builds the renderer unless it is newer than its sources, and gives its folder. */
export async function builtRenderer(): Promise<string> {
  mkdirSync(folder, { recursive: true });
  const stamp = join(folder, 'built');
  const sources = readdirSync(join(root, 'src/renderer'), { recursive: true, encoding: 'utf8' })
    .map((name) => join(root, 'src/renderer', name))
    .concat(join(root, 'package-lock.json'), join(root, 'scripts/build.js'));
  const turn = await takeTurn();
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
