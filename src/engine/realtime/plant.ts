import type { StartState, UnitState } from '../dispatch/problem.ts';
import type { PeriodSetPoints, SetPoint } from '../dispatch/schedule.ts';
import type { RadialFlow } from '../network/radialFlow.ts';
import { capabilityOf, generatorColumnOf, loadColumnOf } from '../site/devices.ts';
import type { Battery, FlexibleLoad, Generator, Site } from '../site/schema.ts';
import { flowOf, solveFeeder, type Conditions } from './feeder.ts';
import type { Orders } from './orders.ts';
import { STEP_HOURS } from './scheme.ts';

/** Printed set points are rounded, so they may stray this far from a limit without being clipped. */
const ROUNDING_KW = 0.02;
const EXPORT_TOLERANCE_KW = 1e-3;
const MAX_CUTBACKS = 20;

export interface PlantStep {
  /** What the devices did. */
  setPoints: PeriodSetPoints;
  /** The state at the end of the step. */
  state: Required<StartState>;
  /** Good until the next step; undefined if the voltage collapses. */
  flow: RadialFlow | undefined;
}

const clamp = (value: number, min: number, max: number): number => Math.max(min, Math.min(max, value));

const clampLoosely = (value: number, min: number, max: number): number =>
  value >= min - ROUNDING_KW && value <= max + ROUNDING_KW ? value : clamp(value, min, max);

export function availableKwOf(generator: Generator, now: Conditions): number {
  const column = generatorColumnOf(generator);
  return generator.ratedKw * (column ? Math.max(0, now[column]) : 1);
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

function withinCapability(generator: Generator, kw: number, kvar: number): number {
  const { centreKvar, radiusKva } = capabilityOf(generator);
  const spareKvar = Math.sqrt(Math.max(0, radiusKva ** 2 - kw ** 2));
  return clampLoosely(kvar, centreKvar - spareKvar, centreKvar + spareKvar);
}

function runGenerator(generator: Generator, unit: UnitState, orders: Orders, now: Conditions, hours: number): SetPoint {
  const order = orders.devices[generator.id];
  const availableKw = Math.min(availableKwOf(generator, now), capabilityOf(generator).radiusKva);
  const on = isRunning(generator, unit, order.on ?? true, availableKw, hours);
  if (!on) return { kw: 0, kvar: 0, on };
  const minKw = generator.commitment?.minKw ?? 0;
  let kw = order.isUncapped ? availableKw : order.kw;
  if (generator.kind === 'dispatchable' && unit.kw !== undefined) {
    const reachKw = (rate = Infinity): number => Math.max(unit.on ? 0 : minKw, rate * hours);
    const { rampUpKwPerHour, rampDownKwPerHour } = generator;
    kw = clampLoosely(kw, unit.kw - reachKw(rampDownKwPerHour), unit.kw + reachKw(rampUpKwPerHour));
  }
  kw = Math.min(availableKw, Math.max(minKw, kw));
  return { kw, kvar: withinCapability(generator, kw, order.kvar), ...(generator.commitment && { on }) };
}

/** A battery stops at its limits, and one found outside them moves only back towards them. */
function runBattery(battery: Battery, soc: number, { kw, kvar }: SetPoint, hours: number): SetPoint {
  const kwPerSoc = battery.energyKwh / hours;
  const chargeKw = (Math.max(0, battery.socMax - soc) * kwPerSoc) / battery.chargeEfficiency;
  const dischargeKw = Math.max(0, soc - battery.socMin) * kwPerSoc * battery.dischargeEfficiency;
  return { kw: clampLoosely(kw, -chargeKw, dischargeKw), kvar };
}

export const socAfter = (battery: Battery, soc: number, kw: number, hours: number): number =>
  soc - ((kw > 0 ? kw / battery.dischargeEfficiency : kw * battery.chargeEfficiency) * hours) / battery.energyKwh;

/** Sheds as much of `wantedKw` as the load's maximum and its bus's demand allow. */
export function shed(site: Site, load: FlexibleLoad, wantedKw: number, now: Conditions): SetPoint {
  const { buses, nodeOf } = flowOf(site).tree;
  const bus = buses[nodeOf.get(load.bus) ?? 0];
  const kw = clamp(wantedKw, 0, Math.min(load.maxKw, bus.loadKw * (now[loadColumnOf(bus)] ?? 0)));
  return { kw, kvar: kw > 0 ? (kw * bus.loadKvar) / bus.loadKw : 0 };
}

/** Cuts the renewables back pro rata until the export is within its limit, or they are at their minimum. */
function holdExportLimit(site: Site, setPoints: PeriodSetPoints, orders: Orders, now: Conditions) {
  const { devices } = setPoints;
  let flow = solveFeeder(site, setPoints, now);
  for (let pass = 0; pass < MAX_CUTBACKS; pass++) {
    const excessKw = flow ? -flow.gridKw - site.grid.maxExportKw : 0;
    if (excessKw <= EXPORT_TOLERANCE_KW) break;
    const units = site.generators.filter(
      ({ id, kind, commitment }) => kind !== 'dispatchable' && devices[id].kw > (commitment?.minKw ?? 0),
    );
    if (!units.length) break;
    const keptShare = 1 - excessKw / units.reduce((sum, { id }) => sum + devices[id].kw, 0);
    for (const unit of units) {
      const point = devices[unit.id];
      point.kw = Math.max(unit.commitment?.minKw ?? 0, point.kw * keptShare);
      point.kvar = withinCapability(unit, point.kw, orders.devices[unit.id].kvar);
    }
    flow = solveFeeder(site, setPoints, now);
  }
  return flow;
}

function stateAfter(site: Site, state: StartState, { tap, devices }: PeriodSetPoints, hours: number) {
  const next: Required<StartState> = {
    soc: {},
    units: {},
    tap,
    tapMovesUsed: (state.tapMovesUsed ?? 0) + Math.abs(tap - (state.tap ?? 0)),
  };
  for (const generator of site.generators) {
    const { kw, on = true } = devices[generator.id];
    const before = unitOf(generator, state);
    const heldHours = on === before.on ? before.heldHours : 0;
    next.units[generator.id] = heldHours === undefined ? { on, kw } : { on, kw, heldHours: heldHours + hours };
  }
  for (const battery of site.storage) {
    const soc = state.soc?.[battery.id] ?? battery.socStart;
    next.soc[battery.id] = socAfter(battery, soc, devices[battery.id].kw, hours);
  }
  return next;
}

/** What the feeder does under these orders and conditions. The state at the start of a day is `{}`. */
export function stepPlant(
  site: Site,
  state: StartState,
  orders: Orders,
  now: Conditions,
  hours: number = STEP_HOURS,
): PlantStep {
  const devices: PeriodSetPoints['devices'] = {};
  for (const generator of site.generators)
    devices[generator.id] = runGenerator(generator, unitOf(generator, state), orders, now, hours);
  for (const battery of site.storage) {
    const soc = state.soc?.[battery.id] ?? battery.socStart;
    devices[battery.id] = runBattery(battery, soc, orders.devices[battery.id], hours);
  }
  for (const load of site.flexibleLoads) devices[load.id] = shed(site, load, orders.devices[load.id].kw, now);
  for (const { id } of site.compensators) devices[id] = { kw: 0, kvar: orders.devices[id].kvar };
  const setPoints = { tap: orders.tap, devices };
  const flow = holdExportLimit(site, setPoints, orders, now);
  return { setPoints, state: stateAfter(site, state, setPoints, hours), flow };
}
