import { describe, expect, it, vi } from 'vitest';
import { HOUR_MS } from '../../../src/engine/common/time.ts';
import { planAsFound } from '../../../src/engine/dispatch/planAsFound.ts';
import { CancelledError } from '../../../src/engine/dispatch/solver.ts';
import { decide } from '../../../src/engine/realtime/decide.ts';
import type { Situation } from '../../../src/engine/realtime/decision.ts';
import { horizonOf } from '../../../src/engine/series/horizon.ts';
import type { Profiles } from '../../../src/engine/series/profiles.ts';
import type { Site } from '../../../src/engine/site/schema.ts';
import { BATTERY, hour, solve, TAP_CHANGER, TURBINE, twoBuses } from '../../support/problems.ts';
import { STILL_CLOCK } from '../../support/realtime.ts';

vi.mock('../../../src/engine/dispatch/planAsFound.ts', { spy: true });

const WIND = { id: 'WG', bus: 2, kind: 'wind', ratedKw: 500 };
const FLEXIBLE = { id: 'FL', bus: 2, maxKw: 60, compensationPerKwh: 1 };
const SVC = { id: 'SVC', bus: 2, kind: 'svc', maxKvar: 500 };
type Levels = Record<string, number>;

const flat = (levels: Levels): Profiles => ({
  startMs: hour(0),
  stepMinutes: 60,
  columns: Object.fromEntries(Object.entries(levels).map(([name, level]) => [name, new Float64Array(24).fill(level)])),
});

/** 18:00 on a day whose series are flat, under the day-ahead plan. */
async function evening(
  site: Site,
  planned: Levels,
  measured: Levels,
  rest: Partial<Situation> = {},
): Promise<Situation> {
  const dayAhead = flat(planned);
  const { periods } = await solve({ site, horizon: horizonOf(site, dayAhead, '2026-06-18', 60) });
  const soc = Object.fromEntries(site.storage.map(({ id }) => [id, periods[17].devices[id].soc!]));
  const actuals = flat({ ...planned, ...measured });
  return {
    site,
    scheme: 'rolling',
    gamma: 0.02,
    timeMs: hour(18),
    dayAhead,
    actuals,
    periods,
    state: { soc },
    ...rest,
  };
}

const decided = async (...inputs: Parameters<typeof evening>) => decide(await evening(...inputs), STILL_CLOCK);

describe('the γ test', () => {
  const site = twoBuses({ generators: [WIND] });
  const planned = { load: 0.8, wind: 0.4 };

  it('adds differences that would cancel', async () => {
    const decision = await decided(site, planned, { load: 0.82, wind: 0.44 }, { scheme: 'twoStage' });
    expect(decision).toMatchObject({ deviation: expect.closeTo(40 / 1000, 6), triggered: true, cause: 'deviation' });
  });

  it('lets the plan stand at γ', async () => {
    const decision = await decided(site, planned, {}, { gamma: 0 });
    expect(decision).toMatchObject({ deviation: 0, triggered: false, outcome: 'notTriggered' });
  });

  it('sums the columns of one kind, each by its own size', async () => {
    const own = twoBuses({
      load: { profile: 'works' },
      generators: [WIND, { ...WIND, id: 'Hill', ratedKw: 100, profile: 'hill' }],
    });
    const { deviation, outlook } = await decided(
      own,
      { works: 0.75, wind: 0.4, hill: 0.5 },
      { works: 0.78, hill: 0.6 },
      { scheme: 'twoStage' },
    );
    expect(deviation).toBeCloseTo((30 + 10) / 1000, 6);
    expect(outlook.columns.hill.value[0]).toBeCloseTo(0.6, 6);
  });
});

describe('twoStage', () => {
  it('has flexible load take a shortfall up to its maximum, and the grid the rest', async () => {
    const site = twoBuses({ generators: [WIND], flexibleLoads: [FLEXIBLE] });
    const rebalancingAt = async (wind: number) =>
      (await decided(site, { load: 0.8, wind: 0.6 }, { wind }, { scheme: 'twoStage' })).rebalancing;
    expect(await rebalancingAt(0.5)).toEqual({ shortfallKw: 50, flexibleLoadKw: 50, gridKw: 0 });
    expect(await rebalancingAt(0.4)).toEqual({ shortfallKw: 100, flexibleLoadKw: 60, gridKw: 40 });
    expect(await rebalancingAt(0.8)).toEqual({ shortfallKw: -100, flexibleLoadKw: 0, gridKw: -100 });
  });

  it('corrects one hour, and ends it at the state of charge of the plan', async () => {
    const tariff = [
      { from: '00:00', price: 0.1 },
      { from: '18:00', price: 0.9 },
      { from: '20:00', price: 0.1 },
    ];
    const site = twoBuses({ generators: [WIND], storage: [BATTERY], tariff });
    const situation = await evening(site, { load: 0.8, wind: 0.4 }, { wind: 0.6 }, { scheme: 'twoStage' });
    situation.state.soc!.ESS -= 0.05;
    const { periods } = (await decide(situation, STILL_CLOCK)).correction!.schedule;
    expect(periods.map(({ devices }) => devices.WG.kw)).toEqual(new Array(4).fill(expect.closeTo(300, 1)));
    expect(periods[3].devices.ESS.soc).toBeCloseTo(situation.periods[18].devices.ESS.soc!, 5);
  });
});

