import { expect, test } from 'vitest';
import { runKills } from '../../support/kills/runKills.ts';
import { tempFolder } from '../../support/tempFolder.ts';

test('kills at random moments lose no acknowledged record and leave none half stored', async () => {
  expect(await runKills(tempFolder(), 15)).toBeGreaterThan(15);
});
