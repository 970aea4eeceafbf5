import { expect, test } from 'vitest';
import { layOut } from '../../src/renderer/views/diagram/layout.ts';
import { leastBy } from '../../src/renderer/views/diagram/snapshot.ts';
import { randomSite } from '../support/feeders.ts';
import { axeFindings, openConsole, tile } from './harness.ts';
import { activatePlan, enter, meterReadings } from './meters.ts';
import { settled } from './session.ts';
import { chooseNewSite, DAY, OPERATOR, ownSite } from './shift.ts';

test('the diagram shows the state now as the Overview has it, and each alarm leads to its place', async () => {
  let siteId = 0;
  const session = await openConsole({ prepare: async (service) => (siteId = await chooseNewSite(service)) });
  const { page, service, open } = session;
  const main = page.getByRole('main');
  const details = page.getByRole('group', { name: 'Details' });
  const heading = (name: string) => main.getByRole('heading', { name, exact: true }).waitFor();
  const link = { name: 'Show on the diagram' };
  const at = (time: string) => session.setTime(`${DAY}T${time}:00+02:00`);

  // With no plan, it follows the measurements as they come.
  await open('/diagram');
  await main.getByText('no plan is active for now').waitFor();
  await enter(service, siteId, { load: 0.4, pv: 0.6, wind: 0.3 });
  await heading('Estimated state now');
  await details.getByText('No broken limit is seen').waitFor();

  // Once they are old, the plan stands in and says so.
  await activatePlan(service, siteId);
  at('19:05');
  await heading('Planned values for now, not measured');
  await main.getByText('has been measured in the last 30 minutes').waitFor();

  const readings = await meterReadings(service, siteId, { levels: { load: 1.25 }, tripped: ['SVC30'] });
  await enter(service, siteId, { ...readings, 'voltage:10': 1.04 });
  await details.getByText(/\d+ buses are outside their limits/).waitFor();
  await details.getByRole('list', { name: 'Devices out' }).getByText('SVC30').waitFor();
  await main.getByRole('row', { name: /^Voltage at bus 10 1\.040\spu just now Suspect$/ }).waitFor();
  await main.getByText(/Estimated from \d+ meters, read just now/).waitFor();
  expect(await main.innerText()).not.toMatch(/holds|No limit is broken/);
  expect(await axeFindings(page)).toEqual([]);
  const shown = await details.innerText();
  const { lowest } = (await service.call('overview.get', { siteId })).now!.voltages!;

  // The plan holds, and says that it is the plan and that alarms stand.
  await page.getByRole('tab', { name: 'Plan' }).click();
  await heading('Planned values at 19:00');
  await details.getByText('As planned, every voltage and rating holds').waitFor();
  await details.getByText(/\d alarms stand now/).waitFor();

  await open('/');
  const [lowestPu, gridKw] = [
    (await tile(page, 'Voltage')).split('–')[0],
    (await tile(page, 'From the grid')).split('\n')[0],
  ];
  expect(shown).toMatch(new RegExp(`Lowest voltage\\s+${lowestPu}\\spu ±0\\.\\d+\\s*Bus ${lowest.id}\\b`));
  expect(shown).toMatch(new RegExp(`From the grid\\s+${gridKw} ±`));

  await main.getByRole('listitem').filter({ hasText: 'SVC30 has tripped' }).getByRole('link', link).click();
  await heading('SVC30');
  await heading('Estimated state now');

  // A link also moves a diagram that is open, and a switch stays as read when all else is stale.
  at('19:10');
  await enter(service, siteId, { 'closed:6-26': 0 });
  at('20:30');
  await open(`/diagram?site=${siteId}&branch=6-26`);
  await heading('Branch 6-26');
  await details.getByRole('button', { name: 'Bus 26 · No supply' }).waitFor();
  expect(await details.innerText()).toMatch(/Switch\s+Open/);
  await main.getByRole('row', { name: /^Voltage at bus 18 .* Stale$/ }).waitFor();
  await open('/diagram?bus=99');
  await main.getByText('is not in this version of the site').waitFor();

  // An import that no plan can hold is one alarm and one row, with no reserve of 0 kW beside it.
  const { grid } = ownSite();
  const tight = ownSite({ name: 'Tight feeder', grid: { ...grid, maxImportKw: 1200, reserveKw: 0 } });
  const { id: tightId } = await service.call('sites.save', { site: tight });
  const plan = await service.call('plans.create', { siteId: tightId, day: '2026-06-19', forecast: 'synthetic' });
  await service.call('schedules.approve', { scheduleId: plan.id, operator: OPERATOR, acceptViolations: true });
  const { violations } = (await service.call('schedules.get', { scheduleId: plan.id })).schedule;
  expect(violations!.map(({ kind }) => kind)).toContain('reserve');
  const foreseen = (await service.call('alarms.open', { siteId: tightId })).find(({ kind }) => kind === 'loading')!;
  await open(`/diagram?site=${tightId}`);
  await page.waitForFunction(() => !location.hash.includes('site='));
  await open('/alarms');
  await main.getByRole('listitem').filter({ hasText: 'over its limit of 1200 kW' }).getByRole('link', link).click();
  await heading(`Planned values at ${/\d\d:\d\d/.exec(foreseen.message.en)![0]}`);
  await heading('Bus 1');
  await details.getByText(/Import is \d+ kW over its limit of 1200 kW/).waitFor();
  expect(await details.innerText()).not.toMatch(/reserve/i);
  await open('/dispatch');
  const broken = await main.getByRole('table', { name: 'This schedule breaks a limit' }).first().innerText();
  expect(broken).toContain('Import limit');
  expect(broken).not.toMatch(/reserve/i);

  // At 533 buses the heat map names its feeders, and a link brings its bus to the middle.
  const large = randomSite(5, { buses: 533, sources: 3, onlyNamedDevices: true, pv: 1 });
  const { id: largeId } = await service.call('sites.save', { site: large });
  await service.call('plans.create', { siteId: largeId, day: DAY, forecast: 'synthetic' });
  const middle = layOut(large.network);
  const { bus } = leastBy(middle.nodes, ({ row, column }) =>
    Math.hypot(row - middle.rows / 3, column - middle.columns / 2),
  )!;
  await open(`/diagram?site=${largeId}&day=${DAY}&bus=${bus.id}`);
  await heading(`Bus ${bus.id}`);
  await settled(page);
  const groups = await main
    .getByRole('list', { name: /each group/ })
    .getByRole('listitem')
    .allInnerTexts();
  expect(groups.filter((text) => /^Feeder \d+-\d+\s+\d\.\d{3}$/.test(text)).length).toBeGreaterThanOrEqual(3);
  await page.getByRole('button', { name: 'Back to the feeder' }).click();
  await page.getByRole('application', { name: 'One-line diagram' }).click();
  await heading(`Bus ${bus.id}`);

  // The banner's alarm is another site's.
  await page.getByRole('banner').getByRole('link', link).click();
  await heading('Branch 6-26');
  await details.getByText(/Buses 26, 27.* have no supply/).waitFor();
});
