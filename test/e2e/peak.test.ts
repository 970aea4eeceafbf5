import type { Page } from 'playwright';
import { expect, test } from 'vitest';
import { twoBuses } from '../support/problems.ts';
import { axeFindings, openConsole, tile } from './harness.ts';
import { editorOn } from './editor.ts';
import { enter } from './meters.ts';
import { chooseNewSite, DAY, ownSite, shiftOf } from './shift.ts';

test("the Overview shows the room under the month's peak, and where that peak comes from", async () => {
  const site = twoBuses({ timeZone: 'Europe/Brussels', grid: { demandCharge: { pricePerKw: 30, peakSoFarKw: 900 } } });
  let siteId = 0;
  const session = await openConsole({ prepare: async (service) => (siteId = await chooseNewSite(service, site)) });
  const { page, service } = session;
  const bar = page.getByRole('group', { name: 'Room under the month’s peak' });
  await bar.getByText(/Peak 900\skW, entered 2026-06-18 10:20.*No import measured this month/).waitFor();

  await enter(service, siteId, { gridKw: 950 });
  await bar.getByText('Above the month’s peak by').waitFor();
  session.setTime(`${DAY}T10:35:00+02:00`);
  await enter(service, siteId, { gridKw: 800 });
  await bar.getByText(/Peak 950\skW, measured 2026-06-18 10:15/).waitFor();
  expect(await bar.innerText()).toMatch(/^Room under the month’s peak\s+150\skW\s+at the measured import/);
  expect(await axeFindings(page)).toEqual([]);
});

const rowsOfTiles = (page: Page): Promise<number> =>
  page
    .locator('.tiles')
    .first()
    .evaluate(({ children }) => new Set([...children].map((one) => one.getBoundingClientRect().top)).size);

test("the park's peak shows on Approval, What if and the editor, and its tiles keep to one row", async () => {
  const site = ownSite({ name: 'Park' }, 'industrial-park');
  let siteId = 0;
  const session = await openConsole({
    now: '2026-06-30T00:05:00+08:00',
    prepare: async (service) => {
      siteId = await chooseNewSite(service, site);
      await service.call('plans.create', { siteId, day: '2026-06-30', forecast: 'synthetic', operator: 'Li' });
    },
  });
  const { page, service } = session;
  await session.open('/dispatch');
  await tile(page, 'Renewables used');
  expect(await rowsOfTiles(page)).toBe(1);
  await session.open('/approval');
  await shiftOf(session).approve('Agreed');
  await enter(service, siteId, { gridKw: 2200 });
  await session.open('/');
  await page.getByText(/kW shiftable/).waitFor();
  expect(await rowsOfTiles(page)).toBe(1);

  await service.call('live.correctNow', { siteId, operator: 'Li' });
  await session.open('/approval');
  await page.getByText(/The month’s peak so far is 2,700\skW\. The highest import is .* with it\./).waitFor();
  await page.getByRole('cell', { name: 'Month’s peak (kW)' }).waitFor();
  await session.open('/what-if');
  expect(await tile(page, 'Month’s peak')).toMatch(/^2,7\d\d\skW/);

  await session.open('/replay');
  await page.getByLabel('Data').selectOption({ label: 'Synthetic' });
  await page.getByRole('button', { name: 'Replay the day' }).click();
  expect(await tile(page, 'Month’s peak')).toMatch(/^2,\d{3}\skW\s+Demand charge/);

  session.setTime('2026-07-01T08:00:00+08:00');
  await session.open('/sites');
  await page.getByRole('group', { name: 'Park' }).getByRole('button', { name: 'Edit' }).click();
  await editorOn(page).tab('Tariff');
  await page.getByText(/2,700\skW was entered in 2026-06, and does not count for 2026-07/).waitFor();
});
