import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sum } from '../../../src/engine/common/numbers.ts';
import { issuedMsOf } from '../../../src/engine/forecast/dayAhead/clock.ts';
import { forecastDay, profilesOfForecast } from '../../../src/engine/forecast/dayAhead/forecastDay.ts';
import { forecastRange } from '../../../src/engine/forecast/dayAhead/forecastRange.ts';
import type { DayAheadRequest } from '../../../src/engine/forecast/dayAhead/request.ts';
import { similarDays } from '../../../src/engine/forecast/dayAhead/similarDays.ts';
import { endMsOf, quarterMean, type Profiles } from '../../../src/engine/series/profiles.ts';
import { offsetsOf } from '../../../src/engine/series/zone.ts';
import { plainLoad, sydney, SYDNEY } from '../../support/climate.ts';
import { refusalTextOf } from '../../support/refusal.ts';

const offsetAt = offsetsOf(SYDNEY);
const columns = (['load', 'pv', 'wind'] as const).map((kind) => ({ name: kind, kind }));
const requestOf = (history: Profiles, day: string, more: Partial<DayAheadRequest> = {}): DayAheadRequest => ({
  columns,
  history,
  offsetAt,
  day,
  issuedMs: issuedMsOf(day, offsetAt),
  ...more,
});
const forecastOf = (...args: Parameters<typeof requestOf>) => forecastDay(requestOf(...args));
const notesOf = (...args: Parameters<typeof requestOf>) => forecastOf(...args).notes.map(({ en }) => en);

/** Of a summer time in Sydney. */
const indexOf = ({ startMs, stepMinutes }: Profiles, time: string) =>
  (Date.parse(`${time}+11:00`) - startMs) / 60_000 / stepMinutes;

function withValue(profiles: Profiles, name: string, value: number, from: string, to: string): Profiles {
  const values = profiles.columns[name].slice().fill(value, indexOf(profiles, from), indexOf(profiles, to));
  return { ...profiles, columns: { ...profiles.columns, [name]: values } };
}

const mapped = (profiles: Profiles, change: (values: Float64Array) => Float64Array): Profiles => ({
  ...profiles,
  columns: Object.fromEntries(Object.entries(profiles.columns).map(([name, values]) => [name, change(values)])),
});

const meanMiss = (values: number[], truth: (quarter: number) => number) =>
  sum(values.map((value, quarter) => Math.abs(value - truth(quarter)))) / values.length;
const missOfPlain = (values: number[], isOff: boolean) =>
  meanMiss(values, (quarter) => plainLoad((quarter + 0.5) / 4, isOff));

// From a Monday.
const { history, weather } = sydney('2026-01-05', 42);
const TUESDAY = '2026-02-10';

