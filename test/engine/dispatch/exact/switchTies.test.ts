import { expect, test } from 'vitest';
import type { Schedule } from '../../../../src/engine/dispatch/schedule.ts';
import { hoursOf, solve, TAP_CHANGER, TURBINE, twoBuses } from '../../../support/problems.ts';

const FREE_TAPS = { tapChanger: { ...TAP_CHANGER, costPerMove: 0, maxMovesPerDay: 12 } };
const BANK = { id: 'CB', bus: 2, kind: 'capacitor', maxKvar: 1200, stepKvar: 200 };
const LOAD = { load: [0.2, 0.6, 1, 0.4, 0.8, 0.2] };
const FREE = LOAD.load.map(() => 0);

const tapsOf = ({ periods }: Schedule) => periods.map(({ tap }) => tap);
const bankOf = ({ periods }: Schedule) => periods.map(({ devices }) => devices.CB.kvar);

test('leaves a free tap alone at a price of 0, and moves it once losses cost money', async () => {
  const site = twoBuses({ branch: { rOhm: 3, xOhm: 1 }, grid: FREE_TAPS });
  expect(tapsOf(await solve(hoursOf(site, FREE, LOAD)))).toEqual([0, 0, 0, 0, 0, 0]);
  expect(tapsOf(await solve(hoursOf(site, [0, 0, 0.5, 0.5, 0, 0], LOAD))).slice(2)).toEqual([2, 2, 2, 2]);
});

test('moves a free tap only as far as the voltage needs at a price of 0', async () => {
  const schedule = await solve(hoursOf(twoBuses({ branch: { rOhm: 5.4, xOhm: 0 }, grid: FREE_TAPS }), FREE, LOAD));
  expect(schedule.status).toBe('optimal');
  expect(tapsOf(schedule).slice(2)).toEqual([1, 1, 1, 1]);
  expect(tapsOf(schedule)).toEqual(tapsOf(schedule).toSorted());
});

test('holds a bank still at a price of 0, and follows the load once losses cost money', async () => {
  const site = twoBuses({ branch: { rOhm: 2, xOhm: 1 }, load: { loadKvar: 1000 }, compensators: [BANK] });
  expect(new Set(bankOf(await solve(hoursOf(site, FREE, LOAD)))).size).toBe(1);
  const priced = hoursOf(site, [0.5, 0.5, 0.5, 0, 0, 0], LOAD);
  expect(bankOf(await solve(priced))).toEqual([200, 600, 1000, 1000, 1000, 1000]);
});

test('holds a bank at the setting that the peak needs, at a price of 0', async () => {
  const site = twoBuses({ branch: { rOhm: 4, xOhm: 4 }, load: { loadKvar: 1000 }, compensators: [BANK] });
  const schedule = await solve(hoursOf(site, FREE, LOAD));
  expect(schedule.status).toBe('optimal');
  expect(new Set(bankOf(schedule)).size).toBe(1);
});

test.each([true, false])('leaves a unit as it was (on: %s) when it costs just what the grid does', async (wasOn) => {
  const commitment = { minKw: 150, minUpHours: 1, minDownHours: 1, initiallyOn: wasOn };
  const site = twoBuses({ generators: [{ ...TURBINE, commitment }] });
  const { status, periods } = await solve(hoursOf(site, [0.5, 0.5, 0.5, 0.5]));
  expect(status).toBe('optimal');
  expect(periods.map(({ devices }) => devices.GT.on)).toEqual([wasOn, wasOn, wasOn, wasOn]);
});
