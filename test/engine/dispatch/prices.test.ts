import { describe, expect, test } from 'vitest';
import type { Problem } from '../../../src/engine/dispatch/problem.ts';
import type { LimitKind, Schedule } from '../../../src/engine/dispatch/schedule.ts';
import { verify } from '../../../src/engine/dispatch/verify/verify.ts';
import type { Site } from '../../../src/engine/site/schema.ts';
import { exampleSite } from '../../support/examples.ts';
import { solve, syntheticDay } from '../../support/problems.ts';

const winter = (change: (site: Site) => unknown = () => undefined): Problem => {
  const site = exampleSite();
  change(site);
  return syntheticDay(site, '2026-01-14');
};

/** The slope of the objective, by central differences. */
async function slopeOf(problemAt: (step: number) => Problem, step: number) {
  return ((await solve(problemAt(step))).objective - (await solve(problemAt(-step))).objective) / (2 * step);
}

/** A load of its own for one period, on a stub of no impedance, so that no flexible load grows with it. */
function withProbe(problem: Problem, bus: number, period: number, load: { loadKw: number; loadKvar: number }): Problem {
  const { site, horizon } = structuredClone(problem);
  site.network.buses.push({ id: 999, kv: 12.66, profile: 'probe', ...load });
  site.network.branches.push({ from: bus, to: 999, rOhm: 0, xOhm: 0, closed: true });
  horizon.series.probe = horizon.timesMs.map((_, t) => Number(t === period));
  return { site, horizon };
}

describe.each<[string, Problem]>([
  ['with only losses', syntheticDay(exampleSite(), '2026-06-18', 30)],
  ['with the import limit binding', winter((site) => Object.assign(site.grid, { maxImportKw: 2350, reserveKw: 0 }))],
  ['with the lower voltage limit binding', winter((site) => (site.voltageLimitsPu[0] = 0.966))],
])('marginal prices %s', (_, day) => {
  test.each([
    [18, 18],
    [33, 3],
    [24, 9],
  ])('agree with finite differences at bus %i in period %i', async (bus, t) => {
    const problem = withProbe(day, bus, t, { loadKw: 0, loadKvar: 0 });
    const { status, marginalPrices } = await solve(problem);
    const column = marginalPrices!.busIds.indexOf(bus);
    const hours = day.horizon.stepMinutes / 60;
    const perKw = await slopeOf((loadKw) => withProbe(day, bus, t, { loadKw, loadKvar: 0 }), 2);
    const perKvar = await slopeOf((loadKvar) => withProbe(day, bus, t, { loadKw: 0, loadKvar }), 2);
    expect(status).toBe('optimal');
    expect(Math.abs(marginalPrices!.perKwh[t][column] - perKw / hours)).toBeLessThan(0.003);
    expect(Math.abs(marginalPrices!.perKvarh[t][column] - perKvar / hours)).toBeLessThan(0.003);
  });
});

test.each<[LimitKind, number, (site: Site, relaxed: number) => unknown]>([
  ['import', 2, (site, kw) => Object.assign(site.grid, { maxImportKw: 2350 + kw, reserveKw: 0 })],
  ['reserve', 2, (site, kw) => (site.grid.reserveKw = 1750 - kw)],
  ['branch', 2, (site, kva) => (site.network.branches[5].maxKva = 800 + kva)],
  ['minVoltage', 1e-4, (site, pu) => (site.voltageLimitsPu[0] = 0.966 - pu)],
  ['maxKvar', 5, (site, kvar) => (site.compensators[0].maxKvar = 300 + kvar)],
])('the worth of the %s limit is what relaxing it saves', async (kind, step, set) => {
  const problemAt = (relaxed: number) => winter((site) => set(site, relaxed));
  const { bindingLimits } = await solve(problemAt(0));
  const worth = bindingLimits!.filter((limit) => limit.kind === kind).reduce((sum, limit) => sum + limit.worth, 0);
  expect(worth).toBeGreaterThan(0);
  expect(Math.abs(-(await slopeOf(problemAt, step)) / worth - 1)).toBeLessThan(0.03);
});

describe('where energy is worth less than nothing, no small change of reactive power lowers losses plus deviation', () => {
  function gainsOf(problem: Problem, { periods }: Schedule): number[] {
    const atUnitPrice = { ...problem, horizon: { ...problem.horizon, pricePerKwh: periods.map(() => 1) } };
    const lowerObjectives = (setPoints: Schedule['periods']) =>
      setPoints.map((period, t) => {
        const { timesMs, series } = atUnitPrice.horizon;
        const alone = Object.fromEntries(Object.entries(series).map(([name, values]) => [name, [values[t]]]));
        const horizon = { ...atUnitPrice.horizon, timesMs: [timesMs[t]], series: alone, pricePerKwh: [1] };
        const { objective, cost, periods, deviceFaults } = verify({ site: problem.site, horizon }, [period]);
        const isAllowed =
          periods[0].minVoltagePu >= 0.95 - 1e-6 && deviceFaults.every(({ rule }) => !/kvar|kVA/.test(rule));
        return isAllowed ? periods[0].lossKw + objective - cost : Infinity;
      });
    const planned = lowerObjectives(periods);
    return [...problem.site.generators, ...problem.site.compensators].flatMap(({ id }) =>
      [-10, 10].flatMap((step) => {
        const moved = structuredClone(periods);
        for (const { devices } of moved) devices[id].kvar += step;
        return lowerObjectives(moved).map((objective, t) => planned[t] - objective);
      }),
    );
  }

  const negative = syntheticDay(exampleSite());
  negative.horizon.pricePerKwh = negative.horizon.pricePerKwh.map((price, t) => (t >= 10 && t < 16 ? -0.3 : price));
  const exporting = syntheticDay({ ...exampleSite(), storage: [] });
  exporting.horizon.series.load.fill(0.15, 10, 16);

  test.each([
    ['exact', 'at a negative price', negative],
    ['bat', 'at a negative price', negative],
    ['exact', 'with a subsidy at the export limit', exporting],
    ['bat', 'with a subsidy at the export limit', exporting],
  ] as const)('%s, %s', async (solver, _, problem) => {
    const schedule = await solve(problem, { solver, bats: 12, iterations: 60 });
    expect(schedule.status).not.toBe('violated');
    expect(schedule.lowerBound).toBeLessThanOrEqual(schedule.objective);
    expect(Math.max(...gainsOf(problem, schedule))).toBeLessThan(solver === 'exact' ? 0.003 : 0.1);
  });
});
