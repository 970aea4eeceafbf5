import { describe, expect, test } from 'vitest';
import { solveContinuous } from '../../../../src/engine/dispatch/exact/continuous.ts';
import { opfOf } from '../../../../src/engine/dispatch/exact/opf.ts';
import { uniformSwitching } from '../../../../src/engine/dispatch/exact/mixed/probes.ts';
import { setPointsOf } from '../../../../src/engine/dispatch/exact/report.ts';
import { plan } from '../../../../src/engine/dispatch/plan.ts';
import { exampleSite } from '../../../support/examples.ts';
import { Dice, randomSite } from '../../../support/feeders.ts';
import { BATTERY, TURBINE, hoursOf, scaled, solve, syntheticDay, twoBuses } from '../../../support/problems.ts';

const seeds = (count: number) => Array.from({ length: count }, (_, seed) => seed + 1);
const effort = { gap: 1e-7, checkCancel: () => {} };

test('an SVC cancels the kvar at the sending end, which is the closed form for least loss', async () => {
  const site = twoBuses({
    branch: { rOhm: 2, xOhm: 3 },
    load: { loadKvar: 600 },
    compensators: [{ id: 'SVC', bus: 2, kind: 'svc', maxKvar: 2000 }],
  });
  const [{ gridKw, lossKw, devices }] = (await solve(hoursOf(site, [0.3]))).periods;
  // With no kvar sent, P = 1000 + r·P²/V², and the SVC also feeds the line's own x·P²/V².
  const r = 2 / 1e5;
  const sentKw = (1 - Math.sqrt(1 - 4 * r * 1000)) / (2 * r);
  expect(gridKw).toBeCloseTo(sentKw, 2);
  expect(devices.SVC.kvar).toBeCloseTo(600 + 1.5 * lossKw, 0);
});

test.each(seeds(12))(
  'proves feeder %i, with transformers, shunts, charging, ratings and several sources',
  async (seed) => {
    const options = { ratios: true, shunts: true, charging: true, fixedGeneration: true, ratings: true };
    const site = randomSite(seed, { ...options, sources: 1 + (seed % 3) });
    expect((await solve(syntheticDay(site))).status).toBe('optimal');
    // With no weight on voltage the relaxation is exact, so any error in the network's terms would show as a gap.
    expect((await solve(syntheticDay({ ...site, voltageWeightKwPerPu: 0 }))).gap).toBeLessThan(1e-5);
  },
);

test.each(seeds(12))('converges on overloaded feeder %i', (seed) => {
  const dice = new Dice(seed);
  const site = randomSite(seed, { ratings: true, dropPu: dice.between(0.05, 0.15) });
  site.grid.maxImportKw *= dice.between(0.2, 0.8);
  for (const branch of site.network.branches) if (branch.maxKva) branch.maxKva *= dice.between(0.4, 1);
  const day = opfOf(syntheticDay(site));
  expect(solveContinuous(day, uniformSwitching(day, true, 0), effort).solution.isConverged).toBe(true);
});

test.each(seeds(6))('converges where head line %i binds while it absorbs kvar against a high source', (seed) => {
  const site = randomSite(seed, { buses: 25, pv: 2, wind: 2, dispatchable: 2, storage: 2, voltageWeightKwPerPu: 0 });
  site.grid.voltagePu = 1.07;
  const head = site.network.branches.find(({ from, to }) => [from, to].includes(site.network.source))!;
  head.maxKva = 0.7 * site.network.buses.reduce((sum, { loadKw }) => sum + loadKw, 0);
  const day = opfOf(syntheticDay(site));
  const { solution } = solveContinuous(day, uniformSwitching(day, true, 0), effort);
  expect(solution.isConverged).toBe(true);
  // Rounding errors in the factorisation would show first in the rows.
  for (const { terms, total } of solution.program.rows)
    expect(terms.reduce((sum, [j, factor]) => sum + factor * solution.value[j], 0)).toBeCloseTo(total, 6);
});

test('a day with no power flow solution is violated, with every support turned up', async () => {
  const site = twoBuses({
    branch: { rOhm: 40, xOhm: 40 },
    flexibleLoads: [{ id: 'FL', bus: 2, maxKw: 100, compensationPerKwh: 1 }],
  });
  const { status, periods, lowerBound, fallbacks } = await solve(hoursOf(site, [0.3]));
  expect([status, lowerBound]).toEqual(['violated', undefined]);
  expect(fallbacks).toMatchObject([{ kind: 'noPowerFlow', text: { en: expect.stringContaining('stronger feeder') } }]);
  expect(periods[0].devices.FL.kw).toBeCloseTo(100, 1);
});

