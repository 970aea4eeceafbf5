import { describe, expect, test } from 'vitest';
import { coverageOf } from '../../../src/engine/series/coverage.ts';
import { horizonBetween, horizonOf } from '../../../src/engine/series/horizon.ts';
import { exampleSite } from '../../support/examples.ts';
import { refusalTextOf } from '../../support/refusal.ts';

const site = exampleSite();

/** Sample i has the value i. */
function counting(start: string, stepMinutes: number, length: number, names = ['load', 'pv', 'wind']) {
  const columns = Object.fromEntries(names.map((name) => [name, Float64Array.from({ length }, (_, i) => i)]));
  return { startMs: Date.parse(start), stepMinutes, columns };
}
const june = (step: number, names?: string[]) => counting('2018-06-21T00:00+02:00', step, 1440 / step, names);

test.each([
  [15, 60, [1.5, 5.5]],
  [60, 15, [0, 0, 0, 0, 1]],
  [10, 15, [1 / 3, 5 / 3]],
] as const)('samples of %i minutes give their means over periods of %i', (sampleStep, step, means) => {
  expect(horizonOf(site, june(sampleStep), '2018-06-21', step).series.load.slice(0, means.length)).toEqual(
    means.map((mean) => expect.closeTo(mean, 12)),
  );
});

test.each([
  ['2018-03-25', 23, 6],
  ['2018-10-28', 25, 8],
])('%s has %i hours, and the tariff follows the clock', (day, hours, firstDear) => {
  const { timesMs, pricePerKwh } = horizonOf(site, counting(`${day}T00:00+03:00`, 60, 30), day, 60);
  expect(timesMs).toHaveLength(hours);
  expect(pricePerKwh.indexOf(0.488)).toBe(firstDear);
});

test('a band that starts inside a period is averaged, and a price column overrides the tariff', () => {
  const tariff = [
    { from: '00:00', price: 1 },
    { from: '00:20', price: 4 },
  ];
  expect(horizonOf({ ...site, tariff }, june(60), '2018-06-21', 60).pricePerKwh.slice(0, 2)).toEqual([3, 4]);
  expect(horizonOf(site, june(30, ['load', 'pv', 'wind', 'price']), '2018-06-21', 60).pricePerKwh[1]).toBe(2.5);
});

test('a horizon between two times needs no sample outside them', () => {
  const profiles = june(15);
  profiles.columns.pv.fill(NaN, 0, 40).fill(NaN, 42);
  const fromMs = Date.parse('2018-06-21T10:00+02:00');
  expect(horizonBetween(site, profiles, fromMs, fromMs + 1_800_000, 15).series.pv).toEqual([40, 41]);
});

describe('refusals', () => {
  test.each([
    ['2018-06-22', june(60), /dayOutside: 2018-06-22.*2018-06-21T00:00:00\+02:00 to 2018-06-22T00:00:00\+02:00/],
    ['2018-02-30', june(60), /badDay/],
    ['2018-06-21', june(60, ['load', 'pv']), /missingColumn: column "wind"/],
    [
      '2018-06-21',
      counting('2018-06-21T00:00+02:00', 60, 20),
      /missingHours: 2018-06-21T20:00:00\+02:00 – 2018-06-22T00:00:00\+02:00/,
    ],
  ])('%s', async (day, profiles, expected) =>
    expect(await refusalTextOf(() => horizonOf(site, profiles, day, 60))).toMatch(expected),
  );

  test('a day of 24.5 hours in hourly periods', async () =>
    expect(
      await refusalTextOf(() => horizonOf({ ...site, timeZone: 'Australia/Lord_Howe' }, june(60), '2018-04-01', 60)),
    ).toMatch(/unevenDay/));
});

test('coverage sorts the days, and refuses profiles with no complete one', async () => {
  expect(coverageOf(site, counting('2018-06-20T12:00+02:00', 60, 36))).toEqual({
    completeDays: ['2018-06-21'],
    incompleteDays: ['2018-06-20'],
  });
  expect(await refusalTextOf(() => coverageOf(site, counting('2018-06-21T00:00Z', 60, 24)))).toMatch(
    /missingHours: 2018-06-21T00:00:00\+02:00 – 2018-06-21T02:00/,
  );
});
