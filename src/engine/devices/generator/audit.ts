import { clamp, toWatts } from '../../common/numbers.ts';
import type { UnitState } from '../../dispatch/problem.ts';
import { setPointOf } from '../../dispatch/schedule.ts';
import { isOut, type Audit, type Ledger, type Pinned } from '../ledger.ts';
import type { Generator } from './schema.ts';

/** P is printed in whole watts, which at a very low power factor stand for many var. */
const WATT_KW = 0.001;

/** A generator's nameplate, with what the weather and the pins make of it in each period. */
interface Unit {
  generator: Generator;
  minKw: number;
  centreKvar: number;
  radiusKva: number;
  /** The power-factor limit as the most |Q| for each kW, and the most P at which it and the rating can both be kept. */
  tanPhi: number;
  capableKw: number;
  /** What the weather offers, and what is left of it when the unit is taken out. */
  weatherKw: number[];
  availableKw: number[];
  pins: Pinned[];
  hours: number;
}

/** Where a unit stands after a period, with the range in which its output lies. */
type Run = { on: boolean; heldHours: number; hasSwitched: boolean; lowKw: number; highKw: number };

export const generatorAudit: Audit<Generator> = {
  check(generators, ledger) {
    for (const generator of generators) {
      const unit = unitOf(generator, ledger);
      checkOutput(unit, ledger);
      const start = startOf(unit, ledger.problem.start?.units?.[generator.id]);
      checkCourse(unit, start, ledger);
      const next = ledger.problem.end?.units?.[generator.id];
      if (next) checkRejoining(unit, start, next, ledger);
    }
  },
};

function unitOf(generator: Generator, ledger: Ledger): Unit {
  const { id, kind, profile, ratedKw, ratedKva = ratedKw, dfig, commitment } = generator;
  const { series, timesMs } = ledger.problem.horizon;
  const levels = profile || kind !== 'dispatchable' ? series[profile ?? kind] : undefined;
  const weatherKw = timesMs.map((_, t) => ratedKw * (levels ? Math.max(0, levels[t]) : 1));
  // A unit that cannot be switched is taken out by a pin that says off.
  const pins = ledger.pinsOf(id).map((pin) => (isOut(pin) && !commitment ? { out: true } : pin));
  // A doubly fed machine: P² + (Q + 3U²/Xs)² ≤ (3·U·Xm·Ir/Xs)².
  const perVolt = dfig ? (3e-3 * dfig.statorVoltageV) / dfig.statorReactanceOhm : 0;
  const centreKvar = dfig ? -perVolt * dfig.statorVoltageV : 0;
  const radiusKva = dfig ? perVolt * dfig.magnetisingReactanceOhm * dfig.maxRotorCurrentA : ratedKva;
  const cosPhi = generator.minPowerFactor ?? 0;
  const sinPhi = Math.sqrt(1 - cosPhi ** 2);
  // The apparent power at which it reaches its rating while absorbing at its lowest power factor.
  const absorbingKva = Math.sqrt(radiusKva ** 2 - (centreKvar * cosPhi) ** 2) - centreKvar * sinPhi;
  return {
    generator,
    minKw: commitment?.minKw ?? 0,
    centreKvar,
    radiusKva,
    tanPhi: sinPhi / cosPhi,
    capableKw: cosPhi && absorbingKva * sinPhi < -centreKvar ? absorbingKva * cosPhi : radiusKva,
    weatherKw,
    availableKw: weatherKw.map((kw, t) => (pins[t].out ? 0 : kw)),
    pins,
    hours: ledger.hours,
  };
}

/** The state that a unit must be in, if any. Too little wind overrules a pin that says on. */
function requiredState({ generator, minKw, availableKw, pins }: Unit, t: number): boolean | undefined {
  const { kw, kvar, on } = pins[t];
  if (!generator.commitment) return true;
  if (isOut(pins[t]) || availableKw[t] < minKw) return false;
  if (on || kw || kvar) return true;
  return kw === 0 && minKw > 0 ? false : undefined;
}

