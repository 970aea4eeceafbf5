import { expect, test } from 'vitest';
import { twoBuses } from '../support/problems.ts';
import { axeFindings, openConsole } from './harness.ts';
import { enter } from './meters.ts';
import { chooseNewSite, DAY } from './shift.ts';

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
