import { clamp, roomOnDisc } from '../../common/numbers.ts';
import { text } from '../../common/text.ts';
import type { Problem } from '../../dispatch/problem.ts';
import { kvarRangeAt, kvarSpanOver } from '../capability.ts';
import { DevicePins } from '../pins.ts';
import { availableKwOf, capabilityOf, capableKwOf, columnOf } from './model.ts';
import type { Generator } from './schema.ts';

const SLACK_KW = 1e-6;

export interface GeneratorLimits {
  /** The state just before the horizon. Without `kw` the first period has no ramp limit. */
  start: { on: boolean; heldHours: number; kw?: number };
  /** The most that P may rise or fall in one period while the unit stays on, and in a start or a stop. */
  ramp: { upKw: number; downKw: number; startKw: number; stopKw: number };
  /** What the reserve counts; 0 while the unit is taken out. */
  availableKw: number[];
  /** Range of P while the unit is on: its minimum, what is available, any pin and the end state together. */
  minKw: number[];
  maxKw: number[];
  pinnedKvar: (number | undefined)[];
  /** Settled by a pin, by the measured state, or by too little to run on; always true without `commitment`. */
  forcedOn: (boolean | undefined)[];
  /** Taken out: no P and no Q, whatever the ramps and the up time say. */
  isOut: boolean[];
}

export function generatorLimits(problem: Problem, generator: Generator): GeneratorLimits {
  const { timesMs, stepMinutes } = problem.horizon;
  const hours = stepMinutes / 60;
  const { commitment } = generator;
  const availableKw = timesMs.map((_, t) => availableKwOf(generator, problem.horizon, t));
  const capableKw = capableKwOf(generator);
  const minKw = commitment?.minKw ?? 0;
  const upKw = (generator.rampUpKwPerHour ?? Infinity) * hours;
  const downKw = (generator.rampDownKwPerHour ?? Infinity) * hours;
  const maxKw = availableKw.map((kw) => Math.min(kw, capableKw));
  const limits: GeneratorLimits = {
    start: startOf(problem, generator),
    ramp: { upKw, downKw, startKw: Math.max(minKw, upKw), stopKw: Math.max(minKw, downKw) },
    availableKw,
    minKw: maxKw.map((kw) => Math.min(minKw, kw)),
    maxKw,
    pinnedKvar: timesMs.map(() => undefined),
    forcedOn: maxKw.map((kw) => (!commitment ? true : kw < minKw ? false : undefined)),
    isOut: timesMs.map(() => false),
  };
  // When the wind drops below a running unit's minimum, it stops whatever its ramp says.
  if (commitment && columnOf(generator) && limits.start.kw && reachOf(generator, limits, hours).stuckAt !== undefined)
    delete limits.start.kw;
  const pins = new DevicePins(problem, generator.id);
  if (!pins.isEmpty) timesMs.forEach((_, t) => applyPin(limits, generator, pins, t));
  holdMeasuredState(limits, generator, pins, hours);
  if (!pins.isEmpty) requireReachable(limits, generator, pins, hours);
  const next = problem.end?.units?.[generator.id];
  if (next) leadInto(limits, generator, next, hours);
  return limits;
}

function startOf({ start }: Problem, generator: Generator): GeneratorLimits['start'] {
  const { commitment, ratedKw } = generator;
  const measured = start?.units?.[generator.id];
  const on = commitment ? (measured?.on ?? commitment.initiallyOn) : true;
  const heldHours = measured?.heldHours ?? Infinity;
  if (measured?.kw === undefined) return { on, heldHours };
  // A reading just outside the unit's range must not leave the ramps with nowhere to go.
  const mostKw = Math.min(ratedKw, capableKwOf(generator));
  return { on, heldHours, kw: on ? clamp(measured.kw, commitment?.minKw ?? 0, mostKw) : 0 };
}

function applyPin(limits: GeneratorLimits, generator: Generator, pins: DevicePins, t: number): void {
  const { kw, kvar, on, out } = pins.at(t);
  const { commitment } = generator;
  const stop = (): void => {
    limits.minKw[t] = limits.maxKw[t] = limits.pinnedKvar[t] = 0;
    limits.forcedOn[t] = !commitment;
  };
  if (out || (on === false && !commitment)) {
    stop();
    limits.availableKw[t] = 0;
    limits.isOut[t] = true;
    return;
  }
  if (on === false || (kw === 0 && !on && !kvar && commitment?.minKw)) return stop();

  const capability = capabilityOf(generator);
  const { centreKvar, radiusKva, mostKvarPerKw } = capability;
  const minKw = commitment?.minKw ?? 0;
  const mostKw = Math.min(generator.ratedKw, capableKwOf(generator));
  pins.requireWithin(t, kw, minKw, mostKw, 'kW');
  if (kvar !== undefined) requireKvar(generator, pins, t, kvar, [kw ?? minKw, kw ?? mostKw]);
  // A pin is followed only as far as the available power allows.
  if (limits.forcedOn[t] === false) return;
  if (on || kw || kvar) limits.forcedOn[t] = true;
  if (kvar !== undefined) {
    limits.maxKw[t] = clamp(roomOnDisc(radiusKva, kvar - centreKvar), limits.minKw[t], limits.maxKw[t]);
    if (mostKvarPerKw) limits.minKw[t] = clamp(Math.abs(kvar) / mostKvarPerKw, limits.minKw[t], limits.maxKw[t]);
    const edgeKvar = mostKvarPerKw === undefined ? Infinity : mostKvarPerKw * limits.maxKw[t];
    limits.pinnedKvar[t] = clamp(kvar, -edgeKvar, edgeKvar) + 0;
  }
  if (kw !== undefined) limits.minKw[t] = limits.maxKw[t] = clamp(kw, limits.minKw[t], limits.maxKw[t]);
}

