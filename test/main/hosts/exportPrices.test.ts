import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Schedule } from '../../../src/engine/dispatch/schedule.ts';
import { setPointTable } from '../../../src/engine/formats/schedule/setPointTable.ts';
import { timelineOf } from '../../../src/engine/history/timeline.ts';
import { ordersOf } from '../../../src/engine/realtime/orders.ts';
import { parseSite } from '../../../src/engine/site/parse.ts';
import { register as registerPlan } from '../../../src/main/hosts/cli/commands/plan.ts';
import { register as registerReplay } from '../../../src/main/hosts/cli/commands/replay.ts';
import { runCommand } from '../../support/command.ts';
import { tempFolder } from '../../support/tempFolder.ts';

// A load of 100 kW all day, and 600 kW of PV. The prices are low or negative from 11:00 to 16:00.
const fixture = (name: string) => join(import.meta.dirname, '../../fixtures/exportPrices', name);
const DAY = ['--day', '2025-06-21'];
const NOON = [11, 12, 13, 14, 15];

function siteWith(grid: object, more: object = {}, name = 'site.json') {
  const given = JSON.parse(readFileSync(fixture(name), 'utf8'));
  const site = parseSite({ ...given, ...more, grid: { ...given.grid, ...grid } });
  const path = join(tempFolder(), 'site.json');
  writeFileSync(path, JSON.stringify(site));
  return { site, path };
}

const printed = (path: string, series: string, ...flags: string[]) =>
  runCommand([registerPlan], ['plan', path, fixture(series), ...DAY, ...flags]);
const planned = async (path: string, series: string): Promise<Schedule> =>
  JSON.parse(await printed(path, series, '--json'));

test.each([
  [0.08, 'negative-spot.csv', '0.09'],
  [0.15, 'cheap-noon.csv', '0.12'],
])('an export price of %d that %s cuts gets a note with its hours', async (exportPrice, series, cut) => {
  const { path } = siteWith({ exportPrice });
  const { feedInCap, periods } = await planned(path, series);
  expect(feedInCap!.times).toEqual(NOON.map((hour) => periods[hour].time));
  expect(feedInCap!.note).toContain(`at 11:00–16:00, by up to ${cut} EUR/kWh`);
  expect(feedInCap!.noteText.zh).toContain('"feedIn": "fixed"');
  expect(await printed(path, series)).toContain(feedInCap!.note);
});

test.each([
  [0.08, 'negative-spot.csv', -226],
  [0.15, 'cheap-noon.csv', -400],
])('a fixed feed-in of %d is paid in full under %s', async (exportPrice, series, roughCost) => {
  const { status, cost, periods } = await planned(siteWith({ exportPrice, feedIn: 'fixed' }).path, series);
  // Without losses: all the sun is used, and the rest of the load is bought.
  const lossless = periods.reduce((total, { devices, pricePerKwh }) => {
    const kw = 100 - devices.Roof.availableKw!;
    return total + kw * (kw > 0 ? pricePerKwh : exportPrice);
  }, 0);
  expect(status).toBe('optimal');
  expect(Math.abs(cost - roughCost)).toBeLessThan(3);
  expect(Math.abs(cost - lossless)).toBeLessThan(4);
  expect(periods[13].devices.Roof.capKw).toBeUndefined();
});

test.each([
  ['no export is allowed', { maxExportKw: 0 }, {}],
  ['there is no export price', { exportPrice: 0 }, {}],
  ['nothing generates', {}, { generators: [] }],
  ['feed-in is fixed', { feedIn: 'fixed' }, {}],
])('there is no such note where %s', async (_, grid, more) => {
  expect((await planned(siteWith(grid, more).path, 'negative-spot.csv')).feedInCap).toBeUndefined();
});

