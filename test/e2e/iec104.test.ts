import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { siteUidOf } from '../../src/main/store/siteFolders.ts';
import { saveStationSwitch } from '../../src/main/store/stationSwitches.ts';
import { LOOPBACK } from '../../src/main/telemetry/host.ts';
import type { ServedValue } from '../../src/main/telemetry/iec104/asdu.ts';
import { serveStation } from '../../src/main/telemetry/iec104/server.ts';
import { feederWithPoints } from '../support/longFeeder.ts';
import { BATTERY, twoBuses } from '../support/problems.ts';
import { axeFindings, openConsole, tile } from './harness.ts';

const PATIENCE = { timeout: 60_000 };
const START = '680407000000';
/** A single command, as the first I-frame. */
const COMMAND = '680e000000002d010600010001600001';

test('an engineer imports a point list, tests and reads the station, and then serves the set points', async () => {
  const { site, points } = feederWithPoints(60);
  const sent = (address: number, value: number, isInvalid = false): ServedValue => ({
    address,
    kind: 'float',
    value,
    isInvalid,
  });
  const values = [sent(0x4001, 0.015), sent(0x4002, 0.4, true), sent(0x6000, 0.7)];
  const station = await serveStation({ port: 0, timeZone: 'UTC', nowMs: Date.now, values: () => values });
  onTestFinished(station.close);
  let siteId = 0;
  const { page, service, dataDir } = await openConsole({
    hash: '#/live',
    prepare: async ({ call }) => {
      siteId = (await call('sites.save', { site })).id;
      await call('app.setPreferences', { siteId, operator: 'Operator A' });
    },
  });
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const field = (name: string) => page.getByLabel(name, { exact: true });
  const upload = (name: string, content: string | Buffer) =>
    page.locator('input[type=file]').setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(content) });

  await page.getByRole('tab', { name: 'Sources' }).click();
  await button('Add a station…').click();
  await field('Station’s address').fill(LOOPBACK);
  await field('Station’s port').fill(String(station.port));
  await button('Test the station').click();
  await button('Add the point at 24576').waitFor(PATIENCE);
  const rows = points.map(({ channel, address }, at) => `${address.toString(16)},${channel},${at ? '' : 'MW'}`);
  await upload('first.csv', ['IOA,Channel,Unit', rows[0], '4002,,'].join('\n'));
  await page.getByText('The address 4001 may be decimal or hexadecimal.').waitFor(PATIENCE);
  await field('Addresses with no H are').selectOption('hex');
  await page.getByText('1 row has no channel and is left out.').waitFor();
  await button('Use these points').click();
  await upload('rest.csv', ['IOA (hex),Channel,Unit', ...rows.slice(1)].join('\n'));
  await button('Add to the list').click();

  // A fault on a row that the search hides is brought into view, and so is one behind the disclosure.
  await field('Find a point').fill('403CH');
  await field('Object address, point 60').fill('4001H');
  await field('Find a point').fill('feeder-head');
  await button('Save the station').click();
  await expect.poll(() => page.locator(':focus').getAttribute('data-field')).toBe('59.address');
  await page.getByText('Point 1 already has this address.').waitFor();
  await page.keyboard.press('Control+A');
  await page.keyboard.type('16444');
  await page.getByText('Windows and timers').click();
  await page.getByLabel('t1:').fill('300');
  await page.getByText('Windows and timers').click();
  await button('Save the station').click();
  await page.getByLabel('t1:').fill('20');

  await button('Test the station').click();
  await page.getByText('59 of 60 points gave no usable value').waitFor(PATIENCE);
  await field('Find a point').fill('head');
  await page.getByText(/0\.015 → 15\skW/).waitFor();
  await page.getByText('Invalid at source').waitFor();
  await page.getByText('The station sent 1 point that the list lacks').click();
  await button('Add the point at 24576').click();
  await field('Find a measurement').fill('load');
  await page.keyboard.press('Enter');
  await page.getByRole('tab', { name: 'Now' }).click();
  await page.getByRole('tab', { name: 'Sources' }).click();
  await button('Save the station').click();
  await page.getByText('Common address 1 · 61 points').waitFor();
  const { iec104, readsIec104 } = await service.call('live.settings', { siteId });
  expect([readsIec104, iec104[0].t1, iec104[0].timeZone]).toEqual([true, 20, undefined]);
  expect(iec104[0].points.slice(1)).toMatchObject([...points.slice(1), { channel: 'load', address: 0x6000 }]);

  await service.call('live.configure', { siteId, changes: { isOn: true } });
  await page.getByText(/Values taken: [1-9]/).waitFor(PATIENCE);
  expect(await tile(page, 'IEC 104')).toMatch(/^Some values fail/);
  await page.getByRole('tab', { name: 'Now' }).click();
  await field('Search the values').fill('feeder-head');
  await expect.poll(() => page.getByRole('table', { name: 'Latest values' }).innerText()).toMatch(/15\skW.*IEC 104/s);
  await service.call('live.configure', { siteId, changes: { isOn: false } });

  // What only the service can know is shown at its row too.
  await page.getByRole('tab', { name: 'Sources' }).click();
  await button('Add a station…').click();
  await field('Station’s address').fill(LOOPBACK);
  await upload('again.csv', 'channel,address\ngridKw,1');
  await button('Use these points').click();
  await button('Save the station').click();
  await page.getByRole('table', { name: 'Point list' }).getByText('"gridKw" is read twice').waitFor();
  await button('Cancel').click();
  await button(`Remove, station ${LOOPBACK}:${station.port}`).click();
  await button('Remove').click();
  await page.getByText('No station is read.').waitFor();

  // It is off, so nothing listens on this address.
  const named = { isOn: false, host: '192.0.2.10', port: 2404, allowedPeers: ['192.0.2.20'] };
  saveStationSwitch(dataDir, siteUidOf(service.context.db, siteId), named);
  await page.getByRole('tab', { name: 'Control system' }).click();
  await page.getByText('192.0.2.20').waitFor();
  await button('Keep to this computer…').click();
  await button('Keep to this computer').click();
  await page.getByText(`${LOOPBACK}:2404`).waitFor();
  await button('Set up…').click();
  await field('Port').fill('0');
  await button('Fill in all set points').click();
  const [download] = await Promise.all([page.waitForEvent('download'), button('Export').click()]);
  await button('Remove, point 2').click();
  await upload('set points.xlsx', readFileSync(await download.path()));
  await button('Replace the list').click();
  expect(await axeFindings(page)).toEqual([]);
  await button('Save').click();
  await button('Switch on…').click();
  await button('Switch on').click();
  await page.getByText('No approved plan covers this moment.').waitFor();
  expect(await page.getByRole('table', { name: 'Served now' }).innerText()).toMatch(
    /Plan version\s+16385 \(4001H\)\s+0\s+Invalid\s+Heartbeat\s+16386 \(4002H\)\s+\d+\s+Valid/,
  );
  expect(await tile(page, 'Control system')).toMatch(/^Not connected\s+Listening · Set points invalid$/);
  const { status } = await service.call('station.get', { siteId });
  const peer = connect(status!.port!, LOOPBACK).resume();
  onTestFinished(() => void peer.destroy());
  peer.write(Buffer.from(START + COMMAND, 'hex'));
  await page.getByText('1. The last was of type 45, from 127.0.0.1').waitFor();
  expect(await page.locator('.facts').innerText()).toMatch(/Connected\s+127\.0\.0\.1/);
  await page.getByRole('tab', { name: 'Now' }).click();
  expect(await tile(page, 'Control system')).toMatch(/^Set points invalid\s+Listening · Connected$/);
  const tops = await page.locator('.tiles > *').evaluateAll((all) => all.map((one) => one.getBoundingClientRect().top));
  expect(tops).toEqual(Array(5).fill(tops[0]));
  peer.destroy();
  await expect.poll(() => tile(page, 'Control system'), PATIENCE).toMatch(/^Not connected/);

  // As in a copy of the data folder, where another site has since taken the port.
  const { settings } = await service.call('station.get', { siteId });
  const south = await service.call('sites.save', { site: { ...site, name: 'South' } });
  await service.call('station.configure', { siteId: south.id, settings: { ...settings, port: station.port } });
  const copied = { isOn: true, port: station.port, switchedIn: 'another folder' };
  saveStationSwitch(dataDir, siteUidOf(service.context.db, siteId), copied);
  await page.getByRole('tab', { name: 'Control system' }).click();
  const elsewhere = page.getByText('The station is off in this data folder');
  await elsewhere.waitFor();
  expect(await page.locator('.tiles > *').count()).toBe(4);
  await button('Switch on…').click();
  await button('Switch on').click();
  await page.getByRole('dialog').getByText(`The station of "South" has the port ${station.port}.`).waitFor();
  await page.keyboard.press('Escape');
  await button('Keep it off…').click();
  await button('Keep it off').click();
  await elsewhere.waitFor({ state: 'detached' });
  await button('Edit').click();
  await field('Serve the set points').check();
  await button('Save').click();
  await page
    .locator('.field', { has: field('Port') })
    .getByText('Give each site a port of its own.')
    .waitFor();
});

