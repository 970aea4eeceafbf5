import { describe, expect, test } from 'vitest';
import { plan } from '../../../src/engine/dispatch/plan.ts';
import type { Problem } from '../../../src/engine/dispatch/problem.ts';
import { CancelledError, type SolveProgress } from '../../../src/engine/dispatch/solver.ts';
import { exampleSite } from '../../support/examples.ts';
import {
  BATTERY,
  hour,
  hoursOf,
  solve,
  syntheticDay,
  TAP_CHANGER,
  TURBINE,
  twoBuses,
  withSwitchedRenewables,
} from '../../support/problems.ts';

describe.each(['exact', 'bat'] as const)('%s', (solver) => {
  const options = { solver, bats: 12, iterations: 25 };

  test('plans a site with no devices', async () => {
    expect(await solve(hoursOf(twoBuses(), [0.2, 0.4]), options)).toMatchObject({
      status: 'optimal',
      solver,
      cost: expect.closeTo(600),
    });
  });

  test('finds the closed-form arbitrage of a battery', async () => {
    const { cost } = await solve(hoursOf(twoBuses({ storage: [BATTERY] }), [0.2, 0.6]), options);
    expect(cost).toBeCloseTo(800 + 0.2 * 100 - (0.6 - 0.05) * 64, 1);
  });

  test('does not burn energy in a full battery at a negative price', async () => {
    const site = twoBuses({ storage: [{ ...BATTERY, socStart: 0.9, costPerKwh: 0 }] });
    const { periods, cost } = await solve(hoursOf(site, [-0.5]), options);
    expect(periods[0].devices.ESS).toMatchObject({ kw: 0, soc: 0.9 });
    expect(cost).toBeCloseTo(-500);
  });

  test('follows pins from a measured state', async () => {
    const site = twoBuses({
      grid: { tapChanger: TAP_CHANGER },
      generators: [TURBINE],
      storage: [BATTERY],
      compensators: [{ id: 'CB', bus: 2, kind: 'capacitor', maxKvar: 300, stepKvar: 100 }],
    });
    const during = (from: number, to: number) => ({ fromMs: hour(from), toMs: hour(to) });
    const problem: Problem = {
      ...hoursOf(site, [0.1, 0.1, 0.1, 0.1, 0.1, 0.1]),
      start: { soc: { ESS: 0.3 }, units: { GT: { on: true, kw: 400 } }, tap: 1, tapMovesUsed: 1 },
      pins: [
        { device: 'GT', ...during(4, 5), kw: 350, kvar: -50 },
        { device: 'GT', ...during(5, 6), out: true },
        { device: 'ESS', ...during(1, 6), out: true },
        { device: 'CB', ...during(2, 3), kvar: 200 },
      ],
      tapPins: [{ ...during(3, 4), tap: -1 }],
    };
    const { periods } = await solve(problem, options);
    expect(periods.map(({ devices }) => Math.round(devices.GT.kw))).toEqual([300, 200, 150, 250, 350, 0]);
    expect(periods.map(({ devices }) => Math.round(devices.ESS.kw))).toEqual([-100, 0, 0, 0, 0, 0]);
    expect([periods[4].devices.GT.kvar, periods[2].devices.CB.kvar, periods[3].tap]).toEqual([-50, 200, -1]);
  });

  test('switches PV and wind off when the wind is too weak, at their shutdown cost', async () => {
    const problem = syntheticDay(withSwitchedRenewables(exampleSite()));
    problem.horizon.series.wind.fill(0.01, 2, 4);
    const schedule = await solve(problem, options);
    expect(schedule.status).toMatch(solver === 'exact' ? /optimal/ : /optimal|feasible/);
    expect(schedule.gap).toBeLessThan(0.01);
    expect(schedule.periods[2].devices.WG33).toMatchObject({ kw: 0, kvar: 0, on: false });
    expect(schedule.costTerms.shutdown).toBeGreaterThanOrEqual(20);
  });

  test('stops a running turbine when the wind drops below its minimum, whatever its ramp', async () => {
    const site = twoBuses({ generators: [{ ...TURBINE, kind: 'wind' }] });
    const start = { units: { GT: { on: true, kw: 400, heldHours: 1 } } };
    const { periods } = await solve({ ...hoursOf(site, [1, 1], { wind: [0.1, 0.1] }), start }, options);
    expect(periods[0].devices.GT.on).toBe(false);
  });

  test('comes back violated from a day that cannot hold, with every device doing what it can', async () => {
    const site = twoBuses({ grid: { maxImportKw: 500 }, generators: [TURBINE] });
    const { status, violations } = await solve(hoursOf(site, [0.1, 0.1]), options);
    expect(status).toBe('violated');
    expect(violations!.filter(({ kind }) => kind === 'tieLine').map(({ amount }) => Math.round(amount))).toEqual([
      100, 100,
    ]);
  });

  test('reports progress that never falls, and stops when cancelled', async () => {
    const problem = hoursOf(twoBuses({ generators: [TURBINE] }), [0.2, 0.9, 0.4, 0.2]);
    const fractions: number[] = [];
    await plan(problem, options, {
      nowMs: () => 0,
      onProgress: ({ fraction }: SolveProgress) => void fractions.push(fraction),
    });
    expect(fractions.length).toBeGreaterThan(0);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    await expect(plan(problem, options, { nowMs: () => 0, isCancelled: () => true })).rejects.toThrow(CancelledError);
  });

  test('returns a verified schedule at its time limit', async () => {
    let nowMs = 0;
    const problem = syntheticDay(exampleSite('ieee33-discrete'));
    const schedule = await plan(problem, { solver, timeLimitMs: 5 }, { nowMs: () => nowMs++ });
    expect(schedule.periods).toHaveLength(24);
    expect(schedule.timedOut || schedule.status === 'optimal').toBe(true);
    if (schedule.status !== 'violated')
      expect(schedule.lowerBound ?? -Infinity).toBeLessThanOrEqual(schedule.objective);
  });
});
