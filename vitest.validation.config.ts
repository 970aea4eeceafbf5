import { defineConfig } from 'vitest/config';
import { filesLeftOut, LeftOutReporter } from './test/validation/leftOut.ts';

export default defineConfig({
  test: {
    include: ['test/validation/**/*.test.ts'],
    exclude: filesLeftOut.map(([file]) => `test/validation/${file}`),
    reporters: ['default', new LeftOutReporter()],
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
    // The command line follows the locale.
    env: { LC_ALL: 'C.UTF-8' },
  },
});
