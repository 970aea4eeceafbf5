import { afterAll, beforeAll, expect, test } from 'vitest';
import { exampleSite } from '../support/examples.ts';
import { csvOf, samplesOf } from '../support/seriesFiles.ts';
import { editorOn } from './editor.ts';
import { axeFindings } from './harness.ts';
import { settled, startSession, type Session } from './session.ts';

let session: Session;
let siteId: number;

beforeAll(async () => {
  session = await startSession({
    async prepare(service) {
      ({ id: siteId } = await service.call('sites.save', { site: { ...exampleSite(), name: 'East' } }));
      await service.call('app.setPreferences', { siteId, operator: 'Operator A' });
    },
  });
});

afterAll(async () => {
  await session.close();
  expect(session.faults).toEqual([]);
});

test('the Live settings are in plain words, take what is typed, and stop at what cannot be read', async () => {
  const { page, open, service } = session;
  const { field, fill, press, tab } = editorOn(page);
  const threshold = 'Correct when the forecast is off by more than (%)';
  const stored = () => service.call('live.settings', { siteId });
  await open('/live');
  await tab('Settings');
  await fill({ [threshold]: '3x', 'Plan tomorrow at': '２２：３０' });
  expect(await page.getByRole('main').innerText()).not.toMatch(/γ|\bgap\b|paper/i);
  await press('Save');
  await field(threshold).and(page.locator(':focus[aria-invalid=true]')).waitFor();
  await page.getByText('This field is in %').waitFor();
  expect((await stored()).planAt).not.toBe('22:30');

  await fill({ [threshold]: '0,02' });
  await press('Use 2%');
  expect(await field(threshold).inputValue()).toBe('2');

  await fill({ [threshold]: '３，５ ％' });
  await press('Save');
  await expect.poll(stored).toMatchObject({ gamma: 0.035, planAt: '22:30' });
});

test('an import offers its peak as the base, and the plan’s set points filter and sort', async () => {
  const { page, open, service } = session;
  const { field, press } = editorOn(page);
  const rows = samplesOf('2026-06-19', 1, 60);
  const csv = csvOf(
    'time,load [MW],pv,wind',
    rows,
    ({ start }) => `${start.toISO({ includeOffset: false })},${40 + start.hour},0.2,0.3`,
  );
  await open('/series');
  await page.setInputFiles('input[type=file]', { name: 'region.csv', mimeType: 'text/csv', buffer: Buffer.from(csv) });
  await page.getByText('It reaches 63,000 kW').waitFor();
  await press('Use the peak, 63,000 kW');
  await page.getByText('0.635 to 1.000 pu').waitFor();
  await press('Store the forecast');
  await page.getByText('"region.csv" is stored').waitFor();
  const trail = JSON.stringify(service.context.db.prepare('SELECT * FROM audit').all());
  expect(trail).toContain('no UTC offset');
  expect(trail).not.toContain('--');
  await service.call('plans.create', { siteId, day: '2026-06-19', stepMinutes: 60 });

  await open('/dispatch');
  await field('Day').fill('２０２６年６月１９日');
  await page.getByRole('tab', { name: 'Set points' }).click();
  const table = page.getByRole('table', { name: 'Active' });
  const batteries = exampleSite().storage.map(({ id }) => `${id} kW`);
  await press(`Battery (${batteries.length})`);
  expect(await table.getByRole('columnheader').allInnerTexts()).toEqual(['Time', 'Grid kW', ...batteries]);

  const column = (at: number) => table.locator(`td:nth-child(${at})`).allInnerTexts();
  const gridKw = async () => (await column(2)).map((cell) => Number(cell.replace(',', '').replace('−', '-')));
  const byTime = await gridKw();
  const heading = table.getByRole('columnheader', { name: 'Grid' });
  await heading.click();
  await page.keyboard.press('Enter');
  expect(await heading.getAttribute('aria-sort')).toBe('descending');
  expect(await gridKw()).toEqual(byTime.toSorted((a, b) => b - a));
  const [peakTime] = await column(1);
  await table.getByRole('button', { name: peakTime }).click();
  expect(await page.getByRole('slider', { name: 'Time cursor' }).getAttribute('aria-valuetext')).toBe(peakTime);
  expect(await table.locator('tbody tr').first().getAttribute('aria-current')).toBe('true');
});

test('a typed charge is queried, the Overview says which are measured, and a search takes full-width text', async () => {
  const { page, open, service } = session;
  const { field, press } = editorOn(page);
  const [first, second] = exampleSite().storage.map(({ id }) => id);
  const plan = await service.call('plans.create', {
    siteId,
    day: '2026-06-18',
    forecast: 'synthetic',
    stepMinutes: 60,
  });
  await service.call('schedules.approve', { scheduleId: plan.id, operator: 'Operator A' });
  const { now } = await service.call('overview.get', { siteId });
  const percent = Math.round(100 * now!.period.devices[first].soc!);
  await open('/live');
  await press('Type values…');
  const dialog = page.getByRole('dialog');
  await dialog.getByRole('spinbutton', { name: 'Voltage' }).first().fill('1,005');
  await page.keyboard.press('Tab');
  expect(await page.evaluate(() => document.activeElement?.tagName)).toBe('SELECT');
  await dialog
    .getByRole('spinbutton', { name: new RegExp(`${first}.*%`) })
    .fill(String(percent / 100).replace('.', ','));
  await press('Save');
  await press(`Use ${percent}%`);
  await press('Save');
  await dialog.waitFor({ state: 'detached' });
  await open('/');
  await page.getByText(`${first} measured, ${second} as planned`).waitFor();

  await open('/diagram');
  await field('Find a bus or device').fill('ｅｓｓ');
  await expect.poll(() => page.locator('datalist option').count()).toBe(2);
});

