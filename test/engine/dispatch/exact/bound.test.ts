import { expect, test } from 'vitest';
import { solveExact } from '../../../../src/engine/dispatch/exact/index.ts';
import type { Problem } from '../../../../src/engine/dispatch/problem.ts';
import { verify } from '../../../../src/engine/dispatch/verify/verify.ts';
import { exampleSite } from '../../../support/examples.ts';
import { Dice } from '../../../support/feeders.ts';
import { hoursOf, solve, syntheticDay, twoBuses } from '../../../support/problems.ts';

const RATED_KVA = 3000;

/** One hour of a weak line with a large PV plant at its end, where the problem is not convex. */
function weakLine(seed: number): Problem {
  const dice = new Dice(seed);
  const site = twoBuses({
    voltageWeightKwPerPu: dice.pick([0, 500]),
    grid: {
      maxImportKw: 3000,
      maxExportKw: dice.pick([0, 400, 5000]),
      exportPrice: 0.2,
      voltagePu: dice.between(1, 1.04),
    },
    branch: { rOhm: dice.between(1, 5), xOhm: dice.between(0.5, 5), ...(dice.chance(0.4) && { maxKva: 1200 }) },
    load: { loadKw: 500, loadKvar: 200 },
    generators: [{ id: 'PV', bus: 2, kind: 'pv', ratedKw: RATED_KVA, subsidyPerKwh: dice.pick([0, 0.2]) }],
  });
  return hoursOf(site, [dice.pick([-0.4, 0, 0.3])]);
}

/** The least objective on a grid of every P and Q, closing in on the best. */
function leastOnGrid(problem: Problem): number {
  let best = { objective: Infinity, kw: RATED_KVA / 2, kvar: 0 };
  for (const [stepKw, reach] of [
    [150, 20],
    [25, 6],
    [4, 6],
  ]) {
    const centre = best;
    for (let i = -reach; i <= reach; i++)
      for (let k = -reach; k <= reach; k++) {
        const [kw, kvar] = [centre.kw + i * stepKw, centre.kvar + k * stepKw];
        if (kw < 0 || Math.hypot(kw, kvar) > RATED_KVA) continue;
        const { objective, breaches } = verify(problem, [{ tap: 0, devices: { PV: { kw, kvar } } }]);
        if (!breaches.length && objective < best.objective) best = { objective, kw, kvar };
      }
  }
  return best.objective;
}

test.each(Array.from({ length: 16 }, (_, seed) => seed))('no point of weak line %i beats the bound', async (seed) => {
  const problem = weakLine(seed);
  const least = leastOnGrid(problem);
  expect(least).toBeLessThan(Infinity);
  for (const isQuick of [false, true]) {
    // The solver's own figure: plan() would drop a bound that it can see is wrong.
    const { lowerBound } = await solveExact(problem, { isQuick }, { nowMs: () => 0 });
    expect(lowerBound).toBeGreaterThan(-Infinity);
    // The verifier lets a point stand 1e-4 pu outside a limit, which is worth up to this much here.
    expect(lowerBound).toBeLessThanOrEqual(least + 0.5);
  }
});

test('proves a day on which free renewables are curtailed at the export limit', async () => {
  const site = exampleSite('ieee33-reverse-flow');
  for (const generator of site.generators) generator.costPerKwh = 0;
  const problem = syntheticDay(site);
  problem.horizon.series.pv.fill(0.9, 9, 17);
  const { status, periods } = await solve(problem);
  expect(periods[12].gridKw).toBeCloseTo(-site.grid.maxExportKw, 0);
  expect(status).toBe('optimal');
});

test('a margin steers the plan but is no part of the bound', async () => {
  const plain = syntheticDay(exampleSite(), '2026-01-14');
  const free = await solve(plain);
  const peakKw = Math.max(...free.periods.map(({ gridKw }) => gridKw));
  const all = (value: number) => plain.horizon.timesMs.map(() => value);
  const cautious = await solve({
    ...plain,
    voltageMarginPu: { low: all(0.02), high: all(0) },
    importMarginKw: all(plain.site.grid.maxImportKw - peakKw + 100),
  });
  expect(Math.min(...free.periods.map(({ minVoltagePu }) => minVoltagePu))).toBeLessThan(0.969);
  expect(Math.min(...cautious.periods.map(({ minVoltagePu }) => minVoltagePu))).toBeGreaterThan(0.9699);
  expect(Math.max(...cautious.periods.map(({ gridKw }) => gridKw))).toBeLessThan(peakKw - 99);
  expect(cautious.objective).toBeGreaterThan(free.objective + 1);
  expect(cautious.lowerBound).toBeLessThanOrEqual(free.objective);
});

test('proves a day on which a heavy weight on voltage holds many buses at or above 1 pu', async () => {
  const site = { ...exampleSite(), voltageWeightKwPerPu: 2000 };
  const { status, periods } = await solve(syntheticDay(site));
  expect(Math.max(...periods.map(({ maxVoltagePu }) => maxVoltagePu))).toBeGreaterThan(1);
  expect(status).toBe('optimal');
});
