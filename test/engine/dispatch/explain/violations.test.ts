import { expect, test } from 'vitest';
import type { Problem } from '../../../../src/engine/dispatch/problem.ts';
import type { Violation } from '../../../../src/engine/dispatch/schedule.ts';
import type { Site } from '../../../../src/engine/site/schema.ts';
import { exampleSite } from '../../../support/examples.ts';
import { randomSite } from '../../../support/feeders.ts';
import { hoursOf, scaled, solve, syntheticDay, twoBuses } from '../../../support/problems.ts';

/** Does what the remedies say. A voltage gets its support, in the hours named only, or else its wider limit. */
function cured(problem: Problem, violations: Violation[], usesSupport: boolean): Problem {
  const { site, horizon } = structuredClone(problem);
  const { grid, voltageLimitsPu: limits } = site;
  const pins = [];
  for (const { cure, where } of new Map(violations.map((violation) => [violation.remedy, violation])).values()) {
    const { limit, value, support } = cure;
    if (usesSupport && support)
      for (const { bus, unit, amount } of support) {
        const id = `support ${pins.length}`;
        pins.push({ device: id, fromMs: 0, toMs: Date.parse(cure.from), out: true });
        pins.push({ device: id, fromMs: Date.parse(cure.to), toMs: Infinity, out: true });
        if (unit === 'kvar')
          site.compensators.push({ id, bus, kind: 'svc', minKvar: Math.min(0, amount), maxKvar: Math.max(0, amount) });
        else site.generators.push({ id, bus, kind: 'dispatchable', ratedKw: amount, costPerKwh: 1, subsidyPerKwh: 0 });
      }
    else if (limit === 'minVoltage') limits[0] = Math.min(limits[0], value);
    else if (limit === 'maxVoltage') limits[1] = Math.max(limits[1], value);
    else if (limit === 'import') grid.maxImportKw = Math.max(grid.maxImportKw, value);
    else if (limit === 'export') grid.maxExportKw = Math.max(grid.maxExportKw, value);
    else if (limit === 'reserve') grid.reserveKw = Math.max(0, Math.min(grid.reserveKw, value));
    else if (limit === 'branch') {
      const branch = site.network.branches.find(({ from, to, closed }) => closed && `${from}-${to}` === where)!;
      branch.maxKva = Math.max(branch.maxKva!, value);
    }
  }
  return { site, horizon, pins };
}

function ieee33(change: (site: Site) => unknown): Problem {
  const site = exampleSite();
  change(site);
  return syntheticDay(site, '2026-01-14');
}

const noDevices = { generators: [], storage: [], flexibleLoads: [], compensators: [] };

test.each<[string, string, Problem]>([
  ['tieLine', 'import', ieee33((site) => Object.assign(site.grid, { maxImportKw: 1900, reserveKw: 0 }))],
  ['tieLine', 'export', hoursOf(twoBuses({ load: { loadKw: -300 }, grid: { maxExportKw: 100 } }), [1, 1])],
  ['reserve', 'reserve', ieee33((site) => (site.grid.reserveKw = 2200))],
  ['branch', 'branch', ieee33((site) => (site.network.branches[5].maxKva = 450))],
  ['voltage', 'minVoltage', ieee33((site) => (site.voltageLimitsPu[0] = 0.99))],
  ['voltage', 'minVoltage', ieee33((site) => Object.assign(site, noDevices))],
  ['voltage', 'minVoltage', hoursOf(twoBuses({ branch: { rOhm: 9, xOhm: 0 } }), [1, 1])],
  ['voltage', 'maxVoltage', ieee33((site) => (Object.assign(site, noDevices).grid.voltagePu = 1.054))],
])('the stated remedy for a %s violation (%s) makes the day hold', async (kind, limit, problem) => {
  const { status, violations = [], lowerBound, marginalPrices, bindingLimits } = await solve(problem);
  expect([status, lowerBound ?? marginalPrices ?? bindingLimits]).toEqual(['violated', undefined]);
  expect(violations).toContainEqual(expect.objectContaining({ kind, cure: expect.objectContaining({ limit }) }));
  for (const { remedy, remedyText, cure, amount } of violations) {
    expect(amount).toBeGreaterThan(0);
    const figures = [cure.value, ...(cure.support ?? []).map((support) => Math.abs(support.amount))];
    for (const figure of figures.filter((figure) => figure >= 0))
      for (const sentence of [remedy, remedyText.zh]) expect(sentence).toContain(`${figure} `);
  }
  if (limit === 'minVoltage') expect(violations.every(({ cure }) => cure.support)).toBe(true);
  for (const usesSupport of kind === 'voltage' ? [true, false] : [false])
    expect((await solve(cured(problem, violations, usesSupport))).violations).toBeUndefined();
});

test('says how much and when, and asks for no more than is needed', async () => {
  const site = twoBuses({ grid: { maxImportKw: 820 } });
  const { violations } = await solve(hoursOf(site, [1, 1, 1, 1], { load: [0.5, 0.9, 1, 0.5] }));
  expect(violations!.filter(({ kind }) => kind === 'tieLine')).toMatchObject([
    { time: '2026-06-18T01:00:00+00:00', where: 'grid', amount: 80 },
    { amount: 180, remedy: 'Needs 180 kW more import capacity from 01:00 to 03:00 (1000 kW in all).' },
  ]);
});

test('says so when it asks for more import than the excess, to keep the reserve', async () => {
  const { violations } = await solve(hoursOf(twoBuses({ grid: { maxImportKw: 900, reserveKw: 50 } }), [1]));
  expect(violations![0].remedy).toMatch(/^Needs 150 kW .*1050 kW in all, the reserve included/);
});

test('all the remedies of an overloaded random feeder together make its day hold', async () => {
  for (let seed = 0; seed < 8; seed++) {
    const problem = scaled(syntheticDay(randomSite(seed, { buses: 12, ratings: true, dropPu: 0.035 })), 'load', 2.6);
    const { violations } = await solve(problem);
    expect(violations!.length).toBeGreaterThan(0);
    expect((await solve(cured(problem, violations!, true))).violations, `seed ${seed}`).toBeUndefined();
  }
});

test('a load beyond all power flow is a violated day, cured by less load', async () => {
  const problem = hoursOf(twoBuses({ branch: { rOhm: 9, xOhm: 0 }, grid: { maxImportKw: 9000 } }), [1, 1], {
    load: [0.5, 5],
  });
  const { status, periods, violations } = await solve(problem);
  expect([status, periods[0].isCollapsed, periods[1].isCollapsed]).toEqual(['violated', undefined, true]);
  // 0.95 pu is reached at 0.95 × 0.05 / 0.09 of 1,000 kW.
  expect(violations).toMatchObject([{ kind: 'voltage', where: 2, cure: { limit: 'load', value: 527 } }]);
});
