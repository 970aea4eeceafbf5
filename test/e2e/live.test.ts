import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { countMeasuredTimes } from '../../src/main/store/measurements.ts';
import { LOOPBACK } from '../../src/main/telemetry/host.ts';
import { serveRegisters } from '../../src/main/telemetry/modbus/server.ts';
import { axeFindings, openConsole, tile } from './harness.ts';
import { settled } from './session.ts';

const PATIENCE = { timeout: 90_000 };

test('in training a cloud bank comes and then the source voltage falls, and each time an approval brings the voltage back', async () => {
  const { page, open, service, dataDir } = await openConsole();
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const feeder = async () => (await service.call('training.status', {})).feeder;
  const outbox = () =>
    JSON.parse(readFileSync(join(dataDir, 'training-session/outbox/site-1/2025-06-18.json'), 'utf8'));

  await open('/live');
  await button('Start training').click();
  await button('Leave training').waitFor(PATIENCE);
  await page.getByLabel('Clock speed').selectOption({ label: '300×' });
  await page.getByText('A schedule waits for your decision').waitFor(PATIENCE);
  const planned = outbox();
  expect(planned).toMatchObject({ version: 1, isSimulated: true });
  expect((await feeder()).minVoltagePu).toBeLessThan(0.947);
  await page.getByLabel('Clock speed').selectOption({ label: '1×' });
  await expect.poll(() => page.getByRole('group', { name: 'Modbus TCP' }).innerText()).toContain('Connected');
  expect(await axeFindings(page)).toEqual([]);

  await page.getByRole('link', { name: 'Review it' }).click();
  await button('Approve…').click();
  await page.getByLabel('Your name').fill('Operator A');
  await button('Approve').click();
  await page.getByText('follows the outbox, within its limits').waitFor(PATIENCE);
  const corrected = outbox();
  expect(corrected).toMatchObject({ version: 2, approvedBy: 'Operator A' });
  // A broken limit is corrected in the quarter-hour in which it is seen: 11:00.
  expect(corrected.periods.slice(0, 44)).toEqual(planned.periods.slice(0, 44));
  expect(corrected.periods[44]).not.toEqual(planned.periods[44]);
  expect(await feeder()).toMatchObject({ version: 2, minVoltagePu: expect.toSatisfy((pu) => pu >= 0.95) });

  await button('Lessons…').click();
  await page.getByLabel('Lesson', { exact: true }).selectOption({ label: 'A low source voltage' });
  await Promise.all([page.waitForEvent('load', PATIENCE), button('Start the lesson').click()]);
  await settled(page);
  await open('/');
  await page.getByLabel('Clock speed').selectOption({ label: '300×' });
  const main = page.getByRole('main');
  await main.getByText(/Voltage at bus 18 is 0\.94\d pu as measured/).waitFor(PATIENCE);
  await main.getByText('The source voltage at bus 1 is low: 0.970 pu').waitFor();
  await expect.poll(() => tile(page, 'Source voltage')).toMatch(/^0\.970\spu\s+±0\.00\d/);
  expect(await main.innerText()).not.toContain('All is well');
  await main.getByRole('link', { name: 'Review' }).click();
  await main.getByText(/Source voltage 0\.970\spu\./).waitFor();
  await button('Approve…').click();
  await page.getByLabel('Your name').fill('Operator A');
  await button('Approve').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await open('/live');
  const reading = page.getByRole('row', { name: 'Voltage at bus 18' }).getByRole('cell', { name: 'pu' });
  await expect.poll(async () => parseFloat(await reading.innerText())).toBeGreaterThanOrEqual(0.95);
  await open('/');
  await main
    .getByRole('listitem')
    .filter({ hasText: 'Voltage at bus 18' })
    .getByText(/^Cleared/)
    .waitFor();

  await button('Leave training').click();
  await button('Start training').waitFor(PATIENCE);
  expect(countMeasuredTimes(service.context.db)).toBe(0);
});

