import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { productDir } from '../../src/main/paths.ts';
import { tempFolder } from '../support/tempFolder.ts';

const lock = readFileSync(join(productDir, 'package-lock.json'), 'utf8');

test('npm 10 finds nothing in the lock file to compile; "npm install" puts back a mark that is lost', () => {
  const compiled = Object.entries<{ gypfile?: boolean; hasInstallScript?: boolean }>(JSON.parse(lock).packages).filter(
    ([path, { gypfile, hasInstallScript }]) =>
      gypfile !== false && !hasInstallScript && existsSync(join(productDir, path, 'binding.gyp')),
  );
  expect(compiled.map(([path]) => path)).toEqual([]);
});

test('the mark is put back once', () => {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'package-lock.json'), lock.replace(/ *"gypfile": false,\n/, ''));
  for (let run = 0; run < 2; run++) execFileSync(process.execPath, [join(productDir, 'scripts/markLock.js')], { cwd });
  expect(readFileSync(join(cwd, 'package-lock.json'), 'utf8')).toBe(lock);
});
