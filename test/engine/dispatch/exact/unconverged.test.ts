import { expect, test, vi } from 'vitest';
import type { Switching } from '../../../../src/engine/dispatch/exact/program/choices.ts';
import { hoursOf, solve, TAP_CHANGER, TURBINE, twoBuses } from '../../../support/problems.ts';

const solver = vi.hoisted((): { fails: (switching: Switching) => boolean } => ({ fails: () => false }));

vi.mock('../../../../src/engine/dispatch/exact/continuous.ts', async (original) => {
  const { solveContinuous } = await original<typeof import('../../../../src/engine/dispatch/exact/continuous.ts')>();
  return {
    solveContinuous: (...given: Parameters<typeof solveContinuous>) => {
      const result = solveContinuous(...given);
      return solver.fails(given[1]) ? { ...result, solution: { ...result.solution, isConverged: false } } : result;
    },
  };
});

const site = twoBuses({
  branch: { rOhm: 3, xOhm: 1 },
  load: { loadKvar: 500 },
  grid: { tapChanger: { ...TAP_CHANGER, costPerMove: 0.01 } },
  generators: [{ ...TURBINE, ratedKva: 400 }],
  compensators: [{ id: 'CB', bus: 2, kind: 'capacitor', maxKvar: 900, stepKvar: 450 }],
});

test.each<[string, typeof solver.fails]>([
  ['a moved tap', ({ taps }) => taps.some(Boolean)],
  ['the unit off', ({ on }) => Boolean(on[0]?.includes(false))],
  ['the nearest step of the bank', ({ bankKvar }) => Boolean(bankKvar?.some((kvar) => kvar?.includes(450)))],
])('takes another switching when no solve converges with %s', async (_, fails) => {
  const problem = hoursOf(site, [0.3, 0.3, 0.3]);
  solver.fails = () => false;
  const best = await solve(problem);
  solver.fails = fails;
  const { status, fallbacks, objective, marginalPrices } = await solve(problem);
  expect(status).not.toBe('violated');
  expect(fallbacks).toBeUndefined();
  expect(marginalPrices).toBeDefined();
  expect(objective).toBeGreaterThan(best.objective);
});
