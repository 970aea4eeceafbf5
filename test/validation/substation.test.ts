import { describe, expect, it } from 'vitest';
import { comparisonOf } from '../../src/engine/realtime/comparison.ts';
import { DayReplay, replayDay } from '../../src/engine/realtime/replay.ts';
import { STILL_CLOCK } from '../support/realtime.ts';
import { checked } from './belgianActuals.ts';
import { englishSite, SUBSTATION, SUBSTATION_DAYS } from './substationReplays.ts';

const requestFor = (name: string) => ({
  site: englishSite(name),
  ...SUBSTATION,
  schemes: ['dayAheadUncapped', 'rolling', 'hindsight'] as const,
  gamma: 0.02,
});

/** The totals over some days, each of which the independent checker has passed. */
async function totalsOf(name: string, dates: string[]) {
  const request = requestFor(name);
  const days = [];
  for (const day of dates) {
    const schemes = await replayDay({ ...request, day }, STILL_CLOCK);
    const rolling = schemes.rolling!;
    expect({ day, failures: rolling.failureCount, ...checked(request.site, request.actuals, rolling) }).toMatchObject({
      faults: [],
      failures: 0,
      shortfallKwh: expect.closeTo(rolling.shortfallKwh!, 0),
    });
    days.push({ day, schemes });
  }
  const { rolling, dayAheadUncapped, hindsight } = comparisonOf(request, days, []).schemes;
  return { rolling: rolling!, uncapped: dayAheadUncapped!, hindsight: hindsight! };
}

// `npm run bench -- schemes` takes every hard day of the half-year, and all 24 of the others.
describe('replays of the substation’s days', () => {
  it('keep a tight tie line within its limits, calmly and near hindsight', async () => {
    const days = ['10-23', '10-26', '10-28', '11-06', '11-19', '11-23', '11-27', '12-09'].map((day) => `2019-${day}`);
    const { rolling, uncapped, hindsight } = await totalsOf('england-tight', days);
    expect(hindsight.hoursOutsideLimits).toBe(0);
    expect(rolling.hoursOutsideLimits / uncapped.hoursOutsideLimits).toBeLessThanOrEqual(0.25);
    expect(rolling.aboveHindsight).toBeLessThanOrEqual(0.01);
    expect(rolling.correctionCount / days.length).toBeLessThanOrEqual(8);
  });

  it('hold the voltage under reverse flow, calmly', async () => {
    const days = SUBSTATION_DAYS.filter((_, index) => index % 5 === 0);
    const { rolling, uncapped } = await totalsOf('england-reverse-flow', days);
    expect(rolling.voltageViolationPuHours / uncapped.voltageViolationPuHours).toBeLessThanOrEqual(0.1);
    expect(rolling.correctionCount / days.length).toBeLessThanOrEqual(8);
  });

  it('never charge into an overload that is expected, on a day that cannot hold', async () => {
    const request = { ...requestFor('england-tight'), day: '2019-12-17' };
    const { replay, decisions } = await new DayReplay(request, STILL_CLOCK).run('rolling');
    const planned = decisions.flatMap(({ correction }) => correction?.schedule.periods ?? []);
    const overloaded = planned.filter(({ gridKw }) => gridKw > request.site.grid.maxImportKw + 0.1);
    expect(overloaded.length).toBeGreaterThan(10);
    expect(overloaded.filter(({ devices }) => Math.min(devices.ESS14.kw, devices.ESS24.kw) < -0.1)).toEqual([]);
    const { faults, shortfallKwh } = checked(request.site, request.actuals, replay);
    expect([faults, replay.shortfallKwh]).toEqual([[], expect.closeTo(shortfallKwh, 0)]);
    expect(shortfallKwh).toBeGreaterThan(0);
  });
});
