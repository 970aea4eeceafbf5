import { expect, test } from 'vitest';
import { exampleSite } from '../../../support/examples.ts';
import { openTestService } from '../../../support/service.ts';

test('a half-typed draft outlasts the service, with the version that it was begun from', async () => {
  const first = await openTestService();
  const site = exampleSite();
  const { id: siteId } = await first.call('sites.save', { site });
  const draft = { draftId: 'a', site: { ...site, grid: { maxImportKw: '12x' } }, base: { siteId, version: 1 } };
  await first.call('sites.keepDraft', draft);
  await first.call('sites.save', { siteId, site: { ...site, name: 'Renamed' } });
  await first.close();

  const second = await openTestService({ dataDir: first.dataDir });
  expect(await second.call('sites.draft', {})).toMatchObject({ ...draft, baseSite: site });
});

test('each window keeps and discards its own draft', async () => {
  const { call, clock } = await openTestService();
  for (const draftId of ['a', 'b']) {
    clock.nowMs += 1000;
    await call('sites.keepDraft', { draftId, site: { name: draftId } });
  }
  const nameOf = async (draftId?: string) => (await call('sites.draft', { draftId }))?.site.name;
  expect([await nameOf('a'), await nameOf()]).toEqual(['a', 'b']);
  await call('sites.discardDraft', { draftId: 'b' });
  expect(await nameOf('b')).toBe('a');
  await call('sites.discardDraft', { draftId: 'a' });
  expect(await call('sites.draft', {})).toBeNull();
});

test('a draft of a site that is not there comes back as a new site, and a large one whole', async () => {
  const { call } = await openTestService();
  const site = { network: { buses: Array.from({ length: 50_000 }, (_, id) => ({ id, kv: 10 })) } };
  await call('sites.keepDraft', { draftId: 'a', site, base: { siteId: 7, version: 1 } });
  const draft = await call('sites.draft', {});
  expect(draft?.base).toBeUndefined();
  expect(JSON.stringify(draft?.site) === JSON.stringify(site)).toBe(true);
});

test('a restore keeps the drafts, and none becomes an edit of the site that gets its id', async () => {
  const { call } = await openTestService();
  const site = exampleSite();
  const east = await call('sites.save', { site: { ...site, name: 'East' } });
  const { name } = await call('backups.create', {});
  await call('sites.save', { siteId: east.id, site: { ...site, name: 'East 2' } });
  const west = await call('sites.save', { site: { ...site, name: 'West' } });
  const ofWest = { draftId: 'west', site: { name: 'West 2' }, base: { siteId: west.id, version: 1 } };
  await call('sites.keepDraft', ofWest);
  await call('sites.keepDraft', { draftId: 'east', site: { name: 'East 3' }, base: { siteId: east.id, version: 2 } });
  await call('backups.restore', { name, operator: 'Operator A' });
  expect((await call('sites.save', { site: { ...site, name: 'North' } })).id).toBe(west.id);
  await call('sites.keepDraft', ofWest);

  expect(await call('sites.draft', { draftId: 'east' })).toMatchObject({
    site: { name: 'East 3' },
    base: { siteId: east.id, version: 1 },
  });
  const orphan = await call('sites.draft', { draftId: 'west' });
  expect([orphan?.site.name, orphan?.base]).toEqual(['West 2', undefined]);
});
