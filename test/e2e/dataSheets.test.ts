import { afterAll, beforeAll, expect, test } from 'vitest';
import { BATTERY, twoBuses } from '../support/problems.ts';
import { editorOn } from './editor.ts';
import { axeFindings } from './harness.ts';
import { startSession, type Session } from './session.ts';

let session: Session;
let siteId: number;

beforeAll(async () => {
  session = await startSession({
    async prepare(service) {
      ({ id: siteId } = await service.call('sites.save', { site: twoBuses({ storage: [BATTERY] }) }));
      await service.call('app.setPreferences', { siteId, operator: 'Operator A' });
    },
  });
});

afterAll(async () => {
  await session.close();
  expect(session.faults).toEqual([]);
});

test('the editor says what a blank rating means, and the plan says that a battery is steered back', async () => {
  const { page, open } = session;
  const { field, fill, press, save, tab } = editorOn(page);
  await open('/sites');
  await page.getByRole('group', { name: 'Two buses' }).getByRole('button', { name: 'Edit' }).click();
  await tab('Generators');
  await press('Add a generator');
  await fill({ Bus: 2, 'Rated power (kW)': 300 });
  expect(await field('Lowest power factor').inputValue()).toBe('0.95');
  await page.getByRole('spinbutton', { name: 'Lowest power factor', description: /as at night/ }).waitFor();
  await page.getByRole('spinbutton', { name: 'Inverter rating', description: /rated kW as kVA/ }).waitFor();

  await tab('Batteries');
  await fill({ 'Charge at the start (%)': 5, 'Self-discharge per hour (%)': 3 });
  await press('Use 0.03%');
  expect(await axeFindings(page)).toEqual([]);
  await save('Saved version 2');

  await page.getByRole('link', { name: 'Plan a day' }).click();
  await press('Plan this day…');
  await field('Forecast').selectOption({ label: 'Synthetic (invented, for trying things out)' });
  await press('Plan');
  await page.getByRole('main').getByText('ESS starts at 5%, below its lowest charge of 10%.').first().waitFor();
});
