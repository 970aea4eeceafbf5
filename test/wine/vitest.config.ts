import { defineConfig } from 'vitest/config';

// For `npm run wine`, which sets up Wine first.
export default defineConfig({
  test: {
    include: ['test/wine/*.wine.ts'],
    globalSetup: ['test/wine/pack.ts'],
    reporters: ['verbose'],
    testTimeout: 180_000,
    expect: { poll: { timeout: 90_000, interval: 100 } },
    maxWorkers: 2,
  },
});
