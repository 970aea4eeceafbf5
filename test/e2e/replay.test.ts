import { expect, it } from 'vitest';
import { axeFindings, openConsole } from './harness.ts';

it('steps through a synthetic day, forces a correction and compares the schemes', async () => {
  const { page, open, service } = await openConsole();
  page.setDefaultTimeout(90_000);
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const cursor = page.getByRole('slider', { name: 'Time cursor' });
  const heading = (name: string) => page.getByRole('heading', { name });

  await open('/replay');
  await page.getByLabel('Scheme').selectOption('twoStage');
  await page.getByLabel('Data').selectOption('stored');
  await button('Replay the day').click();
  await expect.poll(() => page.getByRole('alert').innerText()).toContain('missing');

  await page.getByLabel('Data').selectOption('synthetic');
  await button('Replay the day').click();
  await page.getByText('A replay on synthetic data').waitFor();
  await heading('Test at 10:00').waitFor();

  await cursor.fill('93');
  await button('Play').click();
  await button('Play').waitFor();
  await expect.poll(() => cursor.getAttribute('aria-valuetext')).toBe('23:45');

  await cursor.fill('56');
  await button('Later period').click();
  await button('Correct now').click();
  await heading('Plan before and after 14:15').waitFor();
  await page.getByText('The operator asked for a correction.').waitFor();

  await button('Table : Load').or(button('Table: Load')).click();
  const cellsAt = (time: string) =>
    page.getByRole('table', { name: 'Load' }).getByRole('row', { name: time }).getByRole('cell').allInnerTexts();
  const isShown = async (time: string) => (await cellsAt(time)).slice(1, 4).map((cell) => /\d/.test(cell));
  // Actual, day-ahead, next hour: nothing is shown before its time.
  expect(await Promise.all(['14:15', '15:00', '15:15'].map(isShown))).toEqual([
    [true, true, true],
    [false, true, true],
    [false, true, false],
  ]);
  expect(await axeFindings(page)).toEqual([]);

  await open('/schemes');
  await button('Compare').click();
  const costs = page.getByRole('table', { name: 'Figures' }).getByRole('row', { name: /^Cost/ });
  await costs.waitFor();
  const [{ id: siteId }] = await service.call('sites.list', {});
  const [{ id: replayId }] = await service.call('replays.list', { siteId, kind: 'comparison' });
  const { result } = await service.call('replays.comparison', { replayId });
  const shown = (await costs.getByRole('cell').allInnerTexts()).slice(1).map((cell) => Number(cell.replace(',', '')));
  expect(shown).toEqual(Object.values(result.schemes).map(({ cost }) => expect.closeTo(cost, 1)));
  expect(await axeFindings(page)).toEqual([]);
});
