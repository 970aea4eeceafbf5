import { expect, test } from 'vitest';
import { csvOf, samplesOf } from '../support/seriesFiles.ts';
import { axeFindings, openConsole } from './harness.ts';
import { settled } from './session.ts';
import { chooseNewSite, DAY, ownSite } from './shift.ts';

function exportsOf(day: string) {
  const file = (name: string, header: string, cells: string) => ({
    name: `${name} ${day}.csv`,
    mimeType: 'text/csv',
    buffer: Buffer.from(
      csvOf(header, samplesOf(day, 1, 60), ({ start }) => `${start.toFormat('dd/MM/yyyy HH:mm')};${cells}`),
    ),
  });
  return [
    file('demand', 'Time;<b>Region</b> [MW];Other', '6000,0;1'),
    file('weather', 'Time;GHI;Wind speed (m/s)', '250;7,5'),
  ];
}

test('two awkward files become a forecast, and the next day’s need no answers', async () => {
  const { page, open, service } = await openConsole({ prepare: chooseNewSite });
  const [main, store] = [page.getByRole('main'), page.getByRole('button', { name: 'Store the forecast' })];
  await open('/series');
  await page.locator('input[type=file]').setInputFiles(exportsOf('2026-07-01'));
  await main.getByText('is ambiguous').nth(1).waitFor();
  await expect.poll(() => store.isDisabled()).toBe(true);
  for (const order of await page.getByLabel('Date order').all()) await order.selectOption({ label: 'Day first' });
  await page.getByLabel('Column of load').selectOption({ label: '<b>Region</b> [MW] · demand 2026-07-01.csv' });
  await main.getByText('It reaches 6,000,000 kW').waitFor();
  expect(await axeFindings(page)).toEqual([]);
  await page.getByLabel('Peak or capacity of load (kW)').fill('10000000');
  await page.keyboard.press('Enter');
  await main.getByText('1 complete day: 2026-07-01').waitFor();
  await page.getByRole('button', { name: 'Table : Preview' }).click();
  await expect
    .poll(() => page.getByRole('table', { name: 'Preview' }).getByRole('row').nth(1).innerText())
    .toMatch(/00:00\s+0\.600\s+0\.250\s+0\.232/);
  expect(await service.call('profiles.list', { siteId: 2 })).toEqual([]);
  await store.click();
  await main.getByText('.csv" is stored').waitFor();

  await page.locator('input[type=file]').setInputFiles(exportsOf('2026-07-02'));
  await main.getByText('1 complete day: 2026-07-02').waitFor();
  await expect.poll(() => main.getByText('Read as last time').count()).toBe(2);
  await store.click();
  await main.getByText('.csv" is stored').waitFor();
  expect((await service.call('profiles.list', { siteId: 2 })).map(({ firstDay }) => firstDay)).toEqual([
    '2026-07-02',
    '2026-07-01',
  ]);
});

test('the diagram shows where a plan breaks a limit, and opens buses and devices', async () => {
  const { page, open, service } = await openConsole({
    async prepare(own) {
      const siteId = await chooseNewSite(own, ownSite({ voltageLimitsPu: [0.995, 1.05] }));
      await own.call('plans.create', { siteId, day: DAY, forecast: 'synthetic' });
    },
  });
  const [{ id: scheduleId }] = await service.call('schedules.list', { siteId: 2, day: DAY });
  const { timeline } = await service.call('schedules.get', { scheduleId });
  const { voltagePu, busIds } = await service.call('schedules.network', { scheduleId });
  const details = page.getByRole('group', { name: 'Details' });
  const heading = (name: string) => details.getByRole('heading', { name, exact: true }).waitFor();
  const picture = page.getByRole('application', { name: 'One-line diagram' });
  const pixels = () => picture.evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  await open('/diagram');
  await page.getByRole('tab', { name: 'Plan' }).click();
  await page.getByRole('heading', { name: 'Planned values at 10:00' }).waitFor();

  const before = await pixels();
  await page.getByRole('slider', { name: 'Time cursor' }).fill('19');
  await details
    .getByText(`${voltagePu[19].filter((pu) => pu < 0.9949).length} buses are outside their limits`)
    .waitFor();
  await expect.poll(() => details.innerText()).toContain(timeline[19].minVoltagePu.toFixed(3));
  const whole = await pixels();
  expect(whole).not.toBe(before);
  await page.getByRole('button', { name: 'Zoom in' }).click();
  await expect.poll(pixels).not.toBe(whole);
  await page.getByRole('button', { name: 'Fit' }).click();

  await picture.focus();
  for (const key of ['ArrowRight', 'ArrowRight', 'ArrowRight']) await page.keyboard.press(key);
  await heading('Bus 3');
  await expect.poll(() => details.innerText()).toContain(voltagePu[19][busIds.indexOf(3)].toFixed(4));

  await page.getByRole('combobox', { name: 'Find a bus or device' }).fill('ess14');
  await page.keyboard.press('Enter');
  await heading('ESS14');
  await expect.poll(() => details.innerText()).toContain(timeline[19].devices.ESS14.reason!.en);

  // The heat map's first row is bus 2, and its first column midnight.
  await page.getByRole('img', { name: /voltage by bus and time/ }).click({ position: { x: 5, y: 2 } });
  await heading('Bus 2');
  await page.getByRole('heading', { name: 'Planned values at 00:00' }).waitFor();
  await settled(page);
  expect(await axeFindings(page)).toEqual([]);

  // The main run is the second of four rows, and ends at the right edge.
  const { width, height } = (await picture.boundingBox())!;
  await picture.click({ position: { x: width - 36, y: height / 2 - Math.min(92, (height - 52) / 4) / 2 } });
  await heading('Bus 18');

  await page.getByRole('button', { name: 'Next day' }).click();
  await page.getByText('This day has no plan').waitFor();
});