/** The parts of a table's cells that reach out of their cell or over each other, and whether it scrolls sideways. */
function layoutFaults(table: HTMLElement): string[] {
  const faults = [...table.querySelectorAll('td')].flatMap((cell) => {
    const parts = [...cell.querySelectorAll('button, input, select, p, .address > span')];
    const boxes = parts.map((part) => part.getBoundingClientRect());
    const isAmiss = boxes.some(
      (box, at) =>
        box.right > cell.getBoundingClientRect().right ||
        boxes.slice(at + 1).some(({ left, top }) => left < box.right - 1 && top < box.bottom - 1),
    );
    return isAmiss ? cell.textContent : [];
  });
  return table.offsetWidth > table.parentElement!.clientWidth ? [...faults, 'too wide'] : faults;
}

test('the point table holds its layout with long names and long errors, in both languages', async () => {
  const id = 'Battery_at_the_east_industrial_park_no_2';
  const storage = (ids: string[]) => ids.map((id) => ({ ...BATTERY, id }));
  const kept = ['a', 'b', 'c', 'd'].map((end) => id.slice(0, -1) + end);
  const channels = ['voltage:1', `kvar:${kept[0]}`, `soc:${id}`, `kw:${id}`];
  const points = channels.map((channel, at) => ({ channel, address: 16_385 + at }));
  const station = await serveStation({ port: 0, timeZone: 'UTC', nowMs: Date.now, values: () => [] });
  onTestFinished(station.close);
  const { page } = await openConsole({
    hash: '#/live',
    prepare: async ({ call }) => {
      const { id: siteId } = await call('sites.save', { site: twoBuses({ storage: storage([id, ...kept]) }) });
      await call('app.setPreferences', { siteId, operator: 'Operator A' });
      await call('live.configure', { siteId, changes: { iec104: [{ host: LOOPBACK, port: station.port, points }] } });
      await call('sites.save', { siteId, site: twoBuses({ storage: storage(kept) }) });
    },
  });
  await page.getByRole('tab', { name: 'Sources' }).click();
  await page.getByRole('button', { name: /^Edit.*station/ }).click();
  await page.getByRole('button', { name: 'Test the station' }).click();
  const table = page.locator('.points table');
  await table.getByText('nothing to measure').first().waitFor(PATIENCE);
  expect(await table.evaluate(layoutFaults)).toEqual([]);
  await page.getByLabel('Language').selectOption('zh');
  await table.getByText('站点中没有').first().waitFor();
  expect(await table.evaluate(layoutFaults)).toEqual([]);
  await table.locator('[data-field="0.address"]').fill('x');
  await table.locator('[data-field="1.scale"]').fill('0');
  await table.locator('.field .error').nth(1).waitFor();
  expect(await table.evaluate(layoutFaults)).toEqual([]);
});
