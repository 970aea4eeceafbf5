import { describe, expect, it } from 'vitest';
import { sum } from '../../../src/engine/common/numbers.ts';
import { decide } from '../../../src/engine/realtime/decide.ts';
import type { Situation } from '../../../src/engine/realtime/decision.ts';
import { minGainOf } from '../../../src/engine/realtime/minGain.ts';
import { pastErrorsOf } from '../../../src/engine/realtime/pastErrors.ts';
import { replayDay } from '../../../src/engine/realtime/replay.ts';
import { horizonOf } from '../../../src/engine/series/horizon.ts';
import type { Profiles } from '../../../src/engine/series/profiles.ts';
import type { Site } from '../../../src/engine/site/schema.ts';
import { BATTERY, hour, solve, twoBuses } from '../../support/problems.ts';
import { STILL_CLOCK } from '../../support/realtime.ts';

const DAY = '2026-06-18';
type Load = (hourOfDay: number, day: number) => number;

/** The day, which is day 0, and so many before it. */
const loads = (loadAt: Load, pastDays = 28): Profiles => ({
  startMs: hour(-24 * pastDays),
  stepMinutes: 60,
  columns: {
    load: Float64Array.from({ length: 24 * (pastDays + 1) }, (_, i) => loadAt(i % 24, Math.floor(i / 24) - pastDays)),
  },
});

/** An hour of the day, under the day-ahead plan. */
async function at(hourOfDay: number, site: Site, planned: Load, actual = planned, pastDays = 28): Promise<Situation> {
  const [dayAhead, actuals] = [loads(planned, pastDays), loads(actual, pastDays)];
  const { periods } = await solve({ site, horizon: horizonOf(site, dayAhead, DAY, 60) });
  const soc = Object.fromEntries(site.storage.map(({ id }) => [id, periods[hourOfDay - 1].devices[id].soc!]));
  return { site, scheme: 'rolling', gamma: 0.02, timeMs: hour(hourOfDay), dayAhead, actuals, periods, state: { soc } };
}

const isEvening = (hourOfDay: number) => hourOfDay >= 18 && hourOfDay < 21;
const peaked: Load = (hourOfDay) => (isEvening(hourOfDay) ? 0.99 : 0.7);
/** Each past evening was 0.2 off, up and down in turn. */
const unsureEvenings: Load = (hourOfDay, day) =>
  peaked(hourOfDay, day) + (day < 0 && isEvening(hourOfDay) ? 0.2 * (-1) ** day : 0);

describe('the day-ahead forecast’s past errors', () => {
  const site = twoBuses();
  const errorsOf = (situation: Situation) => pastErrorsOf(situation, horizonOf(site, situation.dayAhead, DAY, 60)).load;

  it('give each hour its own reach', async () => {
    const { reach } = errorsOf(await at(8, site, peaked, unsureEvenings));
    expect([reach[12], reach[19]]).toEqual([expect.closeTo(0, 9), expect.closeTo(0.2, 9)]);
  });

  it('are what is usual on a new site, and read nothing after the moment', async () => {
    const wild: Load = (hourOfDay) => (hourOfDay >= 8 ? 5 : 0.7);
    const { reach } = errorsOf(await at(8, site, peaked, wild, 0));
    expect([reach[8], reach[19]]).toEqual([expect.closeTo(0.07, 9), expect.closeTo(0.099, 9)]);
  });

  it('fade as fast as they have', async () => {
    // Of a sine wave, cos(2π · 4 / 40) is left after four hours.
    const swinging: Load = (hourOfDay, day) => 1 + 0.1 * Math.sin((2 * Math.PI * (24 * day + hourOfDay)) / 40);
    const { fadeHours } = errorsOf(await at(8, site, () => 1, swinging));
    expect(Math.exp(-4 / fadeHours)).toBeCloseTo(Math.cos(Math.PI / 5), 1);
  });
});

describe('stored energy', () => {
  // It pays to empty the battery from 08:00, and to refill it only after 22:00.
  const tariff = [
    { from: '00:00', price: 0.1 },
    { from: '08:00', price: 0.6 },
    { from: '12:00', price: 0.55 },
    { from: '22:00', price: 0.1 },
  ];
  const site = twoBuses({ tariff, grid: { maxImportKw: 1000 }, storage: [{ ...BATTERY, powerKw: 200 }] });

  it('is spent on the morning’s price where the evening is sure', async () => {
    expect((await decide(await at(10, site, peaked), STILL_CLOCK)).correction).toBeUndefined();
  });

  it('is kept for an evening that is not', async () => {
    const { cause, relief, correction } = await decide(await at(10, site, peaked, unsureEvenings), STILL_CLOCK);
    expect([cause, relief]).toEqual(['limitAtRisk', 'laterMargin']);
    const socAt18 = (periods: Situation['periods']) => periods[4 * 8 - 1].devices.ESS.soc!;
    expect(socAt18(correction!.before)).toBeLessThan(0.11);
    expect(socAt18(correction!.schedule.periods)).toBeGreaterThan(0.4);
  });

  it('is no cause for a correction before the plan starts to spend it', async () => {
    const { outcome, canWait, summary } = await decide(await at(5, site, peaked, unsureEvenings), STILL_CLOCK);
    expect([outcome, canWait]).toEqual(['noGain', true]);
    expect(summary.en).toContain('the plan stands for now');
  });

  it('serves the coming hour first where it is forecast to run out', async () => {
    const tight = twoBuses({ grid: { maxImportKw: 1000 }, storage: [BATTERY] });
    const situation = await at(
      16,
      tight,
      () => 0.9,
      (hourOfDay, day) => (day || hourOfDay < 10 ? 0.9 : 1.05),
    );
    const { schedule } = (await decide(situation, STILL_CLOCK)).correction!;
    expect(schedule.status).toBe('violated');
    expect(Math.max(...schedule.periods.slice(0, 4).map(({ gridKw }) => gridKw))).toBeLessThan(1000.1);
  });
});

