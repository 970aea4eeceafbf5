import { describe, expect, test } from 'vitest';
import { solveFixed } from '../../../../src/engine/dispatch/exact/fixedSwitching.ts';
import { uniformSwitching } from '../../../../src/engine/dispatch/exact/mixed/probes.ts';
import { opfOf } from '../../../../src/engine/dispatch/exact/opf.ts';
import { chargesOf } from '../../../../src/engine/dispatch/exact/waste.ts';
import { verify } from '../../../../src/engine/dispatch/verify/verify.ts';
import { ordersOf } from '../../../../src/engine/realtime/orders.ts';
import { exampleSite } from '../../../support/examples.ts';
import { Dice } from '../../../support/feeders.ts';
import { BATTERY, hour, hoursOf, scaled, solve, syntheticDay, twoBuses } from '../../../support/problems.ts';

const PV = { id: 'PV', bus: 2, kind: 'pv', ratedKw: 1500, ratedKva: 2000 };
const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
const lossesOf = ({ periods }) => periods.map(({ lossKw }) => lossKw);

describe('where energy is worth less than nothing', () => {
  test.each([0, 40])('an SVC still cancels the kvar at a negative price, with a weight of %i', async (weight) => {
    const site = twoBuses({
      voltageWeightKwPerPu: weight,
      branch: { rOhm: 2, xOhm: 3 },
      load: { loadKvar: 600 },
      compensators: [{ id: 'SVC', bus: 2, kind: 'svc', minKvar: -2000, maxKvar: 2000 }],
    });
    const [paid, paying] = await Promise.all([-0.3, 0.3].map((price) => solve(hoursOf(site, [price]))));
    expect(paid.periods[0].devices.SVC.kvar).toBeCloseTo(paying.periods[0].devices.SVC.kvar, 0);
    expect([paid.status, paying.status, paying.wastePenalty]).toEqual(['feasible', 'optimal', undefined]);
    // The price of the losses is turned into a small positive one, or into the lower layer's own.
    expect(paid.wastePenalty).toBeCloseTo(0.3 * (weight ? 2 : 1.03) * paid.periods[0].lossKw, 2);
    expect(paid.wasteFreeGap).toBeLessThan(1e-5);
  });

  test.each([0, 20])('a subsidy with no export adds no losses, with a weight of %i', async (weight) => {
    const dayWith = (subsidyPerKwh: number) => {
      const site = { ...exampleSite('ieee33-reverse-flow'), voltageWeightKwPerPu: weight };
      site.grid.maxExportKw = 0;
      for (const unit of site.generators) Object.assign(unit, { subsidyPerKwh, costPerKwh: 0.02 });
      return solve(syntheticDay(site));
    };
    const [subsidised, plain] = [await dayWith(0.2), await dayWith(0)];
    expect(total(lossesOf(subsidised))).toBeLessThan(1.05 * total(lossesOf(plain)));
    expect(subsidised.wastePenalty).toBeGreaterThan(0);
    expect(subsidised.wasteFreeGap).toBeLessThan(1e-4);
    expect(plain.status).toBe('optimal');
  });

  test('a small surplus is curtailed, and not burnt to level the voltages', async () => {
    const site = twoBuses({
      voltageWeightKwPerPu: 500,
      grid: { voltagePu: 1.04 },
      branch: { rOhm: 2, xOhm: 2 },
      generators: [{ ...PV, subsidyPerKwh: 0.2 }],
    });
    const losses = lossesOf(await solve(hoursOf(site, [0.3, 0.3], { pv: [0.69, 1] })));
    expect(losses[0]).toBeCloseTo(losses[1], 1);
  });

  test('a battery does not cycle to burn energy, but does take it in for later', async () => {
    const site = twoBuses({ branch: { rOhm: 0.1 }, storage: [{ ...BATTERY, socStart: 0.7, costPerKwh: 0 }] });
    const { periods, wasteFreeGap } = await solve(hoursOf(site, [-0.2, -0.2, -0.2, -0.2, 0.3]));
    const kw = periods.map(({ devices }) => devices.ESS.kw);
    expect(Math.max(...kw.slice(0, 4))).toBeLessThan(0.01);
    expect(total(kw.slice(0, 4))).toBeCloseTo(-100, 1);
    expect(kw[4]).toBeCloseTo(64, 1);
    expect(wasteFreeGap).toBeLessThan(1e-4);
  });

  test('a full battery that waits says why', async () => {
    const site = twoBuses({ branch: { rOhm: 0.1 }, storage: [{ ...BATTERY, socStart: 0.9, costPerKwh: 0 }] });
    const { periods } = await solve(hoursOf(site, [-0.2, -0.2]));
    expect(periods[1].devices.ESS.reason!.en).toMatch(/^Waits .* cycle just to burn energy/);
  });

  test('a day with units, banks and taps is proved too', async () => {
    const problem = syntheticDay(exampleSite('ieee33-discrete'));
    problem.horizon.pricePerKwh.fill(-0.3, 10, 15);
    const { gap, wasteFreeGap, fallbacks } = await solve(scaled(problem, 'load', 0.8));
    expect(gap).toBeGreaterThan(1e-3);
    expect(wasteFreeGap).toBeLessThan(1e-3);
    expect(fallbacks).toBeUndefined();
  });
});

