import { expect, test } from 'vitest';
import { mergeSites } from '../../src/renderer/views/sites/merge.ts';
import { exampleSite } from '../support/examples.ts';

const copies = () => [0, 1, 2, 3].map(() => structuredClone(exampleSite()));

test('changes to different things are both kept, wherever their lists have moved', () => {
  const [base, draft, newer, both] = copies();
  for (const site of [draft, both]) {
    site.storage[1].powerKw = 123;
    site.network.branches[5].rOhm = 9;
    site.grid.reserveKw = 7;
  }
  for (const site of [newer, both]) {
    site.storage[1].energyKwh = 999;
    site.storage.shift();
    site.network.branches.shift();
    site.grid.maxImportKw = 5000;
    site.generators.push({ ...site.generators[0], id: 'PV99' });
  }
  expect(mergeSites(base, draft, newer)).toEqual({ site: both, clashes: [] });
});

test('where both changed one thing the draft wins, and the place is reported', () => {
  const [base, draft, newer] = copies();
  [draft.storage[0].powerKw, newer.storage[0].powerKw] = [1, 2];
  [draft.tariff[0].price, newer.tariff[1].price] = [1, 2];
  draft.generators[0].ratedKw = 1;
  newer.generators.shift();
  expect(mergeSites(base, draft, newer)).toEqual({
    site: draft,
    clashes: [['tariff'], ['generators', 0], ['storage', 0, 'powerKw']],
  });
});
