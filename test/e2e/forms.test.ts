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

  await fill({ [threshold]: '３，５ ％' });
  await press('Save');
  await expect.poll(stored).toMatchObject({ gamma: 0.035, planAt: '22:30' });
});

test('an import offers its peak as the base, and the plan’s set points filter and sort', async () => {
  const { page, open, service } = session;
  const { field, press } = editorOn(page);
  const rows = samplesOf('2026-06-19', 1, 60);
  const csv = csvOf('time,load [MW],pv,wind', rows, ({ start }) => `${start.toISO()},${40 + start.hour},0.2,0.3`);
  await open('/series');
  await page.setInputFiles('input[type=file]', { name: 'region.csv', mimeType: 'text/csv', buffer: Buffer.from(csv) });
  await press('Use the peak, 63,000 kW');
  await page.getByText('0.635 to 1.000 pu').waitFor();
  await press('Store the forecast');
  await page.getByText('"region.csv" is stored').waitFor();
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