describe('rolling', () => {
  const weak = twoBuses({ branch: { rOhm: 5.5, xOhm: 0.5 }, flexibleLoads: [{ ...FLEXIBLE, maxKw: 300 }] });

  it('moves nothing for no real gain, unless it is forced', async () => {
    const inputs = [
      twoBuses({ generators: [WIND], compensators: [SVC] }),
      { load: 0.8, wind: 0.4 },
      { wind: 0.6 },
    ] as const;
    expect(await decided(...inputs)).toMatchObject({ triggered: true, outcome: 'noGain' });
    expect(await decided(...inputs, { isForced: true })).toMatchObject({ cause: 'forced', outcome: 'corrected' });
  });

  it('acts on a limit at risk whatever γ is, keeps a margin, and says what changed', async () => {
    const { cause, gain, summary, correction } = await decided(weak, { load: 0.85 }, { load: 0.9 }, { gamma: 1 });
    const { before, schedule, problem, changes } = correction!;
    expect([cause, schedule.periods.length]).toEqual(['limitAtRisk', 24]);
    expect(gain).toBeLessThan(0);
    expect(summary.en).toMatch(
      /holds a limit that the active plan would break, and is forecast to cost [\d.]+ EUR more/,
    );
    expect(before[0].minVoltagePu).toBeLessThan(0.949);
    expect(problem.voltageMarginPu!.low[0]).toBeGreaterThan(0);
    expect(schedule.periods[0].minVoltagePu).toBeCloseTo(0.95 + problem.voltageMarginPu!.low[0], 4);
    expect(changes).toMatchObject([{ device: 'FL', quantity: 'kw', from: 0 }]);
  });

  it('sizes the margin from recent errors', async () => {
    const marginWith = async (noise: number) => {
      const situation = await evening(weak, { load: 0.85 }, {}, { isForced: true });
      situation.actuals.columns.load = situation.actuals.columns.load.map((load, t) => load + noise * Math.sin(t * t));
      return (await decide(situation, STILL_CLOCK)).correction!.problem.voltageMarginPu!.low[0];
    };
    expect(await marginWith(0.06)).toBeGreaterThan(3 * (await marginWith(0.005)));
  });

  it('gives the least-violating plan when none holds', async () => {
    const site = twoBuses({ branch: { rOhm: 5.5 }, flexibleLoads: [FLEXIBLE] });
    const { schedule } = (await decided(site, { load: 0.85 }, { load: 1 })).correction!;
    expect([schedule.status, schedule.periods[0].devices.FL.kw]).toEqual(['violated', expect.closeTo(60, 1)]);
  });

  it.each([0.02, 0.97])(
    'steers a battery measured at %d back within its limits and to its final level',
    async (soc) => {
      const { correction } = await decided(
        twoBuses({ storage: [BATTERY] }),
        { load: 0.8 },
        {},
        { state: { soc: { ESS: soc } } },
      );
      const socs = correction!.schedule.periods.map(({ devices }) => devices.ESS.soc!);
      expect(socs.slice(1).filter((level) => level < 0.0999 || level > 0.9001)).toEqual([]);
      expect(socs.at(-1)).toBeCloseTo(0.5, 3);
    },
  );

  it('honours the up time, the ramp and the tap moves already used', async () => {
    const site = twoBuses({ generators: [TURBINE], grid: { tapChanger: TAP_CHANGER }, branch: { rOhm: 2 } });
    const state = { units: { GT: { on: true, kw: 250, heldHours: 1 } }, tap: -1, tapMovesUsed: 3 };
    const { periods } = (await decided(site, { load: 0.8 }, {}, { state, isForced: true })).correction!.schedule;
    expect(periods.slice(0, 9).map(({ devices }) => Math.round(devices.GT.kw))).toEqual([
      225, 200, 175, 150, 150, 150, 150, 150, 0,
    ]);
    expect(new Set(periods.map(({ tap }) => tap))).toEqual(new Set([-1]));
  });

  it('caps a renewable unit only where a limit, a pin or the price needs it', async () => {
    const capOf = async (changes: object, rest: Partial<Situation> = {}) => {
      const site = twoBuses({
        generators: [{ ...WIND, ratedKw: 4000 }],
        grid: { maxExportKw: 5000, exportPrice: 0.1 },
        ...changes,
      });
      const { correction } = await decided(site, { load: 0.5, wind: 0.6 }, {}, { isForced: true, ...rest });
      return correction!.schedule.periods[0].devices.WG.capKw;
    };
    expect(await capOf({})).toBeNull();
    expect(await capOf({ grid: { maxExportKw: 100, exportPrice: 0.1 } })).toBeNull();
    expect(await capOf({ tariff: [{ from: '00:00', price: -0.1 }] })).toBe(0);
    expect(await capOf({}, { pins: [{ device: 'WG', fromMs: hour(18), toMs: hour(19), kw: 700 }] })).toBe(700);
    // Of 2,400 kW, 1.05 pu allows about 1,050 kW back through 5 Ω, on top of a load of 500 kW.
    const voltageCapKw = await capOf({ branch: { rOhm: 5 } });
    expect(voltageCapKw).toBeGreaterThan(1500);
    expect(voltageCapKw).toBeLessThan(1600);
  });

  it('keeps the cap of a curtailed unit in a quarter-hour that breaks a limit anyway', async () => {
    const site = twoBuses({
      generators: [{ ...WIND, ratedKw: 4000 }],
      grid: { maxExportKw: 100 },
      load: { generationKw: 700 },
    });
    const { schedule } = (await decided(site, { load: 0.5, wind: 0.6 }, {}, { isForced: true })).correction!;
    expect(schedule.status).toBe('violated');
    expect(schedule.periods[0].devices.WG.capKw).toBe(0);
  });

  it('does not propose a plan that breaks the limits far more than the active one, even if forced', async () => {
    const unshed = [{ device: 'FL', fromMs: hour(18), toMs: hour(24), kw: 0 }];
    const forced = () => decided(weak, { load: 1.1 }, {}, { isForced: true });
    expect((await forced()).outcome).toBe('corrected');
    // Solves that end far from the least violation.
    await vi.mocked(planAsFound).withImplementation(
      (problem) => solve({ ...problem, pins: unshed }),
      async () => expect((await forced()).outcome).toBe('noGain'),
    );
  });

  it('works in the last quarter-hour of the day', async () => {
    const { correction } = await decided(weak, { load: 0.85 }, { load: 0.95 }, { timeMs: hour(24) - HOUR_MS / 4 });
    expect(correction!.schedule.periods).toHaveLength(1);
  });

  it('reports a failure as an outcome, but not a cancellation', async () => {
    const pins = [{ device: 'FL', fromMs: hour(18), toMs: hour(19), kw: 9999 }];
    const failure = await decided(weak, { load: 0.85 }, { load: 0.95 }, { pins });
    expect([failure.outcome, failure.correction]).toEqual(['failed', undefined]);
    expect(failure.summary.en).toMatch(/the last valid plan stays\. FL at 2026-06-18 18:00/);
    const situation = await evening(weak, { load: 0.85 }, { load: 0.95 });
    await expect(decide(situation, { ...STILL_CLOCK, isCancelled: () => true })).rejects.toThrow(CancelledError);
  });
});

