import { describe, expect, test } from 'vitest';
import { estimateState, type Estimate } from '../../../src/engine/estimation/estimate.ts';
import { channelLabel } from '../../../src/engine/measurements/measurement.ts';
import { solvePowerFlow, type PowerFlow } from '../../../src/engine/network/powerFlow/powerFlow.ts';
import { exampleSite } from '../../support/examples.ts';
import { randomSite } from '../../support/feeders.ts';
import { misread, readingIn, readingsOf, seededMoment } from '../../support/meters.ts';
import { twoBuses } from '../../support/problems.ts';

const SEEDS = [1, 2, 3, 4, 5, 6];
const site = exampleSite();
const bare = { ...site, generators: [], storage: [], flexibleLoads: [], compensators: [] };
const worstPu = ({ buses }: Estimate, flow: PowerFlow) =>
  Math.max(
    ...flow.buses.map(({ id, voltagePu }) => Math.abs(buses.find((bus) => bus.id === id)!.voltagePu - voltagePu)),
  );
const named = ({ suspects }: Estimate) => suspects.map(({ channel }) => channel);
const switched = ({ network }, switches) => ({
  ...network,
  branches: network.branches.map((one) => ({ ...one, closed: switches[`${one.from}-${one.to}`] ?? one.closed })),
});
const exactly = (of, flow: PowerFlow, labels: string[]) =>
  readingsOf(of, Object.fromEntries(labels.map((label) => [label, readingIn(of, flow, label)])));
function withWrongMeter(evidence, seed: number) {
  const { label, wrong } = misread(evidence, seed);
  return { seed, expected: [label], found: named(estimateState(wrong)) };
}
const HEAD_AND_ENDS = ['gridKw', 'gridKvar', 'voltage:1', 'voltage:18', 'voltage:25', 'voltage:33'];

describe('with no meters', () => {
  test.each(SEEDS)(
    'it is the power flow, with transformers, shunts, charging and several sources (seed %i)',
    (seed) => {
      const feeder = randomSite(seed, {
        onlyNamedDevices: true,
        ratios: true,
        shunts: true,
        charging: true,
        fixedGeneration: true,
        sources: 1 + (seed % 3),
      });
      const [estimate, flow] = [
        estimateState({ site: feeder, readings: [] }),
        solvePowerFlow(feeder.network, feeder.grid.voltagePu),
      ];
      expect(worstPu(estimate, flow)).toBeLessThan(1e-8);
      expect(estimate.gridKw).toBeCloseTo(flow.gridKw, 3);
      expect(estimate.lossKw).toBeCloseTo(flow.lossKw, 3);
    },
  );

  test('it says how little it knows, and more meters tell it more', () => {
    const flow = solvePowerFlow(site.network, 1);
    const sigmaAt18 = (labels: string[]) =>
      estimateState({ site: bare, readings: exactly(bare, flow, labels) }).buses[17].sigmaPu;
    const sigmas = [0, 2, 3, 4].map((count) => sigmaAt18(HEAD_AND_ENDS.slice(0, count)));
    expect(sigmas).toEqual(sigmas.toSorted((a, b) => b - a));
    expect(sigmas[0]).toBeGreaterThan(0.03);
    expect(sigmas[3]).toBeLessThan(0.002);
  });

  test('a feeder with no power flow is said to have none', () => {
    expect(estimateState({ site: twoBuses({ branch: { rOhm: 40 } }), readings: [] }).isCollapsed).toBe(true);
  });
});

test('two meters of one voltage give their weighted mean, as the closed form has it', () => {
  const feeder = twoBuses({ branch: { xOhm: 0 } });
  const readings = [
    { quantity: 'voltage', name: '1', value: 1.01, sigma: 0.003 },
    { quantity: 'voltage', name: '2', value: 1.02, sigma: 0.004 },
  ];
  const [, far] = estimateState({ site: feeder, readings, sourceSigmaPu: 1e3 }).buses;
  expect(far.voltagePu).toBeCloseTo((16 * 1.01 + 9 * 1.02) / 25, 7);
  expect(far.sigmaPu).toBeCloseTo(0.0024, 7);
});

test.each([['flowKw', 'flowKvar'], ['amps']])('%s on each lateral finds where the load is', (...quantities) => {
  const buses = site.network.buses.map((bus) => {
    const factor = bus.id >= 26 ? 1.15 : 0.8;
    return { ...bus, loadKw: factor * bus.loadKw, loadKvar: factor * bus.loadKvar };
  });
  const flow = solvePowerFlow({ ...site.network, buses }, 1);
  const flows = quantities.flatMap((quantity) => ['6-26', '6-7', '3-23'].map((branch) => `${quantity}:${branch}`));
  const errorWith = (labels: string[]) =>
    worstPu(estimateState({ site: bare, readings: exactly(bare, flow, labels) }), flow);
  expect(errorWith(HEAD_AND_ENDS.slice(0, 3))).toBeGreaterThan(0.005);
  expect(errorWith([...HEAD_AND_ENDS.slice(0, 3), ...flows])).toBeLessThan(0.002);
});