test('an export_price column is used: nothing is exported at its negative prices, and the reason says why', async () => {
  const { site, path } = siteWith({}, {}, 'battery-site.json');
  const schedule = await planned(path, 'export-price.csv');
  const { periods, costTerms } = schedule;
  expect(periods.map(({ exportPricePerKwh }) => exportPricePerKwh)).toEqual(
    periods.map((_, hour) => (NOON.includes(hour) ? -0.05 : 0.22)),
  );
  for (const hour of NOON) {
    expect(periods[hour].gridKw).toBeCloseTo(0, 1);
    expect(ordersOf(site, periods[hour], 'rolling').devices.Roof.isUncapped).toBeUndefined();
  }
  const soldKwh = periods.reduce((total, { gridKw }) => total + Math.max(0, -gridKw), 0);
  expect(soldKwh).toBeGreaterThan(1000);
  expect(costTerms.exportRevenue).toBeCloseTo(-0.22 * soldKwh, 1);
  expect(periods[13].devices.Roof.reason!.en).toContain('exported at a price of -0.05 EUR/kWh');

  const table = setPointTable(site, timelineOf(schedule, 1), 'en');
  expect(table[0].slice(-3)).toEqual(['Price (EUR/kWh)', 'Cost (EUR)', 'Export price (EUR/kWh)']);
  expect(table[14].at(-1)).toBe(-0.05);
  expect(await printed(path, 'export-price.csv')).toMatch(/Loss +Export price\n[^]*\n13:00 .* -0\.050\n/);
});

test('at a negative export price, more sun than forecast may replace the import and no more', async () => {
  const { site, path } = siteWith({ exportPrice: -0.02 });
  const [dawn] = (await planned(path, 'cheap-noon.csv')).periods.slice(6);
  const order = ordersOf(site, dawn, 'rolling').devices.Roof;
  expect([dawn.devices.Roof.kw, order.isUncapped]).toEqual([63, undefined]);
  expect(order.kw).toBeCloseTo(100, 0);
  expect(ordersOf(site, dawn, 'dayAhead').devices.Roof.kw).toBe(63);
  const subsidised = { ...site, generators: [{ ...site.generators[0], subsidyPerKwh: 0.05 }] };
  expect(ordersOf(subsidised, dawn, 'rolling').devices.Roof.isUncapped).toBe(true);
});

test('a replay under twice the forecast sun exports nothing at a negative price', async () => {
  const actuals = fixture('export-price.csv');
  const forecast = join(tempFolder(), 'dull.csv');
  const halved = (_: string, load: string, pv: string) => `${load},${Number(pv) / 2},`;
  writeFileSync(forecast, readFileSync(actuals, 'utf8').replace(/(:00,0\.1),([\d.]+),/g, halved));
  const args = ['replay', siteWith({}).path, forecast, actuals, ...DAY, '--scheme', 'rolling', '--json'];
  const { periods }: Schedule = JSON.parse(await runCommand([registerReplay], args));
  const unpaid = periods.filter(({ exportPricePerKwh }) => exportPricePerKwh === -0.05);
  expect(unpaid).toHaveLength(20);
  expect(Math.min(...unpaid.map(({ gridKw }) => gridKw))).toBeGreaterThan(-1);
  expect(periods[4 * 17].gridKw).toBeLessThan(-290);
});

test('a replay says so too where the export price is cut', async () => {
  const [series, notes] = [fixture('negative-spot.csv'), [] as string[]];
  await runCommand(
    [registerReplay],
    ['replay', siteWith({}).path, series, series, ...DAY, '--scheme', 'dayAhead'],
    notes,
  );
  expect(notes.join()).toContain('cut to the import price at 11:00–16:00');
});

test('the summary names the calendar entry, the peak and the demand charge', async () => {
  const tariffCalendar = [{ name: 'Weekend', days: ['sat', 'sun'], bands: [{ from: '00:00', price: 0.1 }] }];
  const { path } = siteWith({ demandCharge: { pricePerKw: 10, peakSoFarKw: 80 } }, { tariffCalendar });
  const output = await printed(path, 'cheap-noon.csv');
  expect(output).toContain("Tariff calendar: Weekend, overridden by the forecast's prices\n");
  expect(output).toMatch(/Peak import 100\.1 kW at 00:00\. Demand charge 200\.\d\d EUR, at 10 EUR\/kW .* 80\.0 kW/);
});
