import { expect, test } from 'vitest';
import { HOUR_MS } from '../../src/engine/common/time.ts';
import { randomSite } from '../support/feeders.ts';
import { matpowerText } from '../support/networks.ts';
import { editorOn } from './editor.ts';
import { axeFindings, openConsole } from './harness.ts';
import { settled } from './session.ts';

const TOMORROW = '2026-06-19';
const FIRST_CLOCK_MS = Date.parse('2026-05-18');

/** By the hour, from 30 days before the console's today. */
function csv(header: string, hours: number, cellsAt: (hour: number, isWeekend: boolean) => unknown): string {
  const rows = Array.from({ length: hours }, (_, i) => {
    const clock = new Date(FIRST_CLOCK_MS + i * HOUR_MS);
    const time = clock.toISOString().slice(0, 16).replace('T', ' ');
    return `${time},${cellsAt(i, [0, 6].includes(clock.getUTCDay()))}`;
  });
  return [header, ...rows].join('\n');
}

test('a network file and a month of meter readings become an approved plan for tomorrow', async () => {
  const { page, open, service, setTime } = await openConsole();
  const { field, press, tab, save } = editorOn(page);
  const choose = (name: string, content: string) =>
    page.setInputFiles('input[type=file]', { name, mimeType: 'text/plain', buffer: Buffer.from(content) });
  const { network } = randomSite(2, { buses: 6 });
  const nominalKw = network.buses.reduce((kw, { loadKw }) => kw + loadKw, 0);
  const levelAt = (hour: number, isWeekend: boolean) =>
    (isWeekend ? 0.4 : 0.6) + 0.15 * Math.sin((((hour % 24) - 9) * Math.PI) / 12) + 0.004 * Math.sin(hour * hour);
  const readings = (hours: number) =>
    csv('Time,Feeder head (kW)', hours, (hour, isWeekend) => (nominalKw * levelAt(hour, isWeekend)).toFixed(1));

  await open('/sites/import');
  await choose('east.m', matpowerText(network));
  await press('Go on, as a new site');
  await field('Time zone').selectOption('Europe/Brussels');
  await field('Holidays').fill('2026-06-31');
  await page.getByText('must be a date').first().waitFor();
  await field('Holidays').fill('2026-6-19');
  await save('Saved version 1 of “east”');

  await open('/dispatch?plan');
  await page.getByText('None can be made from history yet').waitFor();
  await page.getByRole('link', { name: 'Import past meter readings' }).click();
  await page.getByRole('tab', { name: 'Actuals', selected: true }).waitFor();
  await choose('meter.csv', readings(31 * 24));
  await press('Store the actuals');
  await page.getByText('"meter.csv" is stored').waitFor();
  await tab('Weather');
  await choose(
    'weather.csv',
    csv('time,Temperature (°C)', 34 * 24, (hour) => (16 + 5 * Math.sin(hour / 31)).toFixed(1)),
  );
  await press('Store the weather');
  await page.getByRole('cell', { name: 'weather.csv' }).waitFor();
  await tab('Actuals');
  await press('Forecast and plan tomorrow');

  const dialog = page.getByRole('dialog');
  await dialog.getByText('from 31 days of history').waitFor();
  await press('Scale some hours');
  await dialog.getByLabel('From', { exact: true }).selectOption({ label: '18:00' });
  await dialog.getByLabel('Scale to (%)').fill('120');
  await dialog.getByText('As edited').waitFor();
  // Whatever is stored meanwhile, the edit stays.
  const other = { name: 'weather.csv', base64: Buffer.from(csv('time,temperature', 24, () => 9)).toString('base64') };
  await Promise.all([page.waitForRequest('**/api/**'), service.call('weather.import', { siteId: 1, file: other })]);
  expect(await axeFindings(page)).toEqual([]);
  await press('Plan');
  await press('Approve…');
  await dialog.getByRole('button', { name: 'Approve', exact: true }).click();
  await page.getByText('Plan v1 is now active').waitFor();

  const siteId = (await service.call('sites.list', {})).at(-1)!.id;
  const [summary] = await service.call('schedules.list', { siteId, day: TOMORROW });
  expect(summary).toMatchObject({ state: 'active', status: 'optimal', isSynthetic: false });
  // A Friday that is listed as a holiday.
  const { periods } = (await service.call('schedules.get', { scheduleId: summary.id })).schedule;
  periods.forEach(({ loadKw }, hour) =>
    expect(Math.abs(loadKw / nominalKw - levelAt(hour, true) * (hour < 18 ? 1 : 1.2))).toBeLessThan(0.03),
  );

  setTime('2026-06-20T08:00:00+02:00');
  const base64 = Buffer.from(readings(33 * 24)).toString('base64');
  await service.call('series.import', { siteId, kind: 'actuals', files: [{ name: 'meter.csv', base64 }] });
  await open('/history');
  await tab('Forecast accuracy');
  await settled(page);
  await page.getByRole('table', { name: 'Day-ahead forecasts from history' }).getByText('96').waitFor();
});