describe('where energy is worth less than nothing', () => {
  const PV = { id: 'PV', bus: 2, kind: 'pv', ratedKw: 1500, subsidyPerKwh: 0.2 };
  const line = { branch: { rOhm: 1 }, compensators: [{ ...SVC, minKvar: -2000 }], minCorrectionGain: 1 };

  /** The new plan is the active one, but for an SVC that heats the line. */
  async function offeredWaste(site: Site, measured: Levels, rest: Partial<Situation> = {}) {
    const situation = await evening(site, { load: 0.8, pv: 1 }, measured, rest);
    const burning = async (problem) => {
      const day = { fromMs: hour(0), toMs: hour(24) };
      const idle = site.generators.map(({ id }) => ({ ...day, device: id, kvar: 0 }));
      const pins = [...idle, { ...day, device: 'SVC', kvar: -1500 }];
      return solve({ ...problem, pins });
    };
    vi.mocked(planAsFound).mockImplementation(burning);
    return decide(situation, STILL_CLOCK).finally(() => vi.mocked(planAsFound).mockReset());
  }

  it.each([
    ['a negative price', { tariff: [{ from: '00:00', price: -0.2 }] }, { load: 0.85 }],
    ['a subsidy at the export limit', { generators: [PV] }, { pv: 0.9 }],
  ])('what extra losses earn at %s is no reason to correct, and is named', async (_, fields, measured) => {
    const site = twoBuses({ ...line, ...fields });
    const unasked = await offeredWaste(site, measured);
    expect([unasked.outcome, unasked.gain! > 20]).toEqual(['noGain', true]);
    const { gain, wasteGain, summary } = await offeredWaste(site, measured, { isForced: true });
    expect(wasteGain! / gain!).toBeCloseTo(1, 1);
    expect(summary.en).toMatch(/It earns [\d.]+ EUR only by losing more in the lines/);
  });
});

