import type { Page } from 'playwright';
import { expect, test } from 'vitest';
import { twoBuses } from '../support/problems.ts';
import { axeFindings, openConsole, tile } from './harness.ts';
import { settled } from './session.ts';
import { chooseNewSite, DAY, forecastFile, OPERATOR, ownSite, shiftOf } from './shift.ts';

const figure = (text: string) => parseFloat(text.replaceAll(',', '').replace('−', '-'));

async function tableOf(page: Page, title: string): Promise<string[][]> {
  const table = page.getByRole('table', { name: title, exact: true });
  if (!(await table.isVisible())) await page.getByRole('button', { name: `Table : ${title}` }).click();
  return (await table.locator('tbody tr').allInnerTexts()).map((row) => row.trim().split(/\s*\t\s*/));
}

test('a first start shows a labelled example, and a plan is found again after a restart', async () => {
  const session = await openConsole();
  const { page } = session;
  const shift = shiftOf(session);
  await expect
    .poll(() => page.locator('body').innerText())
    .toMatch(/Example site, not live.*not measured.*Synthetic forecast/s);

  await shift.goTo('Dispatch');
  await shift.chooseForecastFile(forecastFile(ownSite(), '2018-06-21'));
  await shift.dialog.getByRole('img', { name: /^Chart/ }).waitFor();
  expect(await session.service.call('profiles.list', { siteId: 1 })).toEqual([]);
  await shift.submit('Plan');
  const [stored] = await session.service.call('schedules.list', { siteId: 1, day: '2018-06-21' });
  const { schedule } = await session.service.call('schedules.get', { scheduleId: stored.id });
  const cost = await tile(page, 'Cost of the day');
  expect(figure(cost)).toBeCloseTo(schedule.cost, 2);
  await expect.poll(() => tile(page, 'Status')).toMatch(/^Optimal\s+Within 0.1%/);
  expect(await page.getByRole('main').innerText()).not.toContain('Synthetic');

  // In every hour the stack meets the load and the losses.
  const hours = await tableOf(page, 'Dispatch against load');
  expect(hours).toHaveLength(24);
  hours.forEach(([, pv, wind, battery, shed, grid, load], hour) => {
    const suppliedKw = [pv, wind, battery, shed, grid].reduce((kw, cell) => kw + figure(cell), 0);
    expect(Math.abs(suppliedKw - figure(load) - schedule.periods[hour].lossKw)).toBeLessThan(3);
  });
  const terms = (await tableOf(page, 'Cost breakdown')).map(([, amount]) => figure(amount));
  expect(terms.slice(0, -1).reduce((sum, term) => sum + term)).toBeCloseTo(schedule.cost, 1);

  // One cursor moves the reasons and the tables.
  await page.getByRole('slider', { name: 'Time cursor' }).fill('19');
  await page.getByRole('heading', { name: 'Why, at 19:00' }).waitFor();
  await expect.poll(() => page.getByRole('main').innerText()).toContain(schedule.periods[19].devices.ESS14.reason!.en);
  await expect.poll(() => page.locator('tr[aria-current]').innerText()).toMatch(/^19:00/);

  await page.getByRole('button', { name: 'Dark theme' }).click();
  await expect.poll(async () => (await session.service.call('app.info', {})).preferences.theme).toBe('dark');
  await session.stop();
  await page.getByText('No connection to the service').waitFor();
  await session.restart();
  await shift.goTo('History');
  await shift.button('2018-06-21').click();
  await page.getByRole('heading', { name: /21 Jun 2018/ }).waitFor();
  await settled(page);
  await page.getByRole('link', { name: 'Open', exact: true }).click();
  await expect.poll(() => tile(page, 'Cost of the day')).toBe(cost);
  await expect.poll(() => page.locator('html').getAttribute('data-theme')).toBe('dark');
});

test('a plan that breaks a limit or is stale says so, and needs more than one press', async () => {
  const name = '<img src=x> {count} @:a | b';
  const site = ownSite({ name, grid: { ...ownSite().grid, maxImportKw: 1700, reserveKw: 0 } });
  let siteId = 0;
  const session = await openConsole({ prepare: async (service) => (siteId = await chooseNewSite(service, site)) });
  const { page, service } = session;
  const shift = shiftOf(session);
  const main = page.getByRole('main');
  const state = async () => (await service.call('schedules.list', { siteId, day: DAY }))[0].state;

  await page.getByRole('link', { name: 'Plan today' }).click();
  const file = forecastFile(site);
  const broken = { ...file, buffer: Buffer.from('time,load,pv,wind\nsoon,1,0,0\n') };
  await shift.dialog.locator('input[type=file]').setInputFiles(broken);
  await expect.poll(() => shift.dialog.getByRole('alert').innerText()).toContain('forecast.csv');
  expect(await service.call('profiles.list', { siteId })).toEqual([]);

  await shift.field('Forecast').selectOption('synthetic');
  await shift.submit('Plan');
  await expect.poll(() => tile(page, 'Status')).toContain('Limits broken');
  await expect
    .poll(() => main.getByRole('alert').innerText())
    .toMatch(/\d\d:00–\d\d:00.*Import limit.*kW more import/is);

  await service.call('sites.save', { siteId, site: { ...site, voltageWeightKwPerPu: 5 } });
  await main.getByText('The site has been edited since it was made.').waitFor();
  await shift.button('Approve…').click();
  await shift.sign(name);
  expect(await axeFindings(page)).toEqual([]);
  for (const acceptance of await shift.dialog.getByRole('checkbox').all()) {
    await shift.button('Approve').click();
    expect(await state()).toBe('proposed');
    await acceptance.check();
  }
  await shift.submit('Approve');
  expect(await state()).toBe('active');
  await expect
    .poll(() => main.innerText())
    .toMatch(new RegExp(`Approved by ${OPERATOR}.*<img src=x> \\{count\\} @:a \\| b`, 's'));

  // Its alarm follows the operator to other screens and sites.
  await shift.goTo('Overview');
  await expect.poll(() => main.innerText()).toMatch(/breaks a limit today.*stale/s);
  await page.getByLabel('Site', { exact: true }).selectOption({ index: 0 });
  await page.getByRole('banner').locator('strong', { hasText: name }).waitFor();
  await shift.button('See alarms').click();
  await main
    .getByText(/kW over its limit/)
    .first()
    .waitFor();
});

