import { describe, expect, it, vi } from 'vitest';
import { QUARTER_HOUR_MS } from '../../../src/engine/common/time.ts';
import * as planning from '../../../src/engine/dispatch/plan.ts';
import { replayDay } from '../../../src/engine/realtime/replay.ts';
import { SCHEMES } from '../../../src/engine/realtime/scheme.ts';
import { walkThrough } from '../../../src/engine/realtime/walkthrough.ts';
import { parseSite } from '../../../src/engine/site/parse.ts';
import { exampleSite } from '../../support/examples.ts';
import { randomSite } from '../../support/feeders.ts';
import { hour, twoBuses } from '../../support/problems.ts';
import { changedFrom, replayOf, STILL_CLOCK, syntheticSeries } from '../../support/realtime.ts';

const day = '2026-06-18';
const small = {
  ...randomSite(3, { buses: 6, onlyNamedDevices: true, pv: 1, wind: 1, storage: 1, flexibleLoads: 1, svcs: 1 }),
  timeZone: 'UTC',
};
const inputs = { site: small, day, gamma: 0.02, ...syntheticSeries(small, '2026-06-16', day) };

describe('a replay', () => {
  it.each(['twoStage', 'rolling'] as const)(
    'under %s changes no earlier forecast or set point when later actuals change',
    async (scheme) => {
      const walk = (actuals: typeof inputs.actuals) =>
        walkThrough({ ...inputs, actuals, schemes: [scheme], forcedMs: [hour(6), hour(12)] }, STILL_CLOCK);
      const [before, after] = [await walk(inputs.actuals), await walk(changedFrom(inputs.actuals, hour(12), 0.85))];
      expect(after.replay.periods.slice(0, 48)).toEqual(before.replay.periods.slice(0, 48));
      // The forecast and the plan of 12:00 itself cover the changed hour, and still know nothing of it.
      expect(before.steps[12].plans).toBeDefined();
      expect(after.steps.slice(0, 13)).toEqual(before.steps.slice(0, 13));
      expect(after.steps[13]).not.toEqual(before.steps[13]);
    },
  );

  it('ranks the schemes on the example feeder', async () => {
    const site = exampleSite();
    const request = { site, day, gamma: 0.02, schemes: SCHEMES, ...syntheticSeries(site, '2026-06-17', day) };
    const { economic, dayAhead, dayAheadUncapped, twoStage, rolling, hindsight } = await replayDay(
      request,
      STILL_CLOCK,
    );
    expect(economic!.objective).toBeGreaterThan(dayAhead!.objective);
    for (const capped of [dayAhead, twoStage]) expect(capped!.aboveHindsight).toBeGreaterThan(1e-3);
    expect(rolling!.aboveHindsight).toBeLessThan(1e-3);
    expect([rolling!.status, hindsight!.status, economic!.status]).toEqual(['feasible', 'feasible', 'violated']);
    expect(dayAheadUncapped!.renewableUtilisation).toBeCloseTo(1, 6);
    expect(dayAhead!.renewableUtilisation).toBeLessThan(0.99);
    const kvars = economic!.periods.flatMap(({ devices }) =>
      [...site.generators, ...site.compensators].map(({ id }) => devices[id].kvar),
    );
    expect(new Set(kvars)).toEqual(new Set([0]));
    expect(rolling).not.toHaveProperty('lowerBound');
  });

  it('is the day-ahead scheme when γ is never passed', async () => {
    const [idle, plain] = [await replayOf({ ...inputs, gamma: 100 }, 'twoStage'), await replayOf(inputs, 'dayAhead')];
    expect(idle.corrections.map(({ triggered }) => triggered)).toEqual(new Array(24).fill(false));
    expect(idle.periods).toEqual(plain.periods);
  });

  it('keeps the last valid plan through failed corrections, and counts them', async () => {
    const plain = await replayOf(inputs, 'dayAheadUncapped');
    const { plan } = planning;
    const solves = vi
      .spyOn(planning, 'plan')
      .mockRejectedValue(new Error('Out of memory.'))
      .mockImplementationOnce(plan);
    const failing = await replayOf({ ...inputs, gamma: 0 }, 'rolling').finally(() => solves.mockRestore());
    expect(failing.periods).toEqual(plain.periods);
    expect(failing.failureCount).toBe(24);
    expect(failing.corrections[5].summary.en).toContain('Out of memory.');
  });

  it('takes a forced correction within an hour', async () => {
    const { corrections } = await replayOf(
      { ...inputs, gamma: 100, forcedMs: [hour(9) + QUARTER_HOUR_MS] },
      'twoStage',
    );
    expect(corrections.filter(({ triggered }) => triggered)).toMatchObject([
      { time: '2026-06-18T09:15:00+00:00', cause: 'forced', outcome: 'corrected' },
    ]);
  });

  it('counts energy, losses and broken limits as the closed form does', async () => {
    const site = twoBuses({ branch: { rOhm: 5, xOhm: 0 } });
    const flat = { startMs: hour(0), stepMinutes: 60, columns: { load: new Float64Array(24).fill(0.5) } };
    const replay = await replayOf({ site, day, dayAhead: flat, actuals: changedFrom(flat, hour(18), 2) }, 'dayAhead');
    const [light, heavy] = [500, 1000].map((kw) => (1 + Math.sqrt(1 - (4 * 5 * kw) / 1e5)) / 2);
    const boughtKwh = (18 * 500) / light + (6 * 1000) / heavy;
    expect(replay).toMatchObject({
      status: 'violated',
      cost: expect.closeTo(0.3 * boughtKwh, 2),
      boughtKwh: expect.closeTo(boughtKwh, 1),
      lossKwh: expect.closeTo(boughtKwh - 15_000, 1),
      minVoltagePu: expect.closeTo(heavy, 5),
      meanVoltages: [{ bus: 2, voltagePu: expect.closeTo((3 * light + heavy) / 4, 6) }],
      busesBelowLimit: 0,
      hoursOutsideLimits: 6,
      voltageViolationPuHours: expect.closeTo(6 * (0.9499 - heavy), 4),
    });
  });

  it.each([
    ['2026-03-29', 23],
    ['2026-10-25', 25],
  ])('tests every hour of %s', async (changeDay, hours) => {
    const site = { ...small, timeZone: 'Europe/Brussels' };
    const replay = await replayOf({ site, day: changeDay, ...syntheticSeries(site, changeDay, changeDay) }, 'rolling');
    expect([replay.periods.length, replay.corrections.length, replay.failureCount]).toEqual([4 * hours, hours, 0]);
  });

  it('carries a profile column of their own for buses and plants', async () => {
    const buses = small.network.buses.map((bus, i) => (i % 2 ? { ...bus, profile: 'works' } : bus));
    const generators = small.generators.map((unit) => ({ ...unit, profile: `${unit.kind} east` }));
    const site = parseSite({ ...small, generators, network: { ...small.network, buses } });
    const series = syntheticSeries(site, day, day);
    const actuals = changedFrom(series.actuals, hour(0), 0.9, 'works');
    const { periods, failureCount } = await replayOf({ site, day, ...series, actuals }, 'rolling');
    const loadKw = buses.reduce((sum, bus) => sum + bus.loadKw * actuals.columns[bus.profile ?? 'load'][48], 0);
    expect([periods[48].loadKw, failureCount]).toEqual([expect.closeTo(loadKw, 2), 0]);
    for (const { id, ratedKw, profile } of generators)
      expect(periods[48].devices[id].kw).toBeCloseTo(ratedKw * actuals.columns[profile][48], 2);
  });
});
