import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { arbitrage, billedSite } from '../support/bill.ts';
import { axeFindings, openConsole, tile } from './harness.ts';

test('an operator reads what the dispatch was worth, changes the range from the keyboard, and exports it', async () => {
  const { page, open } = await openConsole({
    now: '2026-07-02T00:05:00Z',
    async prepare(service) {
      const { siteId, run, plan } = await billedSite(service, arbitrage());
      await run('2026-06-30');
      await plan('2026-07-01');
      await service.call('app.setPreferences', { siteId });
    },
  });
  await open('/history');
  await page.getByRole('tab', { name: 'Days' }).press('ArrowRight');
  await page.getByText('For 24 h the forecast stands in for measurements').waitFor();
  expect(await tile(page, 'With dispatch')).toMatch(/^7,162\.40\sEUR\s+Only planned 24\sh, Still to come 24\sh$/);

  const firstDay = page.getByRole('textbox', { name: 'First day' });
  await firstDay.fill('2026-06-30');
  await firstDay.press('Enter');
  await page.getByText('2026-06-30 to 2026-07-02').waitFor();
  expect(await tile(page, 'Saving')).toMatch(/^75\.20\sEUR\s+0\.5% of the bill with no dispatch$/);
  const terms = page.getByRole('table', { name: 'The bill by term' });
  expect(await terms.getByRole('row', { name: 'Battery wear' }).getByRole('cell').allInnerTexts()).toEqual([
    'Battery wear',
    '12.80',
    '0.00',
    '−12.80',
  ]);
  await page.getByLabel('Rows').selectOption({ label: 'By month' });
  await page
    .getByRole('table', { name: 'By month' })
    .getByRole('row', { name: /2026-06 Measured 24/ })
    .waitFor();
  expect(await axeFindings(page)).toEqual([]);

  const [csv] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Export the bill as CSV' }).click(),
  ]);
  expect(readFileSync(await csv.path(), 'utf8')).toMatch(
    /\r\nTotal,2026-06-30,2026-07-02,24,0,24,0,0,24,EUR,75\.(2|19)/,
  );

  await firstDay.fill('2026-07-03');
  await firstDay.press('Enter');
  await page.getByText('The last day comes before the first.').waitFor();
  expect(await terms.count()).toBe(0);
  await firstDay.fill('2026-07-02');
  await firstDay.press('Enter');
  await page.getByText('They are still to come.').waitFor();
});
