import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { editorOn } from './editor.ts';
import { axeFindings, openConsole, tile } from './harness.ts';

const oldSite = JSON.parse(readFileSync(join(import.meta.dirname, '../fixtures/exportPrices/site.json'), 'utf8'));

test('an old site gets a calendar and a demand charge, keeps its capped feed-in, and its plan says so', async () => {
  const { page, open, service } = await openConsole({ now: '2026-06-20T00:00:00+02:00' });
  const { id: siteId } = await service.call('sites.save', { site: oldSite });
  const { field, press, tab, fill, save } = editorOn(page);
  const entry = (name: string) => page.getByRole('region', { name, exact: true });
  await open('/sites');
  await page.getByRole('group', { name: 'Mill Lane' }).getByRole('button', { name: 'Edit' }).click();
  expect(await field('Feed-in').inputValue()).toBe('capped');

  await tab('Tariff');
  await field('Demand charge').check();
  await fill({ 'Price of the peak (EUR/kW)': 12, 'Month’s peak so far (kW)': 500 });
  await press('Add an entry');
  await expect.poll(() => field('Name').and(page.locator(':focus')).count()).toBe(1);
  await page.keyboard.type('Summer');
  await entry('Summer').getByLabel('Jun').press('Space');
  await press('Add an entry');
  await entry('Entry 2').getByLabel('Name').fill('Summer weekend');
  for (const name of ['Jun', 'Sun', 'Sat']) await entry('Summer weekend').getByLabel(name).check();
  await fill({ 'From (HH:MM)': '06:00', 'Export price (EUR/kWh)': 0.15 });
  await page.getByRole('button', { name: 'Tariff calendar › Summer weekend › Tariff › Row 3 › From' }).waitFor();
  await fill({ 'From (HH:MM)': '21:00' });
  await entry('Summer weekend').getByText('never applies').waitFor();
  await page.getByText('2026 gets “Summer”.').waitFor();
  expect(await axeFindings(page)).toEqual([]);

  await page.getByRole('button', { name: 'Move up' }).press('Enter');
  await entry('Summer weekend').locator(':focus').waitFor();
  await page.getByText('2026 gets “Summer weekend”.').waitFor();
  await fill({ 'Try a day': '2026-07-04' });
  await page.getByText('fits no entry').waitFor();
  await save('Saved version 2');

  const { site } = await service.call('sites.get', { siteId });
  expect(site.grid).toMatchObject({ feedIn: 'capped', demandCharge: { pricePerKw: 12, peakSoFarKw: 500 } });
  const bands = oldSite.tariff.with(2, { from: '21:00', price: 0.1, exportPrice: 0.15 });
  expect(site.tariffCalendar).toEqual([
    { name: 'Summer weekend', months: [6], days: ['sat', 'sun'], bands },
    { name: 'Summer', months: [6], bands: oldSite.tariff },
  ]);

  await page.getByRole('link', { name: 'Plan a day' }).click();
  await press('Plan this day…');
  await field('Forecast').selectOption({ label: 'Synthetic (invented, for trying things out)' });
  await press('Plan');
  await page.getByText('Tariff calendar: Summer weekend', { exact: true }).waitFor();
  await page.getByText('cut to the import price at 21:00–24:00').waitFor();
  const figures = (await tile(page, 'Demand charge')).match(/[\d.,]+/g)!;
  const [charge, peakKw, soFarKw] = figures.map((figure) => Number(figure.replace(',', '')));
  expect(soFarKw).toBe(500);
  expect(Math.abs(charge - 12 * (peakKw - 500))).toBeLessThanOrEqual(6);
  await page.getByRole('button', { name: 'Table' }).first().click();
  await page.getByRole('columnheader', { name: 'Export price' }).waitFor();
});
