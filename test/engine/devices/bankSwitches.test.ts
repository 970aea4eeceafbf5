import { describe, expect, test } from 'vitest';
import type { Problem } from '../../../src/engine/dispatch/problem.ts';
import { verify } from '../../../src/engine/dispatch/verify/verify.ts';
import { devicesOf } from '../../../src/engine/devices/index.ts';
import { overMidnight, withSwitchingDone } from '../../../src/engine/measurements/reckoning.ts';
import { Feeder } from '../../../src/engine/network/feeder.ts';
import { stateAfter } from '../../../src/engine/realtime/plant.ts';
import { replayDay } from '../../../src/engine/realtime/replay.ts';
import { withSwitchingHeld } from '../../../src/engine/realtime/switching.ts';
import { syntheticProfiles } from '../../../src/engine/series/synthetic.ts';
import { Dice } from '../../support/feeders.ts';
import { hour, hoursOf, solve, twoBuses } from '../../support/problems.ts';

const SETTINGS = [0, 300, 600, 900];

/** A weak line to a load that draws as many kvar as kW, so that the bank matters to both losses and voltage. */
const siteWith = (rules: object, more: object = {}) =>
  twoBuses({
    branch: { rOhm: 4, xOhm: 3 },
    load: { loadKvar: 1000 },
    voltageLimitsPu: [0.9, 1.05],
    compensators: [{ id: 'CB', bus: 2, kind: 'capacitor', maxKvar: 900, stepKvar: 300, ...rules }],
    ...more,
  });
const at = (kvar: number) => ({ tap: 0, devices: { CB: { kw: 0, kvar } } });
const settingsOf = ({ periods }) => periods.map(({ devices }) => devices.CB.kvar);
const standingAt = (kvar: number, switches: number) => ({
  tallies: { CB: { today: { switches }, carried: { kvar } } },
});
const SWING = { load: [0.1, 1, 0.1, 1] };

function smallProblem(seed: number): Problem {
  const dice = new Dice(seed);
  const rules = {
    maxSwitchesPerDay: seed % 4 ? dice.whole(0, 3) : undefined,
    costPerSwitch: seed % 3 ? dice.between(0.2, 6) : undefined,
  };
  const more = { voltageLimitsPu: [seed % 2 ? 0.94 : 0.9, 1.05], voltageWeightKwPerPu: seed % 5 ? 0 : 500 };
  const hours = [0, 1, 2, 3, 4, 5];
  const prices = hours.map(() => dice.between(0.2, 1));
  const problem = hoursOf(siteWith(rules, more), prices, { load: hours.map(() => dice.between(0.05, 1)) });
  return seed < 20 ? problem : { ...problem, start: standingAt(SETTINGS[dice.whole(2, 3)], dice.whole(0, 1)) };
}

/** Every sequence of settings. */
function bruteForce(problem: Problem): number {
  const { site, horizon, start } = problem;
  const { maxSwitchesPerDay = Infinity, costPerSwitch = 0 } = site.compensators[0];
  const feeder = new Feeder(problem);
  const costs = horizon.pricePerKwh.map((price, t) =>
    SETTINGS.map((kvar) => {
      feeder.run(t, at(kvar));
      const pu = feeder.flow.voltagePu(1);
      if (pu < site.voltageLimitsPu[0] || pu > site.voltageLimitsPu[1]) return Infinity;
      return price * (feeder.flow.gridKw + site.voltageWeightKwPerPu * Math.abs(1 - pu));
    }),
  );
  const from = (t: number, before: number | undefined, left: number): number =>
    t === costs.length
      ? 0
      : Math.min(
          ...SETTINGS.map((kvar, k) => {
            const switches = Number(before !== undefined && kvar !== before);
            if (switches > Math.max(0, left)) return Infinity;
            return costs[t][k] + switches * costPerSwitch + from(t + 1, kvar, left - switches);
          }),
        );
  const tally = start?.tallies?.CB;
  return from(0, tally?.carried?.kvar, maxSwitchesPerDay - (tally?.today?.switches ?? 0));
}

test.each(Array.from({ length: 40 }, (_, seed) => seed))('both solvers meet brute force, %i', async (seed) => {
  const problem = smallProblem(seed);
  const brute = bruteForce(problem);
  const exact = await solve(problem);
  expect(exact.status).toBe('optimal');
  expect(exact.lowerBound).toBeLessThanOrEqual(brute + 1e-6);
  expect(exact.objective).toBeGreaterThan(brute - 1e-6);
  expect(exact.objective - brute).toBeLessThan(1e-3 * exact.turnover);
  const bat = await solve(problem, { solver: 'bat', bats: 8, iterations: 10, isQuick: true });
  expect(bat.objective / brute).toBeCloseTo(1, 3);
});

