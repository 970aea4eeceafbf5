import { clamp, clampRounded, ROUNDING_KW } from '../../common/numbers.ts';
import type { Horizon, StartState, UnitState } from '../../dispatch/problem.ts';
import type { Order, SetPoint } from '../../dispatch/schedule.ts';
import { MAX_OUTPUT_PU, METER_OFFSET_PU } from '../../measurements/quantities.ts';
import { conflict, ifAbove, type FieldFault, type Path } from '../../site/fault.ts';
import { kvarRangeAt, mostKwOf, type Capability } from '../capability.ts';
import type { Device, Meter, PlantMoment } from '../kind.ts';
import { generatorQueries } from './queries.ts';
import type { Generator } from './schema.ts';

/**
 * The disc and the wedge that hold a generator's (P, Q). For a doubly fed machine with stator voltage U, stator and
 * magnetising reactances Xs and Xm, and rotor current up to Ir, the disc is
 *
 *   P² + (Q + 3U²/Xs)² ≤ (3·U·Xm·Ir/Xs)²
 */
export function capabilityOf(generator: Generator): Capability {
  const { minPowerFactor } = generator;
  const mostKvarPerKw = minPowerFactor === undefined ? undefined : Math.tan(Math.acos(minPowerFactor));
  if (!generator.dfig) return { centreKvar: 0, radiusKva: generator.ratedKva ?? generator.ratedKw, mostKvarPerKw };
  const { statorVoltageV, statorReactanceOhm, magnetisingReactanceOhm, maxRotorCurrentA } = generator.dfig;
  const statorKvaPerVolt = (3 * statorVoltageV) / statorReactanceOhm / 1000;
  return {
    centreKvar: -statorKvaPerVolt * statorVoltageV,
    radiusKva: statorKvaPerVolt * magnetisingReactanceOhm * maxRotorCurrentA,
    mostKvarPerKw,
  };
}

/** The most P that its inverter or its rotor lets through, whatever its rated power. */
export const capableKwOf = (generator: Generator): number => mostKwOf(capabilityOf(generator));

/** Undefined for a dispatchable unit that names no column: its whole rating is always available. */
export const columnOf = ({ kind, profile }: Generator): string | undefined =>
  profile ?? (kind === 'dispatchable' ? undefined : kind);

export const netCostOf = ({ costPerKwh, subsidyPerKwh }: Generator): number => costPerKwh - subsidyPerKwh;

export function availableKwOf(generator: Generator, { series }: Horizon, period: number): number {
  const column = columnOf(generator);
  return generator.ratedKw * (column ? Math.max(0, series[column][period]) : 1);
}

export function generatorModel(generator: Generator): Device {
  const { id, bus, kind, ratedKw, commitment } = generator;
  const name = columnOf(generator);
  const { centreKvar, radiusKva } = capabilityOf(generator);
  const isRenewable = kind !== 'dispatchable';
  const hasRamp = (generator.rampUpKwPerHour ?? generator.rampDownKwPerHour) !== undefined;
  const output = { quantity: 'kw', min: -METER_OFFSET_PU * ratedKw, max: MAX_OUTPUT_PU * ratedKw } as const;
  return {
    id,
    bus,
    type: kind,
    hasKw: true,
    hasKvar: true,
    isSwitched: commitment !== undefined,
    exported: commitment ? ['kw', 'kvar', 'on'] : ['kw', 'kvar'],
    neutralKvar: clamp(0, centreKvar - radiusKva, centreKvar + radiusKva),
    ratedKw,
    reach: { kw: [0, ratedKw], kvar: [Math.min(0, centreKvar - radiusKva), Math.max(0, centreKvar + radiusKva)] },
    column: name ? { name, kind, nominalKw: ratedKw } : undefined,
    renewable: isRenewable ? renewableOf(generator) : undefined,
    faults: (at) => generatorFaults(generator, at),
    queries: (at, scale) => generatorQueries(generator, at, scale),
    channels: () => [
      ...(commitment ? [{ quantity: 'on' as const, min: 0, max: 1 }] : []),
      ...(!isRenewable || hasRamp ? [output] : []),
    ],
    follow: (order, moment) => follow(generator, order, moment),
    defaultOrder(state) {
      const { on, kw = 0 } = unitOf(generator, state);
      return { kw, kvar: 0, on, isUncapped: isRenewable };
    },
    stateAfter(before, point, hours, meter) {
      const { on = true, kw } = meter ? asMeasured(generator, point, meter) : point;
      const last = unitOf(generator, before);
      const heldHours = on === last.on ? last.heldHours : 0;
      return { units: heldHours === undefined ? { on, kw } : { on, kw, heldHours: heldHours + hours } };
    },
    rejoin: (_last, _hoursLeft, next) => ({ units: next && { on: next.on ?? true, kw: next.kw } }),
  };
}

