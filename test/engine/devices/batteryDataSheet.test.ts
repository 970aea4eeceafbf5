import { describe, expect, test } from 'vitest';
import type { Problem } from '../../../src/engine/dispatch/problem.ts';
import type { Schedule } from '../../../src/engine/dispatch/schedule.ts';
import { withSoftEnd } from '../../../src/engine/dispatch/softEnd.ts';
import { verify } from '../../../src/engine/dispatch/verify/verify.ts';
import { holdDay, holdOrders } from '../../../src/engine/realtime/hold.ts';
import { stepPlant } from '../../../src/engine/realtime/plant.ts';
import { byQuarterHour } from '../../../src/engine/realtime/orders.ts';
import { shortfallOf } from '../../../src/engine/realtime/shortfall.ts';
import { rejoining } from '../../../src/engine/realtime/twoStage.ts';
import { BATTERY, hour, hoursOf, solve, twoBuses } from '../../support/problems.ts';

// 400 kWh and 100 kW, with efficiencies of 0.8, between 10% and 90%.
const day = (fields: object, prices: number[], more: Partial<Problem> = {}, site = {}): Problem => ({
  ...hoursOf(twoBuses({ storage: [{ ...BATTERY, ...fields }], ...site }), prices),
  ...more,
});
const pinned = (from: number, to: number, fields: object) => ({
  pins: [{ device: 'ESS', fromMs: hour(from), toMs: hour(to), ...fields }],
});
const near = (values: number[], digits = 2) => values.map((value) => expect.closeTo(value, digits));
const kwOf = ({ periods }: Schedule) => periods.map(({ devices }) => devices.ESS.kw);
const socOf = ({ periods }: Schedule) => periods.map(({ devices }) => devices.ESS.soc);
const notesOf = ({ deviceNotes = [] }: Schedule) => deviceNotes.map(({ note }) => note);
const reasonAt = ({ periods }: Schedule, t: number) => periods[t].devices.ESS.reason!.en;

describe.each(['exact', 'bat'] as const)('in %s', (solver) => {
  const plan = (problem: Problem) => solve(problem, { solver, bats: 20, iterations: 40 });

  test('a battery charges and discharges at its own limits, above or below its rated power', async () => {
    const fields = { maxChargeKw: 30, maxDischargeKw: 120, socStart: 0.8, socEnd: 0.1 };
    expect(kwOf(await plan(day(fields, [-1, 1])))).toEqual(near([-30, 120], 0));
    expect(kwOf(await plan(day({ ...fields, ratedKva: 110 }, [-1, 1])))).toEqual(near([-30, 110], 0));
  });

  test('one that may neither charge nor discharge only drifts, and the plan says so', async () => {
    const fields = { maxChargeKw: 0, maxDischargeKw: 0, socStart: 0.11, selfDischargePerHour: 0.1 };
    const schedule = await plan(day(fields, [1, 1]));
    expect(socOf(schedule)).toEqual(near([0.099, 0.0891], 6));
    expect(notesOf(schedule)).toEqual([
      'Self-discharge takes ESS down to 8.91% by 02:00, below its lowest charge of 10%, while it cannot charge enough.',
      'After self-discharge, ESS ends the day at 8.91%, short of its final level of 11%.',
    ]);
  });

  test('one below its lowest charge is charged at full power, and ends at that limit', async () => {
    const schedule = await plan(day({ socStart: 0, socMin: 0.3 }, [9, 8, 1]));
    expect(kwOf(schedule)).toEqual(near([-100, -50, 0], 0));
    expect(notesOf(schedule)).toEqual([
      'ESS starts at 0%, below its lowest charge of 30%. It is steered back within its limits by 02:00.',
    ]);
    expect(reasonAt(schedule, 0)).toBe('Charges at 100 kW to come back up to its lowest charge of 30%.');
  });

  test('one above its highest charge is discharged to it, whatever the price', async () => {
    const schedule = await plan(day({ socStart: 1 }, [0.01, 0.01]));
    expect(socOf(schedule)).toEqual(near([0.9, 0.9], 3));
    expect(reasonAt(schedule, 0)).toBe('Discharges 32 kW to come back down to its highest charge of 90%.');
  });
});

