import { expect, onTestFinished, test } from 'vitest';
import { Pool } from '../../src/main/service/core/pool.ts';

test('a thread that replaces a dead one gets through every step of its warm-up', async () => {
  const pool = new Pool(1);
  onTestFinished(() => pool.close());
  const report = new Promise((resolve) => pool.keepWarm(resolve));
  await pool.run('readWeather', { sources: [], timeZone: 'UTC' });
  await pool.killWorkers();
  expect(await report).toEqual({});
});