test('an edit is queried, outlasts a reload and a restart, and is carried over to a newer version', async () => {
  const { page, open } = session;
  const { field, fill, press, tab } = editorOn(page);
  await open('/sites');
  await page.getByRole('group', { name: 'East' }).getByRole('button', { name: 'Edit' }).click();
  await fill({ 'Import limit (kW)': '4,100' });
  await page.getByText('Read as 4100 kW.').waitFor();
  await tab('Tariff');
  await fill({ 'From (HH:MM)': '23点半' });
  await tab('Batteries');
  await fill({ 'Charging efficiency (%)': '0,95' });
  await page.getByRole('spinbutton', { description: /Did you mean 95%/ }).waitFor();
  expect(await axeFindings(page)).toEqual([]);
  await fill({ 'Capacity (kWh)': '1.2.' });
  await settled(page);

  await page.reload();
  await page.getByText('This is not a number').waitFor();
  expect(await field('Capacity (kWh)').inputValue()).toBe('1.2.');
  await fill({ 'Capacity (kWh)': '1 300 kWh' });
  await settled(page);

  await session.service.call('sites.save', { siteId, site: { ...exampleSite(), name: 'West' } });
  await session.restart();
  await open('/sites');
  await page.getByRole('link', { name: 'Go on editing' }).click();
  await press('Carry my changes over to version 2');
  await press('Save…');
  await page.getByRole('dialog').getByRole('button', { name: 'Use 95%' }).click();
  await page.getByText('looks like a slip').waitFor({ state: 'detached' });
  await press('Save');
  await page.getByText('Saved version 3 of “West”').waitFor();
  await settled(page);
  const { site } = await session.service.call('sites.get', { siteId });
  expect([site.grid.maxImportKw, site.tariff.at(-1)?.from]).toEqual([4100, '23:30']);
  expect(site.storage[0]).toMatchObject({ energyKwh: 1300, chargeEfficiency: 0.95 });
  expect(await session.service.call('sites.draft', {})).toBeNull();
});

test('an imported site is queried, kept, and forgotten when it is discarded', async () => {
  const { page, open, service } = session;
  const { press } = editorOn(page);
  const site = structuredClone(exampleSite());
  site.grid.maxImportKw = 4;
  await open('/sites/import');
  const buffer = Buffer.from(JSON.stringify(site));
  await page.setInputFiles('input[type=file]', { name: 'site.json', mimeType: 'application/json', buffer });
  await page.getByText('Did you mean 4000 kW?').waitFor();
  await press('Go on, as a new site');
  await expect.poll(() => service.call('sites.draft', {})).toMatchObject({ site });
  await open('/sites');
  await press('Discard the changes');
  await expect.poll(() => service.call('sites.draft', {})).toBeNull();
});

test('a second window leaves the first one’s draft alone, and both outlast a restore', async () => {
  const { page, open, service } = session;
  const { name } = await service.call('backups.create', {});
  await open('/sites');
  await editorOn(page).press('New site');
  await editorOn(page).fill({ Name: 'First' });
  await settled(page);

  const other = await page.context().newPage();
  await other.goto(session.url + '#/sites');
  await other.getByText('“First” has unsaved changes in another window').waitFor();
  await editorOn(other).press('New site');
  await editorOn(other).fill({ Name: 'Second' });
  await settled(other);

  const reloads = [page, other].map((one) => one.waitForEvent('load'));
  await service.call('backups.restore', { name, operator: 'Operator A' });
  await Promise.all(reloads);
  const names = [page, other].map((one) => editorOn(one).field('Name').inputValue());
  expect(await Promise.all(names)).toEqual(['First', 'Second']);

  await other.close();
  await open('/sites');
  await editorOn(page).press('Discard the changes');
  await open('/sites/import');
  await page.getByText('“Second” has changes that are not saved').waitFor();
  await settled(page);

  const foreign = await page.context().browser()!.newPage();
  await foreign.goto(session.url + '#/sites');
  await editorOn(foreign).press('Discard the changes');
  await settled(foreign);
  await foreign.close();
  await expect.poll(() => service.call('sites.drafts', {})).toMatchObject([{ name: 'Second' }]);
  await page.reload();
  await page.getByText('“Second” has changes that are not saved').waitFor();
});

test('“Find a device” takes full-width text, and says when nothing is found', async () => {
  const { page, open, service } = session;
  const site = exampleSite();
  const generators = Array.from({ length: 12 }, (_, at) => ({
    ...site.generators[0],
    id: `Roof${at}`,
    ratedKw: 20,
    ratedKva: 22,
  }));
  const { id } = await service.call('sites.save', { site: { ...site, name: 'Roofs', generators } });
  await service.call('plans.create', { siteId: id, day: '2026-06-18', forecast: 'synthetic', stepMinutes: 60 });
  await service.call('app.setPreferences', { siteId: id });
  await page.reload();
  await settled(page);
  await open('/dispatch');
  const search = editorOn(page).field('Find a device');
  await search.fill('ｒｏｏｆ１１');
  await expect.poll(() => page.getByRole('button', { name: /^Pin Roof/ }).count()).toBe(1);
  await search.fill('Cellar');
  await page.getByText('No device has that in its name.').waitFor();
});
