import { describe, expect, test } from 'vitest';
import { sum } from '../../src/engine/common/numbers.ts';
import { clockOf, type Schedule } from '../../src/engine/dispatch/schedule.ts';
import { BATTERY, solve } from '../support/problems.ts';
import { parseSite } from '../../src/engine/site/parse.ts';
import { check, dayFromFiles, dayInBelgium, hardDay, problemOf, type Day } from './days.ts';
import { MOST_BEHIND_IPOPT, PROVED_GAP, provedGapOf, stallsOf } from './sweep/judge.ts';

/** Plans a day, which must pass the checker with no stall, and be proved unless it is meant not to hold. */
async function planned(day: Day, holds = true) {
  const schedule = await solve(problemOf(day));
  const { faults, lossKwh, renewableUtilisation } = check(day, schedule);
  expect([...faults, ...stallsOf(day, schedule)]).toEqual([]);
  if (holds) expect(provedGapOf(schedule)).toBeLessThanOrEqual(PROVED_GAP);
  else expect(schedule.status).toBe('violated');
  return { ...schedule, lossKwh, renewableUtilisation };
}

/** A reference is a schedule that holds, so no bound may be above it. */
function expectBoundBelow({ lowerBound, turnover }: Schedule, reference: number): void {
  expect(lowerBound).toBeLessThanOrEqual(reference + 1e-5 * turnover + 0.01);
}

test.each([
  ['rated-line-no-convergence', 24671.28, PROVED_GAP],
  ['discrete-weight-100', 21513.45, PROVED_GAP],
  ['discrete-weight-15min', 21368.1, PROVED_GAP],
  ['discrete-533-weight', 322710.71, PROVED_GAP],
  ['batteries-200', 96058.74, MOST_BEHIND_IPOPT],
])('%s is optimal at %d', async (name, reference, share) => {
  const schedule = await planned(hardDay(name));
  expect(schedule.status).toBe('optimal');
  expect(schedule.objective).toBeLessThanOrEqual(reference + share * schedule.turnover);
  expectBoundBelow(schedule, reference);
});

// Ipopt's −501.11 draws a subsidy on about 55 kWh that inverters burn behind the voltage limit, of 338 kWh of losses.
test('low-voltage-loose-bound is proved free of waste, and gives up less than its penalty', async () => {
  const schedule = await planned(hardDay('low-voltage-loose-bound'));
  expect(schedule.lossKwh).toBeLessThan(300);
  expect(schedule.objective).toBeLessThanOrEqual(-501.11 + schedule.wastePenalty!);
  expectBoundBelow(schedule, -501.11);
});

test.each([
  ['negative-prices-mild', 2659.97],
  ['negative-prices-deep', -958.65],
])('%s is proved free of waste, with a bound below Ipopt’s %d, which burns energy', async (name, reference) => {
  const schedule = await planned(hardDay(name));
  expect(schedule.wastePenalty).toBeGreaterThan(0);
  expect(schedule.wasteFreeGap).toBeLessThanOrEqual(PROVED_GAP);
  expectBoundBelow(schedule, reference);
});

test.each(Array.from({ length: 24 }, (_, k) => Math.round(2700 + (300 * k) / 23)))(
  'a head line rated %d kVA is planned with a bound and prices',
  async (maxKva) => {
    const day = hardDay('rated-line-no-convergence');
    day.site.network.branches.find((branch) => branch.maxKva)!.maxKva = maxKva;
    expect((await planned(day)).status).toBe('optimal');
  },
);

describe('with a subsidy and no export', () => {
  const { site } = hardDay('zero-export-subsidy');
  const unsubsidised = (day: Day): Day => ({
    ...day,
    site: { ...day.site, generators: day.site.generators.map((unit) => ({ ...unit, subsidyPerKwh: 0 })) },
  });

  test.each<[string, Day]>([
    ['zero-export-subsidy', hardDay('zero-export-subsidy')],
    ['zero-export-subsidy-spike', hardDay('zero-export-subsidy-spike')],
    ...['01-03', '03-17', '04-21', '06-21', '07-01', '08-12', '09-21', '12-08'].map((date): [string, Day] => [
      date,
      dayInBelgium(site, `2018-${date}`),
    ]),
  ])('the losses of %s are at most 1.25 times those with no subsidy', async (_, day) => {
    expect((await planned(day)).lossKwh).toBeLessThanOrEqual(1.25 * (await planned(unsubsidised(day))).lossKwh);
  });

  test('the losses have no spike at 10:00', async () => {
    const { periods } = await planned(hardDay('zero-export-subsidy-spike'));
    const t = periods.findIndex(({ time }) => clockOf(time) === '10:00');
    expect(periods[t].lossKw).toBeLessThanOrEqual(1.25 * Math.max(periods[t - 1].lossKw, periods[t + 1].lossKw));
  });
});

describe('a day that cannot hold', () => {
  test('spreads an export overload, and discharges no battery into it', async () => {
    const day = hardDay('backfeed-discharges-into-violation');
    const { violations = [], periods } = await planned(day, false);
    expect(Math.max(...violations.map(({ amount }) => amount))).toBeLessThanOrEqual(102);
    for (const { devices, time } of periods.filter(({ time }) => violations.some((one) => one.time === time)))
      for (const { id } of day.site.storage) expect(devices[id].kw, `${id} at ${time}`).toBeLessThanOrEqual(0.1);
  });

  test('asks for supply where it is short of supply', async () => {
    const { violations = [] } = await planned(hardDay('discrete-141-overloaded'), false);
    expect(violations.length).toBeGreaterThan(0);
    for (const { remedy } of violations) {
      expect(remedy).toMatch(/^Needs \d+ kW more import capacity/);
      expect(remedy).not.toContain('upper voltage limit');
    }
  });
});

describe('where energy is worth nothing', () => {
  const reported = (site: string, profiles: string): Day =>
    dayFromFiles(`user-reports/zero-price-curtails-pv/${site}`, `user-reports/zero-price-curtails-pv/${profiles}`);

  test.each([
    ['site.json', 'zero-price.csv'],
    ['site-export0.json', 'surplus.csv'],
  ])('%s with %s uses all its PV', async (site, profiles) => {
    expect((await planned(reported(site, profiles))).renewableUtilisation).toBeGreaterThan(0.9999);
  });

  test('a battery does not cycle for nothing', async () => {
    const day = reported('site.json', 'zero-price.csv');
    day.site = parseSite({ ...day.site, storage: [{ ...BATTERY, bus: 3, costPerKwh: 0 }] });
    for (const row of day.rows) row.price = 0;
    const { periods } = await planned(day);
    expect(sum(periods.map(({ devices }) => Math.abs(devices.ESS.kw)))).toBeLessThan(1);
  });
});
