import { describe, expect, test, vi } from 'vitest';
import { DEVICE_LISTS } from '../../../src/engine/devices/index.ts';
import type { Problem } from '../../../src/engine/dispatch/problem.ts';
import { verify } from '../../../src/engine/dispatch/verify/verify.ts';
import { BATTERY, hour, hoursOf, solve, TAP_CHANGER, TURBINE, twoBuses } from '../../support/problems.ts';

// The solvers and the rounding take every device limit from the envelope, so a wider one stands for a fault in them.
const solvers = vi.hoisted(() => ({ widen: undefined as Widen | undefined }));
vi.mock('../../../src/engine/dispatch/envelope.ts', async (original) => {
  const real = await original<typeof import('../../../src/engine/dispatch/envelope.ts')>();
  const envelopeOf = (problem: Problem) => {
    const seen = structuredClone(problem);
    solvers.widen?.(seen);
    return real.envelopeOf(seen);
  };
  return { ...real, envelopeOf };
});

type Widen = (problem: Problem) => unknown;
/** A problem in which the limit binds, how the solvers misread it, and the rule that the verifier must name. */
type Case = [limit: string, problem: Problem, widen: Widen, rule: string];

const [DEAR, CHEAP] = [9, 0.01];
/** Each kvar given lessens the loss. */
const WANTS_KVAR = { branch: { rOhm: 2 }, load: { loadKvar: 900 } };

const withOne =
  (list: string, device: object) =>
  (prices: number[], own = {}, { start, end, pin, series, ...site }: Record<string, object> = {}): Problem => ({
    ...hoursOf(twoBuses({ [list]: [{ ...device, id: 'X', ...own }], ...site }), prices, series as never),
    start,
    end,
    pins: pin && [{ device: 'X', fromMs: hour(0), toMs: hour(1), ...pin }],
  });
const set = (list: string, fields: object) => (problem: Problem) => Object.assign(problem.site[list][0], fields);
const forget = (field: keyof Problem) => (problem: Problem) => Reflect.deleteProperty(problem, field);

function generatorCases(): Case[] {
  const unit = withOne('generators', TURBINE);
  const plain = withOne('generators', { bus: 2, kind: 'dispatchable', ratedKw: 400, costPerKwh: 0.5 });
  const to = (fields: object) => set('generators', fields);
  const commit = (fields: object) => to({ commitment: { ...TURBINE.commitment, initiallyOn: false, ...fields } });
  const running = (kw: number, heldHours = 9) => ({ start: { units: { X: { on: true, kw, heldHours } } } });
  const dfig = { statorVoltageV: 398, statorReactanceOhm: 3.69, magnetisingReactanceOhm: 3.57, maxRotorCurrentA: 400 };
  const noRamps = { rampUpKwPerHour: undefined, rampDownKwPerHour: undefined };
  const stopsDearly = { ...noRamps, costPerKwh: 3 };
  return [
    ['ratedKw', plain([DEAR], { ratedKva: 900 }), to({ ratedKw: 600 }), 'kW'],
    ['the sun', plain([DEAR], { kind: 'pv' }, { series: { pv: [0.5] } }), (p) => p.horizon.series.pv.fill(0.8), 'kW'],
    ['ratedKva', plain([CHEAP], {}, WANTS_KVAR), to({ ratedKva: 600 }), 'kVA'],
    [
      'dfig',
      plain([CHEAP], { kind: 'wind', dfig }, WANTS_KVAR),
      to({ dfig: { ...dfig, maxRotorCurrentA: 600 } }),
      'kVA',
    ],
    [
      'minPowerFactor',
      plain([DEAR], { ratedKva: 900, minPowerFactor: 0.95 }, WANTS_KVAR),
      to({ minPowerFactor: 0.9 }),
      'power factor',
    ],
    ['rampUpKwPerHour', plain([CHEAP, 0.6], { rampUpKwPerHour: 100 }), to({ rampUpKwPerHour: 150 }), 'ramp'],
    ['rampDownKwPerHour', plain([0.6, CHEAP], { rampDownKwPerHour: 100 }), to({ rampDownKwPerHour: 150 }), 'ramp'],
    ['minKw', unit([CHEAP], {}, running(150, 0)), commit({ minKw: 100 }), 'kW'],
    ['minUpHours', unit([DEAR, CHEAP, CHEAP], stopsDearly), commit({ minUpHours: 1 }), 'hours on'],
    ['minDownHours', unit([CHEAP, DEAR], stopsDearly, running(400)), commit({ minDownHours: 1 }), 'hours off'],
    ['the measured output', unit([DEAR], {}, running(150)), (p) => delete p.start!.units!.X.kw, 'ramp'],
    ['the measured up time', unit([CHEAP], {}, running(150, 1)), (p) => delete p.start!.units!.X.heldHours, 'hours on'],
    ['the output to rejoin', unit([DEAR], {}, { end: { units: { X: { on: true, kw: 160 } } } }), forget('end'), 'kW'],
    [
      'the state to rejoin',
      unit([CHEAP], {}, { end: { units: { X: { on: true, kw: 300 } } } }),
      forget('end'),
      'state',
    ],
    ['a pinned P', plain([DEAR], {}, { pin: { kw: 100 } }), forget('pins'), 'kW'],
    ['a pinned Q', plain([CHEAP], {}, { ...WANTS_KVAR, pin: { kvar: 50 } }), forget('pins'), 'kvar'],
    ['pinned on', unit([CHEAP], {}, { pin: { on: true } }), forget('pins'), 'state'],
    ['pinned off', unit([DEAR], {}, { pin: { on: false } }), forget('pins'), 'state'],
    ['taken out', plain([DEAR], {}, { pin: { out: true } }), forget('pins'), 'kW'],
  ];
}

