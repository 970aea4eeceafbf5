import { describe, expect, it } from 'vitest';
import { lastMargins } from '../../../src/engine/dispatch/margins.ts';
import type { Problem } from '../../../src/engine/dispatch/problem.ts';
import { withSoftEnd } from '../../../src/engine/dispatch/softEnd.ts';
import { verify } from '../../../src/engine/dispatch/verify/verify.ts';
import { BATTERY, hoursOf, solve, TURBINE, twoBuses } from '../../support/problems.ts';

/** Two hours left, and 80 kWh to put into the cells, which takes 100 kWh. */
const lastHours = (changes: Record<string, unknown>, load = [1, 1]): Problem => ({
  ...hoursOf(twoBuses({ storage: [BATTERY], ...changes }), [0.3, 0.3], { load }),
  start: { soc: { ESS: 0.3 } },
});
const TIGHT = { grid: { maxImportKw: 1020 } };

describe('a soft end', () => {
  it('charges only what the limit leaves, and declares the rest', async () => {
    expect((await solve(lastHours(TIGHT))).status).toBe('violated');
    const { status, shortfallKwh, periods, cost } = await solve(withSoftEnd(lastHours(TIGHT)));
    expect(status).not.toBe('violated');
    expect(shortfallKwh).toBeCloseTo(80 - 2 * 20 * 0.8, 1);
    expect(periods[1].devices.ESS.shortfallKwh).toBe(shortfallKwh);
    expect(cost).toBeCloseTo(2 * 1020 * 0.3, 1);
  });

  it('is reached where the network allows, at the same cost and with a proof', async () => {
    const schedule = await solve(withSoftEnd(lastHours({})));
    expect([schedule.status, schedule.shortfallKwh]).toEqual(['optimal', undefined]);
    expect(schedule.cost).toBeCloseTo(2100 * 0.3, 1);
  });

  it.each([
    ['dear shedding', { flexibleLoads: [{ id: 'FL', bus: 2, maxKw: 100, compensationPerKwh: 20 }] }],
    ['a unit that must be started', { generators: [{ ...TURBINE, commitment: { minKw: 10, startupCost: 1 } }] }],
  ])('is reached by %s', async (_, devices) => {
    const { status, shortfallKwh, periods } = await solve(withSoftEnd(lastHours({ ...TIGHT, ...devices })));
    expect([status, shortfallKwh]).toEqual(['optimal', undefined]);
    expect(periods[1].devices.ESS.soc).toBeCloseTo(0.5, 4);
  });

  it('goes no lower than the least charge', async () => {
    const { periods, shortfallKwh } = await solve(withSoftEnd(lastHours({ grid: { maxImportKw: 800 } })));
    expect([periods[1].devices.ESS.soc, shortfallKwh]).toEqual([expect.closeTo(0.1, 4), expect.closeTo(160, 1)]);
  });

  it('does not charge into one overload to lessen a worse one', async () => {
    const site = twoBuses({
      storage: [{ ...BATTERY, chargeEfficiency: 1, dischargeEfficiency: 1 }],
      grid: { maxImportKw: 950 },
      branch: { maxKva: 1100 },
    });
    const problem = { ...hoursOf(site, [0.3, 0.3], { load: [1, 1.3] }), start: { soc: { ESS: 0.1 } } };
    const { periods } = await solve(withSoftEnd(problem));
    expect(periods.map(({ devices }) => devices.ESS.kw)).toEqual([0, 0]);
  });

  it('passes the audit only where it is allowed, and truly declared', () => {
    const rulesBroken = (problem: Problem, shortfallKwh?: number) =>
      verify(problem, [
        { tap: 0, devices: { ESS: { kw: 0, kvar: 0 } } },
        { tap: 0, devices: { ESS: { kw: 0, kvar: 0, shortfallKwh } } },
      ]).deviceFaults.map(({ rule }) => rule);
    const soft = withSoftEnd(lastHours(TIGHT));
    expect(rulesBroken(soft, 80)).toEqual([]);
    expect(rulesBroken(lastHours(TIGHT), 80)).toEqual(['state of charge']);
    for (const declaredKwh of [undefined, 70, 90])
      expect(rulesBroken(soft, declaredKwh)).toEqual(['declared shortfall']);
  });

  it('is made up the next day, even from empty', async () => {
    const { site } = lastHours({});
    const { periods } = await solve({ ...hoursOf(site, new Array(24).fill(0.3)), start: { soc: { ESS: 0.1 } } });
    expect(periods[23].devices.ESS.soc).toBeCloseTo(0.5, 4);
  });
});

describe('margins', () => {
  const shedding = (compensationPerKwh: number) => [{ id: 'FL', bus: 2, maxKw: 500, compensationPerKwh }];
  const rated = (compensationPerKwh: number): Problem => ({
    ...hoursOf(twoBuses({ branch: { maxKva: 1050 }, flexibleLoads: shedding(compensationPerKwh) }), [0.3, 0.3]),
    branchMarginKva: { '1-2': [100, 0] },
    cushionShare: [0.5, 0.5],
  });

  it.each([
    ['and its cushion where shedding costs little more than buying', 0.33, 100],
    ['without its cushion where it costs more', 0.6, 50],
    ['only while that is worth its price', 5, 0],
  ])('keep a rating’s margin %s', async (_, compensationPerKwh, shedKw) => {
    const { status, periods, lowerBound } = await solve(rated(compensationPerKwh));
    expect(status).not.toBe('violated');
    expect(periods.map(({ devices }) => devices.FL.kw)).toEqual([expect.closeTo(shedKw, 0), expect.closeTo(0, 1)]);
    expect(lowerBound).toBeLessThanOrEqual(2000 * 0.3 + 0.01);
  });

  it('keep the export under its limit', async () => {
    const site = twoBuses({
      generators: [{ id: 'WG', bus: 2, kind: 'wind', ratedKw: 2000 }],
      grid: { maxExportKw: 500, exportPrice: 0.1 },
    });
    const { periods } = await solve({ ...hoursOf(site, [0.3, 0.3]), exportMarginKw: [80, 0] });
    expect(periods.map(({ gridKw }) => gridKw)).toEqual([expect.closeTo(-420, 1), expect.closeTo(-500, 1)]);
  });

  it('carry into a revision of the last periods, with the soft end', () => {
    expect(lastMargins({ ...rated(1), exportMarginKw: [1, 2], shortfallPerKwh: 3 }, 1)).toEqual({
      branchMarginKva: { '1-2': [0] },
      cushionShare: [0.5],
      exportMarginKw: [2],
      shortfallPerKwh: 3,
    });
  });
});