/** Some output in the range must leave room for the pinned Q. */
function requireKvar(generator: Generator, pins: DevicePins, t: number, kvar: number, rangeKw: [number, number]): void {
  const capability = capabilityOf(generator);
  const [min, max] = kvarSpanOver(capability, ...rangeKw);
  const [discMin, discMax] = kvarRangeAt({ ...capability, mostKvarPerKw: undefined }, rangeKw[0]);
  const { minPowerFactor } = generator;
  const byFactor = text(` at its lowest power factor, ${minPowerFactor}`, `按最低功率因数 ${minPowerFactor} `);
  pins.requireWithin(t, kvar, min, max, 'kvar', kvar >= discMin && kvar <= discMax ? byFactor : undefined);
}

function holdMeasuredState(limits: GeneratorLimits, generator: Generator, pins: DevicePins, hours: number): void {
  const { commitment } = generator;
  if (!commitment) return;
  const { start, forcedOn, availableKw, isOut } = limits;
  const owedHours = (start.on ? commitment.minUpHours : commitment.minDownHours) - start.heldHours;
  for (let t = 0; t < forcedOn.length && t * hours < owedHours - 1e-9; t++) {
    if (start.on && (isOut[t] || availableKw[t] < commitment.minKw)) return;
    if (forcedOn[t] === !start.on) {
      const cause = start.on
        ? text('The unit has not yet run for its minimum up time.', '机组尚未达到最小运行时间。')
        : text('The unit has not yet rested for its minimum down time.', '机组尚未达到最小停机时间。');
      throw pins.error('unreachable', t, cause);
    }
    forcedOn[t] = start.on;
  }
}

function requireReachable(limits: GeneratorLimits, generator: Generator, pins: DevicePins, hours: number): void {
  const { stuckAt } = reachOf(generator, limits, hours);
  if (stuckAt === undefined) return;
  const cause = text(
    'The unit cannot get there within its ramps and its minimum up and down times.',
    '受爬坡速率及最小运行、停机时间限制，机组无法达到该状态。',
  );
  throw pins.error('unreachable', stuckAt, cause);
}

/** Narrows the last period so that the next one is a ramp away, as far as the unit can get. */
function leadInto(
  limits: GeneratorLimits,
  generator: Generator,
  next: { on: boolean; kw: number },
  hours: number,
): void {
  const { lastOnKw } = reachOf(generator, limits, hours);
  if (!lastOnKw) return;
  const last = limits.minKw.length - 1;
  const { upKw, downKw, startKw, stopKw } = limits.ramp;
  const lowKw = next.on ? next.kw - upKw : 0;
  const highKw = generator.kind !== 'dispatchable' ? Infinity : next.on ? next.kw + downKw : stopKw;
  limits.minKw[last] = Math.max(limits.minKw[last], Math.min(lowKw, lastOnKw.max));
  limits.maxKw[last] = Math.min(limits.maxKw[last], Math.max(highKw, lastOnKw.min));
  if (next.on && next.kw > startKw) limits.forcedOn[last] ??= true;
}

/** A state that a unit can be in after a period, and its range of outputs there. */
interface Reach {
  min: number;
  max: number;
  on: boolean;
  /** Periods for which the state must still be held. */
  owed: number;
}

/** The whole periods that cover a minimum up or down time. */
export const periodsToHold = (minHours: number, hours: number): number =>
  Math.max(0, Math.ceil(minHours / hours - 1e-9));

/** Steps through every lawful way to run a unit. Returns the first period with none, or else its last range while on. */
function reachOf(
  generator: Generator,
  limits: GeneratorLimits,
  hours: number,
): { stuckAt?: number; lastOnKw?: { min: number; max: number } } {
  const { start, ramp } = limits;
  const hold = (on: boolean): number =>
    periodsToHold((on ? generator.commitment?.minUpHours : generator.commitment?.minDownHours) ?? 0, hours);
  // What the measured state still owes is already in `forcedOn`.
  let states: Reach[] = [{ on: start.on, owed: 0, min: start.kw ?? -Infinity, max: start.kw ?? Infinity }];
  for (let t = 0; t < limits.minKw.length; t++) {
    const next: Reach[] = [];
    const admit = (on: boolean, owed: number, lowKw: number, highKw: number): void => {
      const min = Math.max(on ? limits.minKw[t] : 0, Math.min(lowKw, limits.availableKw[t]));
      const max = Math.min(on ? limits.maxKw[t] : 0, highKw);
      if (limits.forcedOn[t] === !on || min > max + SLACK_KW) return;
      const same = next.find((state) => state.on === on && state.owed === owed);
      if (same) Object.assign(same, { min: Math.min(same.min, min), max: Math.max(same.max, max) });
      else next.push({ on, owed, min, max });
    };
    for (const { on, owed, min, max } of states) {
      admit(on, Math.max(0, owed - 1), min - ramp.downKw, max + ramp.upKw);
      if (owed === 0 || (on && limits.isOut[t]))
        admit(!on, Math.max(0, hold(!on) - 1), min - ramp.stopKw, max + ramp.startKw);
    }
    if (!next.length) return { stuckAt: t };
    states = next;
  }
  const running = states.filter((state) => state.on);
  if (!running.length) return {};
  return { lastOnKw: { min: Math.min(...running.map((s) => s.min)), max: Math.max(...running.map((s) => s.max)) } };
}
