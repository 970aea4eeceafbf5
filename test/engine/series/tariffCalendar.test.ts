import * as fc from 'fast-check';
import { DateTime } from 'luxon';
import { expect, test } from 'vitest';
import { withChanges } from '../../../src/engine/dispatch/whatIf.ts';
import { horizonBetween, horizonOf, periodsOf } from '../../../src/engine/series/horizon.ts';
import type { Site } from '../../../src/engine/site/schema.ts';
import { entryNameOn } from '../../../src/engine/site/tariff.ts';
import { exampleSite } from '../../support/examples.ts';

const zone = 'Europe/Brussels';
const flat = (price: number) => [{ from: '00:00', price }];
const siteWith = (tariffCalendar: Site['tariffCalendar'], timeZone = zone): Site => {
  const site = exampleSite();
  return { ...site, timeZone, tariff: flat(1), tariffCalendar, grid: { ...site.grid, exportPrice: 0.25 } };
};
const ones = new Float64Array(24 * 370).fill(1);
const year = { startMs: Date.UTC(2024, 11, 30), stepMinutes: 60, columns: { load: ones, pv: ones, wind: ones } };

const seasons = siteWith([
  { name: 'Holiday', dates: ['2025-07-21', '2025-07-26'], bands: flat(2) },
  { months: [7, 8], days: ['sat', 'sun'], bands: flat(3) },
  { name: 'Summer', months: [7, 8], bands: flat(4) },
]);

test.each([
  ['2025-07-21', 2, 'Holiday'],
  ['2025-07-26', 2, 'Holiday'],
  ['2025-07-27', 3, 'Entry 2'],
  ['2025-07-28', 4, 'Summer'],
  ['2025-06-29', 1, undefined],
])('%s gets the first entry that fits it in every list', (day, price, name) => {
  expect(new Set(horizonOf(seasons, year, day, 60).pricePerKwh)).toEqual(new Set([price]));
  expect(entryNameOn(seasons, day)?.en).toBe(name);
});

test.each([
  ['2025-03-30', [5, 5, 7, 7]],
  ['2025-10-26', [5, 5, 6, 6, 7]],
])('on %s the bands of an entry follow the clock', (day, first) => {
  const bands = [...flat(5), { from: '02:30', price: 7 }];
  const { pricePerKwh } = horizonOf(siteWith([{ days: ['sun'], bands }]), year, day, 60);
  expect(pricePerKwh.slice(0, first.length)).toEqual(first);
  expect(pricePerKwh.at(-1)).toBe(7);
});

test('a horizon over midnight changes entry at local midnight, in any zone', () => {
  const zones = fc.constantFrom(zone, 'Asia/Shanghai', 'America/Los_Angeles', 'Asia/Kolkata', 'Pacific/Auckland');
  const calendar: Site['tariffCalendar'] = [
    { days: ['sat', 'sun'], bands: [{ from: '00:00', price: 3, exportPrice: -1 }] },
    { months: [2, 7], bands: flat(4) },
  ];
  const check = (timeZone: string, hour: number) => {
    const fromMs = Date.UTC(2025, 0, 1, hour);
    const horizon = horizonBetween(siteWith(calendar, timeZone), year, fromMs, fromMs + 30 * 3_600_000, 30);
    const expected = horizon.timesMs.map((timeMs) => {
      const { weekday, month } = DateTime.fromMillis(timeMs, { zone: timeZone });
      return weekday > 5 ? [3, -1] : [month === 2 || month === 7 ? 4 : 1, 0.25];
    });
    expect(horizon.pricePerKwh.map((price, t) => [price, horizon.exportPricePerKwh![t]])).toEqual(expected);
  };
  fc.assert(fc.property(zones, fc.integer({ min: 0, max: 24 * 360 }), check), { seed: 1, numRuns: 40 });
});

test("the column overrides a band's export price, which overrides the grid's, also in parts and what-ifs", () => {
  const site = siteWith([{ bands: [...flat(1), { from: '01:30', price: 1, exportPrice: 0.75 }] }]);
  const horizon = horizonOf(site, year, '2025-05-05', 60);
  expect(horizon.exportPricePerKwh!.slice(0, 3)).toEqual([0.25, 0.5, 0.75]);
  expect(periodsOf(horizon, 1, 3).exportPricePerKwh).toEqual([0.5, 0.75]);
  expect(withChanges({ site, horizon }, { priceScale: 2 }).horizon.exportPricePerKwh![2]).toBe(0.75);
  const priced = { ...year, columns: { ...year.columns, exportPrice: ones.map(() => -2) } };
  expect(new Set(horizonOf(site, priced, '2025-05-05', 60).exportPricePerKwh)).toEqual(new Set([-2]));
});
