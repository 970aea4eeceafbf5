import { expect, test } from 'vitest';
import { sum } from '../../../src/engine/common/numbers.ts';
import { QUARTER_HOUR_MS } from '../../../src/engine/common/time.ts';
import type { StartState } from '../../../src/engine/dispatch/problem.ts';
import type { Period } from '../../../src/engine/dispatch/schedule.ts';
import { carriedRequestFor, carriesState, type CarriedDay } from '../../../src/engine/realtime/carry.ts';
import { requestFor } from '../../../src/engine/realtime/comparison.ts';
import { decide } from '../../../src/engine/realtime/decide.ts';
import { holdDay, holdOrders, holdOrdersAt } from '../../../src/engine/realtime/hold.ts';
import { DayReplay } from '../../../src/engine/realtime/replay.ts';
import { DEFAULT_GAMMA, SCHEMES } from '../../../src/engine/realtime/scheme.ts';
import { BATTERY, hour, solve, syntheticDay, twoBuses } from '../../support/problems.ts';
import { replayOf, STILL_CLOCK, syntheticSeries } from '../../support/realtime.ts';

const DAY = '2026-06-18';
const site = twoBuses({
  branch: { rOhm: 1 },
  tariff: [
    { from: '00:00', price: 0.3 },
    { from: '07:00', price: 0.7 },
  ],
  storage: [BATTERY],
  shiftableLoads: [
    {
      id: 'SL',
      bus: 2,
      maxKw: 100,
      windows: [
        { from: '22:00', to: '06:00', energyKwh: 680 },
        { from: '10:30', to: '15:30', energyKwh: 300 },
      ],
    },
  ],
});
const series = syntheticSeries(site, '2026-06-17', '2026-06-21');

/** In quarter-hours, between two times of the day. */
const kwhIn = (periods: Period[], from: string, to: string): number =>
  -sum(
    periods.filter(({ time }) => from <= time.slice(11) && time.slice(11) < to).map(({ devices }) => devices.SL.kw),
  ) / 4;

test.each(SCHEMES)('a day replayed by itself under %s serves each window', async (scheme) => {
  const { periods, deviceNotes } = await replayOf({ site, ...series, day: DAY, gamma: 0 }, scheme);
  expect(kwhIn(periods, '00:00', '06:00')).toBeCloseTo(600, 1);
  expect(kwhIn(periods, '10:30', '15:30')).toBeCloseTo(300, 1);
  expect(kwhIn(periods, '00:00', '24:00')).toBeCloseTo(980, 1);
  expect(deviceNotes?.filter(({ shortKwh }) => shortKwh)).toEqual([]);
});

test('a range carries each evening into the next morning, and sees the next day’s price column', async () => {
  // Only the night from Friday to Saturday is dear.
  const price = series.dayAhead.columns.load.map((_, q) => (q % 96 >= 24 ? 0.7 : q >= 288 && q < 384 ? 2 : 0.3));
  const priced = (profiles: typeof series.actuals) => ({ ...profiles, columns: { ...profiles.columns, price } });
  const days = [DAY, '2026-06-19', '2026-06-20'];
  const range = {
    site,
    ...{ dayAhead: priced(series.dayAhead), actuals: priced(series.actuals) },
    ...{ fromDay: days[0], toDay: days[2], schemes: ['rolling' as const], gamma: DEFAULT_GAMMA },
  };
  expect(carriesState(requestFor(range, DAY))).toBe(true);
  const kwh: number[] = [];
  let last: CarriedDay | undefined;
  for (const day of days) {
    const request = carriedRequestFor(range, days, 'rolling', day, last);
    const { replay, figures, end } = await new DayReplay(request, STILL_CLOCK).run('rolling');
    kwh.push(kwhIn(replay.periods, '00:00', '06:00'), kwhIn(replay.periods, '22:00', '24:00'));
    last = { day, figures, end };
  }
  expect(kwh.map(Math.round)).toEqual([600, 80, 600, 200, 480, 80]);
});

