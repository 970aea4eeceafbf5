import { read, utils } from '@e965/xlsx';
import { expect, test } from 'vitest';
import { keyboardOf } from './hands.ts';
import { axeFindings, openConsole, tile } from './harness.ts';
import { chooseNewSite, CLOUD_BANK, DAY, forecastFile, OPERATOR, ownSite, shiftOf } from './shift.ts';

test('an operator works a whole shift, with the keyboard alone', async () => {
  let siteId = 0;
  const session = await openConsole({ prepare: async (service) => (siteId = await chooseNewSite(service)) });
  const { page, service } = session;
  const hands = keyboardOf(page);
  const shift = shiftOf(session, hands);
  const main = page.getByRole('main');
  const versions = () => service.call('schedules.list', { siteId, day: DAY });
  const states = async () => (await versions()).map(({ kind, state }) => `${kind} ${state}`);
  const checkAccess = async () => expect(await axeFindings(page)).toEqual([]);

  // Plan.
  await expect.poll(() => main.innerText()).toContain('No plan is active today.');
  await shift.goTo('Dispatch');
  await shift.chooseForecastFile(forecastFile(ownSite()));
  await checkAccess();
  await shift.submit('Plan');
  await expect.poll(() => tile(page, 'Status')).toContain('Optimal');
  expect(await states()).toEqual(['plan proposed']);
  await shift.approve('Checked against the forecast');

  // Pin: the price is shown before anything changes.
  await shift.previewOutage('ESS24', '17:00', '20:00');
  const shownChange = /Every limit holds.* changes by \+([\d.]+)/s.exec(await shift.dialog.innerText())?.[1];
  expect(await states()).toEqual(['plan active']);
  await checkAccess();
  await shift.submit('Propose this change');
  const [plan, revision] = await versions();
  expect(Number(shownChange)).toBeCloseTo(revision.dayCost - plan.dayCost, 2);

  // Approve.
  await shift.goTo('Approval');
  await checkAccess();
  await shift.approve('Inspection of ESS24');
  expect(await states()).toEqual(['plan superseded', 'revision active']);

  // Meet a deviation, and correct it.
  await shift.goTo('Overview');
  await expect.poll(() => main.innerText()).toContain('ESS24 · Out · 17:00–20:00');
  await shift.measure(siteId, '12:05', CLOUD_BANK);
  await main.getByText('Act now').waitFor();
  await expect.poll(() => main.innerText()).toMatch(/Voltage at bus 18 is 0\.9[0-4]\d pu/);
  await checkAccess();
  await shift.correct();
  await shift.approve('Voltage at bus 18');
  await shift.goTo('Overview');
  await shift.measure(siteId, '12:20', CLOUD_BANK);
  await main.getByText(/^Cleared/).waitFor();
  expect(parseFloat(await tile(page, 'Voltage'))).toBeGreaterThanOrEqual(0.95);

  // Acknowledge.
  await shift.goTo('Alarms');
  await hands.press(shift.button('Acknowledge…'));
  await shift.sign('Cloud bank');
  await shift.submit('Acknowledge');
  expect(await service.call('alarms.open', { siteId })).toEqual([]);
  await page.getByRole('cell', { name: /Operator A.*Cloud bank/ }).waitFor();

  // Review.
  await shift.goTo('History');
  const rows = await page
    .getByRole('table', { name: /^Versions of/ })
    .locator('tbody tr')
    .allInnerTexts();
  expect(rows).toEqual([
    expect.stringMatching(/Correction v3.*Active.*Approved by Operator A.*Voltage at bus 18/s),
    expect.stringMatching(/Revision v2.*Superseded.*Inspection of ESS24/s),
    expect.stringMatching(/Plan v1.*Superseded/s),
  ]);
  await hands.press(page.getByRole('group', { name: 'Plan v1' }).getByRole('button', { name: 'Re-run' }));
  await shift.dialog.getByText('The re-run gives the same cost and the same set points.').waitFor();
  await shift.submit('Cancel');
  await hands.press(page.getByRole('group', { name: 'Revision v2' }).getByRole('button', { name: 'Compare' }));
  await page.getByRole('cell', { name: `+${shownChange}`, exact: true }).waitFor();

  // Export.
  await shift.goTo('Shift report');
  await expect.poll(() => main.innerText()).toMatch(/Voltage at bus 18.*Cloud bank.*Approved correction/s);
  await expect.poll(() => main.innerText()).toMatch(/Pins in force.*ESS24 · Out · 17:00–20:00.*Waiting for approval/s);
  const [csv, xlsx] = [await shift.download('CSV'), await shift.download('XLSX')];
  expect([csv.name, xlsx.name]).toEqual([`North feeder ${DAY} v3.csv`, `North feeder ${DAY} v3.xlsx`]);
  expect(csv.bytes.toString()).toContain('ESS24');
  expect(utils.sheet_to_csv(read(xlsx.bytes).Sheets.About)).toContain(OPERATOR);

  // A night shift reaches into the next day, and leaves out what happened before it. Paper has no controls.
  await page.getByLabel('Shift from').fill('22:00');
  await page.getByLabel('Until').fill('06:00');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: /19 Jun 2026/ }).waitFor();
  await main.getByText('No alarm is on record for this shift.').waitFor();
  await main.getByText('2026-06-18 22:00 to 2026-06-19 06:00').waitFor();
  await hands.press(shift.button('Current shift'));
  await hands.type(page.getByRole('textbox', { name: 'New handover note' }), 'ESS24 is back');
  await page.emulateMedia({ media: 'print' });
  await expect
    .poll(() => page.locator('body').innerText())
    .toMatch(/^Shift report.*08:00 to 20:00.*Not signed.*ESS24 is back/s);
  expect(await page.getByRole('button').count()).toBe(0);
});