function batteryCases(): Case[] {
  const battery = withOne('storage', BATTERY);
  const to = (fields: object) => set('storage', fields);
  const [strong, SOC] = [{ powerKw: 400 }, 'state of charge'];
  return [
    ['powerKw, discharging', battery([DEAR], { socStart: 0.9, socEnd: 0.1 }), to({ powerKw: 150 }), 'kW'],
    ['powerKw, charging', battery([CHEAP, DEAR, DEAR]), to({ powerKw: 150 }), 'kW'],
    ['maxDischargeKw', battery([DEAR], { socEnd: 0.1, maxDischargeKw: 50 }), to({ maxDischargeKw: 80 }), 'kW'],
    ['maxChargeKw', battery([CHEAP, DEAR], { maxChargeKw: 50 }), to({ maxChargeKw: 80 }), 'kW'],
    ['selfDischargePerHour', battery([DEAR], { selfDischargePerHour: 0.02 }), to({ selfDischargePerHour: 0.01 }), SOC],
    ['ratedKva', battery([1], { ratedKva: 100 }, WANTS_KVAR), to({ ratedKva: 150 }), 'kVA'],
    ['having no ratedKva', battery([1], {}, WANTS_KVAR), to({ ratedKva: 150 }), 'kvar'],
    ['socMin', battery([DEAR, CHEAP], strong), to({ socMin: 0 }), SOC],
    ['socMax', battery([CHEAP, DEAR], strong), to({ socMax: 1 }), SOC],
    ['socEnd', battery([DEAR]), to({ socEnd: 0.4 }), SOC],
    ['socStart', battery([DEAR], { socEnd: 0.5 }), to({ socStart: 0.6 }), SOC],
    ['energyKwh', battery([CHEAP, DEAR], strong), to({ energyKwh: 600 }), SOC],
    ['chargeEfficiency', battery([CHEAP, DEAR]), to({ chargeEfficiency: 1 }), SOC],
    ['dischargeEfficiency', battery([CHEAP, DEAR]), to({ dischargeEfficiency: 1 }), SOC],
    ['the measured charge', battery([DEAR], {}, { start: { soc: { X: 0.4 } } }), forget('start'), SOC],
    ['the charge to rejoin', battery([DEAR], {}, { end: { soc: { X: 0.6 } } }), forget('end'), SOC],
    ['a pinned P', battery([CHEAP, DEAR], {}, { pin: { kw: -20 } }), forget('pins'), 'kW'],
    ['a pinned Q', battery([1], { ratedKva: 100 }, { ...WANTS_KVAR, pin: { kvar: 5 } }), forget('pins'), 'kvar'],
    ['taken out', battery([CHEAP, DEAR], {}, { pin: { out: true } }), forget('pins'), 'kW'],
  ];
}

