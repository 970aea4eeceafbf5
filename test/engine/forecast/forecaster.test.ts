import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sum } from '../../../src/engine/common/numbers.ts';
import { seededRandom } from '../../../src/engine/common/random.ts';
import { HOUR_MS } from '../../../src/engine/common/time.ts';
import { backtest, writtenOffsets } from '../../../src/engine/forecast/backtest.ts';
import { ColumnForecaster } from '../../../src/engine/forecast/columnForecaster.ts';
import { forecastColumnsOf, siteForecaster } from '../../../src/engine/forecast/forecaster.ts';
import { FORECAST_METHODS } from '../../../src/engine/forecast/outlook.ts';
import type { SeriesKind } from '../../../src/engine/forecast/stream.ts';
import type { Profiles } from '../../../src/engine/series/profiles.ts';
import { exampleSite } from '../../support/examples.ts';
import { changedFrom, syntheticSeries } from '../../support/realtime.ts';

const site = exampleSite();
const NOON = Date.parse('2026-06-18T12:00:00+02:00');

describe.each(FORECAST_METHODS)('%s', (method) => {
  function after(kind: SeriesKind, measurements: number[], planned = 0.5) {
    const dayAhead = new Float64Array(measurements.length + 4).fill(planned);
    const forecaster = new ColumnForecaster(kind, method, dayAhead, (quarter) => quarter + 96);
    for (const value of measurements) forecaster.take(value);
    return forecaster.forecast();
  }
  const steady = new Array<number>(24).fill(0.55);
  const near = (value: number, digits = 3) => new Array(4).fill(expect.closeTo(value, digits));

  const run = (series: { dayAhead: Profiles; actuals: Profiles }, fromDay: string, toDay = fromDay) =>
    backtest({
      method,
      columns: forecastColumnsOf(site),
      ...series,
      offsetAt: writtenOffsets(series.actuals),
      fromDay,
      toDay,
    });

  it('gives the day-ahead forecast with no history, and uses the very first measurement', () => {
    const first = after('load', []);
    expect(first.value).toEqual(near(0.5));
    expect(first.high[0]).toBeGreaterThan(0.5);
    expect(after('load', [0.55]).value).toEqual(near(0.55));
  });

  it.each(['load', 'pv', 'wind'] as const)(
    'passes over a spike or a dropout in %s, but keeps it in the interval',
    (kind) => {
      for (const spike of [0, 1, 50]) {
        expect(after(kind, [...steady, spike]).value).toEqual(near(0.55, 2));
        expect(after(kind, [...steady, spike, 0.55]).value).toEqual(near(0.55, 2));
      }
      expect(after(kind, [...steady, 0]).low).toEqual(near(0));
    },
  );

  it('believes a step that lasts, and a cloud at once', () => {
    expect(after('load', [...steady, 0.9, 0.9]).value).toEqual(near(0.9, 2));
    expect(after('pv', [...steady, 0.1]).value).toEqual(near(0.1, 1));
  });

  it('bridges a gap, easing back to the day-ahead forecast within a wider interval', () => {
    const gapOf = (quarters: number) => after('wind', [...steady, ...new Array(quarters).fill(NaN)]);
    expect(gapOf(1).value).toEqual(near(0.55, 2));
    expect(gapOf(96).value).toEqual(near(0.5));
    const widthOf = (quarters: number) => gapOf(quarters).high[0] - gapOf(quarters).low[0];
    expect(widthOf(12)).toBeGreaterThan(2 * widthOf(0));
  });

  it('stays finite, ordered and physical, whatever it is fed', async () => {
    const reading = fc.oneof(fc.double({ min: 0, max: 1.1 }), fc.constantFrom(NaN, Infinity, 0, 1e9));
    const kinds = fc.constantFrom<SeriesKind>('load', 'pv', 'wind');
    const holds = fc.property(
      kinds,
      fc.array(reading, { size: 'max', maxLength: 200 }),
      fc.constantFrom(0, 0.02, 1),
      (kind, values, planned) => {
        const { low, value, high } = after(kind, values, planned);
        const most = kind === 'load' ? Number.MAX_VALUE : 1;
        return value.every(
          (middle, lead) => 0 <= low[lead] && low[lead] <= middle && middle <= high[lead] && high[lead] <= most,
        );
      },
    );
    await fc.assert(holds, { seed: 4, numRuns: 150 });
  });

  it('beats the day-ahead forecast with an honest interval, and gives no PV at night', () => {
    const { errors, rows } = run(syntheticSeries(site, '2026-05-20', '2026-06-18'), '2026-06-01', '2026-06-18');
    for (const score of Object.values(errors)) {
      expect(score!.mae).toBeLessThan(Math.min(0.6 * score!.dayAheadMae, score!.lastErrorMae));
      expect(Math.abs(score!.coverage! - 0.9)).toBeLessThan(0.04);
    }
    expect(new Set(rows.filter(({ time }) => /T0[0-3]/.test(String(time))).map(({ pv }) => pv))).toEqual(new Set([0]));
  });

  it('changes no forecast when later actuals change', () => {
    const series = syntheticSeries(site, '2026-06-12', '2026-06-18');
    const [before, changed] = [series.actuals, changedFrom(series.actuals, NOON, 0.9)].map((actuals) =>
      run({ ...series, actuals }, '2026-06-18'),
    );
    expect(changed.rows.slice(0, 52)).toEqual(before.rows.slice(0, 52));
    expect(changed.intervals.slice(0, 52)).toEqual(before.intervals.slice(0, 52));
    expect(changed.rows[52]).not.toEqual(before.rows[52]);
  });

  it.each([
    ['pv', 0.77],
    ['pv', 0.4],
    ['load', 0.61],
    ['wind', 0.33],
  ])('goes back to the day-ahead forecast when the %s meter freezes at %d, and says so', (name, value) => {
    const series = syntheticSeries(site, '2026-06-10', '2026-06-19');
    const { startMs, columns } = series.actuals;
    columns[name].fill(value, (NOON - startMs) / 900_000);
    const { rows, errors, notes } = run(series, '2026-06-19');
    const planned = series.dayAhead.columns[name].slice(-96);
    rows.forEach((row, quarter) => expect(row[name]).toBeCloseTo(planned[quarter], 5));
    expect(errors[name]).toBeNull();
    expect(notes.map(({ en }) => en)).toEqual([
      `${name}: frozen readings were left out: 2026-06-18 12:00 – 2026-06-20 00:00.`,
    ]);
  });

  it('covers nine in ten by day and by night, for a load that is rough only by day', () => {
    const random = seededRandom(3);
    const forecaster = new ColumnForecaster(
      'load',
      method,
      new Float64Array(60 * 96).fill(0.5),
      (quarter) => quarter + 96,
    );
    const covered = { day: [] as number[], night: [] as number[] };
    let outlook = forecaster.forecast();
    for (let quarter = 0; quarter < 59 * 96; quarter++) {
      if (quarter % 4 === 0) outlook = forecaster.forecast();
      const isDay = quarter % 96 >= 32 && quarter % 96 < 64;
      const actual = 0.5 + (isDay ? 0.04 : 0.01) * (random() - random());
      const isCovered = actual >= outlook.low[quarter % 4] && actual <= outlook.high[quarter % 4];
      if (quarter >= 14 * 96) covered[isDay ? 'day' : 'night'].push(Number(isCovered));
      forecaster.take(actual);
    }
    for (const hits of Object.values(covered)) expect(Math.abs(sum(hits) / hits.length - 0.9)).toBeLessThan(0.05);
  });

  it('does not read an hourly sample until its hour is over', () => {
    const { dayAhead } = syntheticSeries(site, '2026-06-18', '2026-06-18');
    const outlookWith = (current: number) => {
      const actuals = { startMs: NOON - HOUR_MS, stepMinutes: 60, columns: { load: Float64Array.of(0.7, current) } };
      const timeMs = NOON + HOUR_MS / 2;
      return siteForecaster({ site, dayAhead, actuals, timeMs }, method).outlookAt(timeMs);
    };
    expect(outlookWith(0.72)).toEqual(outlookWith(0.68));
  });

  it('arrives at the same forecast after a restart', () => {
    const series = { site, ...syntheticSeries(site, '2026-06-10', '2026-06-18') };
    const running = siteForecaster({ ...series, timeMs: NOON - 12 * HOUR_MS }, method);
    for (let hours = 12; hours > 0; hours--) running.outlookAt(NOON - hours * HOUR_MS);
    expect(siteForecaster({ ...series, timeMs: NOON }, method).outlookAt(NOON)).toEqual(running.outlookAt(NOON));
  });

  it.each([
    ['2026-03-29', 92, '+02:00'],
    ['2026-10-25', 100, '+01:00'],
  ])('follows the clock change of %s', (day, count, offset) => {
    const { rows } = run(syntheticSeries(site, day, day), day);
    expect(rows).toHaveLength(count);
    expect(rows.at(-1)!.time).toBe(`${day}T23:45:00${offset}`);
  });
});
