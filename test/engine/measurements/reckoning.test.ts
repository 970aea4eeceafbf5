import { expect, test } from 'vitest';
import { overMidnight, reckonState } from '../../../src/engine/measurements/reckoning.ts';
import { exampleSite } from '../../support/examples.ts';
import { at } from '../../support/service.ts';

const site = exampleSite('ieee33-discrete');
const orders = { tap: 1, devices: { ESS14: { kw: 114, kvar: 0 }, GT22: { kw: 120, kvar: 0, on: true } } };
const quarters = Array(4).fill({ orders, conditions: { load: 0.7, pv: 0.2, wind: 0.3 } });

const measured = (quantity, name, time, value, more = {}) => ({
  ...{ quantity, name, timeMs: at(time), spanMs: 0, value, quality: 'good' },
  ...more,
});
const stateAfter = (...measurements) => reckonState({ site, startMs: at('00:00'), start: {}, quarters, measurements });

test('what is not measured is taken to follow its orders', () => {
  const state = stateAfter();
  expect(state.soc.ESS14).toBeCloseTo(0.5 - 114 / 0.95 / 1200, 12);
  expect(state).toMatchObject({ units: { GT22: { on: true, kw: 120, heldHours: 1 } }, tap: 1, tapMovesUsed: 1 });
  expect(overMidnight(state)).toEqual({ ...state, tapMovesUsed: 0 });
});

test('a state of charge is carried on from the instant, or the end of the period, at which it was read', () => {
  expect(stateAfter(measured('soc', 'ESS14', '00:30', 0.8)).soc.ESS14).toBeCloseTo(0.75, 12);
  expect(stateAfter(measured('soc', 'ESS14', '00:45', 0.8, { spanMs: 900_000 })).soc.ESS14).toBe(0.8);
});

test('flagged values and those from after the moment change nothing', () => {
  const flagged = measured('soc', 'ESS14', '00:30', 0.8, { quality: 'outOfOrder' });
  expect(stateAfter(flagged, measured('soc', 'ESS14', '01:00', 0.8), measured('tap', '', '01:00', 4))).toEqual(
    stateAfter(),
  );
});

test('a unit that trips starts its down time, whether its state or only its output shows it', () => {
  for (const sign of [measured('on', 'GT22', '00:31', 0), measured('kw', 'GT22', '00:31', 2)])
    expect(stateAfter(sign).units.GT22).toEqual({ on: false, kw: 0, heldHours: 0.5 });
});

test('tap moves are counted as measured', () => {
  const taps = ['00:01', '00:16', '00:31', '00:46'].map((time, i) => measured('tap', '', time, [0, 2, 2, -1][i]));
  expect(stateAfter(...taps)).toMatchObject({ tap: -1, tapMovesUsed: 5 });
});