describe('a day-ahead forecast', () => {
  it.each([5, 30, 60])('is the same whatever follows the issue time, at a step of %d minutes', (stepMinutes) => {
    const series = sydney('2026-01-26', 17, { stepMinutes });
    // A meter that has only just frozen, which later readings would give away.
    const whole = withValue(series.history, 'pv', 0.41, '2026-02-09T11:00', '2026-02-10T06:00');
    const more = { weather: series.weather, issuedMs: Date.parse('2026-02-09T12:20+11:00') };
    const known = Math.floor(indexOf(whole, '2026-02-09T12:20'));
    const outcomeOf = (change: (values: Float64Array) => Float64Array) => {
      const request = requestOf(mapped(whole, change), TUESDAY, more);
      const forecast = forecastDay(request);
      return { forecast, similar: similarDays(request, forecast, 3) };
    };
    const outcome = outcomeOf((values) => values);
    expect(outcomeOf((values) => values.slice(0, known))).toEqual(outcome);
    for (const later of [0, 0.77, 99])
      expect(outcomeOf((values) => values.slice().fill(later, known))).toEqual(outcome);
    expect(outcomeOf((values) => values.with(known - 1, 0.5))).not.toEqual(outcome);
  });

  it('is the same alone as within a range', () => {
    const { rows } = forecastRange({ columns, history, weather, offsetAt, fromDay: '2026-02-08', toDay: TUESDAY });
    const alone = profilesOfForecast(forecastOf(history, TUESDAY, { weather }));
    for (const { time, ...values } of rows.slice(-96))
      for (const [name, value] of Object.entries(values))
        expect(quarterMean(alone, name, Date.parse(String(time)))).toBe(value);
  });

  it('works from three days with gaps, says how much it had, and refuses two', async () => {
    const gappy = withValue(history, 'load', NaN, '2026-01-06T09:00', '2026-01-06T13:00');
    const { columns: forecast, notes } = forecastOf(gappy, '2026-01-08');
    expect([forecast.load.historyDays, forecast.pv.historyDays]).toEqual([2.3, 2.5]);
    expect(missOfPlain(forecast.load.value, false)).toBeLessThan(0.01);
    expect(notes[0].en).toBe('load: gaps were bridged: 2026-01-06 09:00 – 2026-01-06 13:00.');
    expect(await refusalTextOf(() => forecastOf(history, '2026-01-07'))).toMatch(
      /^dayAhead.tooLittleHistory: column "load": .* before 2026-01-06 12:00, and there are 1.5 usable days. Add/,
    );
  });

  it('tells working days from days off, and says when it has seen only one', () => {
    expect(missOfPlain(forecastOf(history, '2026-02-09').columns.load.value, false)).toBeLessThan(0.006);
    expect(missOfPlain(forecastOf(history, '2026-02-07').columns.load.value, true)).toBeLessThan(0.006);
    expect(notesOf(history, '2026-01-10')).toEqual([expect.stringContaining('has no day off')]);
  });

  it('takes a first holiday as a Sunday and a worked Saturday as a weekday, and is not misled afterwards', () => {
    const calendar = { holidays: ['2026-02-02', '2026-02-03', '2026-02-04'], workingDays: ['2026-02-07'] };
    const lived = sydney('2026-01-05', 42, { calendar }).history;
    const loadOn = (day: string) => forecastOf(lived, day, { calendar }).columns.load.value;
    for (const day of calendar.holidays) expect(missOfPlain(loadOn(day), true)).toBeLessThan(0.007);
    for (const day of ['2026-02-05', '2026-02-07']) expect(missOfPlain(loadOn(day), false)).toBeLessThan(0.007);
  });

  it('keeps load to the clock and PV to the sun across a change of the clocks', () => {
    const autumn = sydney('2026-03-01', 38).history;
    expect(forecastOf(autumn, '2026-04-05').columns.pv.value).toHaveLength(100);
    expect(forecastOf(autumn, '2026-10-04').columns.load.value).toHaveLength(92);
    const { load, pv } = forecastOf(autumn, '2026-04-06').columns;
    expect(missOfPlain(load.value, false)).toBeLessThan(0.006);
    expect([pv.value.findIndex(Boolean), pv.value.findLastIndex(Boolean) + 1]).toEqual([6 * 4, 18 * 4]);
  });

  it('learns cooling load, the PV plant and the power curve from the weather', () => {
    const hot = sydney('2026-01-05', 42, { cooling: 0.03 });
    const errorsWith = (given?: Profiles) =>
      forecastRange({
        columns,
        history: hot.history,
        weather: given,
        offsetAt,
        fromDay: '2026-02-05',
        toDay: '2026-02-14',
      }).errors;
    const [without, informed] = [errorsWith(), errorsWith(hot.weather)];
    for (const { name } of columns) expect(informed[name]!.mae / without[name]!.mae, name).toBeLessThan(0.4);
  });

  it('uses wind speed that covers only the day, and says what it could not use', () => {
    const startMs = Date.parse(`${TUESDAY}T00:00+11:00`);
    const windSpeed = Float64Array.from({ length: 24 }, (_, hour) => (hour < 12 ? 1 : 16));
    const temperature = new Float64Array(24).fill(20).fill(NaN, 12);
    const { columns: forecast, notes } = forecastOf(history, TUESDAY, {
      weather: { startMs, stepMinutes: 60, columns: { windSpeed, temperature } },
    });
    expect([forecast.wind.value[20], forecast.wind.value[80]]).toEqual([expect.closeTo(0, 1), expect.closeTo(1, 1)]);
    expect([forecast.wind.weather, forecast.load.weather]).toEqual([['windSpeed'], []]);
    expect(notes.map(({ en }) => en).join('\n')).toMatch(
      /temperature does not cover 2026-02-10[^]*wind: .* a typical plant/,
    );
  });

  it('forecasts long after the history ended, within a wider interval', () => {
    const [fresh, stale] = [TUESDAY, '2026-06-16'].map((day) => forecastOf(history, day));
    const widthOf = ({ columns: { load } }: typeof fresh) => sum(load.high) - sum(load.low);
    expect(missOfPlain(stale.columns.load.value, false)).toBeLessThan(0.006);
    expect(widthOf(stale)).toBeGreaterThan(1.5 * widthOf(fresh));
    expect(stale.notes[0].en).toMatch(/^load: the usable history ends at 2026-02-16 00:00/);
  });

  it('says how far ahead it is, even when issued just as the history ends', () => {
    const issuedMs = endMsOf(history);
    expect(notesOf(history, '2026-06-16', { issuedMs })[0]).toContain('so 2026-06-16 is forecast 121 days ahead');
    expect(notesOf(history, '2026-02-17', { issuedMs })).toEqual([]);
  });

  it('says when the irradiance is in another time zone than the PV', () => {
    const notesWith = (lateHours: number) =>
      notesOf(history, TUESDAY, { weather: { ...weather, startMs: weather.startMs + lateHours * 3_600_000 } });
    expect(notesWith(1)).toEqual([]);
    expect(notesWith(8)).toEqual([
      expect.stringMatching(/^pv: .* about 8 hours after the output. Check the time zones/),
    ]);
    const early = { ...weather, startMs: weather.startMs - 8 * 3_600_000 };
    expect(forecastOf(history, TUESDAY, { weather: early }).columns.pv.value[8]).toBe(0);
    expect(notesWith(-5)).toEqual([expect.stringContaining('about 5 hours before')]);
  });

  it('follows turbines behind the meter whose wind comes hours after its forecast', () => {
    const { load, wind } = history.columns;
    const net = { ...history, columns: { load: load.map((value, i) => value - wind[i]) } };
    const early = { ...weather, startMs: weather.startMs - 4 * 3_600_000 };
    const days = { fromDay: '2026-02-05', toDay: '2026-02-14' };
    const errors = forecastRange({ columns: [columns[0]], history: net, weather: early, offsetAt, ...days }).errors;
    expect(errors.load!.mae / errors.load!.weekMeanMae).toBeLessThan(0.65);
  });

  it('allows for wind and sun after three calm, dull days, and for a first day off by day more than by night', () => {
    const days = sydney('2026-01-07', 3).history;
    const { load, pv, wind } = days.columns;
    const quiet = { load, pv: pv.map((value) => value / 5), wind: wind.map((value) => value / 5) };
    const forecast = forecastOf({ ...days, columns: quiet }, '2026-01-10').columns;
    expect(Math.min(...forecast.wind.high)).toBeGreaterThan(0.75);
    expect(Math.max(...forecast.pv.high)).toBeGreaterThan(1.9 * Math.max(...quiet.pv));
    const widthAt = (hour: number) => forecast.load.high[4 * hour] - forecast.load.low[4 * hour];
    expect(widthAt(12)).toBeGreaterThan(4 * widthAt(2));
  });

  it('takes last year’s season when the history ended months ago', () => {
    const year = sydney('2025-01-01', 365).history;
    year.columns.load = year.columns.load.map((value, i) => value + 0.3 * Math.sin((Math.PI * i) / (365 * 48)) ** 2);
    const { load } = forecastOf(year, '2026-07-01').columns;
    expect(
      missOfPlain(
        load.value.map((value) => value - 0.3),
        false,
      ),
    ).toBeLessThan(0.015);
  });

  it('follows a load that is negative and above 1, and a unit’s availability', () => {
    const load = history.columns.load.map((value) => 8 * value - 3.5);
    const wind = new Float64Array(load.length).fill(1).fill(0.5, indexOf(history, '2026-02-07T09:00'));
    const forecast = forecastOf({ ...history, columns: { ...history.columns, load, wind } }, TUESDAY).columns;
    expect(
      missOfPlain(
        forecast.load.value.map((value) => (value + 3.5) / 8),
        false,
      ),
    ).toBeLessThan(0.006);
    expect(new Set(forecast.wind.value)).toEqual(new Set([0.5]));
  });

  it('stays finite, ordered and physical, whatever is missing or wrong', async () => {
    const short = sydney('2026-02-02', 9, { stepMinutes: 60 });
    const damage = fc.array(fc.tuple(fc.nat(215), fc.nat(24), fc.constantFrom(NaN, 0, 0.77, -5, 1e9, Infinity)), {
      maxLength: 4,
    });
    const holds = fc.property(
      damage,
      fc.nat(215),
      fc.constantFrom(TUESDAY, '2026-02-20'),
      (stretches, weatherFrom, day) => {
        const damaged = mapped(short.history, (values) =>
          stretches.reduce((copy, [from, length, value]) => copy.fill(value, from, from + length), values.slice()),
        );
        const partial = mapped(short.weather, (values) => values.slice().fill(NaN, 0, weatherFrom));
        return Object.values(forecastOf(damaged, day, { weather: partial }).columns).every(
          ({ kind, value, low, high }) =>
            value.every(
              (middle, i) =>
                low[i] <= middle &&
                middle <= high[i] &&
                (kind === 'load' ? high[i] < 50 && low[i] > -50 : low[i] >= 0 && high[i] <= 1),
            ),
        );
      },
    );
    await fc.assert(holds, { seed: 5, numRuns: 100 });
  });
});

