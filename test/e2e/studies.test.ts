import { expect, test } from 'vitest';
import { FALLBACK_TEXT, makeDaysHard } from '../support/proofs.ts';
import { axeFindings, openConsole, tile } from './harness.ts';
import { settled } from './session.ts';

test('an operator asks what if, then compares the solvers, and the active plan stays as it was', async () => {
  const { page, open, service } = await openConsole();
  const versions = () => service.call('schedules.list', { siteId: 1, day: '2026-06-18' });
  const before = await versions();

  await open('/what-if');
  const cost = page.getByRole('group', { name: 'Cost, 00:00–24:00' });
  await cost.getByText('As in the plan').waitFor();
  await page.getByRole('slider', { name: 'Load' }).press('PageUp');
  await cost.getByText(/^\+[\d,]+\sCNY on/).waitFor();
  await page.getByLabel('Import limit: exact value').fill('900');
  await page.keyboard.press('Enter');
  await page
    .getByText(/Needs \d+ kW more import capacity from/)
    .first()
    .waitFor();
  await settled(page);
  expect(await axeFindings(page)).toEqual([]);
  await page.getByRole('button', { name: 'Reset' }).click();
  await cost.getByText('As in the plan').waitFor();

  await open('/solvers');
  await page.getByLabel('Iterations').fill('100000');
  await page.getByRole('button', { name: 'Compare' }).click();
  await page.getByRole('button', { name: 'Cancel' }).click();
  await page.getByText('No comparison yet').waitFor();
  await page.getByLabel('Bats').fill('8');
  await page.getByLabel('Iterations').fill('10');
  await page.getByRole('button', { name: 'Compare' }).click();
  const cells = (name: RegExp) => page.getByRole('row', { name }).getByRole('cell').allTextContents();
  await page.getByRole('img', { name: /Convergence of the bat search/ }).waitFor();
  expect((await cells(/^Status/))[1]).toBe('Optimal');
  expect((await cells(/^Above exact/))[2]).toMatch(/^\d\.\d{3}%$/);
  expect(await versions()).toEqual(before);

  // Where energy is worth less than nothing, each screen leads with the waste-free proof, and shows any fallback.
  makeDaysHard(service.context);
  const fallback = page.getByText(FALLBACK_TEXT.en).first();
  await page.getByRole('button', { name: 'Compare' }).click();
  await fallback.waitFor();
  expect((await cells(/^Waste-free gap/))[1]).toBe('0.020%');
  expect((await cells(/^Lower bound/))[0]).toBe('Lower bound if waste were allowed');
  await open('/what-if');
  await page.getByRole('slider', { name: 'Load' }).press('PageUp');
  await fallback.waitFor();
  expect(await tile(page, 'Status')).toMatch(/^Optimal without waste\s+Waste-free gap 0\.02%/);

  const { id: scheduleId } = await service.call('plans.create', {
    siteId: 1,
    day: '2026-06-18',
    forecast: 'synthetic',
  });
  await open('/approval');
  await fallback.waitFor();
  await service.call('schedules.approve', { scheduleId, operator: 'Operator A' });
  await open('/dispatch');
  await fallback.waitFor();
  expect(await tile(page, 'Status')).toMatch(/^Optimal without waste\s+Within 0\.1%/);
  expect(await page.locator('main').innerText()).not.toMatch(/\bgap\b/i);
  const tops = await page.locator('.tiles > .tile').evaluateAll((tiles) => tiles.map((one) => one.offsetTop));
  expect([tops.length, new Set(tops).size]).toEqual([6, 1]);
  await page.getByText('energy is worth less than nothing').click();
  expect(await page.locator('details[open]').innerText()).toMatch(/Waste-free gap\s+0\.020%[^]*123\.45[^]*10\.000%/);
  await open('/');
  await fallback.waitFor();
});