test('an engineer maps a sum over two links, tests it, starts live operation and types a value in', async () => {
  const table = Buffer.alloc(4);
  table.writeFloatBE(2600);
  const device = await serveRegisters(0, () => table);
  onTestFinished(device.close);
  const inverter = await serveRegisters(0, () => Buffer.from('ffff05dcffff8000', 'hex'));
  onTestFinished(inverter.close);
  const { page, open, service } = await openConsole();
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const row = (name: string) => page.getByRole('table', { name: 'Latest values' }).getByRole('row', { name });

  await open('/live');
  await page.getByRole('tab', { name: 'Sources' }).click();
  await page.getByLabel('Address', { exact: true }).fill(LOOPBACK);
  await page.getByLabel('Port', { exact: true }).fill(String(device.port));
  for (const [query, name] of [
    ['load', 'Load (kW)'],
    ['voltage 18', 'Voltage at bus 18 (pu)'],
  ]) {
    await button('Add a register…').click();
    await page.getByLabel('Find a measurement').fill(query);
    await button(name).click();
  }
  await page.getByLabel('Unit, register 2').selectOption('kV');
  await button('Measurement, register 2: Voltage at bus 18').click();
  await page.keyboard.type('switch 6-26');
  await page.keyboard.press('Enter');
  await button('Measurement, register 2: Switch 6-26').waitFor();
  await button('Test connection').click();
  await page.getByText('exception 2: illegal data address').waitFor();
  expect(await axeFindings(page)).toEqual([]);
  await button('Remove, register 2').click();
  await button('Test connection').click();
  await page.getByText('2600 → 2,600').waitFor();

  await button('Add a Modbus link').click();
  await button('Save').click();
  await page.getByText('Link 2 needs an address').waitFor();
  await page.getByLabel('Address', { exact: true }).fill(LOOPBACK);
  await page.getByLabel('Port', { exact: true }).fill(String(inverter.port));
  await button('Add to a sum…').click();
  await button('Load (kW)').click();
  await page.getByLabel('Type, register 1').selectOption('uint16');
  await button('Test connection').click();
  await page.getByText('65535 → Not available').waitFor();
  await button('More, register 1').click();
  await page.getByLabel('Scale factor register').fill('3');
  await button('Apply').click();
  await button('Test connection').click();
  await page.getByText('65535 → Not available').waitFor();
  await button('More, register 1').click();
  await page.getByLabel('Count not available as 0').check();
  await button('Apply').click();
  await button('Test connection').click();
  await page.getByText('Not available → 0').waitFor();
  await page.getByLabel('Register, register 1').fill('1');
  await button('More, register 1').click();
  await page.getByLabel('Scale factor register').fill('2');
  await page.getByLabel('Readings that mean').selectOption('Others');
  await page.getByLabel('These readings').fill('0x17FFF');
  await button('Apply').click();
  await button('Save').click();
  await page.getByRole('table', { name: 'Register map' }).getByText('cannot hold "0x17FFF"').waitFor();
  await button('More, register 1').click();
  await page.getByLabel('These readings').fill('0x7FFF, 9999');
  await button('Apply').click();
  await button('Test connection').click();
  await page.getByText('1500 × 10^-1 → 150').waitFor();
  await page.getByText('Sum: 2,750').waitFor();
  await button('Save').click();
  await page.getByText('Saved.').waitFor();

  await page.getByRole('tab', { name: 'Settings' }).click();
  await page.getByLabel('Forecast and test').selectOption({ label: 'Every 15 minutes' });
  await page.getByLabel('Time to follow an order').fill('3');
  await page.getByLabel('Loads with no meter').fill('20');
  await page.getByLabel('Give one meter its own accuracy').fill('voltage:18');
  await page.keyboard.press('Enter');
  await page.getByLabel('Voltage at bus 18 (pu)').pressSequentially('0.005');
  await button('Save').click();
  await page.getByText('Saved.').waitFor();
  const { accuracy, followWithinMinutes } = await service.call('live.settings', { siteId: 1 });
  expect([accuracy, followWithinMinutes]).toEqual([{ unmeteredLoad: 0.2, 'voltage:18': 0.005 }, 3]);
  await button('Start live operation').click();
  await page.getByLabel('Your name').fill('Operator A');
  await page.keyboard.press('Enter');
  await page.getByRole('tab', { name: 'Now' }).click();
  await page.getByText('Next test at 10:30').waitFor(PATIENCE);
  await expect.poll(() => row('Load').innerText()).toMatch(/2,750\skW.*Modbus TCP\s+Good/s);

  await button('Type values…').click();
  await page.getByLabel('ESS14 state of charge').fill('140');
  await button('Save').click();
  await page.getByText('Give a number from 0 to 100%.').waitFor();
  await page.getByLabel('ESS14 state of charge').fill('40');
  await button('Save').click();
  await page.getByLabel('I have checked: save as typed').check();
  await button('Save').click();
  await row('ESS14').getByText('Typed').waitFor();
  await settled(page);
  await expect.poll(() => row('ESS14').innerText()).toContain('40.0%');

  const { modbus } = await service.call('live.settings', { siteId: 1 });
  const registers = [...modbus!.registers, { channel: 'kw:WG3', address: 50 }];
  await service.call('live.configure', { siteId: 1, changes: { modbus: { ...modbus!, registers } } });
  const rows = page.getByRole('table', { name: 'Latest values' }).getByRole('row');
  await expect.poll(() => rows.nth(1).innerText()).toMatch(/WG3 output.*Stale/s);

  // It is held in the reader, so that it stays under way.
  const { pool } = service.context;
  const run = pool.run.bind(pool);
  const { promise: held, resolve: release } = Promise.withResolvers<undefined>();
  pool.run = async (task, input, job) => (job?.reader && (await held), run(task, input, job));
  const { folders } = await service.call('live.status', { siteId: 1 });
  writeFileSync(join(folders.watch, 'year.csv'), `time,load\n2020-01-01T00:00:00Z,0.5${' '.repeat(600_000)}\n`);
  await page
    .getByText('year.csv is being read')
    .waitFor()
    .finally(() => release(undefined));
});
