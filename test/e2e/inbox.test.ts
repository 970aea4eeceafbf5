import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { axeFindings, openConsole } from './harness.ts';

test('the Live screen shows a large file while it is taken, and then what it brought', async () => {
  const { promise: held, resolve: release } = Promise.withResolvers<undefined>();
  const { page } = await openConsole({
    hash: '#/live',
    async prepare({ call, context: { pool } }) {
      const [{ id: siteId }] = await call('sites.list', {});
      const { watch } = (await call('live.status', { siteId })).folders;
      const run = pool.run.bind(pool);
      pool.run = async (task, input, job) =>
        job?.reader ? held.then(() => run(task, input, job)) : run(task, input, job);
      mkdirSync(watch, { recursive: true });
      const blanks = ' '.repeat(600_000);
      writeFileSync(join(watch, 'year.csv'), `time,load\n2026-06-18T10:00:00+02:00,0.6${blanks}\n`);
      await call('live.configure', { siteId, changes: { isOn: true } });
    },
  });
  await page.getByRole('tab', { name: 'Sources' }).click();
  await page.getByRole('status').getByText('year.csv is being read').waitFor();
  expect(await axeFindings(page)).toEqual([]);
  release(undefined);
  await page.getByRole('row').filter({ hasText: 'year.csv' }).getByText('1 new values.').waitFor();
  await expect.poll(() => page.getByRole('progressbar', { name: 'year.csv' }).count()).toBe(0);
});