/** The range of P while on. A pin is followed as far as the nameplate, the available power and a pinned Q allow. */
function outputRange(unit: Unit, t: number): [number, number] {
  const { minKw, centreKvar, radiusKva, tanPhi, capableKw, availableKw, pins } = unit;
  const { kw, kvar = centreKvar } = pins[t];
  const besideKvar = Math.sqrt(Math.max(0, radiusKva ** 2 - (kvar - centreKvar) ** 2));
  const maxKw = Math.min(availableKw[t], Math.max(minKw, Math.min(besideKvar, capableKw)));
  const neededKw = tanPhi ? Math.abs(pins[t].kvar ?? 0) / tanPhi : 0;
  return [clamp(kw ?? neededKw, minKw, maxKw), clamp(kw ?? Infinity, minKw, maxKw)];
}

function checkOutput(unit: Unit, ledger: Ledger): void {
  const { id, commitment, costPerKwh, subsidyPerKwh } = unit.generator;
  ledger.setPoints.forEach((period, t) => {
    const { kw, kvar, on = true } = setPointOf(period, id);
    const isRunning = on && !unit.pins[t].out;
    let pinnedKvar = isRunning ? unit.pins[t].kvar : 0;
    const [minKw, maxKw] = isRunning ? outputRange(unit, t) : [0, 0];
    ledger.within(t, id, 'state', Number(on), Number(requiredState(unit, t) ?? on));
    ledger.within(t, id, 'kW', kw, minKw, maxKw);
    if (isRunning) ledger.within(t, id, 'kVA', Math.hypot(kw, kvar - unit.centreKvar), 0, unit.radiusKva);
    if (isRunning && unit.tanPhi < Infinity) {
      ledger.within(t, id, 'power factor', Math.abs(kvar), 0, (kw + WATT_KW) * unit.tanPhi);
      // With too little sun or wind for a pinned Q, it gives what its power factor allows.
      const offeredKvar = unit.availableKw[t] * unit.tanPhi;
      pinnedKvar &&= clamp(pinnedKvar, -offeredKvar, offeredKvar);
    }
    if (pinnedKvar !== undefined) ledger.within(t, id, 'kvar', kvar, pinnedKvar);
    ledger.spend(t, 'generation', costPerKwh * kw * ledger.hours);
    ledger.spend(t, 'subsidy', -subsidyPerKwh * kw * ledger.hours);
    if (on) ledger.headroomKw[t] += unit.availableKw[t] - kw;
    const availableKw = toWatts(unit.availableKw[t]);
    ledger.devices[t][id] = commitment ? { kw, kvar, on, availableKw } : { kw, kvar, availableKw };
  });
}

/** How far P may rise and fall in one period. A start or a stop may always cross the unit's minimum. */
function rampsOf({ generator, minKw, hours }: Unit, isSwitch: boolean): [riseKw: number, fallKw: number] {
  const { rampUpKwPerHour = Infinity, rampDownKwPerHour = Infinity } = generator;
  const leastKw = isSwitch ? minKw : 0;
  return [Math.max(leastKw, rampUpKwPerHour * hours), Math.max(leastKw, rampDownKwPerHour * hours)];
}

/** How long a unit must have held its state before it switches in period t. */
function minHours({ generator: { commitment }, minKw, availableKw, pins }: Unit, run: Run, t: number): number {
  // A unit that was running before the horizon is not at fault if the wind has dropped since.
  const isForcedOff = pins[t].out || (!run.hasSwitched && availableKw[t] < minKw);
  return (run.on ? (isForcedOff ? 0 : commitment?.minUpHours) : commitment?.minDownHours) ?? 0;
}

function runAfter({ hours }: Unit, run: Run, on: boolean, lowKw: number, highKw: number): Run {
  const isSwitch = on !== run.on;
  return {
    on,
    heldHours: (isSwitch ? 0 : run.heldHours) + hours,
    hasSwitched: run.hasSwitched || isSwitch,
    lowKw,
    highKw,
  };
}