describe('faults in the history', () => {
  it.each([
    ['pv', 0.77, '2026-02-08T13:00', '2026-02-09T09:00', 'frozen'],
    ['pv', 0.8, '2026-02-08T08:00', '2026-02-09T01:00', 'frozen'],
    ['pv', 0.5, '2026-02-09T01:00', '2026-02-09T02:00', 'impossible'],
    ['pv', 0, '2026-02-08T10:00', '2026-02-08T15:00', 'zero'],
    ['load', 0.61, '2026-02-09T06:00', '2026-02-09T12:00', 'frozen'],
    ['load', 0, '2026-02-09T10:00', '2026-02-09T11:30', 'zero'],
    ['load', 3, '2026-02-09T11:30', '2026-02-09T12:00', 'impossible'],
    ['wind', 0.33, '2026-02-08T00:00', '2026-02-09T00:00', 'frozen'],
    ['wind', 7, '2026-02-08T00:00', '2026-02-08T02:00', 'impossible'],
  ])('%s at %d from %s is forecast as a gap would be, with a note', (name, value, from, to, cause) => {
    const [faulty, gappy] = [value, NaN].map((one) => forecastOf(withValue(history, name, one, from, to), TUESDAY));
    expect(faulty.columns).toEqual(gappy.columns);
    expect(faulty.notes[0].en).toMatch(
      new RegExp(`^${name}: .*${cause}.*: ${`${from} – ${to}`.replaceAll('T', ' ')}\\.$`),
    );
    expect(faulty.columns.pv.high[0]).toBe(0);
  });

  it('leaves out PV that is stuck at zero for days', () => {
    const { columns: forecast, notes } = forecastOf(
      withValue(history, 'pv', 0, '2026-02-01T00:00', '2026-02-08T00:00'),
      TUESDAY,
    );
    expect(forecast.pv.value[52]).toBeGreaterThan(0.55);
    expect(notes[0].en).toMatch(/^pv: readings of zero.*2026-01-31 19:00 – 2026-02-08 07:00/);
  });

  it('takes the hours in which an inverter never reports as night', () => {
    const pv = history.columns.pv.map((value) => value || NaN);
    const { value } = forecastOf({ ...history, columns: { ...history.columns, pv } }, TUESDAY).columns.pv;
    expect([value[0], value[20], value[95]]).toEqual([0, 0, 0]);
    expect(value[52]).toBeGreaterThan(0.55);
    const fromThreeDays = forecastOf({ ...history, columns: { ...history.columns, pv } }, '2026-01-08');
    expect([fromThreeDays.columns.pv.historyDays, fromThreeDays.notes]).toEqual([2.5, []]);
  });

  it('keeps a net load that passes through zero', () => {
    const falling = withValue(history, 'load', -0.1, '2026-02-08T12:30', '2026-02-08T15:00');
    expect(notesOf(withValue(falling, 'load', 0, '2026-02-08T12:00', '2026-02-08T12:30'), TUESDAY)).toEqual([]);
  });

  it('finds none in nights, clipped PV, calm, rated wind, repeated hourly values or a works that stops', () => {
    const hourly = mapped(history, (values) => values.map((_, i) => values[i - (i % 2)]));
    const calm = withValue(hourly, 'wind', 0, '2026-02-01T00:00', '2026-02-03T00:00');
    const series = withValue(calm, 'wind', 1, '2026-02-05T00:00', '2026-02-06T12:00');
    series.columns.load = series.columns.load.map((value, i) =>
      Math.floor(i / 48) % 7 > 4 || i % 48 < 14 ? 0 : value,
    );
    expect(notesOf(series, TUESDAY)).toEqual([]);
  });
});

