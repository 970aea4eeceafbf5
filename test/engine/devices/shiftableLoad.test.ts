import { describe, expect, test } from 'vitest';
import { sum } from '../../../src/engine/common/numbers.ts';
import { addDays } from '../../../src/engine/common/time.ts';
import type { Problem, StartState, StepMinutes } from '../../../src/engine/dispatch/problem.ts';
import type { Period, Schedule } from '../../../src/engine/dispatch/schedule.ts';
import { stateAt, timelineOf } from '../../../src/engine/history/timeline.ts';
import { overMidnight } from '../../../src/engine/measurements/reckoning.ts';
import { horizonOf } from '../../../src/engine/series/horizon.ts';
import { faultsOfSite } from '../../../src/engine/site/parse.ts';
import { queriesOfSite } from '../../../src/engine/site/queries/index.ts';
import type { Site } from '../../../src/engine/site/schema.ts';
import { exampleSite } from '../../support/examples.ts';
import { Dice, randomSite, withShiftableLoads } from '../../support/feeders.ts';
import { hour, hoursOf, solve, syntheticDay, twoBuses } from '../../support/problems.ts';

const DAY = '2026-06-18';
const BAT = { solver: 'bat', bats: 20, iterations: 100 } as const;
const VALLEY = [
  { from: '00:00', price: 0.3 },
  { from: '07:00', price: 0.7 },
];

type Window = [from: string, to: string, energyKwh: number];

const specOf = (windows: Window[], maxKw = 100) => ({
  id: 'SL',
  bus: 2,
  maxKw,
  windows: windows.map(([from, to, energyKwh]) => ({ from, to, energyKwh })),
});
const siteWith = (windows: Window[], rest = {}): Site => twoBuses({ shiftableLoads: [specOf(windows)], ...rest });
const draws = ({ periods }: Schedule): number[] => periods.map(({ devices }) => 0 - devices.SL.kw);
const shortfalls = ({ deviceNotes = [] }: Schedule) => deviceNotes.filter(({ shortKwh }) => shortKwh);

/** A day under a constant load, with profiles that also hold the days around it. */
function dayOf(site: Site, day = DAY, start?: StartState, step: StepMinutes = 60, columns = {}): Problem {
  const startMs = Date.parse(addDays(day, -1));
  const profiles = { startMs, stepMinutes: 60, columns: { load: new Float64Array(96).fill(1), ...columns } };
  return { site, horizon: horizonOf(site, profiles, day, step), start };
}

/** The kWh before and after noon. */
function halves({ periods, stepMinutes }: Schedule): number[] {
  const kwh = (some: Period[] = []) => (-sum(some.map(({ devices }) => devices.SL.kw)) * stepMinutes) / 60;
  const { am, pm } = Object.groupBy(periods, ({ time }) => (time.slice(11) < '12' ? 'am' : 'pm'));
  return [kwh(am), kwh(pm)].map((value) => Math.round(100 * value) / 100 + 0);
}

const after = (lastNightKwh: number, day = DAY): StartState => ({
  tallies: { SL: { carried: { [addDays(day, -1)]: lastNightKwh } } },
});