describe("the month's peak", () => {
  const PRICE = 30;
  const charged = (peakSoFarKw: number, rest = {}): Site =>
    twoBuses({ grid: { demandCharge: { pricePerKw: PRICE, peakSoFarKw } }, flexibleLoads: [FLEXIBLE], ...rest });
  const importsOf = ({ correction }: Awaited<ReturnType<typeof decide>>) =>
    correction!.schedule.periods.map(({ gridKw }) => gridKw);

  it('is guarded with a margin though γ is not passed, and that is no violation', async () => {
    const site = charged(810, { flexibleLoads: [{ ...FLEXIBLE, compensationPerKwh: 0.35 }] });
    const situation = await evening(site, { load: 0.8 }, {});
    situation.actuals.columns.load.forEach((_, h, load) => (load[h] += 0.012 * Math.sin(2 * h)));
    const decision = await decide(situation, STILL_CLOCK);
    expect(decision).toMatchObject({ cause: 'peakAtRisk', outcome: 'corrected' });
    expect(decision.correction!.schedule.status).not.toBe('violated');
    expect(Math.max(...importsOf(decision))).toBeLessThan(805);
    expect(decision.summary.en).toContain("The import stays within the month's peak of 810 kW.");
    expect(decision.summary.zh).toContain('本月最大需量 810 kW');
  });

  it('is free to use once it is paid for', async () => {
    const state = { peakKw: 1300 };
    const situation = await evening(charged(810), { load: 0.8 }, { load: 0.9 }, { state, isForced: true });
    const { schedule } = (await decide(situation, STILL_CLOCK)).correction!;
    expect(schedule.costTerms).toMatchObject({ demandCharge: 0, shedding: expect.closeTo(0, 2) });
  });

  it('is charged from where it stands, and its margin is no cost', async () => {
    const situation = await evening(charged(810), { load: 0.8 }, { load: 0.9 }, { state: { peakKw: 820 } });
    const decision = await decide(situation, STILL_CLOCK);
    const { schedule, before } = decision.correction!;
    const riseKw = Math.max(...importsOf(decision)) - 820;
    expect(riseKw).toBeGreaterThan(5);
    expect(schedule.costTerms.demandCharge! / PRICE).toBeCloseTo(riseKw, 2);
    expect(decision.gain).toBeCloseTo(before.reduce((total, { cost }) => total + cost, 0) - schedule.cost, 1);
    expect(schedule.lowerBound).toBeLessThanOrEqual(schedule.objective);
  });

  it('keeps stored energy in hand that would else be sold', async () => {
    const tariff = [
      { from: '00:00', price: 0.1 },
      { from: '18:00', price: 0.9 },
      { from: '19:00', price: 0.8 },
    ];
    const dischargeKwWith = async (peakKw: number) => {
      const site = charged(peakKw, { storage: [{ ...BATTERY, socEnd: 0.1 }], flexibleLoads: [], tariff });
      const situation = await evening(site, { load: 0.5 }, {}, { isForced: true, state: { soc: { ESS: 0.3 } } });
      situation.dayAhead.columns.load[22] = 0.98;
      return (await decide(situation, STILL_CLOCK)).correction!.schedule.periods[16].devices.ESS.kw;
    };
    expect(await dischargeKwWith(2000)).toBeCloseTo(0, 0);
    expect(await dischargeKwWith(990)).toBeGreaterThan(20);
  });

  it("is not held down in twoStage's hour where the plan's later hours raise it anyway", async () => {
    const situation = await evening(charged(500), { load: 0.8 }, {}, { scheme: 'twoStage', isForced: true });
    situation.periods[22] = { ...situation.periods[22], gridKw: 900 };
    const decision = await decide(situation, STILL_CLOCK);
    expect(importsOf(decision)).toEqual(Array(4).fill(expect.closeTo(800, 0)));
    expect(decision.gain).toBeCloseTo(FLEXIBLE.maxKw * (FLEXIBLE.compensationPerKwh - 0.3), 1);
  });
});

it('does not empty the battery for a margin under the peak before anything is measured', async () => {
  const site = twoBuses({ storage: [BATTERY], grid: { demandCharge: { pricePerKw: 40, peakSoFarKw: 1050 } } });
  const { correction } = await decided(site, { load: 1 }, { load: NaN }, { isForced: true });
  const keptKw = correction!.problem.peakMargins!.keptKw;
  expect(keptKw[0]).toBeGreaterThan(50);
  expect(Math.max(...keptKw.slice(4))).toBe(0);
  expect(correction!.schedule.shortfallKwh).toBeUndefined();
});
