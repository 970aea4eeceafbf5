import { expect, test } from 'vitest';
import { sum } from '../../../src/engine/common/numbers.ts';
import { QUARTER_HOUR_MS } from '../../../src/engine/common/time.ts';
import type { StartState } from '../../../src/engine/dispatch/problem.ts';
import type { Period } from '../../../src/engine/dispatch/schedule.ts';
import { carriedRequestFor, carriesState, carryDay, type CarriedDay } from '../../../src/engine/realtime/carry.ts';
import { requestFor } from '../../../src/engine/realtime/comparison.ts';
import { decide } from '../../../src/engine/realtime/decide.ts';
import { markDistanceFromHindsight, totalOf } from '../../../src/engine/realtime/figures.ts';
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

const depotSite = (maxKw: number, energyKwh: number, rest = {}) =>
  twoBuses({
    tariff: site.tariff,
    shiftableLoads: [{ id: 'SL', bus: 2, maxKw, windows: [{ from: '22:00', to: '06:00', energyKwh }] }],
    ...rest,
  });

test('a load that draws less than it is told is planned with what it can draw, and only in its window', async () => {
  const rehearsal = { truth: depotSite(80, 600), meters: ['gridKw', 'kw:SL'] };
  const start = { tallies: { SL: { carried: { '2026-06-17': 0 } } } };
  const replay = await replayOf({ site: depotSite(100, 600), ...series, day: DAY, rehearsal, start }, 'rolling');
  expect(kwhIn(replay.periods, '06:00', '22:00')).toBeCloseTo(0, 9);
  expect(kwhIn(replay.periods, '00:00', '06:00')).toBeCloseTo(480, 1);
  // The next morning holds 480 kWh, so the evening must give the rest.
  expect(Math.abs(kwhIn(replay.periods, '22:00', '24:00') - 120)).toBeLessThan(15);
});

test('a range counts a load left short once, and prices it', async () => {
  // The night from 28 to 29 March has seven hours.
  const full = depotSite(100, 800, { timeZone: 'Europe/Brussels' });
  const days = ['2026-03-28', '2026-03-29'];
  const profiles = syntheticSeries(full, '2026-03-27', '2026-03-30');
  const range = { site: full, ...profiles, fromDay: days[0], toDay: days[1], schemes: [], gamma: DEFAULT_GAMMA };
  const carried: CarriedDay[] = [];
  for (const day of days)
    carried.push(await carryDay(carriedRequestFor(range, days, 'dayAhead', day, carried.at(-1)), STILL_CLOCK));
  const dayAhead = totalOf(
    full,
    carried.map(({ figures }) => figures),
  );
  expect(dayAhead).toMatchObject({ unservedKwh: 100, unservedCost: expect.closeTo(70, 6) });
  const hindsight = { ...dayAhead, unservedKwh: 0, unservedCost: 0 };
  markDistanceFromHindsight({ dayAhead, hindsight });
  expect(dayAhead.aboveHindsight).toBeCloseTo(70 / hindsight.objective, 9);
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
