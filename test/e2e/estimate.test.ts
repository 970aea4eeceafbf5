import { expect, test } from 'vitest';
import { keyboardOf } from './hands.ts';
import { axeFindings, openConsole, tile } from './harness.ts';
import { activatePlan, enter, meterReadings } from './meters.ts';
import { chooseNewSite, DAY, OPERATOR, shiftOf } from './shift.ts';

test('the console says what the measurements support, and asks about what it doubts', async () => {
  let siteId = 0;
  const session = await openConsole({ prepare: async (service) => (siteId = await chooseNewSite(service)) });
  const { page, service, open } = session;
  const hands = keyboardOf(page);
  const { button, field, dialog, sign, submit } = shiftOf(session, hands);
  const main = page.getByRole('main');
  const at = (time: string) => session.setTime(`${DAY}T${time}:00+02:00`);
  const doubts = async () => (await service.call('overview.get', { siteId })).doubts;

  // With no plan there is a state, but nothing to correct.
  await enter(service, siteId, { load: 0.6, pv: 0.6, wind: 0.3 });
  await main.getByText('Estimated from 3 meters').waitFor();
  expect(await tile(page, 'Source voltage')).toContain('Not measured');
  expect(await button('Correct now').count()).toBe(0);

  // Per-unit values alone vouch for no voltage.
  await activatePlan(service, siteId);
  await main.getByText('No broken limit is seen.').waitFor();
  expect(await main.innerText()).toContain('No voltage is measured');
  expect(await main.innerText()).not.toContain('All is well');
  at('11:05');
  const sound = await meterReadings(service, siteId);
  await enter(service, siteId, sound);
  await main.getByText('All is well').waitFor();

  // A typed value that the other meters speak against is stored only once it is confirmed.
  at('11:06');
  await open('/live');
  await hands.press(button('Type values…'));
  await hands.type(field('Add another measurement'), 'voltage 17');
  await page.keyboard.press('Enter');
  await hands.type(field('Voltage at bus 17'), '13.2');
  await hands.choose(field('Unit of Voltage at bus 17'), 'kV');
  await hands.type(field('Your name'), OPERATOR);
  await hands.press(button('Save'));
  await dialog.getByText(/Voltage at bus 17 · You typed 13\.2 kV, where about 12(\.\d)? kV/).waitFor();
  await hands.press(button('Save'));
  expect((await doubts()).meters).toEqual([]);
  expect(await axeFindings(page)).toEqual([]);
  await field('I have checked: save as typed').press('Space');
  await submit('Save');
  await page.getByRole('row', { name: 'Voltage at bus 17' }).getByText('Suspect').waitFor();
  await page.getByRole('tab', { name: 'Estimate' }).click();
  await page.getByRole('row', { name: /^17 0\.9\d\d ±0\.00\d Suspect 1\.043 \d+ \d+$/ }).waitFor();

  // The operator's word on a meter is signed, and can be taken back.
  await open('/');
  await main.getByText(/It reads 1\.043\spu, where about 0\.9\d\d\spu is expected/).waitFor();
  expect(await main.innerText()).not.toContain('All is well');
  expect(await axeFindings(page)).toEqual([]);
  for (const [menu, confirm, verdict] of [
    ['Trust…', 'Trust', 'trust'],
    ['Undo…', 'Undo', null],
    ['It is faulty…', 'Mark as faulty', 'ignore'],
  ] as const) {
    // While this meter is trusted the others are doubted, and their buttons stay until the screen has caught up.
    await hands.press(main.getByRole('listitem').filter({ hasText: 'Voltage at bus 17' }).locator(button(menu)));
    await sign('Rang the substation');
    await submit(confirm);
    expect((await doubts()).meters).toContainEqual(expect.objectContaining({ channel: 'voltage:17', verdict }));
  }
  expect(await service.call('history.audit', { siteId })).toContainEqual(
    expect.objectContaining({ action: 'live.meterJudged', operator: OPERATOR, note: 'Rang the substation' }),
  );

  // A tripped device is planned around, with a trial order, until it is taken back.
  at('12:05');
  await enter(service, siteId, await meterReadings(service, siteId, { tripped: ['SVC30'] }));
  await button('Take back…').waitFor();
  await hands.press(button('Correct now'));
  await main.getByText('Does without SVC30 (tripped).').waitFor();
  await main.getByText(/A trial order goes to the outbox.*SVC30 125\skvar/).waitFor();

  // The link that it followed names the correction, which a newer proposal does not displace.
  const link = new URL(page.url()).hash.slice(1);
  await open('/');
  const newer = await service.call('plans.create', { siteId, day: DAY, forecast: 'synthetic' });
  await open(link);
  await main.getByRole('row', { name: `v${newer.version}` }).waitFor();
  await main.getByRole('heading', { name: `Correction v${newer.version - 1}` }).waitFor();
  await open('/');
  await hands.press(button('Take back…'));
  await submit('Take back');
  expect((await doubts()).devices).toEqual([]);

  // Buses beyond an open switch have no voltage, from the correction on and not before.
  at('13:05');
  await enter(service, siteId, { 'closed:6-26': 0, 'voltage:1': 1 });
  const { scheduleId } = await service.call('live.correctNow', { siteId });
  await open(`/diagram?day=${DAY}&schedule=${scheduleId}`);
  await main.getByText(/Switch 6-26 open\. Buses 26, 27.* have no supply\./).waitFor();
  await page.getByRole('slider', { name: 'Time cursor' }).press('End');
  await main.getByText('8 buses have no supply', { exact: true }).waitFor();
  expect(await main.innerText()).not.toContain('every voltage and rating holds');
  await page.getByRole('slider', { name: 'Time cursor' }).press('Home');
  await main.getByText('As planned, every voltage and rating holds').waitFor();

  // A charge that stands still while the battery gives power is not called good.
  for (const time of ['13:20', '13:35']) {
    at(time);
    await enter(service, siteId, { 'soc:ESS14': 0.5, 'kw:ESS14': 300 });
  }
  await open('/live');
  await page
    .getByRole('row', { name: /ESS14.*50/ })
    .getByText('Frozen')
    .waitFor();
});