describe('the verifier', () => {
  const problem = hoursOf(siteWith({ maxSwitchesPerDay: 1, costPerSwitch: 7 }), [1, 1, 1]);

  test('counts and charges each change once, whatever its size', () => {
    const once = verify(problem, [0, 900, 900].map(at));
    expect([once.deviceFaults, once.costTerms.bankSwitches]).toEqual([[], 7]);
    expect(verify(problem, [0, 900, 600].map(at)).deviceFaults).toMatchObject([{ rule: 'switches', period: 2 }]);
  });

  test('counts from where the bank stands, with the switches that it has used', () => {
    expect(verify({ ...problem, start: standingAt(300, 1) }, [300, 300, 300].map(at)).deviceFaults).toEqual([]);
    expect(verify({ ...problem, start: standingAt(300, 1) }, [0, 0, 0].map(at)).deviceFaults).toHaveLength(1);
  });
});

describe('pins', () => {
  const problem = hoursOf(siteWith({ maxSwitchesPerDay: 1 }), [1, 1, 1, 1], SWING);
  const pin = (t: number, fields: object) => ({ device: 'CB', fromMs: hour(t), toMs: hour(t + 1), ...fields });

  test('that need more switches than are left are refused', async () => {
    const pins = [pin(0, { kvar: 0 }), pin(1, { kvar: 300 }), pin(3, { kvar: 0 })];
    await expect(solve({ ...problem, pins })).rejects.toThrow(/need 2 switches by then, and the bank has 1 left/);
  });

  test.each(['exact', 'bat'] as const)('an outage needs no switch, but coming back does, for %s', async (solver) => {
    const planned = await solve({ ...problem, start: standingAt(600, 1), pins: [pin(1, { out: true })] }, { solver });
    expect(settingsOf(planned)).toEqual([600, 0, 0, 0]);
    expect(planned.periods[3].devices.CB.reason?.en).toBe(
      'Is switched out because it has no switches left for the day.',
    );
  });

  test('a correction keeps the settings of its plan only while the switches left allow', () => {
    const quarters = { ...problem, horizon: { ...problem.horizon, stepMinutes: 15 as const } };
    const heldWith = (used: number) =>
      withSwitchingHeld({ ...quarters, start: standingAt(0, used) }, [0, 600, 600, 600].map(at), 'free').held?.pins;
    expect(heldWith(0)).toHaveLength(2);
    expect(heldWith(1)).toEqual([]);
  });
});

describe('the state', () => {
  const site = siteWith({ maxSwitchesPerDay: 2 });

  test('keeps the setting over midnight, and forgets the count', () => {
    const state = [0, 300, 300, 900].reduce((before, kvar) => stateAfter(devicesOf(site), before, at(kvar), 1), {});
    expect(state).toMatchObject(standingAt(900, 2));
    expect(overMidnight(state).tallies).toEqual({ CB: { carried: { kvar: 900 } } });
    expect(withSwitchingDone(site, standingAt(0, 0), at(300))).toMatchObject(standingAt(300, 1));
  });

  test('follows a meter, but not a reading that only the voltage has moved', () => {
    const read = (value: number) =>
      stateAfter(devicesOf(site), standingAt(900, 0), at(900), 1, () => () => ({ value, ageHours: 0 }));
    expect(read(900 * 0.93 ** 2)).toMatchObject(standingAt(900, 0));
    expect(read(290)).toMatchObject(standingAt(300, 1));
  });

  test('holds every scheme of a replayed day to the limit', async () => {
    const day = '2026-06-18';
    const [dayAhead, actuals] = (['forecast', 'actuals'] as const).map((kind) =>
      syntheticProfiles(site, day, day, kind),
    );
    const schemes = ['dayAhead', 'twoStage', 'economic', 'rolling', 'hindsight'] as const;
    const replay = await replayDay({ site, day, dayAhead, actuals, schemes: [...schemes] }, { nowMs: () => 0 });
    for (const scheme of schemes) {
      const settings = settingsOf(replay[scheme]!);
      expect(settings.filter((kvar, t) => t && kvar !== settings[t - 1]).length, scheme).toBeLessThanOrEqual(2);
    }
  });
});
