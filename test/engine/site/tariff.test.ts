import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { addDays } from '../../../src/engine/common/time.ts';
import { parseSite } from '../../../src/engine/site/parse.ts';
import { queriesOfSite } from '../../../src/engine/site/queries/index.ts';
import { entryIndexOn, WEEKDAYS } from '../../../src/engine/site/tariff.ts';
import { exampleSite } from '../../support/examples.ts';
import { refusalTextOf } from '../../support/refusal.ts';

const example = exampleSite();
const bands = [{ from: '00:00', price: 0.4 }];
const siteWith = (tariffCalendar: object[], grid: object = {}) =>
  parseSite({ ...example, tariffCalendar, grid: { ...example.grid, ...grid } });
const notesOf = (...given: Parameters<typeof siteWith>) => queriesOfSite(siteWith(...given)).map(({ note }) => note.en);

test.each([
  [[{ from: '07:00', price: 1 }], 'tariffCalendar[1].bands[0].from (Summer)', 'starts at 07:00'],
  [[...bands, ...bands], 'tariffCalendar[1].bands[1].from (Summer)', 'does not come after'],
  [[], 'tariffCalendar[1].bands (Summer)', 'at least 1'],
])("an entry's bands %j are refused at their place", async (faulty, place, cause) => {
  const refusal = await refusalTextOf(() => siteWith([{ bands }, { name: 'Summer', bands: faulty }]));
  expect(refusal).toContain(place);
  expect(refusal).toContain(cause);
});

test('a sound calendar, export price and demand charge raise no question', () => {
  const calendar = [
    { dates: ['2026-10-01'], bands },
    { days: ['sat', 'sun'], bands: [{ from: '00:00', price: 0.3, exportPrice: -0.05 }] },
    { months: [7, 8], bands },
  ];
  expect(notesOf(calendar, { demandCharge: { pricePerKw: 38, peakSoFarKw: 1900 } })).toEqual([]);
});

test.each([
  [[{ months: [], bands }], {}, /^tariffCalendar\[0\]\.months: The list is empty/],
  [
    [{ months: [7], dates: ['2026-07-01', '2026-10-01'], bands }],
    {},
    /dates: This entry does not apply on 2026-10-01:/,
  ],
  [[{ bands }, { name: 'Holiday', dates: ['2026-10-01'], bands }], {}, /\[1\] \(Holiday\): This entry never applies/],
  [[{ bands: [{ from: '00:00', price: 550 }] }], {}, /bands\[0\]\.price: .*Did you mean 0\.55 CNY\/kWh/],
  [[{ bands: [{ ...bands[0], exportPrice: 39 }] }], {}, /bands\[0\]\.exportPrice: .*Did you mean 0\.39 CNY\/kWh/],
  [[], { demandCharge: { pricePerKw: 38_000 } }, /pricePerKw: .*Did you mean 38 CNY\/kW\?/],
  [[], { demandCharge: { pricePerKw: 38, peakSoFarKw: 1.9 } }, /peakSoFarKw: .*Did you mean 1900 kW/],
])('%j %j raises one question', (calendar, grid, note) => {
  expect(notesOf(calendar, grid)).toEqual([expect.stringMatching(note)]);
});

test('an entry is said never to apply just where no day of a year gets it', () => {
  const year = Array.from({ length: 365 }, (_, day) => addDays('2026-01-01', day));
  const some = <T>(values: T[]) => fc.option(fc.subarray(values, { minLength: 1 }), { nil: undefined, freq: 2 });
  const entry = fc.oneof(
    fc.record({ months: some([1, 2]), days: some(WEEKDAYS.slice(4)), bands: fc.constant(bands) }),
    fc.record({ dates: fc.subarray(['2026-01-02', '2026-02-07'], { minLength: 1 }), bands: fc.constant(bands) }),
  );
  const check = (entries: object[]) => {
    const site = siteWith(entries);
    const used = new Set(year.map((day) => entryIndexOn(site.tariffCalendar!, day)));
    expect(queriesOfSite(site).map(({ path }) => path[1])).toEqual([...entries.keys()].filter((at) => !used.has(at)));
  };
  fc.assert(fc.property(fc.array(entry, { maxLength: 5 }), check), { seed: 1, numRuns: 60 });
});