function startOf(unit: Unit, { on, heldHours = Infinity, kw }: Partial<UnitState> = {}): Run {
  const { commitment, ratedKw } = unit.generator;
  const run = { on: commitment ? (on ?? commitment.initiallyOn) : true, heldHours, hasSwitched: false };
  const startKw = run.on ? clamp(kw ?? 0, unit.minKw, Math.min(ratedKw, unit.capableKw)) : 0;
  const isFree = kw === undefined || trips(unit, startKw);
  return { ...run, lowKw: isFree ? -Infinity : startKw, highKw: isFree ? Infinity : startKw };
}

/** The rules that join periods: ramps, and up and down times. */
function checkCourse(unit: Unit, start: Run, ledger: Ledger): void {
  const { id, commitment } = unit.generator;
  ledger.setPoints.reduce((run, period, t) => {
    const { kw, on = true } = setPointOf(period, id);
    const [riseKw, fallKw] = rampsOf(unit, on !== run.on);
    ledger.within(t, id, 'ramp', kw, Math.min(unit.availableKw[t], run.lowKw - fallKw), run.highKw + riseKw);
    if (commitment && on !== run.on) {
      ledger.within(t, id, on ? 'hours off' : 'hours on', run.heldHours, minHours(unit, run, t), Infinity, 1e-9);
      ledger.spend(t, on ? 'startup' : 'shutdown', on ? commitment.startupCost : commitment.shutdownCost);
    }
    return runAfter(unit, run, on, kw, kw);
  }, start);
}

/** It must end within a ramp of the plan that it rejoins, or as near as any lawful switching could bring it. */
function checkRejoining(unit: Unit, start: Run, next: { on: boolean; kw: number }, ledger: Ledger): void {
  const { id, kind } = unit.generator;
  const last = ledger.setPoints.length - 1;
  const running = unit.pins.reduce((runs, _, t) => lawfulAfter(unit, runs, t), [start]).filter(({ on }) => on);
  if (!running.length) return;
  const { kw, on = true } = setPointOf(ledger.setPoints[last], id);
  const [riseKw, fallKw] = rampsOf(unit, on !== next.on);
  const floorKw = Math.min(next.on ? next.kw - riseKw : 0, Math.max(...running.map(({ highKw }) => highKw)));
  const ceilingKw = Math.max(next.kw * Number(next.on) + fallKw, Math.min(...running.map(({ lowKw }) => lowKw)));
  // Wind and sun may fall at any rate.
  if (on) ledger.within(last, id, 'kW', kw, floorKw, kind === 'dispatchable' ? ceilingKw : Infinity);
  else if (next.on && next.kw > riseKw) ledger.within(last, id, 'state', 0, 1);
}

/** Every lawful way on from these runs through period t. Ways that end alike are merged. */
function lawfulAfter(unit: Unit, runs: Run[], t: number): Run[] {
  const next = new Map<string, Run>();
  for (const run of runs)
    for (const on of [true, false]) {
      if (requiredState(unit, t) === !on || (on !== run.on && run.heldHours + 1e-9 < minHours(unit, run, t))) continue;
      const [riseKw, fallKw] = rampsOf(unit, on !== run.on);
      const [minKw, maxKw] = on ? outputRange(unit, t) : [0, 0];
      const lowKw = Math.max(minKw, Math.min(unit.availableKw[t], run.lowKw - fallKw));
      const way = runAfter(unit, run, on, lowKw, Math.min(maxKw, run.highKw + riseKw));
      if (way.lowKw > way.highKw + 1e-6) continue;
      const key = [on, way.heldHours, way.hasSwitched].join();
      const known = next.get(key) ?? way;
      next.set(key, { ...way, lowKw: Math.min(known.lowKw, way.lowKw), highKw: Math.max(known.highKw, way.highKw) });
    }
  return [...next.values()];
}

/** Whether the weather stops a running unit sooner than it could ramp down from `startKw`. It then owes no first ramp. */
function trips(unit: Unit, startKw: number): boolean {
  const { minKw, weatherKw } = unit;
  const [[, downKw], [, stopKw]] = [rampsOf(unit, false), rampsOf(unit, true)];
  let kw = startKw;
  for (const availableKw of weatherKw) {
    if (Math.min(availableKw, kw - stopKw) <= 1e-6) return false;
    if (availableKw < minKw) return true;
    kw = Math.max(minKw, Math.min(availableKw, kw - downKw));
  }
  return false;
}