test('a flow meter on a switch of no impedance does no harm', () => {
  const branches = site.network.branches.map((one) => (one.to === 26 ? { ...one, rOhm: 0, xOhm: 0 } : one));
  const feeder = { ...bare, network: { ...site.network, branches } };
  const flow = solvePowerFlow(feeder.network, 1);
  const estimate = estimateState({
    site: feeder,
    readings: exactly(feeder, flow, [...HEAD_AND_ENDS, 'flowKw:6-26', 'amps:6-26']),
  });
  expect(worstPu(estimate, flow)).toBeLessThan(1e-5);
});

test('a load is given before shedding, whether it is metered or not', () => {
  const feeder = twoBuses({ flexibleLoads: [{ id: 'F', bus: 2, maxKw: 200, compensationPerKwh: 1 }] });
  for (const meter of ['gridKw', 'loadKw:2'])
    expect(
      estimateState({ site: feeder, readings: readingsOf(feeder, { [meter]: 700, 'kw:F': 150 }) }).buses[1].loadKw,
    ).toBeCloseTo(850, 0);
});

describe('on the topology that the switches report', () => {
  test.each([
    ['a transfer', { '18-33': true, '31-32': false }, 0],
    ['one loop', { '18-33': true }, 1],
    ['five loops', { '18-33': true, '21-8': true, '9-15': true, '12-22': true, '25-29': true }, 5],
  ])('%s', (_, switches, loops) => {
    const flow = solvePowerFlow(switched(site, switches), 1);
    const estimate = estimateState({
      site: bare,
      switches,
      readings: exactly(bare, flow, [...HEAD_AND_ENDS, 'flowKw:18-33']),
    });
    expect(worstPu(estimate, flow)).toBeLessThan(1e-5);
    expect(estimate).toMatchObject({ suspects: [], switches, loops: { length: loops } });
  });

  test('a section that is cut off has no voltage and no load', () => {
    const isFed = (id: number) => id < 26;
    const { buses, branches } = site.network;
    const rest = {
      ...site.network,
      buses: buses.filter(({ id }) => isFed(id)),
      branches: branches.filter(({ from, to }) => isFed(from) && isFed(to)),
    };
    const flow = solvePowerFlow(rest, 1);
    const readings = [
      ...exactly(bare, flow, HEAD_AND_ENDS.slice(0, 5)),
      ...readingsOf(bare, { 'voltage:33': 0, 'flowKw:6-26': 0 }),
    ];
    const estimate = estimateState({ site: bare, switches: { '6-26': false }, readings });
    expect(worstPu(estimate, flow)).toBeLessThan(1e-4);
    expect(estimate).toMatchObject({ suspects: [], unfedBuses: [26, 27, 28, 29, 30, 31, 32, 33] });
    expect(estimate.buses[32]).toEqual({ id: 33, voltagePu: 0, sigmaPu: 0, loadKw: 0, loadKvar: 0 });
  });

  test('with no meter to speak against it, a switch is believed even where the power flow then has no solution', () => {
    const switches = { '21-8': true, '2-3': false };
    const { isCollapsed, ...estimate } = estimateState({ site: bare, switches, levels: { load: 2.5 }, readings: [] });
    expect(estimateState({ site: bare, levels: { load: 2.5 }, readings: [] }).isCollapsed).toBe(false);
    expect([isCollapsed, estimate.switches, estimate.suspects]).toEqual([true, switches, []]);
  });

  test('a switch that reads open in front of a live bus is the suspect', () => {
    const flow = solvePowerFlow(site.network, 1);
    const estimate = estimateState({
      site: bare,
      switches: { '6-26': false },
      readings: exactly(bare, flow, HEAD_AND_ENDS),
    });
    expect(estimate).toMatchObject({
      suspects: [{ channel: 'closed:6-26', measured: 0, estimated: 1 }],
      unfedBuses: [],
    });
  });
});

