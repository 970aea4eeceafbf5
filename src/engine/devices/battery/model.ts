import { clamp, clampRounded } from '../../common/numbers.ts';
import type { StartState } from '../../dispatch/problem.ts';
import { ifAbove, type FieldFault, type Path } from '../../site/fault.ts';
import type { Device } from '../kind.ts';
import { batteryNotes } from './notes.ts';
import { batteryQueries } from './queries.ts';
import type { Battery } from './schema.ts';

/** The rise in state of charge from holding a power, positive when discharging, for some hours. */
export const socChange = (battery: Battery, kw: number, hours: number): number =>
  (-(kw > 0 ? kw / battery.dischargeEfficiency : kw * battery.chargeEfficiency) * hours) / battery.energyKwh;

/** The inverse of `socChange`. */
export function kwForSocChange(battery: Battery, change: number, hours: number): number {
  const cellKw = (-change * battery.energyKwh) / hours;
  return cellKw > 0 ? cellKw * battery.dischargeEfficiency : cellKw / battery.chargeEfficiency;
}

/** The share of its charge that self-discharge leaves after a step, before that step's flow is added. */
export const keptShare = ({ selfDischargePerHour = 0 }: Battery, hours: number): number =>
  Math.max(0, 1 - selfDischargePerHour * hours);

export const socAfter = (battery: Battery, soc: number, kw: number, hours: number): number =>
  soc * keptShare(battery, hours) + socChange(battery, kw, hours);

/** The power that takes it from one state of charge to another. */
export const kwToReach = (battery: Battery, fromSoc: number, toSoc: number, hours: number): number =>
  kwForSocChange(battery, toSoc - fromSoc * keptShare(battery, hours), hours);

/** From its fastest charge, which is negative, to its fastest discharge. */
export function powerRangeOf(battery: Battery): [minKw: number, maxKw: number] {
  const { powerKw, maxChargeKw = powerKw, maxDischargeKw = powerKw, ratedKva = Infinity } = battery;
  return [0 - Math.min(maxChargeKw, ratedKva), Math.min(maxDischargeKw, ratedKva)];
}

export const finalSocOf = ({ socEnd, socStart, socMin, socMax }: Battery): number =>
  socEnd ?? clamp(socStart, socMin, socMax);

export function batteryModel(battery: Battery): Device {
  const socIn = (state: StartState): number => state.soc?.[battery.id] ?? battery.socStart;
  const { ratedKva = 0 } = battery;
  const [leastKw, mostKw] = powerRangeOf(battery);
  return {
    id: battery.id,
    bus: battery.bus,
    type: 'battery',
    hasKw: true,
    hasKvar: battery.ratedKva !== undefined,
    exported: ['kw', 'kvar', 'soc'],
    neutralKvar: 0,
    reach: { kw: [leastKw, mostKw], kvar: [-ratedKva, ratedKva] },
    store: { ...battery, socEnd: finalSocOf(battery) },
    faults: (at) => batteryFaults(battery, at),
    queries: (at, scale) => batteryQueries(battery, at, scale),
    notes: (problem, periods) => batteryNotes(battery, finalSocOf(battery), problem, periods),
    channels: () => [{ quantity: 'soc', min: 0, max: 1 }],
    // It stops at its limits, and if found outside them moves only back towards them. Left idle, it drifts down.
    follow({ kw, kvar }, { state, hours }) {
      const minKw = clamp(kwToReach(battery, socIn(state), battery.socMax, hours), leastKw, 0);
      const maxKw = clamp(kwToReach(battery, socIn(state), battery.socMin, hours), 0, mostKw);
      return { kw: clampRounded(kw, minKw, maxKw), kvar: clampRounded(kvar, -ratedKva, ratedKva) };
    },
    stateAfter(before, { kw, soc }, hours, meter) {
      const [reading, output] = [meter?.('soc'), meter?.('kw')];
      if (reading) return { soc: clamp(socAfter(battery, reading.value, output?.value ?? kw, reading.ageHours), 0, 1) };
      if (output) return { soc: clamp(socAfter(battery, socIn(before), output.value, hours), 0, 1) };
      return { soc: soc ?? socAfter(battery, socIn(before), kw, hours) };
    },
    rejoin: (last, hoursLeft) =>
      last?.soc === undefined
        ? {}
        : { soc: (last.soc - socChange(battery, last.kw, hoursLeft)) / keptShare(battery, hoursLeft) },
  };
}

function* batteryFaults({ socMin, socMax, socEnd }: Battery, at: Path): Iterable<FieldFault> {
  if (socMin > socMax) return yield* ifAbove([...at, 'socMin'], socMin, 'socMax', socMax);
  if (socEnd !== undefined) yield* ifAbove([...at, 'socEnd'], socEnd, 'socMax', socMax);
}
