import { expect, test } from 'vitest';
import type { Problem } from '../../../../src/engine/dispatch/problem.ts';
import { randomSite } from '../../../support/feeders.ts';
import {
  BATTERY,
  hour,
  hoursOf,
  scaled,
  solve,
  syntheticDay,
  TAP_CHANGER,
  TURBINE,
  twoBuses,
} from '../../../support/problems.ts';

const reasonsOf = async (problem: Problem, id: string) =>
  (await solve(problem)).periods.map(({ devices }) => devices[id].reason!.en);

test('a battery names the two prices that it trades between', async () => {
  expect(await reasonsOf(hoursOf(twoBuses({ storage: [BATTERY] }), [0.2, 0.5, 0.6]), 'ESS')).toEqual([
    'Charges at 100 kW because power at bus 2 is worth 0.2 EUR/kWh now and 0.6 at 02:00, when it discharges.',
    'Waits because power at bus 2 is worth 0.5 EUR/kWh, too dear to store and too little to discharge for.',
    'Discharges 64 kW because power at bus 2 is worth 0.6 EUR/kWh now and 0.2 at 00:00, when it charges.',
  ]);
});

test('curtailment names the limit behind it', async () => {
  const site = twoBuses({
    generators: [{ id: 'PV', bus: 2, kind: 'pv', ratedKw: 2000, costPerKwh: 0.02 }],
    grid: { exportPrice: 0.1 },
  });
  expect(await reasonsOf(hoursOf(site, [0.3, 0.3, 0.3], { pv: [0, 0.2, 0.9] }), 'PV')).toEqual([
    expect.stringMatching(/^Has no sun/),
    expect.stringMatching(
      /^Gives all its 400 kW because power at bus 2 is worth 0.3 EUR\/kWh, more than its cost of 0.02/,
    ),
    expect.stringMatching(/^Is curtailed to 1000 of 1800 kW because .* under the export limit/),
  ]);
});

test('a unit tells of its ramps and its up time', async () => {
  const site = twoBuses({ generators: [TURBINE] });
  const problem = {
    ...hoursOf(site, [0.1, 1.1, 0.1, 0.1, 0.1]),
    start: { units: { GT: { on: true, heldHours: 0, kw: 150 } } },
  };
  expect(await reasonsOf(problem, 'GT')).toEqual([
    expect.stringMatching(/^Gives 150 of 400 kW as its minimum, to complete its minimum up time/),
    expect.stringMatching(/^Gives 250 of 400 kW because its ramp rates allow no more/),
    expect.stringMatching(/minimum up time/),
    expect.stringMatching(/^Stays off because power at bus 2 is worth 0.1 EUR\/kWh, less than its cost of 0.5/),
    expect.stringMatching(/^Stays off/),
  ]);
});

test('the tap changer names the limit that moves it, and its spent moves', async () => {
  const tapChanger = { ...TAP_CHANGER, maxMovesPerDay: 1, costPerMove: 50 };
  const site = twoBuses({ grid: { tapChanger }, branch: { rOhm: 5.5 } });
  const { periods } = await solve(hoursOf(site, [0.3, 0.3]));
  expect(periods.map(({ tapReason }) => tapReason!.en)).toEqual([
    expect.stringMatching(/^Moves to 1 .*lower voltage limit/),
    'Stays at 1 because it has no moves left for the day.',
  ]);
});

test('a pin is its own reason', async () => {
  const site = twoBuses({ flexibleLoads: [{ id: 'FL', bus: 2, maxKw: 50, compensationPerKwh: 0.6 }] });
  const pins = [
    { device: 'FL', fromMs: hour(0), toMs: hour(1), kw: 20 },
    { device: 'FL', fromMs: hour(1), toMs: hour(2), out: true },
  ];
  expect(await reasonsOf({ ...hoursOf(site, [0.3, 0.9, 0.9]), pins }, 'FL')).toEqual([
    'Sheds 20 kW because it is pinned.',
    'Is out of service.',
    'Sheds 50 kW because power at bus 2 is worth 0.9 EUR/kWh, which covers its compensation of 0.6.',
  ]);
});

test('what a correction holds is not called a pin, and gives way to one', async () => {
  const site = twoBuses({ compensators: [{ id: 'CB', bus: 2, kind: 'capacitor', maxKvar: 300, stepKvar: 100 }] });
  const held = { pins: [{ device: 'CB', fromMs: hour(0), toMs: hour(2), kvar: 100 }], tapPins: [] };
  const pins = [{ device: 'CB', fromMs: hour(1), toMs: hour(2), kvar: 200 }];
  expect(await reasonsOf({ ...hoursOf(site, [0.3, 0.3]), held, pins }, 'CB')).toEqual([
    'Supplies 100 kvar as the plan being corrected has it.',
    'Supplies 200 kvar because it is pinned.',
  ]);
});

test('every device has one whole sentence in each language, and a penalty is never quoted as a price', async () => {
  for (let seed = 0; seed < 8; seed++) {
    const site = randomSite(seed, { buses: 8, discrete: seed < 2, negativePrices: seed % 3 === 2 });
    const { periods } = await solve(scaled(syntheticDay(site), 'load', seed > 4 ? 3 : 1));
    for (const { devices, tapReason } of periods)
      for (const reason of [
        ...Object.values(devices).map(({ reason }) => reason),
        ...(site.grid.tapChanger ? [tapReason] : []),
      ]) {
        expect(reason!.en).toMatch(/^[A-Z]([^.]|\.\d)+\.$/);
        expect(reason!.zh).toMatch(/^\p{Script=Han}[^。]+。$/u);
        expect(reason!.en + reason!.zh).not.toMatch(/NaN|undefined|Infinity| \d{3}[\d.]* (CNY|at)/);
      }
  }
});
