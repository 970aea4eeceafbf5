import { clamp, roomOnDisc, sum } from '../common/numbers.ts';
import { socChange, kwForSocChange } from '../dispatch/limits/battery.ts';
import type { Horizon, Problem, StartState, UnitState } from '../dispatch/problem.ts';
import type { PeriodSetPoints, SetPoint } from '../dispatch/schedule.ts';
import { Feeder, setPointOf } from '../dispatch/verify/feeder.ts';
import type { RadialFlow } from '../network/radialFlow.ts';
import { capabilityOf, generatorColumnOf, loadColumnOf } from '../site/devices.ts';
import type { Battery, FlexibleLoad, Generator, Site } from '../site/schema.ts';
import type { Conditions } from './conditions.ts';
import type { Order, Orders } from './orders.ts';
import { STEP_HOURS, STEP_MINUTES } from './scheme.ts';

/** Printed set points are rounded, so they may stray this far from a limit without being clipped. */
const ROUNDING_KW = 0.02;
const EXPORT_TOLERANCE_KW = 1e-3;
const MAX_CUTBACKS = 30;

interface Step {
  /** What the devices did. */
  setPoints: PeriodSetPoints;
  /** The state at the end of the step. */
  state: Required<StartState>;
}

export interface PlantStep extends Step {
  /** Undefined if the voltage collapses. */
  flow: RadialFlow | undefined;
}

const clampLoosely = (value: number, min: number, max: number): number =>
  value >= min - ROUNDING_KW && value <= max + ROUNDING_KW ? value : clamp(value, min, max);

export function availableKwOf(generator: Generator, { series }: Horizon, period: number): number {
  const column = generatorColumnOf(generator);
  return generator.ratedKw * (column ? Math.max(0, series[column][period]) : 1);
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
  const spareKvar = roomOnDisc(radiusKva, kw);
  return clampLoosely(kvar, centreKvar - spareKvar, centreKvar + spareKvar);
}

function runGenerator(generator: Generator, unit: UnitState, order: Order, offeredKw: number, hours: number): SetPoint {
  const availableKw = Math.min(offeredKw, capabilityOf(generator).radiusKva);
  const on = isRunning(generator, unit, order.on ?? true, availableKw, hours);
  if (!on) return { kw: 0, kvar: 0, on };
  const minKw = generator.commitment?.minKw ?? 0;
  let kw = order.isUncapped ? availableKw : order.kw;
  if (generator.kind === 'dispatchable' && unit.kw !== undefined) {
    const reachKw = (rate = Infinity): number => Math.max(unit.on ? 0 : minKw, rate * hours);
    const { rampUpKwPerHour, rampDownKwPerHour } = generator;
    kw = clampLoosely(kw, unit.kw - reachKw(rampDownKwPerHour), unit.kw + reachKw(rampUpKwPerHour));
  }
  kw = clamp(kw, minKw, availableKw);
  const kvar = withinCapability(generator, kw, order.kvar);
  return generator.commitment ? { kw, kvar, on } : { kw, kvar };
}

/** A battery stops at its limits, and one found outside them moves only back towards them. */
function runBattery(battery: Battery, soc: number, { kw, kvar }: SetPoint, hours: number): SetPoint {
  const leastKw = Math.min(0, kwForSocChange(battery, battery.socMax - soc, hours));
  const mostKw = Math.max(0, kwForSocChange(battery, battery.socMin - soc, hours));
  return { kw: clampLoosely(kw, leastKw, mostKw), kvar };
}

export const socAfter = (battery: Battery, soc: number, kw: number, hours: number): number =>
  soc + socChange(battery, kw, hours);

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

/** The feeder as it answers orders, under a horizon's conditions. */
export class Plant {
  readonly feeder: Feeder;
  readonly #site: Site;
  readonly #horizon: Horizon;
  readonly #hours: number;

  constructor(problem: Problem, hours: number = STEP_HOURS) {
    this.feeder = new Feeder(problem);
    this.#site = problem.site;
    this.#horizon = problem.horizon;
    this.#hours = hours;
  }

