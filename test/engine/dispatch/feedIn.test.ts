import { expect, test } from 'vitest';
import type { Problem } from '../../../src/engine/dispatch/problem.ts';
import { Feeder } from '../../../src/engine/network/feeder.ts';
import { Dice } from '../../support/feeders.ts';
import { BATTERY, hoursOf, solve, twoBuses } from '../../support/problems.ts';

const HOURS = [0, 1, 2, 3, 4];
const STEP_KW = 25;

/** A lossless battery whose limits lie on the brute force's grid, and PV that is about as large as the load. */
function smallProblem(seed: number): Problem {
  const dice = new Dice(seed);
  const site = twoBuses({
    grid: { maxExportKw: 2000, feedIn: 'fixed' },
    load: { loadKw: 200 },
    branch: { rOhm: seed % 2 ? 2 : 0 },
    storage: [{ ...BATTERY, energyKwh: 250, chargeEfficiency: 1, dischargeEfficiency: 1, costPerKwh: 0.02 }],
    generators: [{ id: 'PV', bus: 2, kind: 'pv', ratedKw: 400, costPerKwh: dice.between(0, 0.3) }],
  });
  const prices = HOURS.map(() => dice.between(seed % 2 ? 0.05 : -0.2, 0.5));
  const problem = hoursOf(site, prices, { pv: HOURS.map(() => dice.whole(3, 12) / 16) });
  problem.horizon.exportPricePerKwh = HOURS.map(() => dice.between(0.1, 0.6));
  return problem;
}

/** Every way through the day in steps of 25 kW, by a dynamic programme over the stored energy. */
function bruteForce(problem: Problem): number {
  const { horizon, site } = problem;
  const feeder = new Feeder(problem);
  function hourCost(t: number, batteryKw: number) {
    let least = Infinity;
    for (let kw = 0; kw <= 400 * horizon.series.pv[t]; kw += STEP_KW) {
      feeder.run(t, { tap: 0, devices: { PV: { kw, kvar: 0 }, ESS: { kw: batteryKw, kvar: 0 } } });
      const { gridKw } = feeder.flow;
      const bill = gridKw * (gridKw > 0 ? horizon.pricePerKwh[t] : horizon.exportPricePerKwh![t]);
      least = Math.min(least, bill + site.generators[0].costPerKwh * kw + 0.02 * Math.max(0, batteryKw));
    }
    return least;
  }
  let costByKwh = new Map([[125, 0]]);
  for (const t of HOURS) {
    const next = new Map<number, number>();
    for (let kw = -100; kw <= 100; kw += STEP_KW) {
      const now = hourCost(t, kw);
      for (const [kwh, cost] of costByKwh)
        if (kwh - kw >= 25 && kwh - kw <= 225) next.set(kwh - kw, Math.min(next.get(kwh - kw) ?? Infinity, cost + now));
    }
    costByKwh = next;
  }
  return Math.min(...[...costByKwh].filter(([kwh]) => kwh >= 125).map(([, cost]) => cost));
}

test.each(Array.from({ length: 30 }, (_, seed) => seed))(
  'a fixed feed-in price meets brute force, %i',
  async (seed) => {
    const problem = smallProblem(seed);
    const brute = bruteForce(problem);
    const { status, objective, lowerBound, turnover } = await solve(problem);
    expect(status).toBe('optimal');
    expect(lowerBound).toBeLessThanOrEqual(brute + 1e-6);
    expect(objective - brute).toBeLessThan(1e-3 * turnover);
    // With losses the best outputs lie between the steps.
    expect(brute - objective).toBeLessThan((seed % 2 ? 5e-3 : 1e-5) * turnover);
  },
);

test.each(['exact', 'bat'] as const)('%s buys to sell in another hour, never in the same one', async (solver) => {
  const storage = [{ ...BATTERY, chargeEfficiency: 1, dischargeEfficiency: 1, costPerKwh: 0 }];
  const costWith = async (feedIn: string) => {
    const site = twoBuses({ grid: { maxExportKw: 2000, exportPrice: 0.5, feedIn }, load: { loadKw: 40 }, storage });
    return (await solve(hoursOf(site, [0.2, 0.2]), { solver })).cost;
  };
  expect(await costWith('fixed')).toBeCloseTo(140 * 0.2 - 60 * 0.5, 2);
  expect(await costWith('capped')).toBeCloseTo(80 * 0.2, 2);
});
