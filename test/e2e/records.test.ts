import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addMeasurements } from '../../src/main/store/measurements.ts';
import { openComputer } from '../support/computer.ts';
import { exampleSite } from '../support/examples.ts';
import { reading } from '../support/measurementStore.ts';
import { tempFolder } from '../support/tempFolder.ts';
import { axeFindings, openConsole } from './harness.ts';

test('an operator backs up, imports a site from the field, exports measurements, sets thinning, and undoes that by restoring the saved copy', async () => {
  const laptop = await openComputer('2026-06-18T08:00:00+02:00');
  const siteId = await laptop.addSite({ ...exampleSite(), name: '<b>Field</b> 馈线' });
  laptop.addForecast(siteId, '2026-06-19');
  await laptop.planAndApprove(siteId, '2026-06-19');
  const { name, base64, mediaType } = await laptop.call('transfer.export', { siteId });

  const { page, open, service } = await openConsole();
  const button = (label: string) => page.getByRole('button', { name: label, exact: true });
  async function choose(label: string, file: Parameters<typeof page.setInputFiles>[1]) {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(label).click()]);
    await chooser.setFiles(file);
  }
  await open('/records');
  await button('Back up now').click();
  const [download] = await Promise.all([page.waitForEvent('download'), button('Save a copy').click()]);
  const copy = join(tempFolder(), download.suggestedFilename());
  await download.saveAs(copy);

  const transfer = { name, mimeType: mediaType, buffer: Buffer.from(base64, 'base64') };
  await choose('Import a transfer file…', transfer);
  await page.getByText('Added to <b>Field</b> 馈线: site versions 1, time series 1, schedules 1.').waitFor();
  await choose('Import a transfer file…', transfer);
  await page.getByText('Nothing changed.').waitFor();

  const timeMs = Date.parse('2026-06-17T10:00:00+02:00');
  addMeasurements(service.context.db, 1, [reading({ timeMs, value: 0.75 }), reading({ timeMs, name: 'pv' })]);
  await page.getByLabel('Channels').fill('lod');
  await button('Download CSV').click();
  await page.getByText('This site has no measurement of it.').waitFor();
  await page.getByLabel('Channels').fill('load，');
  const [csv] = await Promise.all([page.waitForEvent('download'), button('Download CSV').click()]);
  expect(readFileSync(await csv.path(), 'utf8')).toMatch(
    /received\r\n2026-06-17T10:00:00.000\+02:00,load,0.75,pu,\S+\r\n$/,
  );

  await page.getByRole('cell', { name: 'Measurements' }).waitFor();
  await page.getByText('Thinning is off').waitFor();
  await button('Thinning…').click();
  await page.getByLabel('Thin old measurements').check();
  await page.getByLabel('Older than').fill('30');
  await page.getByText('This cannot be undone.').waitFor();
  await page.getByLabel('Your name').fill('Operator B');
  const save = page.getByRole('dialog').getByRole('button', { name: 'Save' });
  expect(await save.isDisabled()).toBe(true);
  await page.getByLabel('I accept that the raw values will be lost').check();
  await save.click();
  await page.getByText('measurements older than 30 days become').waitFor();

  await choose('Restore from a file…', copy);
  await page.getByLabel('Your name').fill('Operator A');
  expect(await axeFindings(page)).toEqual([]);
  await Promise.all([page.waitForEvent('load'), button('Restore').click()]);
  await page.getByRole('cell', { name: 'Before a restore' }).waitFor();
  await page.getByText('Thinning is off').waitFor();
  expect(await service.call('sites.list', {})).toMatchObject([{ isExample: true }]);
});