  step(period: number, state: StartState, orders: Orders): Step {
    const site = this.#site;
    const hours = this.#hours;
    const devices: PeriodSetPoints['devices'] = {};
    for (const unit of site.generators) {
      const offeredKw = availableKwOf(unit, this.#horizon, period);
      devices[unit.id] = runGenerator(unit, unitOf(unit, state), setPointOf(orders, unit.id), offeredKw, hours);
    }
    for (const battery of site.storage) {
      const soc = state.soc?.[battery.id] ?? battery.socStart;
      devices[battery.id] = runBattery(battery, soc, setPointOf(orders, battery.id), hours);
    }
    for (const load of site.flexibleLoads) devices[load.id] = this.#shed(load, setPointOf(orders, load.id).kw, period);
    for (const { id } of site.compensators) devices[id] = { kw: 0, kvar: setPointOf(orders, id).kvar };
    const setPoints = { tap: orders.tap, devices };
    this.#holdExportLimit(period, setPoints, orders);
    return { setPoints, state: stateAfter(site, state, setPoints, hours) };
  }

  /** Follows orders from the problem's start, one for each period. */
  follow(orders: Orders[]): PeriodSetPoints[] {
    let state = this.feeder.problem.start ?? {};
    return orders.map((order, period) => {
      const step = this.step(period, state, order);
      state = step.state;
      return step.setPoints;
    });
  }

  #shed(load: FlexibleLoad, wantedKw: number, period: number): SetPoint {
    const bus = this.feeder.tree.buses[this.feeder.nodeOf(load.bus)];
    const drawnKw = bus.loadKw && bus.loadKw * this.#horizon.series[loadColumnOf(bus)][period];
    const kw = Math.max(0, Math.min(wantedKw, load.maxKw, drawnKw));
    return { kw, kvar: kw && (kw * bus.loadKvar) / bus.loadKw };
  }

  /** Cuts the renewables back pro rata until the export is within its limit, or they are at their minimum. */
  #holdExportLimit(period: number, setPoints: PeriodSetPoints, orders: Orders): void {
    const { devices } = setPoints;
    for (let pass = 0; pass < MAX_CUTBACKS; pass++) {
      const excessKw = this.#excessExportKw(period, setPoints);
      if (excessKw <= EXPORT_TOLERANCE_KW) return;
      const units = this.#site.generators.filter(
        ({ id, kind, commitment }) => kind !== 'dispatchable' && devices[id].kw > (commitment?.minKw ?? 0),
      );
      if (!units.length) return;
      // Losses fall with the flow, so a cut of the whole excess leaves a little for the next pass.
      const keptShare = 1 - excessKw / sum(units.map(({ id }) => devices[id].kw));
      for (const unit of units) {
        const point = devices[unit.id];
        point.kw = Math.max(unit.commitment?.minKw ?? 0, point.kw * keptShare);
        point.kvar = withinCapability(unit, point.kw, setPointOf(orders, unit.id).kvar);
      }
    }
  }

  #excessExportKw(period: number, setPoints: PeriodSetPoints): number {
    const { feeder } = this;
    const { maxExportKw } = this.#site.grid;
    feeder.setLoads(period);
    feeder.setDevices(setPoints);
    let losslessKw = -maxExportKw;
    for (const kw of feeder.flow.demandKw) losslessKw -= kw;
    // Losses only lessen an export, so most periods need no power flow.
    return losslessKw > 0 && feeder.solve(setPoints.tap) ? -feeder.flow.gridKw - maxExportKw : losslessKw;
  }
}

/** One step of any length, with its power flow. A day starts from the state `{}`. */
export function stepPlant(
  site: Site,
  state: StartState,
  orders: Orders,
  conditions: Conditions,
  hours: number = STEP_HOURS,
): PlantStep {
  const series = Object.fromEntries(Object.entries(conditions).map(([name, value]) => [name, [value]]));
  const plant = new Plant(
    { site, horizon: { stepMinutes: STEP_MINUTES, timesMs: [0], series, pricePerKwh: [0] } },
    hours,
  );
  const step = plant.step(0, state, orders);
  return { ...step, flow: plant.feeder.run(0, step.setPoints) ? plant.feeder.flow : undefined };
}
