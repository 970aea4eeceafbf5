import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { solvePowerFlow } from '../../../src/engine/network/powerFlow/powerFlow.ts';
import { RadialFlow } from '../../../src/engine/network/radialFlow.ts';
import { treeOf } from '../../../src/engine/network/tree.ts';
import { parseNetwork } from '../../../src/engine/site/parse.ts';
import { Dice, randomSite } from '../../support/feeders.ts';

/** Bus 1 is the source; at 10 kV, 1 pu on 1 kVA is 100,000 ohms. */
const solve = (buses: object[], branches: object[]) =>
  solvePowerFlow(
    parseNetwork(
      { source: 1, buses: [{}, ...buses].map((bus, i) => ({ id: i + 1, kv: 10, ...bus })), branches },
      'powerFlow',
    ),
    1,
  );

const LOAD = { loadKw: 2000, loadKvar: 1000 };

/** The closed form for one load behind one impedance. */
function endVoltagePu(rOhm: number, xOhm: number) {
  const [r, x, p, q] = [rOhm / 1e5, xOhm / 1e5, LOAD.loadKw, LOAD.loadKvar];
  const half = 0.5 - r * p - x * q;
  return Math.sqrt(half + Math.sqrt(half ** 2 - (r * r + x * x) * (p * p + q * q)));
}

test("gives the paper's figures for the 33-bus feeder", () => {
  const { network } = JSON.parse(readFileSync('examples/ieee33.json', 'utf8'));
  const { lossKw, buses } = solvePowerFlow(parseNetwork(network, 'planning'), 1);
  expect(lossKw).toBeCloseTo(210.998, 3);
  expect(buses.find(({ id }) => id === 18)!.voltagePu).toBeCloseTo(0.903772, 6);
  expect(buses.filter(({ voltagePu }) => voltagePu < 0.95)).toHaveLength(21);
});

test('a ring shares the load by its impedances', () => {
  const { buses, branches } = solve(
    [LOAD, {}],
    [
      { from: 1, to: 2, rOhm: 3, xOhm: 1.5 },
      { from: 1, to: 3, rOhm: 2, xOhm: 1 },
      { from: 2, to: 3, rOhm: 4, xOhm: 2 },
    ],
  );
  expect(buses[1].voltagePu).toBeCloseTo(endVoltagePu(2, 1), 10);
  expect(branches[0].kw / branches[1].kw).toBeCloseTo(2, 9);
});

test('switches, even in a ring, drop no voltage and lose nothing', () => {
  const ring = [
    [2, 3],
    [3, 4],
    [4, 2],
  ].map(([from, to]) => ({ from, to, rOhm: 0, xOhm: 0 }));
  const { buses, branches } = solve([{}, {}, LOAD], [{ from: 1, to: 2, rOhm: 2, xOhm: 1 }, ...ring]);
  expect(buses[3].voltagePu).toBeCloseTo(endVoltagePu(2, 1), 8);
  for (const { lossKw } of branches.slice(1)) expect(lossKw).toBeCloseTo(0, 9);
});

test('a voltage-controlled bus holds its voltage at the angle that its power needs', () => {
  const { buses, gridKw } = solve(
    [{ generationKw: 3000, voltageSetPu: 1.04 }],
    [{ from: 1, to: 2, rOhm: 0, xOhm: 10 }],
  );
  expect(buses[1].voltagePu).toBeCloseTo(1.04, 12);
  expect(buses[1].angleDeg).toBeCloseTo((Math.asin((3000 * 1e-4) / 1.04) * 180) / Math.PI, 8);
  expect(gridKw).toBeCloseTo(-3000, 6);
});

test('a phase shift turns the angles and changes no voltage', () => {
  const [plain, shifted] = [0, 150].map((shiftDeg) => solve([LOAD], [{ from: 1, to: 2, rOhm: 2, xOhm: 1, shiftDeg }]));
  expect(shifted.buses[1].voltagePu).toBeCloseTo(endVoltagePu(2, 1), 10);
  expect(shifted.buses[1].angleDeg).toBeCloseTo(plain.buses[1].angleDeg - 150, 8);
});

test('finds the upper solution close to collapse, and says when there is none', () => {
  expect(solve([LOAD], [{ from: 1, to: 2, rOhm: 9.99, xOhm: 5 }]).buses[1].voltagePu).toBeCloseTo(
    endVoltagePu(9.99, 5),
    7,
  );
  expect(() => solve([LOAD], [{ from: 1, to: 2, rOhm: 10.1, xOhm: 5 }])).toThrow(/does not converge/);
});

test('refuses a tangle that would take minutes to solve', () => {
  const dice = new Dice(1);
  const buses = Array.from({ length: 800 }, () => ({}));
  const branches = buses.flatMap((_, i) =>
    [0, 1, 2, 3, 4, 5].map(() => ({ from: dice.whole(1, i + 1), to: i + 2, rOhm: 1, xOhm: 1 })),
  );
  expect(() => solve(buses, branches)).toThrow(/more densely than a power grid/);
});

test("agrees with the planner's sweeps on feeders with every feature", () => {
  const features = { ratios: true, shunts: true, charging: true, fixedGeneration: true };
  for (let seed = 0; seed < 60; seed++) {
    const { network, grid } = randomSite(seed, { ...features, sources: 1 + (seed % 3) });
    network.branches[0].noLoadKw = 0.5;
    const sweeps = new RadialFlow(treeOf(network, grid.voltagePu));
    sweeps.tree.buses.forEach(({ loadKw, loadKvar, generationKw = 0, generationKvar = 0 }, node) => {
      sweeps.demandKw[node] = loadKw - generationKw;
      sweeps.demandKvar[node] = loadKvar - generationKvar;
    });
    expect(sweeps.solve(grid.voltagePu)).toBe(true);
    const flow = solvePowerFlow(network, grid.voltagePu);
    for (const total of ['gridKw', 'gridKvar', 'lossKw'] as const) expect(flow[total]).toBeCloseTo(sweeps[total], 4);
    for (const { id, voltagePu } of flow.buses)
      expect(voltagePu).toBeCloseTo(sweeps.voltagePu(sweeps.tree.nodeOf.get(id)!), 9);
  }
});
