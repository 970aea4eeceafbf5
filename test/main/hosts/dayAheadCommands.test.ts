import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { isoTime } from '../../../src/engine/common/time.ts';
import type { Profiles } from '../../../src/engine/series/profiles.ts';
import { register as registerDayAhead } from '../../../src/main/hosts/cli/commands/dayAhead.ts';
import { register as registerPlan } from '../../../src/main/hosts/cli/commands/plan.ts';
import { sydney, SYDNEY } from '../../support/climate.ts';
import { runCommand } from '../../support/command.ts';
import { twoBuses } from '../../support/problems.ts';
import { faultCode } from '../../support/service.ts';
import { tempFolder } from '../../support/tempFolder.ts';

const DAY = '2026-01-20';
const run = (args: string[], notes?: string[]) => runCommand([registerDayAhead, registerPlan], args, notes);
const json = async (...args: string[]) => JSON.parse(await run([...args, '--json']));
const dayAhead = (path: string, ...flags: string[]) => json('day-ahead', path, '--from', DAY, '--to', DAY, ...flags);

const linesOf = ({ startMs, columns }: Profiles) => [
  ['time', ...Object.keys(columns)].join(),
  ...Array.from(Object.values(columns)[0], (_, i) =>
    [isoTime(startMs + i * 1_800_000, SYDNEY), ...Object.values(columns).map((values) => values[i].toFixed(4))].join(),
  ),
];

const series = sydney('2026-01-05', 16);
const [HISTORY, WEATHER] = [linesOf(series.history), linesOf(series.weather)];
/** The line of the first half-hour after the issue time. */
const NOON = HISTORY.findIndex((line) => line.startsWith('2026-01-19T12:00'));

function files() {
  const folder = tempFolder();
  const write = (name: string, lines: string[]) => (
    writeFileSync(join(folder, name), lines.join('\n')),
    join(folder, name)
  );
  const site = twoBuses({ timeZone: SYDNEY, generators: [{ id: 'WG', bus: 2, kind: 'wind', ratedKw: 500 }] });
  return {
    folder,
    write,
    history: write('history.csv', HISTORY),
    weather: write('weather.csv', WEATHER),
    site: write('site.json', [JSON.stringify({ ...site, calendar: { holidays: [DAY] } })]),
  };
}

describe('day-ahead', () => {
  it('prints rows, intervals and errors, and says how much history it had', async () => {
    const { history, weather } = files();
    const { rows, intervals, errors } = await dayAhead(history, '--weather', weather);
    expect([rows.length, Object.keys(rows[0])]).toEqual([96, ['time', 'load', 'pv', 'wind']]);
    expect(intervals[0]).toMatchObject({
      time: `${DAY}T00:00:00+11:00`,
      issued: '2026-01-19T12:00:00+11:00',
      high: { pv: 0 },
    });
    expect(errors.wind.samples).toBe(96);
    expect(errors.wind.mae).toBeLessThan(0.3 * errors.wind.weekMeanMae);
    const notes: string[] = [];
    const printed = await run(['day-ahead', history, '--from', DAY, '--to', DAY, '--issued', '0:00'], notes);
    expect(printed).toMatch(/^Time +load +90% interval[^]*Last week[^]*\nload +96 /);
    expect(notes[0]).toMatch(/^Forecast: 2026-01-20: load from 14 days of history/);
  });

  it('refuses a day that is both a holiday and worked', async () => {
    await expect(dayAhead(files().history, '--holiday', DAY, '--working-day', DAY)).rejects.toThrow(/both --holiday/);
  });

  it('changes no forecast with later history, even across a gap at the issue time', async () => {
    const { write } = files();
    const known = HISTORY.slice(0, NOON - 1);
    const later = HISTORY.slice(NOON);
    const versions = [
      known,
      [...known, ...later],
      [...known, ...later.map((line) => line.replace(/,.*/, ',2.5,0.77,1'))],
    ];
    const results = [];
    for (const lines of versions) results.push(await dayAhead(write('version.csv', lines)));
    for (const { rows, intervals } of results)
      expect({ rows, intervals }).toEqual({ rows: results[0].rows, intervals: results[0].intervals });
    expect(results[0].errors).toEqual({ load: null, pv: null, wind: null });
  });

  it('takes holidays from the site or from a flag', async () => {
    const { history, site } = files();
    const noonOf = async (...flags: string[]) => (await dayAhead(history, ...flags)).rows[48].load;
    expect([await noonOf(), await noonOf('--site', site, '--working-day', DAY)]).toEqual(
      new Array(2).fill(expect.closeTo(0.6, 1)),
    );
    expect([await noonOf('--holiday', DAY), await noonOf('--site', site)]).toEqual(
      new Array(2).fill(expect.closeTo(0.4, 1)),
    );
  });

  it('aims reading flags at the weather', async () => {
    const { history, weather, write } = files();
    const renamed = write('renamed.csv', WEATHER.with(0, 'time,temperature,irradiance,v'));
    const chosen = await dayAhead(
      history,
      '--weather',
      renamed,
      '--column',
      'windSpeed=v',
      '--encoding',
      'weather=utf-8',
    );
    expect(chosen).toEqual(await dayAhead(history, '--weather', weather));
  });

  it('refuses too little history, a bad time, and to replace a file', async () => {
    const { history } = files();
    await expect(run(['day-ahead', history, '--from', '2026-01-07', '--to', DAY])).rejects.toThrow(
      /history\.csv, column "load": .*three days/,
    );
    await expect(dayAhead(history, '--issued', '25:00')).rejects.toThrow(/00:00 to 24:00/);
    await expect(dayAhead(history, '--out', history)).rejects.toMatchObject(faultCode('file.EEXIST'));
  });
});

describe('plan --from-history', () => {
  it('plans what day-ahead writes, at the tariff although the history has prices', async () => {
    const { folder, write, site, weather } = files();
    const priced = write(
      'priced.csv',
      HISTORY.slice(0, NOON).map((line, i) => `${line},${i ? 3 : 'price'}`),
    );
    const out = join(folder, 'forecast.csv');
    expect(Object.keys((await dayAhead(priced)).errors)).toEqual(['load', 'pv', 'wind']);
    await dayAhead(priced, '--site', site, '--weather', weather, '--out', out);
    const { periods, cost } = await json('plan', site, out, '--day', DAY);
    expect(await json('plan', site, priced, '--day', DAY, '--from-history', '--weather', weather)).toMatchObject({
      periods,
      cost,
    });
  });

  it('is needed for --weather', async () => {
    const { site, history, weather } = files();
    await expect(run(['plan', site, history, '--day', DAY, '--weather', weather])).rejects.toThrow(
      /add --from-history/,
    );
  });
});
