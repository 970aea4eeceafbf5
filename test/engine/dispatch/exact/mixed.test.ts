import { expect, test } from 'vitest';
import { exampleSite } from '../../../support/examples.ts';
import { hoursOf, solve, syntheticDay, TAP_CHANGER, TURBINE, twoBuses } from '../../../support/problems.ts';

test('takes the step of a bank that holds the voltage, though the other is nearer', async () => {
  // 1,000 kvar would cancel the load's. One step of 900 leaves the bus under 0.95 pu, so it takes two.
  const site = twoBuses({
    branch: { rOhm: 4.6, xOhm: 2 },
    load: { loadKvar: 1000 },
    compensators: [{ id: 'CB', bus: 2, kind: 'capacitor', maxKvar: 1800, stepKvar: 900 }],
  });
  const { status, periods } = await solve(hoursOf(site, [0.3, 0.3]));
  expect(status).toBe('optimal');
  expect(periods.map(({ devices }) => devices.CB.kvar)).toEqual([1800, 1800]);
});

test('moves the tap only as far as the voltage needs when moves are dear', async () => {
  const site = twoBuses({ branch: { rOhm: 5.4, xOhm: 0 }, grid: { tapChanger: { ...TAP_CHANGER, costPerMove: 50 } } });
  const { status, periods, costTerms } = await solve(hoursOf(site, [0.3, 0.3, 0.3]));
  expect(status).toBe('optimal');
  expect(periods.map(({ tap }) => tap)).toEqual([1, 1, 1]);
  expect(costTerms.tapMoves).toBe(50);
});

test('starts a unit for the reserve alone', async () => {
  const site = twoBuses({ grid: { maxImportKw: 1100, reserveKw: 300 }, generators: [TURBINE] });
  const { status, periods } = await solve(hoursOf(site, [0.3, 0.3]));
  expect(status).toBe('optimal');
  expect(periods.map(({ devices }) => [devices.GT.on, Math.round(devices.GT.kw)])).toEqual([
    [true, 150],
    [true, 150],
  ]);
});

test('counts starts and moves in the bound when pins leave no choice', async () => {
  const site = twoBuses({ grid: { tapChanger: TAP_CHANGER }, generators: [TURBINE] });
  const problem = hoursOf(site, [0.6, 0.6]);
  const always = { fromMs: 0, toMs: Number.MAX_SAFE_INTEGER };
  const { cost, lowerBound } = await solve({
    ...problem,
    pins: [{ ...always, device: 'GT', on: true }],
    tapPins: [{ ...always, tap: 2 }],
  });
  expect(cost).toBeCloseTo(2 * (600 * 0.6 + 400 * 0.5) + 30 + 2 * 5, 1);
  expect(lowerBound).toBeCloseTo(cost, 1);
});

test('gives a bound for switches at a negative price', async () => {
  const problem = syntheticDay(exampleSite('ieee33-discrete'));
  problem.horizon.pricePerKwh.fill(-0.05, 12, 14);
  const { status, gap } = await solve(problem);
  expect(status).not.toBe('violated');
  expect(gap).toBeLessThan(0.01);
});
