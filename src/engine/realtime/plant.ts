import { clamp, sum } from '../common/numbers.ts';
import { devicesOf, statesOf, withRole } from '../devices/index.ts';
import type { Device, DeviceState, Meter, Renewable } from '../devices/kind.ts';
import type { Problem, StartState, SteppedState } from '../dispatch/problem.ts';
import { setPointOf, type PeriodSetPoints } from '../dispatch/schedule.ts';
import { Feeder } from '../network/feeder.ts';
import type { RadialFlow } from '../network/radialFlow.ts';
import { isoAtOffset, offsetsOf } from '../series/zone.ts';
import type { Site } from '../site/schema.ts';
import { asDelivered, type Orders } from './orders.ts';
import { STEP_HOURS, STEP_MINUTES } from './scheme.ts';

const EXPORT_TOLERANCE_KW = 1e-3;
const MAX_CUTBACKS = 30;

/** One period's value of each profile column, per unit. */
export type Conditions = Record<string, number>;

interface Step {
  /** What the devices did. */
  setPoints: PeriodSetPoints;
  /** The state at the end of the step. */
  state: SteppedState;
}

export interface PlantStep extends Step {
  feeder: Feeder;
  /** Undefined if the voltage collapses. */
  flow: RadialFlow | undefined;
}

/**
 * The state after the devices have held these set points. `meterOf` gives a device's readings, which win. Consumers count
 * only in a step that has a local `time`.
 */
export function stateAfter(
  devices: Device[],
  before: StartState,
  setPoints: PeriodSetPoints,
  hours: number,
  meterOf?: (id: string) => Meter,
  time?: () => string,
): SteppedState {
  const { tap } = setPoints;
  function stateOf({ id, stateAfter, consumer }: Device): DeviceState | undefined {
    const [point, meter] = [setPointOf(setPoints, id), meterOf?.(id)];
    if (!consumer) return stateAfter?.(before, point, hours, meter);
    const tally = before.tallies?.[id] ?? {};
    return { tallies: time ? consumer.tallyAfter(tally, meter?.('kw')?.value ?? point.kw, time(), hours) : tally };
  }
  return {
    ...statesOf(devices, stateOf),
    tap,
    tapMovesUsed: (before.tapMovesUsed ?? 0) + Math.abs(tap - (before.tap ?? 0)),
  };
}

/** The feeder as it answers orders, under a horizon's conditions. */
export class Plant {
  readonly feeder: Feeder;
  readonly renewables: Renewable[];
  readonly #devices: Device[];
  readonly #hours: number;
  #times?: string[];

  constructor(problem: Problem, hours: number = STEP_HOURS) {
    this.feeder = new Feeder(problem);
    this.renewables = withRole(problem.site, 'renewable');
    this.#devices = devicesOf(problem.site);
    this.#hours = hours;
  }

  step(
    period: number,
    state: StartState,
    given: Orders,
    maxExportKw = this.feeder.problem.site.grid.maxExportKw,
  ): Step {
    const { feeder } = this;
    const orders = asDelivered(given, feeder.problem.found);
    const { min = 0, max = 0 } = feeder.problem.site.grid.tapChanger ?? {};
    const moment = { state, horizon: feeder.problem.horizon, period, hours: this.#hours };
    const devices: PeriodSetPoints['devices'] = {};
    for (const { id, bus, follow } of this.#devices)
      devices[id] = follow(setPointOf(orders, id), moment, feeder.tree.buses[feeder.nodeOf(bus)]);
    const setPoints = { tap: clamp(orders.tap, min, max), devices };
    if (!feeder.problem.found?.measured?.isExportUnheld) this.#holdExportLimit(period, setPoints, orders, maxExportKw);
    return {
      setPoints,
      state: stateAfter(this.#devices, state, setPoints, this.#hours, undefined, () => this.timeOf(period)),
    };
  }

  /** A period's local time. Few devices ask for it, and the zone database is slow. */
  timeOf(period: number): string {
    const { site, horizon } = this.feeder.problem;
    if (!this.#times) {
      const offsetAt = offsetsOf(site.timeZone);
      this.#times = horizon.timesMs.map((timeMs) => isoAtOffset(timeMs, offsetAt(timeMs)));
    }
    return this.#times[period];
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

  /** Cuts the renewables back pro rata until the export is within its limit, or they are at their minimum. */
  #holdExportLimit(period: number, setPoints: PeriodSetPoints, orders: Orders, maxExportKw: number): void {
    const { devices } = setPoints;
    for (let pass = 0; pass < MAX_CUTBACKS; pass++) {
      const excessKw = this.#excessExportKw(period, setPoints, maxExportKw);
      if (excessKw <= EXPORT_TOLERANCE_KW) return;
      const units = this.renewables.filter(({ id, minKw }) => devices[id].kw > minKw);
      if (!units.length) return;
      // Losses fall with the flow, so a cut of the whole excess leaves a little for the next pass.
      const keptShare = 1 - excessKw / sum(units.map(({ id }) => devices[id].kw));
      for (const unit of units) {
        const point = devices[unit.id];
        point.kw = Math.max(unit.minKw, point.kw * keptShare);
        point.kvar = unit.kvarAt(point.kw, setPointOf(orders, unit.id).kvar);
      }
    }
  }

  #excessExportKw(period: number, setPoints: PeriodSetPoints, maxExportKw: number): number {
    const { feeder } = this;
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
  timeMs = 0,
): PlantStep {
  const series = Object.fromEntries(Object.entries(conditions).map(([name, value]) => [name, [value]]));
  const plant = new Plant(
    { site, horizon: { stepMinutes: STEP_MINUTES, timesMs: [timeMs], series, pricePerKwh: [0] } },
    hours,
  );
  const step = plant.step(0, state, orders);
  return { ...step, feeder: plant.feeder, flow: plant.feeder.run(0, step.setPoints) ? plant.feeder.flow : undefined };
}
