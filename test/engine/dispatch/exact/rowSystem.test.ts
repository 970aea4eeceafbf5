import { expect, test } from 'vitest';
import { uniformSwitching } from '../../../../src/engine/dispatch/exact/mixed/probes.ts';
import { converge } from '../../../../src/engine/dispatch/exact/newton/interiorPoint.ts';
import { Iterate } from '../../../../src/engine/dispatch/exact/newton/iterate.ts';
import { Junction } from '../../../../src/engine/dispatch/exact/newton/schur/junction.ts';
import { orderingOf } from '../../../../src/engine/dispatch/exact/newton/schur/ordering.ts';
import { Pattern } from '../../../../src/engine/dispatch/exact/newton/schur/pattern.ts';
import { RowBlocks } from '../../../../src/engine/dispatch/exact/newton/schur/rowBlocks.ts';
import { termsOf } from '../../../../src/engine/dispatch/exact/newton/schur/terms.ts';
import { startCold } from '../../../../src/engine/dispatch/exact/newton/start.ts';
import { opfOf } from '../../../../src/engine/dispatch/exact/opf.ts';
import { programOf } from '../../../../src/engine/dispatch/exact/program/build.ts';
import { LazyConstraints } from '../../../../src/engine/dispatch/exact/program/lazyConstraints.ts';
import { softLimitsOf } from '../../../../src/engine/dispatch/exact/program/softLimits.ts';
import type { Site } from '../../../../src/engine/site/schema.ts';
import { randomSite, type FeederOptions } from '../../../support/feeders.ts';
import { hoursOf, solve, syntheticDay } from '../../../support/problems.ts';

const FEEDER: FeederOptions = { buses: 40, dispatchable: 3, ratings: true, shunts: true, ratios: true, dropPu: 0.05 };

/** A point some Newton steps into a day with a reserve row in most periods. */
function iterateOf(site: Site, periods: number, steps: number): Iterate {
  const prices = Array.from({ length: periods }, (_, t) => 0.45 + 0.2 * Math.sin(t));
  const opf = opfOf(hoursOf(site, prices));
  const switching = uniformSwitching(opf, true, 0);
  const hasReserve = prices.map((_, t) => t % 3 !== 1);
  const limits = softLimitsOf(opf, new LazyConstraints(opf, switching).spots);
  const iterate = new Iterate(opf, programOf(opf, switching, hasReserve), limits, switching.taps);
  startCold(iterate);
  converge(iterate, { gap: 1e-7, checkCancel: () => {}, maxIterations: steps, maxStalls: steps });
  return iterate;
}

function junctionsOf({ program, devices, tree }: Iterate): number {
  const blocks = new RowBlocks(program, termsOf(program.rows), devices, tree);
  return orderingOf(program, blocks, new Pattern()).eliminations.filter((step) => step instanceof Junction).length;
}

/** A·(u + Δu) − totals for a given Δy, from the devices and the trees alone. It is S·(the right Δy − this one). */
function residualAt({ program, devices, tree }: Iterate, dualStep: (row: number) => number): number[] {
  const spots = tree.parents.map((_, spot) => spot);
  devices.rhs.fill(0);
  program.rows.forEach(({ terms }, row) => terms.forEach(([j, a]) => (devices.rhs[j] -= a * dualStep(row))));
  devices.addRhs(tree.rhs.fill(0));
  tree.eliminate(spots);
  tree.backSubstitute(spots);
  devices.backSubstitute(devices.free, tree.step);
  return program.rows.map(({ terms, total }) =>
    terms.reduce((left, [j, a]) => left + a * (devices.value[j] + devices.step[j]), -total),
  );
}

function denseStep(iterate: Iterate): number[] {
  const rhs = residualAt(iterate, () => 0);
  const matrix = rhs.map((_, k) => residualAt(iterate, (row) => Number(row === k)).map((left, i) => rhs[i] - left));
  for (let k = 0; k < rhs.length; k++)
    for (let i = 0; i < rhs.length; i++) {
      const share = i === k ? 0 : matrix[i][k] / matrix[k][k];
      for (let j = k; share && j < rhs.length; j++) matrix[i][j] -= share * matrix[k][j];
      rhs[i] -= share * rhs[k];
    }
  return rhs.map((value, k) => value / matrix[k][k]);
}

function stepOf({ rows, devices, tree }: Iterate): Float64Array {
  devices.rhs.fill(0);
  tree.rhs.fill(0);
  rows.factor();
  rows.solve();
  return rows.dualStep;
}

const largest = (values: number[]): number => Math.max(...values.map(Math.abs));

function onOneBus(site: Site): Site {
  return { ...site, storage: site.storage.map((battery) => ({ ...battery, bus: site.storage[0].bus })) };
}

function onOneTrunk(site: Site): Site {
  const { source, buses } = site.network;
  const ids = [source, ...buses.map(({ id }) => id).filter((id) => id !== source)];
  const ohm = (0.03 * buses[0].kv ** 2 * 1000) / site.grid.maxImportKw / ids.length;
  const branches = ids.slice(1).map((to, k) => ({ from: ids[k], to, rOhm: ohm, xOhm: ohm, closed: true }));
  return { ...site, network: { source, buses, branches } };
}

test.each([
  { name: 'a few batteries', site: randomSite(1, { ...FEEDER, storage: 3 }), periods: 8, junctions: 0 },
  { name: 'laterals', site: randomSite(2, { ...FEEDER, storage: 70 }), periods: 4, junctions: 2 },
  { name: 'three sources', site: randomSite(3, { ...FEEDER, storage: 50, sources: 3 }), periods: 5, junctions: 1 },
  { name: 'one bus', site: onOneBus(randomSite(4, { ...FEEDER, storage: 40 })), periods: 6, junctions: 1 },
  { name: 'one trunk', site: onOneTrunk(randomSite(5, { buses: 40, storage: 70 })), periods: 4, junctions: 2 },
  { name: 'one period', site: randomSite(6, { ...FEEDER, storage: 60 }), periods: 1, junctions: 2 },
])('finds the step of a dense solve with $name', ({ site, periods, junctions }) => {
  const iterate = iterateOf(site, periods, 3);
  expect(Math.min(junctionsOf(iterate), junctions || 1)).toBe(junctions);
  const wanted = denseStep(iterate);
  const step = stepOf(iterate);
  expect(largest(wanted.map((value, row) => value - step[row])) / largest(wanted)).toBeLessThan(1e-8);
});

test('meets the rows of a long day, whose clusters are cut several times', () => {
  const iterate = iterateOf(onOneBus(randomSite(7, { ...FEEDER, buses: 8, storage: 100 })), 36, 3);
  expect(junctionsOf(iterate)).toBeGreaterThan(0);
  const step = stepOf(iterate);
  const left = largest(residualAt(iterate, (row) => step[row]));
  expect(left / largest(residualAt(iterate, () => 0))).toBeLessThan(1e-8);
});

test('proves a day with 100 batteries', async () => {
  const site = randomSite(8, { buses: 60, storage: 100, dispatchable: 2, sources: 2, voltageWeightKwPerPu: 0 });
  expect((await solve(syntheticDay(site))).gap).toBeLessThan(1e-5);
});