describe('similar days', () => {
  const similarTo = (request: DayAheadRequest, count: number) => similarDays(request, forecastDay(request), count);

  it('are whole, sound days of the same type, as they were measured', () => {
    const faulty = withValue(history, 'pv', 0.77, '2026-02-08T13:00', '2026-02-08T23:00');
    const days = similarTo(requestOf(faulty, '2026-02-15'), 4);
    expect(days.map(({ day }) => day)).toEqual(['2026-02-01', '2026-01-25', '2026-02-07', '2026-01-18']);
    expect(days[0].columns.load[40]).toBeCloseTo(history.columns.load[indexOf(history, '2026-02-01T10:00')], 6);
  });

  it('leave out a day with hours of PV outage', () => {
    const daysOf = (given: Profiles) => similarTo(requestOf(given, TUESDAY), 3).map(({ day }) => day);
    expect(daysOf(history)).toContain('2026-02-03');
    expect(daysOf(withValue(history, 'pv', 0, '2026-02-03T09:00', '2026-02-03T15:30'))).not.toContain('2026-02-03');
  });

  it('are nearest in weather where that is given', () => {
    const mild = withValue(weather, 'temperature', 20, '2026-01-05T00:00', '2026-02-16T00:00');
    const hot = withValue(
      withValue(mild, 'temperature', 35, '2026-01-15T00:00', '2026-01-16T00:00'),
      'temperature',
      35,
      `${TUESDAY}T00:00`,
      '2026-02-11T00:00',
    );
    const onlyTemperature = { ...hot, columns: { temperature: hot.columns.temperature } };
    expect(similarTo(requestOf(history, TUESDAY, { weather: onlyTemperature }), 1)[0].day).toBe('2026-01-15');
  });

  it('are laid on days of 23 and 25 hours by the clock', () => {
    const autumn = sydney('2026-03-30', 7).history;
    const [long] = similarTo(requestOf(autumn, '2026-04-05'), 1);
    expect(long.columns.load.slice(8, 12)).toEqual(long.columns.load.slice(12, 16));
    const [short] = similarTo(requestOf(autumn, '2026-10-04'), 1);
    expect([long.columns.load.length, short.day, short.columns.load.length]).toEqual([100, '2026-04-05', 92]);
    expect(short.columns.load[91]).toBeCloseTo(quarterMean(autumn, 'load', endMsOf(autumn) - 900_000), 6);
  });
});
