import { expect, test } from 'vitest';
import { sum } from '../../../../src/engine/common/numbers.ts';
import { exampleSite } from '../../../support/examples.ts';
import { BATTERY, hoursOf, solve, twoBuses } from '../../../support/problems.ts';

const bat = { solver: 'bat', bats: 20, iterations: 40 } as const;
const PV = { id: 'PV', bus: 2, kind: 'pv', ratedKw: 1500, ratedKva: 2000 };
const FREE = { ...BATTERY, costPerKwh: 0 };

test('a battery does not cycle to burn energy, and the plan is proved free of waste', async () => {
  const site = twoBuses({ branch: { rOhm: 0.1 }, storage: [{ ...FREE, socStart: 0.7 }] });
  const problem = hoursOf(site, [-0.2, -0.2, -0.2, -0.2, 0.3]);
  const [found, exact] = [await solve(problem, bat), await solve(problem)];
  const kw = found.periods.slice(0, 4).map(({ devices }) => devices.ESS.kw);
  expect(Math.max(...kw)).toBeLessThan(0.5);
  expect(sum(kw)).toBeCloseTo(-100, 0);
  expect(found.wastePenalty).toBeCloseTo(exact.wastePenalty!, 1);
  expect(found.wasteFreeGap).toBeLessThan(1e-3);
});

test('a subsidy with no export is not drawn on losses', async () => {
  const lossKwWith = async (subsidyPerKwh: number) => {
    const site = { ...exampleSite('ieee33-reverse-flow'), storage: [] };
    site.grid.maxExportKw = 0;
    for (const unit of site.generators) Object.assign(unit, { subsidyPerKwh, costPerKwh: 0.02 });
    const { periods } = await solve(hoursOf(site, [0.5, 0.5], { load: [0.7, 0.8], pv: [0.8, 0.8] }), bat);
    return sum(periods.map(({ lossKw }) => lossKw));
  };
  expect(await lossKwWith(0.2)).toBeLessThan(1.25 * (await lossKwWith(0)));
});

test('at a price of 0, renewable energy is used and a battery is left alone', async () => {
  const site = twoBuses({ branch: { rOhm: 1, xOhm: 1 }, generators: [PV], storage: [FREE] });
  const { periods } = await solve(hoursOf(site, [0, 0, 0, 0], { pv: [0.1, 0.5, 0.3, 0.2] }), bat);
  expect(periods.map(({ devices }) => [devices.PV.kw, devices.ESS.kw])).toEqual(
    [150, 750, 450, 300].map((kw) => [kw, 0]),
  );
});

test('at a price of 0, a tap changer, a bank and a unit that cost nothing to switch stay put', async () => {
  const site = twoBuses({
    grid: { tapChanger: { stepPu: 0.01, min: -2, max: 2, maxMovesPerDay: 20, costPerMove: 0 } },
    branch: { rOhm: 0.5, xOhm: 0.5 },
    load: { loadKvar: 600 },
    compensators: [{ id: 'CB', bus: 2, kind: 'capacitor', minKvar: 0, maxKvar: 900, stepKvar: 150 }],
    generators: [{ id: 'GT', bus: 2, kind: 'dispatchable', ratedKw: 10, costPerKwh: 0.5, commitment: { minKw: 0 } }],
  });
  const { periods } = await solve(hoursOf(site, [0, 0, 0, 0, 0, 0], { load: [0.3, 1.4, 0.3, 1.4, 0.3, 1.4] }), bat);
  expect(new Set(periods.map(({ tap, devices }) => [tap, devices.CB.kvar, devices.GT.on].join())).size).toBe(1);
});

test('batteries do not cycle into an export overload, and share their room among the hours', async () => {
  const storage = [BATTERY, { ...BATTERY, id: 'Other' }];
  const site = twoBuses({ grid: { maxExportKw: 700 }, load: { loadKw: -1000 }, storage });
  const { status, periods } = await solve(hoursOf(site, [0.1, 0.5, 0.2, 0.3]), bat);
  expect(status).toBe('violated');
  for (const { devices, gridKw } of periods) {
    expect(Math.max(devices.ESS.kw, devices.Other.kw)).toBeLessThan(0.5);
    expect(Math.abs(gridKw + 900)).toBeLessThan(10);
  }
});

test('a plan that breaks a limit says so if the exact solver holds the day, and only then', async () => {
  const compensators = [{ id: 'SVC', bus: 2, kind: 'svc', minKvar: -1500, maxKvar: 0 }];
  const fallbacksAt = async (maxExportKw: number) => {
    const site = twoBuses({
      branch: { rOhm: 2, xOhm: 1 },
      compensators,
      grid: { maxExportKw },
      load: { loadKw: -500 },
    });
    const { status, fallbacks } = await solve(hoursOf(site, [0.3]), bat);
    return [status, fallbacks?.map(({ text }) => text.en)];
  };
  expect(await fallbacksAt(460)).toEqual(['violated', [expect.stringContaining('the exact solver does')]]);
  expect(await fallbacksAt(300)).toEqual(['violated', undefined]);
});