const renewableOf = (generator: Generator): Device['renewable'] => ({
  id: generator.id,
  bus: generator.bus,
  minKw: generator.commitment?.minKw ?? 0,
  maxKw: Math.min(generator.ratedKw, capableKwOf(generator)),
  costPerKwh: netCostOf(generator),
  availableKw: (horizon, period) => availableKwOf(generator, horizon, period),
  kvarAt: (kw, kvar) => withinCapability(generator, kw, kvar),
});

function* generatorFaults(generator: Generator, at: Path): Iterable<FieldFault> {
  const { centreKvar, radiusKva, mostKvarPerKw } = capabilityOf(generator);
  const drawnKvar = Math.ceil(-centreKvar - radiusKva);
  if (mostKvarPerKw !== undefined && drawnKvar > 0)
    return yield conflict(
      [...at, 'minPowerFactor'],
      `With this rotor current the machine always absorbs at least ${drawnKvar} kvar, so it can keep no power factor at low output.`,
      `按所填转子电流，该机组始终至少吸收 ${drawnKvar} kvar 无功，低出力时无法满足功率因数限值。`,
    );
  if (!generator.commitment) return;
  const capableKw = capableKwOf(generator);
  const [name, limit] =
    capableKw < generator.ratedKw ? [generator.dfig ? 'dfig' : 'ratedKva', capableKw] : ['ratedKw', generator.ratedKw];
  yield* ifAbove([...at, 'commitment', 'minKw'], generator.commitment.minKw, name, limit);
}

const unitOf = ({ id, commitment }: Generator, state: StartState): UnitState =>
  state.units?.[id] ?? { on: commitment?.initiallyOn ?? true };

function isRunning(generator: Generator, unit: UnitState, isWanted: boolean, availableKw: number, hours: number) {
  const { commitment, kind, rampDownKwPerHour = Infinity } = generator;
  if (!commitment) return true;
  if (availableKw < commitment.minKw - ROUNDING_KW) return false;
  if ((unit.heldHours ?? Infinity) + 1e-9 < (unit.on ? commitment.minUpHours : commitment.minDownHours)) return unit.on;
  const lastStepKw = Math.max(commitment.minKw, rampDownKwPerHour * hours) + ROUNDING_KW;
  return isWanted || (unit.on && kind === 'dispatchable' && (unit.kw ?? 0) > lastStepKw);
}

const withinCapability = (generator: Generator, kw: number, kvar: number): number =>
  clampRounded(kvar, ...kvarRangeAt(capabilityOf(generator), kw));

function follow(generator: Generator, order: Order, { state, horizon, period, hours }: PlantMoment): SetPoint {
  const unit = unitOf(generator, state);
  const availableKw = Math.min(availableKwOf(generator, horizon, period), capableKwOf(generator));
  const on = isRunning(generator, unit, order.on ?? true, availableKw, hours);
  if (!on) return { kw: 0, kvar: 0, on };
  const minKw = generator.commitment?.minKw ?? 0;
  let kw = order.isUncapped ? availableKw : order.kw;
  if (generator.kind === 'dispatchable' && unit.kw !== undefined) {
    const reachKw = (rate = Infinity): number => Math.max(unit.on ? 0 : minKw, rate * hours);
    const { rampUpKwPerHour, rampDownKwPerHour } = generator;
    kw = clampRounded(kw, unit.kw - reachKw(rampDownKwPerHour), unit.kw + reachKw(rampUpKwPerHour));
  }
  kw = clamp(kw, minKw, availableKw);
  const kvar = withinCapability(generator, kw, order.kvar);
  return generator.commitment ? { kw, kvar, on } : { kw, kvar };
}

/** With no reading of its state, a unit that gives over half its minimum counts as on. */
function asMeasured({ commitment, ratedKw }: Generator, supposed: SetPoint, meter: Meter): SetPoint {
  const [state, output] = [meter('on'), meter('kw')];
  if (!state && !output) return supposed;
  const minKw = commitment?.minKw ?? 0;
  const looksOn = output && minKw > 0 ? output.value > minKw / 2 : (supposed.on ?? true);
  const on = state ? state.value === 1 : looksOn;
  return { ...supposed, on, kw: on ? clamp(output?.value ?? supposed.kw, minKw, ratedKw) : 0 };
}
