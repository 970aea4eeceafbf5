import { mkdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../src/engine/common/inputError.ts';
import { lockDataFolder } from '../../src/main/store/folderLock.ts';

/** Test files run side by side, and only one of them may build or unpack what they all use. */
export async function takeTurn(folder: string) {
  mkdirSync(folder, { recursive: true });
  for (;;) {
    try {
      return lockDataFolder(folder);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      await setTimeout(100);
    }
  }
}
