import { clamp, clampRounded } from '../../common/numbers.ts';
import type { StartState } from '../../dispatch/problem.ts';
import { conflict, ifAbove, type FieldFault, type Path } from '../../site/fault.ts';
import type { Device } from '../kind.ts';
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

export function batteryModel(battery: Battery): Device {
  const socIn = (state: StartState): number => state.soc?.[battery.id] ?? battery.socStart;
  const { ratedKva = 0 } = battery;
  const mostKw = Math.min(battery.powerKw, ratedKva || Infinity);
  return {
    id: battery.id,
    bus: battery.bus,
    type: 'battery',
    hasKw: true,
    hasKvar: battery.ratedKva !== undefined,
    exported: ['kw', 'kvar', 'soc'],
    neutralKvar: 0,
    reach: { kw: [-mostKw, mostKw], kvar: [-ratedKva, ratedKva] },
    store: battery,
    faults: (at) => batteryFaults(battery, at),
    queries: (at, scale) => batteryQueries(battery, at, scale),
    channels: () => [{ quantity: 'soc', min: 0, max: 1 }],
    // It stops at its limits, and if found outside them moves only back towards them.
    follow({ kw, kvar }, { state, hours }) {
      const minKw = clamp(kwForSocChange(battery, battery.socMax - socIn(state), hours), -mostKw, 0);
      const maxKw = clamp(kwForSocChange(battery, battery.socMin - socIn(state), hours), 0, mostKw);
      return { kw: clampRounded(kw, minKw, maxKw), kvar: clampRounded(kvar, -ratedKva, ratedKva) };
    },
    stateAfter(before, { kw, soc }, hours, meter) {
      const [reading, output] = [meter?.('soc'), meter?.('kw')];
      if (reading)
        return { soc: clamp(reading.value + socChange(battery, output?.value ?? kw, reading.ageHours), 0, 1) };
      if (output) return { soc: clamp(socIn(before) + socChange(battery, output.value, hours), 0, 1) };
      return { soc: soc ?? socIn(before) + socChange(battery, kw, hours) };
    },
    rejoin: (last, hoursLeft) =>
      last?.soc === undefined ? {} : { soc: last.soc - socChange(battery, last.kw, hoursLeft) },
  };
}

function* batteryFaults({ socMin, socMax, socStart, socEnd }: Battery, at: Path): Iterable<FieldFault> {
  if (socMin > socMax) return yield* ifAbove([...at, 'socMin'], socMin, 'socMax', socMax);
  if (socStart < socMin)
    yield conflict(
      [...at, 'socStart'],
      `${socStart} is below socMin, ${socMin}.`,
      `${socStart} 低于荷电状态下限（“socMin”）${socMin}。`,
    );
  yield* ifAbove([...at, 'socStart'], socStart, 'socMax', socMax);
  if (socEnd !== undefined) yield* ifAbove([...at, 'socEnd'], socEnd, 'socMax', socMax);
}
