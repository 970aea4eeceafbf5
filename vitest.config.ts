import { globSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { defineConfig } from 'vitest/config';

const files = globSync('test/**/*.test.ts')
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => !file.startsWith('test/validation/'));
/** It replaces a module or the timers, or sets the language, which the next file in its process would inherit. */
const leavesTraces = (file: string): boolean =>
  /\bvi\.(mock|doMock|useFakeTimers|stub)|src\/(renderer\/(i18n|format)|main\/hosts\/cli)/.test(
    readFileSync(file, 'utf8'),
  );

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000 } },
    // One more than two cores, since tests of live operation and of screens spend much of their time waiting.
    maxWorkers: 3,
    env: {
      // The command line follows the locale.
      LC_ALL: 'C.UTF-8',
      // Each console that a test starts would spend seconds on it.
      FEEDERDESK_WARM_UP: '0',
      // Workers and commands run from source, and would each compile it again.
      NODE_COMPILE_CACHE: resolve('node_modules/.cache/compiled'),
      NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --import=${pathToFileURL('test/support/strippedSources.js')}`,
    },
    // A process that goes on to the next file keeps the solver as Node.js has optimised it.
    projects: [
      { extends: true, test: { name: 'shared', isolate: false, include: files.filter((file) => !leavesTraces(file)) } },
      { extends: true, test: { name: 'apart', include: files.filter(leavesTraces) } },
    ],
  },
});
