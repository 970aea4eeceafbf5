import { describe, expect, test } from 'vitest';
import { envelopeOf } from '../../../src/engine/dispatch/envelope.ts';
import type { Pin, Problem } from '../../../src/engine/dispatch/problem.ts';
import { BATTERY, hour, hoursOf, TAP_CHANGER, TURBINE, twoBuses } from '../../support/problems.ts';

const site = twoBuses({
  grid: { tapChanger: TAP_CHANGER },
  generators: [TURBINE, { id: 'PV', bus: 2, kind: 'pv', ratedKw: 500 }],
  storage: [BATTERY],
  flexibleLoads: [
    { id: 'dear', bus: 2, maxKw: 400, compensationPerKwh: 0.9 },
    { id: 'cheap', bus: 2, maxKw: 400, compensationPerKwh: 0.6 },
  ],
  compensators: [{ id: 'CB', bus: 2, kind: 'capacitor', maxKvar: 300, stepKvar: 100 }],
});
const base = hoursOf(site, [1, 1, 1, 1], { pv: [0, 0.2, 0.8, 0.4], load: [1, 0.5, 0.3, 0] });
const envelope = (extra: Partial<Problem>) => envelopeOf({ ...base, ...extra });
const pin = (device: string, from: number, to: number, fields: Partial<Pin>): Pin => ({
  device,
  fromMs: hour(from),
  toMs: hour(to),
  ...fields,
});

test('flexible loads at one bus share what it draws, the cheapest first', () => {
  const [dear, cheap] = envelope({}).flexibleLoads;
  expect(cheap.maxKw).toEqual([400, 400, 300, 0]);
  expect(dear.maxKw).toEqual([400, 100, 0, 0]);
});

test('a pin on PV is followed as far as the sun allows, and the later of two pins wins', () => {
  const pv = envelope({ pins: [pin('PV', 0, 4, { kw: 300 }), pin('PV', 3, 4, { kw: 50 })] }).generators[1];
  expect([pv.minKw, pv.maxKw]).toEqual([
    [0, 100, 300, 50],
    [0, 100, 300, 50],
  ]);
});

test('a pinned Q leaves P the rest of the disc', () => {
  expect(envelope({ pins: [pin('PV', 2, 3, { kvar: 400 })] }).generators[1].maxKw[2]).toBeCloseTo(300);
});

test('a unit owes the rest of its up time, unless it is taken out', () => {
  const start = { units: { GT: { on: true, heldHours: 0.5, kw: 400 } } };
  expect(envelope({ start }).generators[0].forcedOn).toEqual([true, true, true, undefined]);
  const out = envelope({ start, pins: [pin('GT', 1, 2, { out: true })] }).generators[0];
  expect(out.forcedOn).toEqual([true, false, undefined, undefined]);
});

test('the last period stays a ramp away from the plan that it rejoins', () => {
  const unit = envelope({ end: { units: { GT: { on: true, kw: 280 } } } }).generators[0];
  expect([unit.minKw[3], unit.maxKw[3], unit.forcedOn[3]]).toEqual([180, 380, true]);
});

test('limits give way to a measured charge that cannot meet them', () => {
  const { socMin } = envelopeOf({ ...hoursOf(site, [1, 1]), start: { soc: { ESS: 0 } } }).storage[0];
  expect(socMin).toEqual([0.1, 0.4]);
});

test("a site's own end-of-day charge must be within reach", () => {
  const slow = twoBuses({ storage: [{ ...BATTERY, powerKw: 10, socEnd: 0.9 }] });
  expect(() => envelopeOf(hoursOf(slow, [1, 1]))).toThrow(/storage\[0\].socEnd \(ESS\): .* only 0.54, not 0.9/);
});

test('a battery pin that the measured charge cannot serve is cut short, not refused', () => {
  const { maxKw } = envelope({ start: { soc: { ESS: 0.2 } }, pins: [pin('ESS', 0, 1, { kw: 100 })] }).storage[0];
  expect(maxKw[0]).toBeCloseTo(32);
});

describe('a pin that cannot be followed is refused', () => {
  const tapPin = (from: number, tap: number) => ({ fromMs: hour(from), toMs: hour(from + 1), tap });
  test.each<[string, Partial<Problem>, string, RegExp]>([
    ['no such device', { pins: [pin('GT9', 0, 1, { out: true })] }, 'unknownDevice', /GT9/],
    [
      'below the minimum',
      { pins: [pin('GT', 1, 2, { kw: 50 })] },
      'outOfRange',
      /GT at 2026-06-18 01:00.*150 to 400 kW/,
    ],
    ['off the disc', { pins: [pin('GT', 0, 1, { kw: 400, kvar: 301 })] }, 'outOfRange', /-300 to 300 kvar/],
    [
      'past a ramp',
      { pins: [pin('GT', 0, 1, { kw: 150 }), pin('GT', 1, 2, { kw: 300 })] },
      'unreachable',
      /01:00.*ramps/,
    ],
    [
      'inside the up time',
      { pins: [pin('GT', 1, 2, { on: true }), pin('GT', 2, 3, { on: false })] },
      'unreachable',
      /02:00/,
    ],
    ['an empty battery', { pins: [pin('ESS', 0, 2, { kw: 100 })] }, 'unreachable', /01:00.*empty/],
    ['a full battery', { pins: [pin('ESS', 0, 3, { kw: -100 })] }, 'unreachable', /02:00.*full/],
    [
      'no time to recharge',
      { pins: [pin('ESS', 0, 3, { kw: 0 }), pin('ESS', 3, 4, { kw: 50 })] },
      'unreachable',
      /recharge/,
    ],
    ['Q without an inverter rating', { pins: [pin('ESS', 0, 1, { kvar: 10 })] }, 'outOfRange', /0 to 0 kvar/],
    ['between steps', { pins: [pin('CB', 0, 1, { kvar: 150 })] }, 'betweenSteps', /steps of 100/],
    ['no such tap', { tapPins: [tapPin(0, 3)] }, 'outOfRange', /-2 to 2/],
    ['too many moves', { tapPins: [tapPin(0, 2), tapPin(2, 0)] }, 'unreachable', /need 4 moves/],
  ])('%s', (_, extra, code, message) => {
    expect(() => envelope(extra)).toThrow(message);
    expect(() => envelope(extra)).toThrow(
      expect.objectContaining({ faults: [expect.objectContaining({ code: `pin.${code}` })] }),
    );
  });
});