describe('a window', () => {
  const prices = [0.1, 0.5, 0.3, 0.9, 0.4, 0.1];

  test('is served in its cheapest hours, by both solvers', async () => {
    const problem = hoursOf(siteWith([['01:00', '05:00', 250]]), prices);
    const exact = await solve(problem);
    expect([exact.status, draws(exact)]).toEqual(['optimal', [0, 50, 100, 0, 100, 0]]);
    expect(exact.cost).toBeCloseTo(1000 * sum(prices) + 25 + 30 + 40, 2);
    expect(exact.marginalPrices?.storedPerKwh).toEqual({});
    expect(exact.periods.slice(2).map(({ devices }) => devices.SL.reason?.en)).toEqual([
      'Draws 100 kW because power at bus 2 is worth 0.3 EUR/kWh, and no period with room in its window 01:00–05:00 is cheaper.',
      'Waits because power at bus 2 is worth 0.9 EUR/kWh, and its window 01:00–05:00 is served at 0.5 or less.',
      expect.stringContaining('Draws 100 kW'),
      'Draws nothing outside its windows.',
    ]);
    const bat = await solve(problem, BAT);
    expect(sum(draws(bat))).toBeCloseTo(250, 6);
    expect(bat.cost - exact.cost).toBeLessThan(1);
  });

  test('agrees with brute force under a demand charge and an import limit', async () => {
    for (let seed = 0; seed < 12; seed++) {
      const dice = new Dice(seed);
      const [price, load] = [() => dice.between(0.1, 1), () => dice.whole(18, 21) / 20].map((one) =>
        Array.from({ length: 4 }, one),
      );
      const [energyKwh, pricePerKw] = [12 * dice.whole(2, 16), dice.pick([0.2, 5])];
      const grid = { maxImportKw: 1100, demandCharge: { pricePerKw, peakSoFarKw: 1000 } };
      const problem = hoursOf(siteWith([['00:00', '04:00', energyKwh]], { grid }), price, { load });
      let least = Infinity;
      for (let code = 0; code < 51 ** 3; code++) {
        const kws = [code % 51, Math.floor(code / 51) % 51, Math.floor(code / 51 ** 2)].map((step) => 2 * step);
        const gridKw = [...kws, energyKwh - sum(kws)].map((kw, t) => kw + 1000 * load[t]);
        if (sum(kws) > energyKwh || sum(kws) < energyKwh - 100 || Math.max(...gridKw) > 1100) continue;
        const cost = sum(gridKw.map((kw, t) => kw * price[t])) + pricePerKw * Math.max(0, Math.max(...gridKw) - 1000);
        least = Math.min(least, cost);
      }
      const [exact, bat] = [await solve(problem), await solve(problem, BAT)];
      expect(exact.status).toBe('optimal');
      expect(exact.objective, `seed ${seed}`).toBeLessThan(least + 0.01);
      // The search's steps are 2 kW.
      expect(exact.lowerBound).toBeGreaterThan(least - 2 * (pricePerKw + 2));
      expect(bat.objective, `seed ${seed}`).toBeLessThan(1.005 * least);
    }
  });

  test('has the periods that start in it', async () => {
    const problem = hoursOf(siteWith([['00:30', '02:30', 200]]), prices);
    expect(draws(await solve(problem))).toEqual([0, 100, 100, 0, 0, 0]);
  });

  test('in which no period starts is left short, and the plan says how to serve it', async () => {
    const site = siteWith([['01:10', '01:50', 40]]);
    expect(shortfalls(await solve(dayOf(site)))).toMatchObject([
      { device: 'SL', shortKwh: 40, note: expect.stringContaining('Plan in shorter periods') },
    ]);
    const quarterly = await solve(dayOf(site, DAY, undefined, 15));
    expect([halves(quarterly), quarterly.deviceNotes]).toEqual([[40, 0], undefined]);
  });

  test.each([
    ['2026-03-29', 200, [{ shortKwh: 50, note: expect.stringContaining('The clocks go forward') }]],
    ['2026-10-25', 250, []],
  ])('goes by the clock on %s, when that changes', async (day, kwh, notes) => {
    const schedule = await solve(dayOf(siteWith([['01:00', '04:00', 250]], { timeZone: 'Europe/Brussels' }), day));
    expect(halves(schedule)).toEqual([kwh, 0]);
    expect(shortfalls(schedule)).toMatchObject(notes);
  });

  test.each(['exact', 'bat'] as const)('gets the most that an outage leaves, in %s', async (solver) => {
    const pins = [{ device: 'SL', fromMs: hour(0), toMs: hour(3), out: true }];
    const schedule = await solve({ ...hoursOf(siteWith([['01:00', '05:00', 250]]), prices), pins }, { ...BAT, solver });
    expect(draws(schedule)).toEqual([0, 0, 0, 100, 100, 0]);
    expect(shortfalls(schedule)).toMatchObject([{ shortKwh: 50, note: expect.stringContaining('A pin or an outage') }]);
  });

  test('keeps a pin until it has its energy, and says where the pin ends', async () => {
    const pins = [{ device: 'SL', fromMs: hour(0), toMs: hour(6), kw: -100 }];
    const problem = { ...hoursOf(siteWith([['01:00', '05:00', 250]]), prices), pins };
    const schedule = await solve(problem);
    expect(draws(schedule)).toEqual([0, 100, 100, 50, 0, 0]);
    expect(schedule.unmetPins).toMatchObject([
      { fromMs: hour(0), toMs: hour(1), reason: expect.stringContaining('only within its windows') },
      { fromMs: hour(3), toMs: hour(6) },
    ]);
    await expect(solve({ ...problem, pins: [{ ...pins[0], kw: 50 }] })).rejects.toThrow(
      'it only draws, and at most 100 kW',
    );
  });

  test('does not bind a load that is deaf', async () => {
    const found = { switches: {}, unfedBuses: [], turnedBranches: [], injections: {} };
    const problem = {
      ...hoursOf(siteWith([['01:00', '05:00', 250]]), prices),
      found: { ...found, devices: { SL: { cause: 'deaf' as const, kw: -80 } } },
      held: { pins: [{ device: 'SL', fromMs: 0, toMs: hour(9), kw: -80 }], tapPins: [] },
    };
    for (const options of [{}, BAT]) expect(draws(await solve(problem, options))).toEqual(prices.map(() => 80));
  });

  test('gets its energy exactly on random feeders', async () => {
    for (let seed = 0; seed < 12; seed++) {
      const site = withShiftableLoads(randomSite(seed, { buses: 6, discrete: seed % 4 === 0 }), seed);
      const { status, periods, stepMinutes } = await solve(syntheticDay(site, DAY, seed % 3 ? 60 : 15));
      expect(status).toBe('optimal');
      for (const { id, windows } of site.shiftableLoads!)
        for (const { from, to, energyKwh } of windows) {
          const isIn = (clock: string) => (from < to ? from <= clock && clock < to : from <= clock || clock < to);
          const kws = periods.filter(({ time }) => isIn(time.slice(11, 16))).map(({ devices }) => -devices[id].kw);
          expect((sum(kws) * stepMinutes) / 60, `seed ${seed}`).toBeCloseTo(energyKwh, 2);
        }
    }
  });
});

