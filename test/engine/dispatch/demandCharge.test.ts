import { expect, test } from 'vitest';
import { BATTERY, hoursOf, solve, twoBuses } from '../../support/problems.ts';

const storage = [{ ...BATTERY, powerKw: 300, energyKwh: 1000, chargeEfficiency: 1, dischargeEfficiency: 1 }];
const dayWith = (peakSoFarKw: number) =>
  hoursOf(twoBuses({ grid: { demandCharge: { pricePerKw: 40, peakSoFarKw } }, storage }), [0.3, 0.3, 0.3, 0.3], {
    load: [1, 1.4, 1, 1],
  });

// The day's 4,400 kWh cannot be bought at less than 1,100 kW, and each kWh from the battery wears it by 0.05.
test.each([
  [0, 1100],
  [1250, 1250],
  [1600, 1400],
])('from a peak of %i kW so far, the import is held at %i kW', async (soFarKw, peakKw) => {
  const cost = 0.3 * 4400 + 0.05 * (1400 - peakKw) + 40 * Math.max(0, peakKw - soFarKw);
  const exact = await solve(dayWith(soFarKw));
  expect(exact.status).toBe('optimal');
  expect(exact.cost).toBeCloseTo(cost, 0);
  expect(exact.lowerBound).toBeLessThanOrEqual(cost + 1e-3);
  expect(Math.max(...exact.periods.map(({ gridKw }) => gridKw))).toBeCloseTo(peakKw, 1);
  expect((await solve(dayWith(soFarKw), { solver: 'bat' })).cost / cost).toBeCloseTo(1, 2);
});

test.each(['exact', 'bat'] as const)('%s says that the battery holds the peak', async (solver) => {
  const { periods } = await solve(dayWith(1250), { solver });
  expect(periods[1].devices.ESS.reason).toEqual({
    en: "Discharges 150 kW to hold the month's peak at 1,250 kW.",
    zh: '放电 150 kW，以将本月最大需量控制在 1,250 kW。',
  });
});

test('a network limit outranks any demand charge', async () => {
  const site = twoBuses({
    grid: { demandCharge: { pricePerKw: 1e5 } },
    branch: { maxKva: 1000 },
    generators: [{ id: 'GT', bus: 1, kind: 'dispatchable', ratedKw: 900, costPerKwh: 0.4 }],
    storage,
  });
  expect((await solve(hoursOf(site, [0.01, 0.01], { load: [0.7, 1.2] }))).status).toBe('optimal');
});
