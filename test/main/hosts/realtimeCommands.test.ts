import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { register as registerForecast } from '../../../src/main/hosts/cli/commands/forecast.ts';
import { register as registerReplay } from '../../../src/main/hosts/cli/commands/replay.ts';
import { runCommand } from '../../support/command.ts';
import { twoBuses } from '../../support/problems.ts';
import { faultCode } from '../../support/service.ts';
import { tempFolder } from '../../support/tempFolder.ts';

const DAY = '2026-06-18';
const run = (...args: string[]) => runCommand([registerForecast, registerReplay], args);
const json = async (...args: string[]) => JSON.parse(await run(...args, '--json'));

/** Two flat days in India, hourly; the actuals are a little above the forecast. */
function files() {
  const folder = tempFolder();
  const write = (name: string, content: string) => (writeFileSync(join(folder, name), content), join(folder, name));
  const csv = (values: string) =>
    ['time,load,pv,wind,works']
      .concat(
        ['17', '18'].flatMap((day) =>
          Array.from(
            { length: 24 },
            (_, hour) => `2026-06-${day}T${String(hour).padStart(2, '0')}:00:00+05:30,${values}`,
          ),
        ),
      )
      .join('\n');
  const site = twoBuses({
    timeZone: 'Asia/Kolkata',
    load: { profile: 'works' },
    generators: [{ id: 'WG', bus: 2, kind: 'wind', ratedKw: 500 }],
  });
  return {
    site: write('site.json', JSON.stringify(site)),
    series: [write('forecast.csv', csv('0.6,0,0.3,0.8')), write('actuals.csv', csv('0.62,0,0.4,0.84'))],
  };
}

describe('forecast', () => {
  it('keeps to the offsets in the actuals unless given a zone, and forecasts further columns', async () => {
    const args = ['forecast', ...files().series, '--method', 'segmentation'];
    const { rows, errors } = await json(...args, '--from', DAY, '--to', DAY);
    expect([rows.length, rows[0]]).toEqual([
      96,
      { time: `${DAY}T00:00:00+05:30`, load: 0.62, pv: 0, wind: 0.4, works: 0.84 },
    ]);
    expect(errors.wind).toMatchObject({ samples: 96, mae: 0, dayAheadMae: expect.closeTo(0.1) });
    const inUtc = await json(...args, '--from', '2026-06-17', '--to', '2026-06-17', '--time-zone', 'UTC');
    expect(inUtc.rows[0].time).toBe('2026-06-17T00:00:00+00:00');
  });

  it('prints the columns of a site for people', async () => {
    const { site, series } = files();
    expect(await run('forecast', ...series, '--from', DAY, '--to', DAY, '--site', site)).toMatch(
      /^Time +works +90% interval +wind[^]*\nworks +96 /,
    );
  });

  it('refuses days that are backwards or outside the day-ahead forecast', async () => {
    const { series } = files();
    await expect(run('forecast', ...series, '--from', DAY, '--to', '2026-06-17')).rejects.toMatchObject(
      faultCode('days.badRange'),
    );
    await expect(run('forecast', ...series, '--from', DAY, '--to', '2026-06-19')).rejects.toThrow(
      /forecast\.csv, 2026-06-19T00:00:00\+05:30/,
    );
  });
});

describe('replay', () => {
  const replay = () => {
    const { site, series } = files();
    return ['replay', site, ...series];
  };

  it('prints the realised schedule of one scheme', async () => {
    const schedule = await json(...replay(), '--day', DAY, '--scheme', 'twoStage', '--gamma', '0.05');
    expect(schedule).toMatchObject({ status: 'feasible', stepMinutes: 15, cost: expect.closeTo(24 * 0.3 * 640, 1) });
    expect([schedule.periods.length, schedule.corrections.length]).toEqual([96, 24]);
    expect(schedule.corrections[0]).toMatchObject({
      time: `${DAY}T00:00:00+05:30`,
      deviation: expect.closeTo(90 / 950, 6),
      triggered: true,
    });
  });

  it('compares all six schemes, as JSON and as a table', async () => {
    const { schemes } = await json(...replay(), '--day', DAY);
    expect(Object.keys(schemes)).toEqual([
      'economic',
      'dayAhead',
      'dayAheadUncapped',
      'twoStage',
      'rolling',
      'hindsight',
    ]);
    expect(schemes.dayAhead.aboveHindsight).toBeCloseTo(50 / 640, 4);
    expect(await run(...replay(), '--day', DAY)).toMatch(/Renewable energy used +75.00% +75.00% +100.00%/);
  });

  it('adds up a range', async () => {
    const { schemes, days } = await json(
      ...replay(),
      '--from',
      '2026-06-17',
      '--to',
      DAY,
      '--scheme',
      'dayAhead',
      '--workers',
      '1',
    );
    expect([days.length, schemes.dayAhead.boughtKwh]).toEqual([2, expect.closeTo(48 * 690, 0)]);
  });

  it('refuses a day outside the files, and flags that do not fit', async () => {
    await expect(run(...replay(), '--day', '2026-06-19')).rejects.toThrow(
      /forecast\.csv, 2026-06-19: This day is outside/,
    );
    for (const flags of [
      [],
      ['--from', DAY],
      ['--day', DAY, '--to', DAY],
      ['--day', DAY, '--gamma', '-1'],
      ['--day', DAY, '--scheme', 'best'],
    ])
      await expect(run(...replay(), ...flags)).rejects.toMatchObject({ name: 'CommanderError' });
  });
});
