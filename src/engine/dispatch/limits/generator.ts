import { clamp, roomOnDisc } from '../../common/numbers.ts';
import { text } from '../../common/text.ts';
import { capabilityOf, generatorColumnOf } from '../../site/devices.ts';
import type { Generator } from '../../site/schema.ts';
import type { GeneratorEnvelope } from '../envelope.ts';
import type { Problem } from '../problem.ts';
import { DevicePins } from './pins.ts';
import { reachOf } from './unitReach.ts';

export function generatorEnvelope(problem: Problem, generator: Generator): GeneratorEnvelope {
  const { series, timesMs, stepMinutes } = problem.horizon;
  const hours = stepMinutes / 60;
  const { commitment, ratedKw } = generator;
  const column = generatorColumnOf(generator);
  const availableKw = timesMs.map((_, t) => ratedKw * (column ? Math.max(0, series[column][t]) : 1));
  const { radiusKva } = capabilityOf(generator);
  const minKw = commitment?.minKw ?? 0;
  const upKw = (generator.rampUpKwPerHour ?? Infinity) * hours;
  const downKw = (generator.rampDownKwPerHour ?? Infinity) * hours;
  const maxKw = availableKw.map((kw) => Math.min(kw, radiusKva));
  const limits: GeneratorEnvelope = {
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
  if (commitment && column && limits.start.kw && reachOf(generator, limits, hours).stuckAt !== undefined)
    delete limits.start.kw;
  const pins = new DevicePins(problem, generator.id);
  if (!pins.isEmpty) timesMs.forEach((_, t) => applyPin(limits, generator, pins, t));
  holdMeasuredState(limits, generator, pins, hours);
  if (!pins.isEmpty) requireReachable(limits, generator, pins, hours);
  const next = problem.end?.units?.[generator.id];
  if (next) leadInto(limits, generator, next, hours);
  return limits;
}

function startOf({ start }: Problem, generator: Generator): GeneratorEnvelope['start'] {
  const { commitment, ratedKw } = generator;
  const measured = start?.units?.[generator.id];
  const on = commitment ? (measured?.on ?? commitment.initiallyOn) : true;
  const heldHours = measured?.heldHours ?? Infinity;
  if (measured?.kw === undefined) return { on, heldHours };
  // A reading just outside the unit's range must not leave the ramps with nowhere to go.
  const mostKw = Math.min(ratedKw, capabilityOf(generator).radiusKva);
  return { on, heldHours, kw: on ? clamp(measured.kw, commitment?.minKw ?? 0, mostKw) : 0 };
}

function applyPin(limits: GeneratorEnvelope, generator: Generator, pins: DevicePins, t: number): void {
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

  const { centreKvar, radiusKva } = capabilityOf(generator);
  const minKw = commitment?.minKw ?? 0;
  pins.requireWithin(t, kw, minKw, Math.min(generator.ratedKw, radiusKva), 'kW');
  const roomKvar = roomOnDisc(radiusKva, kw ?? minKw);
  pins.requireWithin(t, kvar, centreKvar - roomKvar, centreKvar + roomKvar, 'kvar');
  // No pin can make the wind blow: the unit follows it as far as what is available allows.
  if (limits.forcedOn[t] === false) return;
  if (on || kw || kvar) limits.forcedOn[t] = true;
  if (kvar !== undefined) {
    limits.pinnedKvar[t] = kvar;
    limits.maxKw[t] = clamp(roomOnDisc(radiusKva, kvar - centreKvar), limits.minKw[t], limits.maxKw[t]);
  }
  if (kw !== undefined) limits.minKw[t] = limits.maxKw[t] = clamp(kw, limits.minKw[t], limits.maxKw[t]);
}

function holdMeasuredState(limits: GeneratorEnvelope, generator: Generator, pins: DevicePins, hours: number): void {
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

function requireReachable(limits: GeneratorEnvelope, generator: Generator, pins: DevicePins, hours: number): void {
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
  limits: GeneratorEnvelope,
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
