import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { readSamples } from '../../src/engine/formats/series/readSamples.ts';
import { horizonOf } from '../../src/engine/series/horizon.ts';
import { readProfilesFile } from '../../src/main/files/profileFile.ts';
import { sharedSite } from './shared.ts';
import { sharedPath } from './sharedPath.ts';

const LOCAL = 'Europe/Brussels';
const ACTUAL = 'Actual Total Load [MW] - BZN|BE';
const FORECAST = 'Day-ahead Total Load Forecast [MW] - BZN|BE';

/** The table of right readings that comes with the files. */
const listed = readFileSync(sharedPath('user-files/README.md'), 'utf8')
  .split('\n')
  .filter((line) => line.startsWith('| `'))
  .map((line) => {
    const [, file, , , reading, count, span, sum] = line
      .split(/(?<!\\)\|/)
      .map((cell) => cell.trim().replace('\\|', '|'));
    const timeZone = reading.includes(', local,') ? LOCAL : reading.includes(', UTC,') ? 'UTC' : undefined;
    return {
      file: file.slice(1, -1),
      column: reading.split('`')[1],
      timeZone,
      count: parseInt(count),
      span,
      sum: parseFloat(sum),
    };
  });

async function samplesOf(file: string, column: string) {
  const { timeZone } = listed.find((one) => one.file === file)!;
  const { samples } = await readSamples(readFileSync(sharedPath(`user-files/${file}`)), { timeZone }, column);
  const values = samples.flatMap(({ value }) => value ?? []);
  return { samples, count: values.length, sum: values.reduce((a, b) => a + b, 0) };
}

test('the table lists ten files', () => expect(listed).toHaveLength(10));

test.each(listed)('$file is read rightly from its column and zone', async ({ file, column, count, span, sum }) => {
  const read = await samplesOf(file, column);
  expect(read.samples).toHaveLength(count);
  expect(`${read.samples[0].time} / ${read.samples.at(-1)!.time}`).toBe(span);
  expect(read.sum).toBeCloseTo(sum, 4);
});

test.each([
  ['entsoe-load-be-2018-spring.csv', FORECAST, 284, 2827528, undefined],
  ['entsoe-load-be-2018-autumn.csv', ACTUAL, 288, 2816685, '2018-10-28T02:00:00+02:00'],
  ['entsoe-load-be-2018-resaved.csv', FORECAST, 192, 1914319, '2018-10-09T00:00:00+02:00'],
  ['entsoe-generation-be-2018-autumn.csv', 'Wind Onshore', 72, 29922, '2018-10-28T02:00:00+02:00'],
  ['entsoe-load-nl-2025-autumn.csv', 'Actual Total Load (MW)', 292, 4024236.35, undefined],
  ['smard-generation-de-2025-spring.csv', 'Wind Onshore', 71, 1256704, undefined],
  ['elia-wind-be-2017-spring.csv', 'DayAheadForecast', 284, 128679.79, undefined],
  ['elia-solar-2017-utc.csv', 'DayAheadForecast', 288, 27078.55, undefined],
  ['nsrdb-colorado-2023.csv', 'Wind Speed', 144, 457.4, undefined],
])('%s, column %s', async (file, column, count, sum, firstMissing) => {
  const read = await samplesOf(file, column);
  expect(read).toMatchObject({ count, sum: expect.closeTo(sum, 4) });
  expect(read.samples.find(({ value }) => value === null)?.time).toBe(firstMissing);
});

test('the -50 that marks a missing forecast is no value', async () => {
  const { samples } = await samplesOf('elia-solar-2017-utc.csv', 'WeekAheadForecast');
  expect(samples[0].value).toBeNull();
  expect(samples.some(({ value }) => value !== null && value < 0)).toBe(false);
});

test('the means and tariff of a period are the checker’s', async () => {
  const { conditionsAt, readProfiles } = await import(pathToFileURL(sharedPath('tools/model.mjs')).href);
  const [site, path] = [sharedSite('ieee33'), sharedPath('profiles/belgium-2018/forecast.csv')];
  site.tariff[1].from = '07:20';
  const { profiles, notes } = await readProfilesFile(path, { site });
  expect(notes).toEqual([]);
  const rows: { time: number }[] = readProfiles(path);
  for (const [day, step] of [
    ['2018-03-25', 60],
    ['2018-06-21', 15],
    ['2018-10-28', 30],
  ] as const) {
    const { timesMs, series, pricePerKwh } = horizonOf(site, profiles, day, step);
    const near = rows.filter(({ time }) => Math.abs(time - timesMs[0]) < 2e8);
    timesMs.forEach((timeMs, t) => {
      const ours = { load: series.load[t], pv: series.pv[t], wind: series.wind[t], price: pricePerKwh[t] };
      const theirs = conditionsAt(site, near, new Date(timeMs).toISOString(), step);
      for (const [name, value] of Object.entries(ours)) expect(value).toBeCloseTo(theirs[name], 12);
    });
  }
});
