import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { randomSite } from '../support/feeders.ts';
import { matpowerText } from '../support/networks.ts';
import { editorOn } from './editor.ts';
import { axeFindings, openConsole } from './harness.ts';

test('builds a small site from nothing, plans it, and edits it into a second version', async () => {
  const { page, open, service } = await openConsole();
  const { field, press, tab, fill, save } = editorOn(page);
  await open('/sites');
  await press('New site');
  await page.getByText('5 things to put right').waitFor();
  await fill({ Name: '<b>East</b> 东区', 'Import limit (kW)': 2000 });
  await field('Time zone').selectOption('Asia/Shanghai');
  await tab('Tariff');
  await fill({ 'Price (CNY/kWh)': 0.3 });
  await press('Add a band');
  await fill({ 'From (HH:MM)': '17:00', 'Price (CNY/kWh)': 0.9 });
  await tab('Buses');
  await press('Add a bus');
  await fill({ 'Active load (kW)': 800, 'Reactive load (kvar)': 300 });
  await tab('Branches');
  await fill({ 'Resistance (Ω)': 1, 'Reactance (Ω)': 0.5 });
  await press('Add a branch');
  await fill({ 'Resistance (Ω)': 1, 'Reactance (Ω)': 0.5 });
  await tab('Generators');
  await press('Add a generator');
  await fill({ Bus: 3, 'Rated power (kW)': 300 });
  await tab('Batteries');
  await press('Add a battery');
  await fill({ Bus: 9, 'Capacity (kWh)': 400, 'Rated power (kW)': 100, 'Charging efficiency (%)': 92 });

  await tab('Power flow');
  await page.getByRole('button', { name: 'Batteries › ESS1 › Bus' }).click();
  await page
    .getByRole('spinbutton', { name: 'Bus', description: /Bus 9 is unknown/ })
    .and(page.locator(':focus'))
    .waitFor();
  expect(await axeFindings(page)).toEqual([]);
  await page.keyboard.press('Backspace');
  await fill({ Bus: 3 });
  await tab('Power flow');
  // 2 Ω × (800² + 300²) kVA² / (0.9806 × 10 kV)²
  await page.getByRole('group', { name: 'Losses' }).getByText('15.2').waitFor();
  await save('Saved version 1 of “<b>East</b> 东区”');

  await page.getByRole('link', { name: 'Plan a day' }).click();
  await press('Plan this day…');
  await field('Forecast').selectOption({ label: 'Synthetic (invented, for trying things out)' });
  await press('Plan');
  await page.getByText('Optimal').first().waitFor();

  await open('/sites');
  await page.getByRole('group', { name: '东区' }).getByRole('button', { name: 'Edit' }).click();
  await fill({ 'Import limit (kW)': 1500, 'Spinning reserve (kW)': 77 });
  await press('Undo');
  await open('/');
  await open('/sites');
  await page.getByRole('link', { name: 'Go on editing' }).click();
  await save('Saved version 2');

  const siteId = (await service.call('sites.list', {})).at(-1)!.id;
  const [first, second] = await Promise.all([1, 2].map((version) => service.call('sites.get', { siteId, version })));
  expect(first.site).toMatchObject({ grid: { maxImportKw: 2000 }, storage: [{ bus: 3, chargeEfficiency: 0.92 }] });
  expect(second.site).toEqual({ ...first.site, grid: { ...first.site.grid, maxImportKw: 1500 } });
  expect(await service.call('schedules.list', { siteId, day: '2026-06-18' })).toMatchObject([{ siteVersion: 1 }]);
});

test('imports a meshed case, opens its loops, and saves the site as a file before archiving it', async () => {
  const { page, open } = await openConsole();
  const { press, save } = editorOn(page);
  const { network } = randomSite(2, { buses: 6 });
  const ties = network.branches.filter(({ closed }) => !closed).length;
  const choose = (content: string) =>
    page.setInputFiles('input[type=file]', { name: 'ring.m', mimeType: 'text/plain', buffer: Buffer.from(content) });
  await open('/sites/import');
  await choose('mpc.baseMVA = 1;\nrun other');
  await page.getByRole('alert').getByText('ring.m, line 2').waitFor();
  await choose(`${matpowerText(network)}mpc.branch(:, 11) = 1;`);
  await page.getByText('The network is meshed').waitFor();
  await page.getByText('A flat tariff').waitFor();
  expect(await axeFindings(page)).toEqual([]);

  await press('Go on, as a new site');
  await page.getByRole('button', { name: `Open ${ties} branch` }).click();
  await save('Saved version 1 of “ring”');
  const download = page.waitForEvent('download');
  await page.getByRole('group', { name: 'ring' }).getByRole('button', { name: 'Save as a file' }).click();
  const { buses, branches } = JSON.parse(readFileSync(await (await download).path(), 'utf8')).network;
  expect(buses).toEqual(network.buses);
  expect(branches.filter(({ closed }: { closed: boolean }) => closed)).toHaveLength(5);

  await page.getByRole('group', { name: 'ring' }).getByRole('button', { name: 'Archive' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Archive' }).click();
  await press('Bring back');
  await page.getByRole('group', { name: 'ring' }).waitFor();
});

test('starts a site from the example park', async () => {
  const { page, open, service } = await openConsole();
  const { press, save } = editorOn(page);
  await open('/sites');
  await press('Start from the example park');
  await save('Saved version 1');
  const { id } = (await service.call('sites.list', {})).find(({ isExample }) => !isExample)!;
  const { site } = await service.call('sites.get', { siteId: id });
  expect(site.shiftableLoads?.map((load) => load.id)).toEqual(['Depot20', 'Pumps23']);
});
