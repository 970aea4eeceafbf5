import { expect, test } from 'vitest';
import { addDays } from '../../src/engine/common/time.ts';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import { saveProfiles } from '../../src/main/service/series/profiles.ts';
import { axeFindings, openConsole } from './harness.ts';
import { activatePlan, enter, meterReadings } from './meters.ts';
import { chooseNewSite, CLOUD_BANK, DAY, OPERATOR, ownSite, shiftOf } from './shift.ts';

const TOMORROW = addDays(DAY, 1);

test('a pin, a correction and tomorrow’s plan each say what will really happen', async () => {
  let siteId = 0;
  const session = await openConsole({
    prepare: async (service) => activatePlan(service, (siteId = await chooseNewSite(service))),
  });
  const { page, service, open } = session;
  const { button, field, dialog, sign, submit, approve, correct } = shiftOf(session);
  const main = page.getByRole('main');

  // A battery that cannot keep its pin.
  await open('/dispatch');
  await button('Pin ESS14').click();
  await dialog.getByText('Positive discharges, negative charges').waitFor();
  await field('Until').selectOption({ label: '20:00' });
  await field('P (kW)').fill('250');
  await button('Preview').click();
  await dialog.getByText(/ESS14 · 13:00–20:00 · The battery empties\./).waitFor();
  expect(await dialog.innerText()).not.toContain('Every limit holds');

  // Filled tonight, it starts tomorrow full.
  await field('From').selectOption({ label: '22:00' });
  await field('Until').selectOption({ label: '24:00' });
  await field('P (kW)').fill('-300');
  await button('Preview').click();
  await sign('Storm tonight');
  await submit('Propose this change');
  await approve('Storm tonight');
  const { active } = await service.call('overview.get', { siteId });
  const left = (await service.call('schedules.get', { scheduleId: active!.id })).timeline.at(-1)!.devices.ESS14.soc!;
  expect(left).toBeGreaterThan(0.55);
  await open('/');
  await main.getByRole('link', { name: 'Plan tomorrow' }).click();
  await field('Forecast').selectOption('synthetic');
  await submit('Plan');
  await main.getByText(`ESS14 ${Math.round(100 * left)}%`).waitFor();
  expect(await main.innerText()).not.toMatch(/gap|γ|paper/i);

  // Under an alarm, the approval starts from the alarm's voltage and names one cost.
  session.setTime(`${DAY}T12:05:00+02:00`);
  await enter(service, siteId, await meterReadings(service, siteId, { levels: CLOUD_BANK }));
  await open('/');
  const alarmPu = /is (0\.9\d\d) pu as measured/.exec(await main.getByText(/pu as measured/).innerText())![1];
  await correct();
  const words = (await main.innerText()).replaceAll('\u00a0', ' ');
  expect(words).toContain('Approving clears the alarm');
  expect(words).toContain(`Lowest voltage: ${alarmPu} pu now`);
  const cells = (name: string) => main.getByRole('row', { name }).getByRole('cell').allInnerTexts();
  const [, without, approved] = await cells('Lowest voltage (pu)');
  expect([Number(without) < 0.95, Number(approved) >= 0.95]).toEqual([true, true]);
  expect(words.match(/[+−]?[\d,.]+(?= CNY)/g)!.slice(-1)).toEqual([(await cells('Cost (CNY)')).at(-1)]);
  expect(words.slice(words.indexOf('Approving clears')).match(/\d CNY/g)).toHaveLength(1);
  const moves = await main.getByRole('group', { name: 'What changes at 12:15' }).getByRole('term').allInnerTexts();
  expect(moves).toContain('SVC30 SVC');
  expect(new Set(moves).size).toBe(moves.length);
  expect(await axeFindings(page)).toEqual([]);
});

test('with several sites the console opens on the board, worst first, and plans and approves tomorrow for all', async () => {
  const ids: Record<string, number> = {};
  const session = await openConsole({
    hash: '',
    async prepare(service) {
      for (const name of ['Calm', 'Troubled', 'New']) ids[name] = await chooseNewSite(service, ownSite({ name }));
      for (const siteId of [ids.Calm, ids.Troubled]) {
        const profiles = syntheticProfiles(ownSite(), TOMORROW, TOMORROW, 'forecast');
        saveProfiles(service.context, { siteId, kind: 'forecast', name: 'tomorrow.csv', profiles });
        await activatePlan(service, siteId);
      }
    },
  });
  const { page, service } = session;
  const { button, sign, submit } = shiftOf(session);
  const rows = () => page.locator('main tbody tr').allInnerTexts();
  await page.getByRole('heading', { level: 1, name: 'All sites' }).waitFor();

  await enter(service, ids.Troubled, { load: 1, pv: 0, wind: 0 });
  await expect.poll(async () => (await rows())[0]).toMatch(/^Troubled.*Act now.*Voltage at bus.*just now/s);
  expect((await rows())[1]).toMatch(/^New.*No plan is active today/s);

  await button('Plan tomorrow for all').click();
  await button('Approve 2 plans…').waitFor();
  expect((await rows())[0]).toMatch(/New.*2026-06-19.*Could not be planned.*forecast/s);
  expect(await axeFindings(page)).toEqual([]);
  await page.getByRole('checkbox', { name: 'Approve Troubled' }).uncheck();
  await button('Approve 1 plan…').click();
  await sign('Looked over');
  await submit('Approve');
  const tomorrow = async (name: string) =>
    (await service.call('overview.get', { siteId: ids[name] })).tomorrow?.version;
  expect(await tomorrow('Calm')).toMatchObject({ state: 'active', decision: { operator: OPERATOR } });
  expect(await tomorrow('Troubled')).toMatchObject({ state: 'proposed' });

  await button('Review the plan of Troubled').click();
  await page.getByRole('heading', { name: /19 Jun 2026 · Plan v1/ }).waitFor();
  expect(await page.getByLabel('Site', { exact: true }).inputValue()).toBe(String(ids.Troubled));
});