describe('on seeded feeders', () => {
  // Among some 500 sound voltage meters, noise alone can pass four sigma. One seed draws 2.5 and −3.7 side by side.
  const BY_CHANCE = 1;
  const moments = (keepsPowerFactor = false) =>
    Array.from({ length: 120 }, (_, seed) =>
      seededMoment(seed % 3 ? randomSite(seed, { buses: 15 + seed, dropPu: 0.07 }) : site, seed, keepsPowerFactor),
    );

  test.each([false, true])(
    'two sigma cover 90 to 99 in 100 voltages, and sound meters pass (P and Q together: %s)',
    (together) => {
      const results = moments(together).map(({ evidence, flow }) => ({ estimate: estimateState(evidence), flow }));
      const covered = results.map(
        ({ estimate: { buses }, flow }) =>
          buses.filter(({ voltagePu, sigmaPu }, i) => Math.abs(voltagePu - flow.buses[i].voltagePu) <= 2 * sigmaPu)
            .length / buses.length,
      );
      const coverage = covered.reduce((a, b) => a + b) / covered.length;
      expect(coverage).toBeGreaterThan(0.9);
      expect(coverage).toBeLessThan(0.99);
      expect(results.flatMap(({ estimate }) => named(estimate)).length).toBeLessThanOrEqual(BY_CHANCE);
    },
  );

  test('the deviations widen where whole districts are off', () => {
    const buses = site.network.buses.map((bus) => {
      const factor = (bus.id >= 10 && bus.id <= 18) || bus.id >= 26 ? 1.3 : 0.7;
      return { ...bus, loadKw: factor * bus.loadKw, loadKvar: factor * bus.loadKvar };
    });
    const covered = Array.from({ length: 60 }, (_, seed) => {
      const { evidence, flow } = seededMoment({ ...site, network: { ...site.network, buses } }, seed, true);
      return estimateState({ ...evidence, site }).buses.map(
        (bus, i) => Math.abs(bus.voltagePu - flow.buses[i].voltagePu) <= 2 * bus.sigmaPu,
      );
    }).flat();
    expect(covered.filter(Boolean).length / covered.length).toBeGreaterThan(0.85);
  });

  test('a voltage meter that is 0.05 pu off is named, alone', () => {
    const trials = moments().map(({ evidence }, seed) => withWrongMeter(evidence, seed));
    expect(trials.filter(({ expected, found }) => !found.includes(expected[0]))).toEqual([]);
    expect(trials.filter(({ found }) => found.length > 1).length).toBeLessThanOrEqual(BY_CHANCE);
  });
});

test.each([191, 2108, 2733, 4494])(
  'a voltage meter 0.05 pu off is named on a feeder so weak that its districts could explain that (seed %i)',
  (seed) => {
    const feeder = randomSite(seed, { buses: 8 + (seed % 130), dropPu: 0.03 + 0.01 * (seed % 8) });
    const { found, expected } = withWrongMeter(seededMoment(feeder, seed, seed % 2 === 0).evidence, seed);
    expect(found).toEqual(expected);
  },
);

describe('a meter that disagrees', () => {
  const { evidence, flow } = seededMoment(site, 7);
  const changed = (changes: Record<string, (value: number) => number>) => ({
    ...evidence,
    readings: evidence.readings.map((one) => ({ ...one, value: changes[channelLabel(one)]?.(one.value) ?? one.value })),
  });

  test.each([
    ['a blown fuse', { 'voltage:25': () => 0 }],
    ['a head meter with the wrong scale', { gridKw: (kw) => 4 * kw }],
    ['two at once', { 'voltage:18': (pu) => pu - 0.06, 'voltage:25': (pu) => pu + 0.06 }],
  ])('is left out, and the rest still give the state: %s', (_, changes) => {
    const estimate = estimateState(changed(changes));
    expect(named(estimate).sort()).toEqual(Object.keys(changes));
    expect(worstPu(estimate, flow)).toBeLessThan(0.01);
  });

  test('is kept once it is trusted', () => {
    const wrong = changed({ 'voltage:18': (pu) => pu - 0.05 });
    const estimate = estimateState({ ...wrong, trusted: ['voltage:18'] });
    expect(estimate.used).toContain('voltage:18');
    expect(estimate.buses[17].voltagePu).toBeLessThan(flow.buses[17].voltagePu - 0.04);
  });
});

test('among hundreds of meters a dozen wrong ones are found, but the search ends where many are from before a change', () => {
  const feeder = randomSite(1, { onlyNamedDevices: true, buses: 200 });
  const { network, grid } = feeder;
  const labels = network.branches.flatMap(({ from, to, closed }) =>
    closed ? [`flowKw:${from}-${to}`, `flowKvar:${from}-${to}`] : [],
  );
  const [before, after] = [1, 1.8].map((factor) => {
    const buses = network.buses.map((bus) => ({
      ...bus,
      loadKw: factor * bus.loadKw,
      loadKvar: factor * bus.loadKvar,
    }));
    const changed = { ...feeder, network: { ...network, buses } };
    return exactly(changed, solvePowerFlow(changed.network, grid.voltagePu), labels);
  });
  const isWrong = (i: number) => i % 34 === 0;
  const wrong = before.map((one, i) => (isWrong(i) ? { ...one, value: one.value + 500 } : one));
  expect(named(estimateState({ site: feeder, readings: wrong })).sort()).toEqual(
    labels.filter((_, i) => isWrong(i)).sort(),
  );
  const mixed = before.map((one, i) => (i % 3 ? after[i] : one));
  expect(named(estimateState({ site: feeder, readings: mixed })).length).toBeLessThan(20);
});
