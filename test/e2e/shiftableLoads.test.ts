import { expect, test } from 'vitest';
import { editorOn } from './editor.ts';
import { axeFindings, openConsole } from './harness.ts';

test('a shiftable load is added with its windows, and a fault in one leads to its field', async () => {
  const { page, open, service } = await openConsole();
  const { field, press, tab, fill, save } = editorOn(page);
  await open('/sites');
  await page.getByRole('button', { name: 'Edit' }).first().click();
  await tab('Shiftable loads');
  await press('Add a shiftable load');
  await fill({ Bus: 22, 'Most that it draws (kW)': 100, 'From (HH:MM)': '22', 'To (HH:MM)': '6', 'Energy (kWh)': 500 });
  await press('Add a window');
  await fill({ 'From (HH:MM)': '18:00', 'To (HH:MM)': '24:00', 'Energy (kWh)': 150 });

  await tab('Buses');
  await page.getByRole('button', { name: 'Shiftable loads › SL1 › Daily windows › Row 2 › From' }).click();
  await page
    .getByRole('textbox', { description: /The window 18:00–24:00 overlaps the window 22:00–06:00/ })
    .and(page.locator(':focus'))
    .waitFor();
  expect(await field('To (HH:MM)').last().inputValue()).toBe('24:00');
  expect(await axeFindings(page)).toEqual([]);
  await fill({ 'To (HH:MM)': '20:00' });
  await save('Saved version 2');

  const sites = await service.call('sites.list', {});
  const { site } = await service.call('sites.get', { siteId: sites.find(({ version }) => version === 2)!.id });
  expect(site.shiftableLoads).toEqual([
    {
      id: 'SL1',
      bus: 22,
      maxKw: 100,
      windows: [
        { from: '22:00', to: '06:00', energyKwh: 500 },
        { from: '18:00', to: '20:00', energyKwh: 150 },
      ],
    },
  ]);
});