function flexibleLoadCases(): Case[] {
  const spec = { bus: 2, maxKw: 200, compensationPerKwh: 1 };
  const load = withOne('flexibleLoads', spec);
  const light = { series: { load: [0.1] }, grid: { maxExportKw: 999, exportPrice: DEAR } };
  const sharing = load([DEAR], {}, light);
  sharing.site.flexibleLoads.push({ ...spec, id: 'cheaper', maxKw: 60, compensationPerKwh: 0.5 });
  return [
    ['maxKw', load([DEAR]), set('flexibleLoads', { maxKw: 300 }), 'kW'],
    ['what the bus draws', load([DEAR], {}, light), (p) => p.horizon.series.load.fill(0.15), 'kW'],
    ['what a cheaper load has taken', sharing, (p) => (p.site.flexibleLoads[1].bus = 1), 'kW'],
    ['a pinned P', load([DEAR], {}, { pin: { kw: 50 } }), forget('pins'), 'kW'],
    ['taken out', load([DEAR], {}, { pin: { out: true } }), forget('pins'), 'kW'],
  ];
}

function shiftableLoadCases(): Case[] {
  const windowOf = (from: string, to: string, energyKwh: number) => ({ windows: [{ from, to, energyKwh }] });
  const load = withOne('shiftableLoads', { bus: 2, maxKw: 100, ...windowOf('00:00', '02:00', 150) });
  const to = (fields: object) => set('shiftableLoads', fields);
  const counted = (tally: object) => ({ start: { tallies: { X: tally } } });
  const [night, DUE] = [windowOf('22:00', '02:00', 150), 'energy due'];
  const dearEvening = Array.from({ length: 24 }, (_, t) => (t < 22 ? CHEAP : DEAR));
  return [
    ['maxKw', load([CHEAP, DEAR]), to({ maxKw: 150 }), 'kW'],
    ['too little energy', load([CHEAP, DEAR]), to(windowOf('00:00', '02:00', 140)), DUE],
    ['too much energy', load([CHEAP, DEAR]), to(windowOf('00:00', '02:00', 160)), DUE],
    ['the end of a window', load([DEAR, DEAR, CHEAP]), to(windowOf('00:00', '03:00', 150)), DUE],
    ['having no window', load([1], { windows: [] }), to(windowOf('00:00', '01:00', 50)), 'kW'],
    ['what it has drawn', load([1, 1], {}, counted({ today: { '00:00': 20 } })), forget('start'), DUE],
    [
      'what it drew last night',
      load([1, 1], night, counted({ carried: { '2026-06-17': 20 } })),
      (p) => (p.start!.tallies!.X.carried!['2026-06-17'] = 50),
      DUE,
    ],
    [
      'what fits after midnight',
      load(dearEvening, windowOf('22:00', '02:00', 300), counted({ carried: { '2026-06-17': 300 } })),
      (p) => (p.site.shiftableLoads![0].windows[0].to = '09:00'),
      DUE,
    ],
    ['the energy of a day by itself', load(dearEvening, night), to(windowOf('22:00', '02:00', 140)), DUE],
    ['a pinned P', load([CHEAP, DEAR], {}, { pin: { kw: -60 } }), forget('pins'), 'kW'],
    ['taken out', load([CHEAP, DEAR], windowOf('00:00', '02:00', 80), { pin: { out: true } }), forget('pins'), 'kW'],
  ];
}

function compensatorCases(): Case[] {
  const svc = withOne('compensators', { bus: 2, kind: 'svc', minKvar: -100, maxKvar: 100 });
  const bank = withOne('compensators', { bus: 2, kind: 'capacitor', maxKvar: 250, stepKvar: 100 });
  const to = (fields: object) => set('compensators', fields);
  return [
    ['maxKvar', svc([1], {}, WANTS_KVAR), to({ maxKvar: 150 }), 'kvar'],
    ['minKvar', svc([1], {}, { ...WANTS_KVAR, load: { loadKvar: -900 } }), to({ minKvar: -150 }), 'kvar'],
    ["a bank's maxKvar", bank([1], {}, WANTS_KVAR), to({ maxKvar: 300 }), 'kvar'],
    ['stepKvar', bank([1], {}, WANTS_KVAR), to({ stepKvar: 50 }), 'whole steps'],
    ['a pinned Q', svc([1], {}, { ...WANTS_KVAR, pin: { kvar: 20 } }), forget('pins'), 'kvar'],
    ['taken out', bank([1], {}, { ...WANTS_KVAR, pin: { out: true } }), forget('pins'), 'kvar'],
  ];
}