describe('where more is fed in than may be exported', () => {
  const weak = {
    branch: { rOhm: 2, xOhm: 1 },
    compensators: [{ id: 'SVC', bus: 2, kind: 'svc', minKvar: -1500, maxKvar: 0 }],
  };

  test('a plan that holds only by burning says so, and claims no freedom from waste', async () => {
    const site = twoBuses({ ...weak, grid: { maxExportKw: 460 }, load: { loadKw: -500 } });
    const { status, periods, fallbacks, wasteFreeGap, bindingLimits } = await solve(hoursOf(site, [0.3]));
    expect([status === 'violated', wasteFreeGap, bindingLimits]).toEqual([false, undefined, []]);
    // 40 kW must be lost, and 5 kW would be with no reactive power.
    expect(fallbacks).toMatchObject([{ kind: 'burnsEnergy', text: { en: expect.stringMatching(/about 35\.\d kWh/) } }]);
    expect(periods[0].devices.SVC.reason!.en).toMatch(/^Absorbs .* to burn in the lines/);
  });

  test('the burning is measured against the least loss, so that its advice ends it', async () => {
    const dayWith = (maxExportKw: number) =>
      solve(
        hoursOf(
          twoBuses({
            ...weak,
            compensators: [{ id: 'SVC', bus: 2, kind: 'svc', minKvar: -1500, maxKvar: 1500 }],
            grid: { maxExportKw },
            load: { loadKw: -500, loadKvar: 900 },
          }),
          [0.3],
        ),
      );
    // 20 kW must be lost. With no reactive power 21 kW would be, and 5 kW with the load's kvar made good.
    expect((await dayWith(480)).fallbacks![0].text.en).toMatch(/about 15\.\d kWh in the lines, at up to 16 kW/);
    expect((await dayWith(480 + 16)).fallbacks).toBeUndefined();
  });

  test('a unit is stopped, though burning its surplus would cost less', async () => {
    const commitment = { minKw: 520, shutdownCost: 10, initiallyOn: true };
    const unit = { id: 'CHP', bus: 2, kind: 'dispatchable', ratedKw: 1100, costPerKwh: 0.2, commitment };
    const { periods, fallbacks, wasteFreeGap } = await solve(
      hoursOf(twoBuses({ ...weak, load: { loadKw: 500 }, generators: [unit] }), [0.3]),
    );
    expect([periods[0].devices.CHP.on, fallbacks]).toEqual([false, undefined]);
    expect(wasteFreeGap).toBeLessThan(1e-3);
  });
});

test('a renewable unit is capped at a negative price, even where none of it is forecast', async () => {
  const site = twoBuses({ generators: [PV] });
  const { periods } = await solve(hoursOf(site, [-0.1, 0, 0.1], { pv: [0, 0, 0] }));
  expect(periods.map((period) => ordersOf(site, period, 'rolling').devices.PV.isUncapped)).toEqual([
    undefined,
    true,
    true,
  ]);
});