test('a broken export limit marks the energy exported, and not the energy bought', async () => {
  const site = twoBuses({ grid: { maxExportKw: 100 }, load: { loadKw: 0, generationKw: 300 } });
  const { page, open } = await openConsole({
    prepare: async (service) =>
      service.call('plans.create', { siteId: await chooseNewSite(service, site), day: DAY, forecast: 'synthetic' }),
  });
  await open('/dispatch');
  await expect.poll(() => tile(page, 'Energy exported')).toMatch(/Peak 300 of 100\skW/);
  expect(await page.getByRole('group', { name: 'Energy bought' }).count()).toBe(0);
});

test('the autumn day has both its 02:00 hours, and either can be pinned', async () => {
  const day = '2026-10-25';
  const session = await openConsole({ now: `${day}T00:30:00+02:00` });
  const { page, service } = session;
  const shift = shiftOf(session);
  await shift.goTo('Dispatch');
  const times = (await tableOf(page, 'Dispatch against load')).map(([time]) => time);
  expect(times).toHaveLength(25);
  expect(times.slice(1, 5)).toEqual(['01:00', '02:00 (+02)', '02:00 (+01)', '03:00']);

  // On another day the cursor keeps its time of day, whatever the clocks did in between.
  await page.getByRole('slider', { name: 'Time cursor' }).fill('18');
  await service.call('plans.create', { siteId: 1, day: '2026-10-24' });
  await shift.button('Previous day').click();
  await page.getByRole('heading', { name: /24 Oct 2026 · Plan/ }).waitFor();
  await expect.poll(() => page.getByRole('heading', { name: /^Why/ }).innerText()).toBe('Why, at 17:00');
  await shift.button('Today').click();
  await page.getByRole('heading', { name: /25 Oct 2026 · Plan/ }).waitFor();

  // A solve that is cancelled leaves nothing behind.
  await shift.button('Plan this day…').click();
  await shift.dialog.getByText('How to solve it').click();
  await shift.field('Solver').selectOption('bat');
  await shift.field('Iterations').fill('100000');
  await shift.button('Plan').click();
  await shift.dialog.getByRole('status').getByRole('button', { name: 'Cancel' }).click();
  await settled(page);
  expect(await shift.dialog.getByRole('alert').count()).toBe(0);
  await shift.submit('Cancel');

  await shift.button('Pin ESS14').click();
  await shift.field('From').selectOption('02:00 (+01)');
  await shift.field('Until').selectOption('03:00');
  await shift.field('P (kW)').fill('5000');
  await shift.button('Preview').click();
  await expect.poll(() => shift.dialog.getByRole('alert').innerText()).toMatch(/ESS14.*300/s);
  await shift.field('P (kW)').fill('50');
  await shift.button('Preview').click();
  await shift.button('Propose this change').waitFor();

  // An edit withdraws the preview, so what is proposed is always what was shown.
  await shift.field('P (kW)').fill('40');
  await shift.button('Preview').click();
  await shift.field('Your name').fill(OPERATOR);
  await shift.submit('Propose this change');
  const [{ id }] = await service.call('schedules.proposals', { siteId: 1 });
  const { timeline } = await service.call('schedules.get', { scheduleId: id });
  expect(timeline.filter(({ devices }) => devices.ESS14.kw === 40).map(({ time }) => time)).toEqual([
    `${day}T02:00:00+01:00`,
  ]);

  await shift.goTo('Approval');
  await shift.button('Reject…').click();
  await shift.submit('Reject');
  await page.getByText('Nothing waits for a decision').waitFor();
  await shift.button('Change…').click();
  await shift.submit('Save');
  await page.getByText('Corrections apply on their own').waitFor();
  expect((await service.call('schedules.list', { siteId: 1, day })).map(({ state }) => state)).toEqual([
    'active',
    'rejected',
  ]);
});

test('windows share one event stream, and stay current when the one that holds it closes', async () => {
  const { page, service, open } = await openConsole();
  await open('/approval');
  const other = await page.context().newPage();
  const streams: string[] = [];
  other.on('request', (request) => request.url().includes('/api/events') && streams.push(request.url()));
  await other.goto(page.url());
  await settled(other);

  const { id } = await service.call('plans.create', { siteId: 1, day: '2026-06-19' });
  await other.getByRole('heading', { name: /19 Jun 2026 · Plan v1/ }).waitFor();
  expect(streams).toEqual([]);
  await page.close();
  await service.call('schedules.reject', { scheduleId: id, operator: OPERATOR });
  await other.getByText('Nothing waits for a decision').waitFor();
});
