import { describe, expect, test } from 'vitest';
import { kvarSpanOver, mostKwOf } from '../../../src/engine/devices/capability.ts';
import type { Problem } from '../../../src/engine/dispatch/problem.ts';
import type { Schedule } from '../../../src/engine/dispatch/schedule.ts';
import { verify } from '../../../src/engine/dispatch/verify/verify.ts';
import { stepPlant } from '../../../src/engine/realtime/plant.ts';
import { Dice } from '../../support/feeders.ts';
import { hour, hoursOf, solve, twoBuses } from '../../support/problems.ts';

/** At a power factor of 0.8, a kW allows 0.75 kvar. */
const PV = { id: 'G', bus: 2, kind: 'pv', ratedKw: 400, ratedKva: 450, minPowerFactor: 0.8 };
/** Its disc has the centre −128.8 kvar and the radius 462.1 kVA. */
const DFIG = { statorVoltageV: 398, statorReactanceOhm: 3.69, magnetisingReactanceOhm: 3.57, maxRotorCurrentA: 400 };
/** Each kvar given lessens the loss. */
const WANTS_KVAR = { branch: { rOhm: 2 }, load: { loadKvar: 900 } };

function day(fields: object, levels: number[], { pin, price = 1, ...site }: Record<string, unknown> = {}): Problem {
  const feeder = twoBuses({ generators: [{ ...PV, ...fields }], ...WANTS_KVAR, ...site });
  const prices = levels.map(() => price as number);
  const pins = pin ? [{ device: 'G', fromMs: hour(0), toMs: hour(levels.length), ...pin }] : undefined;
  return { ...hoursOf(feeder, prices, { pv: levels, wind: levels }), pins };
}
const pointsOf = ({ periods }: Schedule) => periods.map(({ devices: { G } }) => [G.kw, G.kvar]);
const near = (...points: number[][]) => points.map((point) => point.map((value) => expect.closeTo(value, 0)));

describe.each(['exact', 'bat'] as const)('in %s', (solver) => {
  const plan = (problem: Problem) => solve(problem, { solver, bats: 20, iterations: 40 });

  test('Q is nothing at night, follows P by day, and meets the rating at noon', async () => {
    expect(pointsOf(await plan(day({}, [0, 0.5, 1])))).toEqual(near([0, 0], [200, 150], [400, 206.2]));
  });

  test('a power factor of 1 gives no Q', async () => {
    expect(pointsOf(await plan(day({ minPowerFactor: 1 }, [0, 0.5])))).toEqual(near([0, 0], [200, 0]));
  });

  test('a pinned Q keeps the P that it needs, and gives way to the sun', async () => {
    const schedule = await plan(day({ costPerKwh: 5 }, [0, 0.1, 1], { pin: { kvar: 90 } }));
    expect(pointsOf(schedule)).toEqual(near([0, 0], [40, 30], [120, 90]));
    expect(schedule.unmetPins).toMatchObject([{ toMs: hour(2), reason: expect.stringContaining('power factor') }]);
  });
});

test('a unit that is curtailed fully ends at the tip, and the day is proved', async () => {
  const schedule = await solve(day({}, [0.5, 1], { price: -0.2, branch: { rOhm: 0.1 } }));
  expect(pointsOf(schedule)).toEqual(near([0, 0], [0, 0]));
  expect(schedule.status).toBe('optimal');
});

test('a dear unit runs for the sake of its Q, and says so', async () => {
  const schedule = await solve(day({ kind: 'dispatchable', costPerKwh: 1.045, ratedKva: 900 }, [1]));
  const [[kw, kvar]] = pointsOf(schedule);
  expect(kw).toBeGreaterThan(50);
  expect(kvar).toBeCloseTo(0.75 * kw, 1);
  expect(schedule.periods[0].devices.G.reason!.en).toMatch(
    /so that its power factor allows .* at its power-factor limit/,
  );
});