test.each([1, 2, 3, 4, 5, 6])('no point of weak line %i beats the bound on objective and penalty', (seed) => {
  const dice = new Dice(seed);
  const site = twoBuses({
    voltageWeightKwPerPu: dice.pick([0, 300]),
    grid: { maxExportKw: dice.pick([0, 300]), voltagePu: dice.between(1, 1.04) },
    branch: { rOhm: dice.between(1, 4), xOhm: dice.between(0.5, 4) },
    load: { loadKw: 500, loadKvar: 200 },
    generators: [{ ...PV, subsidyPerKwh: 0.2 }],
  });
  const problem = hoursOf(site, [dice.pick([-0.4, 0.3])]);
  const solveFor = (opf) => solveFixed(opf, uniformSwitching(opf, true, 0), { gap: 1e-7, checkCancel() {} }, false);
  const opf = opfOf(problem);
  const waste = chargesOf(solveFor(opf).solution)!;
  const { lowerBound } = solveFor({ ...opf, waste });
  let least = Infinity;
  for (let kw = 0; kw <= 900; kw += 20)
    for (let kvar = -1200; kvar <= 1200; kvar += 100) {
      const { objective, breaches, periods } = verify(problem, [{ tap: 0, devices: { PV: { kw, kvar } } }]);
      if (!breaches.length) least = Math.min(least, objective + (waste.current[1] * periods[0].lossKw) / opf.tree.r[1]);
    }
  expect(lowerBound).toBeLessThanOrEqual(least + 0.05);
  expect(lowerBound).toBeGreaterThan(least - 5);
});

describe('among schedules of equal cost', () => {
  const line = { rOhm: 1, xOhm: 1 };

  test('renewable energy is used at a price of 0', async () => {
    const site = twoBuses({ grid: { maxExportKw: 200 }, branch: line, generators: [PV] });
    const { periods, status, wastePenalty } = await solve(hoursOf(site, [0, 0, 0, 0.2], { pv: [0.5, 0.75, 1, 0.5] }));
    expect(periods.map(({ devices }) => Math.round(devices.PV.kw))).toEqual([750, 1125, 1200, 750]);
    expect([status, wastePenalty]).toEqual(['optimal', undefined]);
  });

  test('a battery is left alone, though it would lower the losses', async () => {
    const site = twoBuses({ branch: line, storage: [{ ...BATTERY, costPerKwh: 0 }] });
    const { periods, status } = await solve(hoursOf(site, [0, 0, 0, 0], { load: [0.2, 1.8, 0.2, 1.8] }));
    for (const { devices } of periods) expect(Math.abs(devices.ESS.kw)).toBeLessThan(0.05);
    expect(status).toBe('optimal');
  });

  test('a battery that loses and costs nothing is left alone at a flat price', async () => {
    const free = { ...BATTERY, costPerKwh: 0, chargeEfficiency: 1, dischargeEfficiency: 1, socStart: 0.2 };
    const { periods } = await solve(hoursOf(twoBuses({ storage: [free] }), [0.3, 0.3, 0.3, 0.3]));
    for (const { devices } of periods) expect(Math.abs(devices.ESS.kw)).toBeLessThan(0.05);
  });

  test.each(['exact', 'bat'] as const)('devices at one bus do not push kvar against each other: %s', async (solver) => {
    const compensators = [{ id: 'SVC', bus: 2, kind: 'svc', minKvar: -2000, maxKvar: 100 }];
    const site = twoBuses({ branch: line, load: { loadKvar: 300 }, generators: [PV], compensators });
    const pins = [{ device: 'SVC', fromMs: hour(1), toMs: hour(2), kvar: -200 }];
    const { periods } = await solve({ ...hoursOf(site, [0.3, 0.3], { pv: [0.2, 0.2] }), pins }, { solver });
    const [free, pinned] = periods.map(({ devices }) => [devices.PV.kvar, devices.SVC.kvar]);
    expect(Math.min(...free)).toBeGreaterThanOrEqual(0);
    expect(total(free)).toBeCloseTo(300, -1.2);
    expect(pinned).toEqual([expect.closeTo(500, -1.2), -200]);
  });

  test('a battery stores what would be curtailed, once', async () => {
    const site = twoBuses({ branch: line, generators: [PV], storage: [{ ...BATTERY, socStart: 0.8, costPerKwh: 0 }] });
    const { periods } = await solve(hoursOf(site, [0, 0, 0, 0]));
    const kw = periods.map(({ devices }) => devices.ESS.kw);
    expect(Math.max(...kw)).toBeLessThan(0.05);
    expect(total(kw)).toBeCloseTo(-50, 0);
  });
});
