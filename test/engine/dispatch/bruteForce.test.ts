import { expect, test } from 'vitest';
import { verify } from '../../../src/engine/dispatch/verify/verify.ts';
import { bruteForce } from '../../support/bruteForce.ts';
import { Dice, randomSite } from '../../support/feeders.ts';
import { hoursOf, solve } from '../../support/problems.ts';

function smallProblem(seed: number) {
  const dice = new Dice(seed);
  // With a weight on voltage, the bound rests on each period's cost at each tap.
  const hasWeight = seed >= 16;
  const hasBattery = !hasWeight && seed % 2 === 0;
  const site = randomSite(seed, {
    buses: dice.whole(3, 6),
    onlyNamedDevices: true,
    discrete: true,
    dispatchable: 1,
    capacitors: 1,
    storage: Number(hasBattery),
    tapChanger: !hasBattery,
    dropPu: hasBattery ? 0.04 : dice.between(0.04, 0.065),
  });
  if (hasWeight) site.voltageWeightKwPerPu = 500;
  // Full power either way, and the limits of the charge, then lie on the brute force's grid.
  for (const battery of site.storage) {
    const energyKwh = 9 * 0.25 * battery.powerKw;
    const onGrid = { energyKwh, socStart: 0.5, chargeEfficiency: 0.9, dischargeEfficiency: 8 / 9, ratedKva: undefined };
    Object.assign(battery, onGrid);
  }
  const hours = [0, 1, 2, 3, 4];
  const prices = hours.map(() => dice.between(0.25, 0.8));
  return hoursOf(site, prices, { load: hours.map(() => dice.between(0.4, 1)) });
}

test.each(Array.from({ length: 20 }, (_, seed) => seed))('exact meets brute force on small site %i', async (seed) => {
  const problem = smallProblem(seed);
  const brute = bruteForce(problem);
  const verified = verify(problem, brute.setPoints);
  expect([verified.deviceFaults, verified.breaches]).toEqual([[], []]);
  expect(verified.objective).toBeCloseTo(brute.objective, 5);

  const { status, objective, lowerBound } = await solve(problem);
  expect(status).toBe('optimal');
  expect(Math.abs(objective / brute.objective - 1)).toBeLessThan(1e-3);
  expect(lowerBound).toBeLessThanOrEqual(brute.objective * (1 + 1e-8));
});