test('counts the reserve that an excess of import also breaks, though none is asked for', async () => {
  const site = twoBuses({
    grid: { maxImportKw: 1000 },
    storage: [{ ...BATTERY, socMin: 0.5 }],
    generators: [{ ...TURBINE, commitment: undefined, rampUpKwPerHour: 0 }],
  });
  const problem = { ...hoursOf(site, [0.3, 0.3], { load: [1, 1.5] }), start: { units: { GT: { on: true, kw: 0 } } } };
  // Charging breaks the import limit alone, as the idle turbine is reserve; discharging mends that limit and the reserve.
  const { status, periods } = await solve(problem);
  expect(status).toBe('violated');
  expect(periods.map(({ devices }) => Math.round(devices.ESS.kw))).toEqual([-100, 64]);
});

test('reports progress while it converges', async () => {
  const fractions: number[] = [];
  await plan(
    syntheticDay(exampleSite()),
    {},
    { nowMs: () => 0, onProgress: ({ fraction }) => fractions.push(fraction) },
  );
  expect(new Set(fractions).size).toBeGreaterThan(4);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
});

test('holds a limit that only the solution itself comes near', async () => {
  // The idle feeder is far from its rating; the kvar that δ asks for would pass it.
  const site = twoBuses({
    voltageWeightKwPerPu: 1e5,
    branch: { rOhm: 1, xOhm: 0.3, maxKva: 1800 },
    compensators: [{ id: 'SVC', bus: 2, kind: 'svc', maxKvar: 4000 }],
  });
  const { status, periods } = await solve(hoursOf(site, [0.3]));
  expect(status).toBe('optimal');
  expect(periods[0].devices.SVC.kvar).toBeCloseTo(Math.sqrt(1800 ** 2 - 1000 ** 2), -1.5);
});

describe('a renewable unit with a ramp', () => {
  const site = twoBuses({ generators: [{ id: 'WG', bus: 2, kind: 'wind', ratedKw: 900, rampDownKwPerHour: 100 }] });
  const outputs = async (load: number[]) =>
    (await solve(hoursOf(site, [0.3, 0.3], { wind: [1, 0.5], load }))).periods.map(({ devices }) =>
      Math.round(devices.WG.kw),
    );

  test('may fall to what is available', async () => expect(await outputs([1, 1])).toEqual([900, 450]));
  test('must ramp down ahead of a curtailment', async () => expect(await outputs([1, 0.3])).toEqual([400, 300]));
});

describe('starting from an earlier solution', () => {
  test('gives the same plan for the rest of the day', async () => {
    const day = syntheticDay(exampleSite());
    const memory = {};
    await solve(day, { memory });
    const { timesMs, pricePerKwh, series } = scaled(day, 'pv', 0.6).horizon;
    const later = Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values.slice(10)]));
    const rest = {
      ...day,
      horizon: { ...day.horizon, timesMs: timesMs.slice(10), pricePerKwh: pricePerKwh.slice(10), series: later },
    };
    expect((await solve(rest, { memory })).objective).toBeCloseTo((await solve(rest)).objective, 1);
  });

  test('ignores one from another site', async () => {
    const memory = {};
    await solve(syntheticDay(exampleSite('ieee33-reverse-flow')), { memory });
    const day = syntheticDay(exampleSite());
    expect((await solve(day, { memory })).objective).toBeCloseTo((await solve(day)).objective, 1);
  });

  test('keeps a bank at the step that it is given', () => {
    const day = opfOf(syntheticDay(exampleSite('ieee33-discrete')));
    const loose = uniformSwitching(day, true, 0);
    const setKvar = { CB12: 150, CB30: 600 };
    const whole = { ...loose, bankKvar: day.owners.map(({ id }) => setKvar[id] && day.prices.map(() => setKvar[id])) };
    const { solution } = solveContinuous(day, whole, effort, solveContinuous(day, loose, effort).solution);
    expect(new Set(setPointsOf(solution, whole).map(({ devices }) => devices.CB30.kvar))).toEqual(new Set([600]));
  });
});
