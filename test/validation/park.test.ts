import { describe, expect, test } from 'vitest';
import { parseSite } from '../../src/engine/site/parse.ts';
import { solve } from '../support/problems.ts';
import { check, hardDay, problemOf } from './days.ts';
import { belgianDay, checkerFaults, sharedJson, sharedSite } from './shared.ts';

const park = sharedSite('industrial-park');
const optima: { day: string; objective: number; turnover: number }[] = sharedJson('sites/optima-park.json');

describe.each(optima)('the industrial park on $day', ({ day, objective, turnover }) => {
  test("is optimal, within 0.02% of turnover of Ipopt's objective", async () => {
    const schedule = await solve(belgianDay(park, day));
    expect([schedule.status, checkerFaults(park, schedule)]).toEqual(['optimal', []]);
    expect(Math.abs(schedule.objective - objective) / turnover).toBeLessThan(2e-4);
  });

  test('has a valid bat plan within 2%', async () => {
    const schedule = await solve(belgianDay(park, day), { solver: 'bat' });
    expect([schedule.violations, checkerFaults(park, schedule)]).toEqual([undefined, []]);
    expect((schedule.objective - objective) / objective).toBeLessThan(0.02);
  });
});

test('bat holds both the peak and the voltage on a day when both bind', async () => {
  const site = { ...park, grid: { ...park.grid, demandCharge: { pricePerKw: 38, peakSoFarKw: 2700 } } };
  const schedule = await solve(belgianDay(site, '2018-11-20'), { solver: 'bat' });
  expect([schedule.violations, checkerFaults(site, schedule)]).toEqual([undefined, []]);
  expect(schedule.gap).toBeLessThan(0.02);
});

test('a fixed feed-in price above the valley price is proved, and billed as the checker bills it', async () => {
  const reverse = sharedSite('ieee33-reverse-flow');
  const site = parseSite({ ...reverse, grid: { ...reverse.grid, feedIn: 'fixed', exportPrice: 0.52 } });
  const schedule = await solve(belgianDay(site, '2018-05-06', 15));
  expect([schedule.status, checkerFaults(site, schedule)]).toEqual(['optimal', []]);
  expect(schedule.periods.some(({ gridKw, pricePerKwh }) => gridKw < -1 && pricePerKwh < 0.52)).toBe(true);
});

test.each([0, 2])('a bank that would chatter is held to %i switches', async (maxSwitchesPerDay) => {
  const day = hardDay('bank-chatter');
  day.site.compensators = day.site.compensators.map((bank) => ({ ...bank, maxSwitchesPerDay, costPerSwitch: 0.01 }));
  const schedule = await solve(problemOf(day));
  expect([schedule.status, check(day, schedule).faults]).toEqual(['optimal', []]);
});