function tapCases(): Case[] {
  const tap = (voltagePu: number, own = {}, more = {}): Problem => ({
    ...hoursOf(twoBuses({ grid: { voltagePu, tapChanger: { ...TAP_CHANGER, ...own } } }), [1]),
    ...more,
  });
  const to = (fields: object) => (problem: Problem) => Object.assign(problem.site.grid.tapChanger!, fields);
  return [
    ['max', tap(0.92), to({ max: 3 }), 'position'],
    ['min', tap(1.08), to({ min: -3 }), 'position'],
    ['maxMovesPerDay', tap(0.93, { maxMovesPerDay: 1 }), to({ maxMovesPerDay: 2 }), 'moves'],
    ['the moves used', tap(0.93, {}, { start: { tapMovesUsed: 2 } }), forget('start'), 'moves'],
    ['a pin', tap(1, {}, { tapPins: [{ fromMs: hour(0), toMs: hour(1), tap: 1 }] }), forget('tapPins'), 'position'],
  ];
}

const CASES = {
  generators: generatorCases(),
  storage: batteryCases(),
  flexibleLoads: flexibleLoadCases(),
  shiftableLoads: shiftableLoadCases(),
  compensators: compensatorCases(),
  tap: tapCases(),
};

describe.each([...DEVICE_LISTS, 'tap'])('the verifier refuses %s when the solvers misread', (list) => {
  describe.each(['exact', 'bat'] as const)('in %s', (solver) => {
    test.each<Case>(CASES[list])('%s', async (_, problem, widen, rule) => {
      const options = { solver, bats: 12, iterations: 25 };
      solvers.widen = undefined;
      expect((await solve(problem, options)).periods).toHaveLength(problem.horizon.timesMs.length);
      solvers.widen = widen;
      await expect(solve(problem, options)).rejects.toThrow(`${list === 'tap' ? 'tap' : 'X'} ${rule} in period`);
    });
  });
});

describe('with no solver to refuse the problem first, the verifier refuses', () => {
  const unit = withOne('generators', { ...TURBINE, rampUpKwPerHour: 200, rampDownKwPerHour: 200 });
  const battery = withOne('storage', { ...BATTERY, powerKw: 400 });
  const load = withOne('flexibleLoads', { bus: 2, maxKw: 200, compensationPerKwh: 1 });
  const svc = withOne('compensators', { bus: 2, kind: 'svc', maxKvar: 100 });
  const rejoin = (on: boolean) => ({
    start: { units: { X: { on, kw: on ? 150 : 0 } } },
    end: { units: { X: { on: true, kw: 400 } } },
  });
  const slow = { rampUpKwPerHour: 100, commitment: { ...TURBINE.commitment, minDownHours: 3 } };

  test.each<[string, Problem, number[], string]>([
    ['a unit pinned below its minimum', unit([1], {}, { pin: { kw: 50 } }), [50], 'kW'],
    ['a unit pinned above its rating', unit([1], {}, { pin: { kw: 450 } }), [450], 'kW'],
    ['a unit pinned to draw power', unit([1], { commitment: undefined }, { pin: { kw: -300 } }), [-300], 'kW'],
    ['a load pinned to grow', load([1], {}, { pin: { kw: -300 } }), [-300], 'kW'],
    ['a battery pinned beyond its power', battery([1], { powerKw: 10 }, { pin: { kw: -50 } }), [-50], 'kW'],
    ['a battery pinned past empty', battery([1], { socEnd: 0 }, { pin: { kw: 200 } }), [200], 'state of charge'],
    ['a battery pinned past full', battery([1], {}, { pin: { kw: -300 } }), [-300], 'state of charge'],
    ['a battery pinned short of its target', battery([1], {}, { pin: { kw: 50 } }), [50], 'state of charge'],
    ['a target out of reach', battery([1], { powerKw: 10, socEnd: 0.9 }), [-10], 'state of charge'],
    ['a unit that stops too late to rejoin', unit([1, 1], slow, rejoin(true)), [0, 0], 'state'],
    ['a unit that starts too late to rejoin', unit([1, 1], slow, rejoin(false)), [0, 150], 'kW'],
  ])('%s', (_, problem, kws, rule) => {
    const setPoints = kws.map((kw) => ({ tap: 0, devices: { X: { kw, kvar: 0, on: kw !== 0 } } }));
    expect(verify(problem, setPoints).deviceFaults).toMatchObject([{ device: 'X', rule }]);
  });

  test('a compensator pinned beyond its range', () => {
    const setPoints = [{ tap: 0, devices: { X: { kw: 0, kvar: 150 } } }];
    expect(verify(svc([1], {}, { pin: { kvar: 150 } }), setPoints).deviceFaults).toMatchObject([{ rule: 'kvar' }]);
  });
});