test('the limit is worth what a wider one saves', async () => {
  const [narrow, wide] = await Promise.all(
    [0.75, 0.76].map((tan) => solve(day({ minPowerFactor: Math.cos(Math.atan(tan)) }, [0.5]))),
  );
  const limit = narrow.bindingLimits!.find(({ kind }) => kind === 'powerFactor')!;
  expect(limit).toMatchObject({ where: 'G', unit: 'kvar' });
  expect(limit.worth).toBeCloseTo((narrow.objective - wide.objective) / 2, 3);
});

test.each([
  [{ kvar: 280 }, 'can only give -270 to 270 kvar at its lowest power factor, 0.8.'],
  [{ kw: 100, kvar: -80 }, 'can only give -75 to 75 kvar at its lowest power factor, 0.8.'],
])('the pin %j is refused with its cause', async (pin, words) => {
  await expect(solve(day({}, [1], { pin }))).rejects.toThrow(words);
});

test('a doubly fed machine that cannot magnetise itself may not have the limit', () => {
  expect(() => day({ kind: 'wind', dfig: { ...DFIG, maxRotorCurrentA: 100 } }, [1])).toThrow(
    /minPowerFactor.*14 kvar/s,
  );
});

test('in the plant, Q follows a cloud and a cut to the export limit', () => {
  const orders = { tap: 0, devices: { G: { kw: 400, kvar: 200, isUncapped: true } } };
  const { site } = day({}, [1], { branch: {} });
  const given = (load: number, pv: number) => stepPlant(site, {}, orders, { load, pv }).setPoints.devices.G;
  expect(given(1, 0.25)).toEqual({ kw: 100, kvar: expect.closeTo(75, 6) });
  expect(given(0.2, 1)).toEqual({ kw: expect.closeTo(200, 2), kvar: expect.closeTo(150, 2) });
});

test('the most P and Q agree with a scan of the disc and the wedge', () => {
  for (let seed = 0; seed < 30; seed++) {
    const dice = new Dice(seed);
    const shape = { centreKvar: dice.between(-95, 0), radiusKva: 100, mostKvarPerKw: dice.between(0.1, 2) };
    let [mostKw, least, most] = [0, 0, 0];
    for (let kw = 0; kw <= 100; kw += 0.25)
      for (let kvar = -200; kvar <= 100; kvar += 0.25)
        if (kw ** 2 + (kvar - shape.centreKvar) ** 2 <= 1e4 && Math.abs(kvar) <= shape.mostKvarPerKw * kw)
          [mostKw, least, most] = [kw, Math.min(least, kvar), Math.max(most, kvar)];
    const found = [mostKwOf(shape), ...kvarSpanOver(shape, 0, mostKwOf(shape))];
    [mostKw, least, most].forEach((scanned, i) => expect(Math.abs(found[i] - scanned)).toBeLessThan(0.8));
  }
});

test('no point of a grid that the verifier passes beats the plan or its bound', async () => {
  for (let seed = 0; seed < 24; seed++) {
    const dice = new Dice(seed);
    const fields = {
      ...dice.pick([
        {},
        { kind: 'wind', ratedKw: 500, dfig: DFIG },
        { kind: 'dispatchable', commitment: { minKw: 80 } },
      ]),
      minPowerFactor: dice.pick([0.6, 0.8, 0.95, 0.99, 1]),
      costPerKwh: dice.pick([0, 1, 1.03, 1.05, 2]),
    };
    const problem = day(fields, [dice.pick([0.3, 1])], { load: { loadKvar: dice.pick([900, 50, -900]) } });
    const { objective, lowerBound, status } = await solve(problem);
    let best = Infinity;
    for (let kw = 0; kw <= 500; kw += 20)
      for (let kvar = -600; kvar <= 400; kvar += 25) {
        const trial = verify(problem, [
          { tap: 0, devices: { G: { kw, kvar, on: kw > 0 || !('commitment' in fields) } } },
        ]);
        if (!trial.deviceFaults.length && !trial.breaches.length) best = Math.min(best, trial.objective);
      }
    expect(status, `seed ${seed}`).toBe('optimal');
    expect(Math.max(objective, lowerBound!), `seed ${seed}`).toBeLessThan(best + 0.02);
  }
});