describe('self-discharge', () => {
  const LEAKY = { selfDischargePerHour: 0.02 };

  test('is made up at the lowest charge, also in dear hours', async () => {
    const schedule = await solve(day({ ...LEAKY, socStart: 0.1 }, [3, 2, 1]));
    // 2% of 40 kWh, through an efficiency of 0.8.
    expect(kwOf(schedule)).toEqual(near([-1, -1, -1]));
    expect(schedule).toMatchObject({ status: 'optimal', cost: expect.closeTo(6 * 1001, 1) });
    expect(reasonAt(schedule, 1)).toBe('Charges at 1 kW to make up for self-discharge and stay at 10%.');
    expect(schedule.deviceNotes).toBeUndefined();
  });

  test('is charged for ahead of an outage', async () => {
    const schedule = await solve(day({ ...LEAKY, socStart: 0.1 }, [1, 1, 1], pinned(1, 3, { out: true })));
    expect(socOf(schedule)).toEqual(near([0.1 / 0.98 ** 2, 0.1 / 0.98, 0.1], 4));
  });

  test.each([{ out: true }, { kw: 0 }])('takes a battery with %j below its limit, until it can charge', async (pin) => {
    const schedule = await solve(day({ ...LEAKY, socStart: 0.1 }, [1, 1, 9, 1], pinned(0, 2, pin)));
    expect(socOf(schedule)).toEqual(near([0.098, 0.09604, 0.1, 0.1], 4));
    expect(notesOf(schedule)).toEqual([expect.stringContaining('down to 9.6% by 02:00')]);
  });

  test('counts against a pinned discharge, and against a final level that the site asks for', async () => {
    const drained = day({ selfDischargePerHour: 0.2, socStart: 0.45, socEnd: 0 }, [1], pinned(0, 1, { kw: 100 }));
    await expect(solve(drained)).rejects.toThrow('would be empty');
    await expect(solve(day({ ...LEAKY, maxChargeKw: 0, socEnd: 0.5 }, [1]))).rejects.toThrow(
      /reaches only 0.49, not 0.5.*maxChargeKw/s,
    );
  });

  test('goes on being made up in a correction that cannot hold the import limit', async () => {
    const short = day(
      { ...LEAKY, socEnd: 0.5 },
      [1, 1, 1],
      { start: { soc: { ESS: 0.1 } } },
      { grid: { maxImportKw: 900 } },
    );
    const schedule = await solve(withSoftEnd(short));
    expect(schedule.fallbacks).toBeUndefined();
    expect(kwOf(schedule)).toEqual(near([-1, -1, -1], 1));
    expect(schedule.shortfallKwh).toBeCloseTo(160, 0);
  });

  test('runs in the plant and in a hold', () => {
    const problem = day({ ...LEAKY, socEnd: 0.5 }, [1, 1]);
    const orders = holdOrders(problem.site, {}, () => undefined);
    expect(stepPlant(problem.site, {}, orders, { load: 1 }, 0.25).state.soc.ESS).toBeCloseTo(0.5 * 0.995, 9);
    expect(socOf(holdDay({ problem, orders })!.schedule)).toEqual(near([0.49, 0.4802], 6));
  });

  test('is left out of the charge at which a correction rejoins an hourly plan half-way', async () => {
    const problem = day(LEAKY, [1], pinned(0, 1, { kw: 0 }));
    const quarters = byQuarterHour((await solve(problem)).periods, hour(0), 4);
    expect(rejoining(problem.site, quarters, 2).soc!.ESS).toBeCloseTo(0.495, 3);
  });
});

describe('a start outside the limits', () => {
  test('owes only the nearest limit at the end of a day', async () => {
    const problem = day({ socStart: 1 }, [1, 1]);
    expect(shortfallOf(problem, (await solve(problem)).periods).shortfallKwh).toBe(0);
    expect((await solve(withSoftEnd(problem))).shortfallKwh).toBeUndefined();
  });

  test('is not mended while the battery is out', async () => {
    const schedule = await solve(day({ socStart: 0.05 }, [1, 1], pinned(0, 2, { out: true })));
    expect(notesOf(schedule)).toEqual([expect.stringContaining('does not get back within its limits')]);
  });

  test('is no excuse to the verifier for waiting', () => {
    const setPoints = [0, -25].map((kw) => ({ tap: 0, devices: { ESS: { kw, kvar: 0 } } }));
    const { deviceFaults } = verify(day({ socStart: 0.05 }, [9, 1]), setPoints);
    expect(deviceFaults).toMatchObject([{ period: 0, rule: 'state of charge' }]);
  });
});

test('a pin beyond the charge limit is refused with the range', async () => {
  const problem = day({ maxChargeKw: 30 }, [1], pinned(0, 1, { kw: -50 }));
  await expect(solve(problem)).rejects.toThrow('can only give -30 to 100 kW');
});