describe('a day that ends in an overload', () => {
  const tariff = [
    { from: '00:00', price: 0.9 },
    { from: '22:00', price: 0.1 },
  ];
  const site = twoBuses({ tariff, grid: { maxImportKw: 1000 }, storage: [BATTERY] });
  const planned: Load = () => 0.85;
  const actual: Load = (hourOfDay, day) => (!day && hourOfDay >= 20 ? 1.02 : 0.85);

  it('is corrected not to charge, and the summary states the shortfall', async () => {
    const { summary, correction } = await decide(await at(22, site, planned, actual), STILL_CLOCK);
    const { periods, shortfallKwh } = correction!.schedule;
    expect(correction!.before[0].devices.ESS.kw).toBeLessThan(-50);
    expect(periods.filter(({ gridKw, devices }) => gridKw > 1000.1 && devices.ESS.kw < 0)).toEqual([]);
    expect(shortfallKwh).toBeCloseTo(400 * (0.5 - periods[7].devices.ESS.soc!), 2);
    expect(summary.en).toContain(`ends the day ${Math.round(shortfallKwh!)} kWh short`);
    expect(summary.zh).toContain(`少 ${Math.round(shortfallKwh!)} kWh`);
  });

  it('is compared with its shortfall priced, which is no part of its cost', async () => {
    const series = { dayAhead: loads(planned), actuals: loads(actual) };
    const request = { site, ...series, day: DAY, gamma: 0.02, schemes: ['rolling', 'hindsight'] as const };
    const { rolling, hindsight } = await replayDay(request, STILL_CLOCK);
    const { periods, shortfallKwh, shortfallCost, objective, aboveHindsight } = rolling!;
    expect(shortfallKwh).toBeGreaterThan(50);
    expect(shortfallKwh).toBeCloseTo(400 * (0.5 - periods[95].devices.ESS.soc!), 6);
    expect(shortfallCost).toBeCloseTo((shortfallKwh! * 0.9) / 0.8, 6);
    expect(objective).toBeCloseTo(sum(periods.map(({ cost }) => cost)), 3);
    expect(aboveHindsight).toBeCloseTo((objective + shortfallCost!) / hindsight!.objective - 1, 9);
  });
});

describe('a gain', () => {
  it('is proposed only from the site’s least gain on', async () => {
    const flexibleLoads = [{ id: 'FL', bus: 2, maxKw: 200, compensationPerKwh: 0.4 }];
    // The plan sheds 100 kW for a load that has not come: 10 EUR in the last hour.
    const decisionFor = async (minCorrectionGain: number) => {
      const site = twoBuses({ grid: { maxImportKw: 1000 }, flexibleLoads, minCorrectionGain });
      return decide(
        await at(
          23,
          site,
          () => 1.1,
          () => 0.7,
        ),
        STILL_CLOCK,
      );
    };
    expect(await decisionFor(9.9)).toMatchObject({ outcome: 'corrected', gain: expect.closeTo(10, 1) });
    expect(await decisionFor(10.1)).toMatchObject({ cause: 'deviation', outcome: 'noGain' });
  });

  it('must by default be 0.05% of a day’s energy at the site’s size', () => {
    const site = twoBuses({ generators: [{ id: 'WG', bus: 2, kind: 'wind', ratedKw: 3000 }] });
    const horizon = { stepMinutes: 60 as const, timesMs: [], series: {}, pricePerKwh: [0.2, -0.4] };
    expect(minGainOf(site, horizon)).toBeCloseTo(0.0005 * 3000 * 24 * 0.3, 9);
  });

  it('is not sought in a trifling final charge', async () => {
    const situation = await at(20, twoBuses({ storage: [BATTERY] }), () => 0.8);
    const outcomeFrom = async (soc: number) =>
      (await decide({ ...situation, timeMs: hour(23), state: { soc: { ESS: soc } } }, STILL_CLOCK)).outcome;
    expect([await outcomeFrom(0.49), await outcomeFrom(0.4)]).toEqual(['notTriggered', 'corrected']);
  });
});

it('a correction keeps a margin on a rating', async () => {
  const site = twoBuses({
    branch: { maxKva: 900 },
    flexibleLoads: [{ id: 'FL', bus: 2, maxKw: 300, compensationPerKwh: 0.5 }],
  });
  const noisy: Load = (hourOfDay, day) => 1 + 0.03 * Math.sin((24 * day + hourOfDay) ** 2);
  const { problem, schedule } = (await decide(await at(18, site, () => 1, noisy), STILL_CLOCK)).correction!;
  const [marginKva] = problem.branchMarginKva!['1-2'];
  expect(marginKva).toBeGreaterThan(10);
  expect(schedule.periods[0].gridKw).toBeCloseTo(900 - marginKva, 0);
});
