import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openComputer } from '../support/computer.ts';
import { exampleSite } from '../support/examples.ts';
import { tempFolder } from '../support/tempFolder.ts';
import { axeFindings, openConsole } from './harness.ts';

test('an operator backs up, imports a site from the field, and undoes that by restoring the saved copy', async () => {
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

  await choose('Restore from a file…', copy);
  await page.getByLabel('Your name').fill('Operator A');
  expect(await axeFindings(page)).toEqual([]);
  await Promise.all([page.waitForEvent('load'), button('Restore').click()]);
  await page.getByRole('cell', { name: 'Before a restore' }).waitFor();
  expect(await service.call('sites.list', {})).toMatchObject([{ isExample: true }]);
});
