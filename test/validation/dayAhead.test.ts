import { DateTime } from 'luxon';
import { describe, expect, it } from 'vitest';
import { sum } from '../../src/engine/common/numbers.ts';
import { backtest, type Backtest } from '../../src/engine/forecast/backtest.ts';
import { forecastRange } from '../../src/engine/forecast/dayAhead/forecastRange.ts';
import { substation, substationForecast, substationWeather } from './substation.ts';

const HALF_YEAR = { fromDay: '2019-07-01', toDay: '2019-12-31' };
const { history } = substation;
const indexOf = (timeMs: number) => Math.floor((timeMs - history.startMs) / 1_800_000);
const mean = (values: number[]) => sum(values) / values.length;

/** By day: the first half-hour that had not ended at noon on the day before. */
const firstUnknown = new Map<string, number>();

/** The error's share below the best baseline's, from the rows alone. */
function skillOf({ rows }: Pick<Backtest, 'rows'>, name: string): number {
  const actual = history.columns[name];
  const misses = rows
    .map(({ time, [name]: value }) => {
      const day = String(time).slice(0, 10);
      if (!firstUnknown.has(day))
        firstUnknown.set(day, indexOf(+DateTime.fromISO(`${day}T12:00`, { zone: 'Europe/London' }).minus({ days: 1 })));
      const i = indexOf(Date.parse(String(time)));
      const known = [1, 2, 3, 4, 5, 6, 7, 8].map((days) => i - 48 * days).filter((j) => j < firstUnknown.get(day)!);
      const week = known.slice(0, 7).map((j) => actual[j]);
      return [Number(value), actual[i - 7 * 48], week[0], mean(week)].map((guess) => Math.abs(guess - actual[i]));
    })
    .filter((four) => !four.some(Number.isNaN));
  expect(misses.length).toBeGreaterThan(17_500);
  const [own, ...baselines] = [0, 1, 2, 3].map((k) => sum(misses.map((four) => four[k])));
  return 1 - own / Math.min(...baselines);
}

/** Day is 07:00 to 19:00. PV is judged whenever it gives anything, as its night is trivially covered. */
function expectHonestIntervals({ intervals }: Pick<Backtest, 'intervals'>, name: string): void {
  const judged = intervals
    .map(({ time, low, high }) => {
      const actual = history.columns[name][indexOf(Date.parse(time))];
      const hour = Number(time.slice(11, 13));
      const part = name === 'pv' || (hour >= 7 && hour < 19) ? 'day' : 'night';
      return { actual, part, isCovered: low[name] <= actual && actual <= high[name] };
    })
    .filter(({ actual }) => (name === 'pv' ? actual > 0 : !Number.isNaN(actual)));
  for (const [part, samples] of Map.groupBy(judged, ({ part }) => part)) {
    const coverage = mean(samples.map(({ isCovered }) => Number(isCovered)));
    expect(coverage, `${name} by ${part}`).toBeGreaterThanOrEqual(0.85);
    expect(coverage, `${name} by ${part}`).toBeLessThanOrEqual(0.95);
  }
}

describe('forecasts of the English substation, July to December', () => {
  it.each([
    { from: 'history alone', weather: undefined, least: { load: 0.12, pv: -0.03, wind: 0.05 } },
    { from: 'history and weather', weather: substationWeather, least: { load: 0.22, pv: 0.22 } },
  ])('from $from beat the baselines, within honest intervals', ({ weather, least }) => {
    const columns = substation.columns.filter(({ name }) => name in least);
    const result = forecastRange({ ...substation, ...HALF_YEAR, columns, weather });
    for (const [name, target] of Object.entries(least)) {
      const skill = skillOf(result, name);
      expect(skill, name).toBeGreaterThanOrEqual(target);
      const { mae, lastWeekMae, latestDayMae, weekMeanMae } = result.errors[name]!;
      expect(1 - mae / Math.min(lastWeekMae, latestDayMae, weekMeanMae)).toBeCloseTo(skill, 2);
      expectHonestIntervals(result, name);
    }
  });

  const nextHours = (days: typeof HALF_YEAR, actuals = history) =>
    backtest({
      ...days,
      method: 'best',
      columns: [{ name: 'load', kind: 'load' }],
      dayAhead: substationForecast,
      actuals,
      offsetAt: substation.offsetAt,
    });

  it('of the next hour’s load have honest intervals', () => {
    expectHonestIntervals(nextHours(HALF_YEAR), 'load');
  });

  it('of the next hour’s load have honest intervals from 28 days of history, as in live operation', () => {
    const intervals = Array.from({ length: 92 }, (_, i) =>
      DateTime.fromISO(HALF_YEAR.fromDay, { zone: 'Europe/London' }).plus({ days: 2 * i }),
    ).flatMap((day) => {
      const startMs = +day.minus({ days: 28 });
      const actuals = { startMs, stepMinutes: 30, columns: { load: history.columns.load.subarray(indexOf(startMs)) } };
      return nextHours({ fromDay: day.toISODate()!, toDay: day.toISODate()! }, actuals).intervals;
    });
    expectHonestIntervals({ intervals }, 'load');
  });
});