/** The test of a plan at 13:00, when the day's window has had this much less than was ordered. */
async function testedAfter(scheme: 'rolling' | 'twoStage', lackingKwh: number, step: 15 | 60 = 15) {
  const { periods } = await solve(syntheticDay(site, DAY, step));
  const drawnKwh = (kwhIn(periods, '10:30', '13:00') * step) / 15 - lackingKwh;
  const state: StartState = {
    soc: { ESS: periods[(13 * 60) / step - 1].devices.ESS.soc! },
    tallies: { SL: { today: { '10:30': drawnKwh } } },
  };
  const known = { dayAhead: series.dayAhead, actuals: series.dayAhead, periods, state };
  const decision = await decide({ site, scheme, gamma: 1, timeMs: hour(13), ...known }, STILL_CLOCK);
  const corrected = decision.correction?.schedule.periods ?? [];
  const rest = [...corrected, ...(step === 15 ? periods.slice(52 + corrected.length) : [])];
  return { decision, totalKwh: drawnKwh + kwhIn(rest, '13:00', '15:30') };
}

test.each(['rolling', 'twoStage'] as const)(
  '%s makes up what a window has not had, but not a trifle',
  async (scheme) => {
    const { decision, totalKwh } = await testedAfter(scheme, 15);
    expect(decision).toMatchObject({ outcome: 'corrected', relief: 'device' });
    expect(totalKwh).toBeCloseTo(300, 1);
    expect((await testedAfter(scheme, 1)).decision.outcome).toBe('notTriggered');
  },
);

test('a correction that can no longer serve a window draws the most, and says so', async () => {
  const { decision, totalKwh } = await testedAfter('rolling', 100);
  expect(decision.correction?.schedule.periods.slice(0, 10).map(({ devices }) => devices.SL.kw)).toEqual(
    Array(10).fill(-100),
  );
  expect(decision.summary.en).toContain(`SL is left ${Math.round(10 * (300 - totalKwh)) / 10} kWh short`);
});

test('a correction brings an hourly plan within a window that ends at half past', async () => {
  const { decision, totalKwh } = await testedAfter('rolling', 0, 60);
  expect(totalKwh).toBeCloseTo(300, 1);
  expect(kwhIn(decision.correction!.schedule.periods, '15:30', '22:00')).toBeCloseTo(0, 9);
});

test('a hold serves each window at a steady rate, verified or not', () => {
  const start = { tallies: { SL: { carried: { '2026-06-17': 200 } } } };
  const orders = holdOrders(site, start, () => undefined);
  const { schedule } = holdDay({ problem: { ...syntheticDay(site, DAY, 15), start }, orders })!;
  const quarters = [0, 23, 24, 42, 61, 62, 88];
  const expected = [-80, -80, 0, -60, -60, 0, -40];
  expect(quarters.map((t) => schedule.periods[t].devices.SL.kw)).toEqual(expected);
  const unverifiedKw = (t: number) => holdOrdersAt(site, orders, [], hour(0) + t * QUARTER_HOUR_MS).devices.SL.kw;
  expect(quarters.map(unverifiedKw)).toEqual(expected);
});

test.each(['rolling', 'twoStage'] as const)(
  '%s says once that a morning at full power no longer makes up for the evening',
  async (scheme) => {
    const startAfter = (kwh: number): StartState => ({ tallies: { SL: { carried: { '2026-06-17': kwh } } } });
    const { periods } = await solve({ ...syntheticDay(site, DAY, 15), start: startAfter(80) });
    const known = { site, scheme, gamma: 1, dayAhead: series.dayAhead, actuals: series.dayAhead };
    const tested = (active: Period[]) =>
      decide({ ...known, timeMs: hour(0), periods: active, state: startAfter(30) }, STILL_CLOCK);
    const { cause, correction, summary } = await tested(periods);
    expect([cause, summary.en]).toEqual(['energyDue', expect.stringContaining('SL is left 50 kWh short')]);
    const corrected = correction!.schedule.periods;
    expect((await tested([...corrected, ...periods.slice(corrected.length)])).outcome).toBe('notTriggered');
  },
);