describe('a window over midnight', () => {
  const night = (energyKwh: number, rest = {}) =>
    siteWith([['22:00', '06:00', energyKwh]], { tariff: VALLEY, ...rest });
  const dearFriday = { tariffCalendar: [{ days: ['fri'], bands: [{ from: '00:00', price: 2 }] }] };

  test('leaves the cheap hours after midnight all that they can take', async () => {
    expect(halves(await solve(dayOf(night(500), DAY, after(0))))).toEqual([500, 0]);
    const full = await solve(dayOf(night(750), DAY, after(200)));
    expect(halves(full)).toEqual([550, 150]);
    expect(full.periods[23].devices.SL.reason?.en).toContain('600 kWh are left for after midnight');
  });

  test('draws tonight if the calendar or a price column makes tomorrow dear', async () => {
    expect(halves(await solve(dayOf(night(500, dearFriday), DAY, after(0))))).toEqual([500, 200]);
    const price = Float64Array.from({ length: 96 }, (_, h) => (h < 48 ? 0.5 : h < 52 ? 0.1 : 0.9));
    expect(halves(await solve(dayOf(night(500), DAY, after(0), 60, { price })))).toEqual([500, 100]);
  });

  test("takes today's prices for tomorrow's where the column ends", async () => {
    const price = Float64Array.from({ length: 96 }, (_, h) => (h < 30 ? 0.9 : h < 48 ? 0.5 : NaN));
    expect(halves(await solve(dayOf(night(500), DAY, after(0), 60, { price })))).toEqual([500, 200]);
  });

  test.each([
    ['the import limit', { maxImportKw: 1210 }],
    ["the month's peak", { demandCharge: { pricePerKw: 40, peakSoFarKw: 1210 } }],
  ])('leaves no more than fits under %s with a load 15%% above its forecast', async (_, grid) => {
    // 60 kW of room in each of the six hours.
    expect(halves(await solve(dayOf(night(450, { grid }), DAY, after(450))))).toEqual([0, 90]);
  });

  describe.each([
    // 0.95 pu behind 3.8 Ω at 10 kV is reached at 1,250 kW.
    ['a voltage limit', { rOhm: 3.8, xOhm: 0 }],
    ['a branch rating', { maxKva: 1250 }],
  ])('under %s', (_, branch) => {
    const weak = (energyKwh: number) =>
      twoBuses({ branch, tariff: VALLEY, shiftableLoads: [specOf([['18:00', '06:00', energyKwh]], 600)] });

    test('a lone day holds, though the cheap hours alone could not carry the window', async () => {
      const schedule = await solve(dayOf(weak(2400)));
      expect([schedule.status, sum(halves(schedule))]).toEqual(['optimal', 2400]);
    });

    test('tonight leaves no more than the next morning can carry', async () => {
      const [, tonightKwh] = halves(await solve(dayOf(weak(2400), DAY, after(2400))));
      const next = addDays(DAY, 1);
      expect((await solve(dayOf(weak(2400), next, after(tonightKwh, next)))).status).toBe('optimal');
    });

    test('a window that fits is left to the cheap hours', async () => {
      expect(halves(await solve(dayOf(weak(450))))).toEqual([450, 0]);
    });

    test('the remedy of a day that does not hold names the division', async () => {
      const { violations } = await solve(dayOf(weak(3600)));
      expect(violations?.[0].remedy).toMatch(/division of SL's window 18:00–06:00 puts 1,800 kWh after midnight/);
    });
  });

  test('draws tonight what an outage after midnight would leave short', async () => {
    const pins = [{ device: 'SL', fromMs: hour(26), toMs: hour(30), out: true }];
    expect(halves(await solve({ ...dayOf(night(350), DAY, after(350)), pins }))).toEqual([0, 150]);
  });

  test('draws the most, and says so, when the evening gave too little', async () => {
    const schedule = await solve(dayOf(night(750), DAY, after(40)));
    expect(halves(schedule)).toEqual([600, 150]);
    expect(shortfalls(schedule)).toMatchObject([
      { shortKwh: 110, note: expect.stringContaining('that opens on 2026-06-17') },
    ]);
  });

  test.each([VALLEY, [{ from: '00:00', price: 0.5 }]])(
    'with no known start, each day draws one window’s energy, and fits the next',
    async (...tariff) => {
      const site = night(640, { tariff, ...dearFriday });
      const days = await Promise.all([0, 1, 2].map((days) => solve(dayOf(site, addDays(DAY, days)))));
      const expected = tariff.length > 1 ? [600, 40] : [480, 160];
      expect(days.map(halves)).toEqual([expected, expected, expected]);
      expect(days[0].deviceNotes).toMatchObject([{ note: expect.stringContaining(`had ${expected[1]} kWh before`) }]);
    },
  );

  test("with no known start, goes by the day's price column and not by the tariff", async () => {
    const site = night(500, { tariff: [{ from: '00:00', price: 0.5 }] });
    const price = Float64Array.from({ length: 96 }, (_, h) => (h < 30 ? 0.1 : h < 48 ? 0.9 : NaN));
    expect(halves(await solve(dayOf(site, DAY, undefined, 60, { price })))).toEqual([500, 0]);
  });

  test('gets its energy each night of a week in which the clocks go forward', async () => {
    const site = night(620, { timeZone: 'Europe/Brussels', ...dearFriday });
    const kwh: number[] = [];
    let start: StartState | undefined;
    for (let day = '2026-03-25'; day <= '2026-03-31'; day = addDays(day, 1)) {
      const schedule = await solve(dayOf(site, day, start));
      kwh.push(...halves(schedule));
      start = overMidnight(stateAt(site, timelineOf(schedule, 1), Infinity, start));
    }
    // Friday is dear from midnight to midnight, and Sunday's morning has five hours.
    expect(kwh).toEqual([600, 20, 600, 200, 420, 20, 600, 120, 500, 20, 600, 20, 600, 20]);
  });
});

describe('the site check', () => {
  const siteOf = (windows: Window[]) => ({ ...twoBuses(), shiftableLoads: [specOf(windows)] });

  test.each<[Window[], string, (string | number)[]]>([
    [[['08:00', '08:00', 0]], 'site.emptyWindow', [0, 'to']],
    [[['22:00', '06:00', 801]], 'site.windowTooShort', [0, 'energyKwh']],
    [
      [
        ['05:00', '07:00', 1],
        ['22:00', '06:00', 1],
      ],
      'site.conflict',
      [1, 'from'],
    ],
  ])('refuses %j', (windows, code, path) => {
    expect(faultsOfSite(siteOf(windows))).toMatchObject([{ code, path: ['shiftableLoads', 0, 'windows', ...path] }]);
  });

  test('names the rating as the editor does, where a window is too full', () => {
    const [{ cure }] = faultsOfSite(siteOf([['22:00', '06:00', 801]]));
    expect(cure.en).toContain('the most that it draws');
  });

  test('accepts windows that touch, and refuses a time that is none', () => {
    const touching: Window[] = [
      ['06:00', '22:00', 1600],
      ['22:00', '06:00', 800],
    ];
    expect(faultsOfSite(siteOf(touching))).toEqual([]);
    expect(() => siteWith([['22:00', '30:00', 1]])).toThrow('a time from 00:00 to 24:00');
  });

  test('queries an energy in MWh, and a window with no whole hour', () => {
    const windows: Window[] = [
      ['22:00', '06:00', 0.5],
      ['10:10', '11:00', 50],
    ];
    expect(queriesOfSite(siteOf(windows))).toMatchObject([
      { likely: { value: 500 } },
      { question: { en: expect.stringContaining('No whole hour starts in 10:10–11:00') } },
    ]);
  });
});

test.each(['2026-01-14', '2026-04-18', '2026-07-15'])('the example park is optimal on %s', async (day) => {
  const schedule = await solve(syntheticDay(exampleSite('industrial-park'), day));
  const depotKwh = -sum(schedule.periods.map(({ devices }) => devices.Depot20.kw));
  expect([schedule.status, Math.round(depotKwh), shortfalls(schedule)]).toEqual(['optimal', 2250, []]);
});
