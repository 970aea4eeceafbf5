import { clamp } from '../../common/numbers.ts';
import { kvarWithin, type Capability } from '../../devices/capability.ts';
import { Feeder } from '../../network/feeder.ts';
import type { Envelope } from '../envelope.ts';
import { demandChargeOf, exportEarningsOf } from '../prices.ts';
import type { Problem } from '../problem.ts';
import { VIOLATION_KW_PER_PU, type PeriodSetPoints } from '../schedule.ts';

const FLOW_TOLERANCE = 2e-6;
const COLLAPSE_KW = 1e9;

/** What every kind of device looks like to the network. */
interface BusDevice extends Capability {
  id: string;
  node: number;
  minKvar: number[];
  maxKvar: number[];
  /** A flexible load sheds Q with its P. */
  kvarPerKw: number;
  /** 0 but for a capacitor bank. */
  stepKvar: number;
  /** What it adds to the reserve when idle. */
  availableKw?: number[];
}

/** The day that both layers work on, with the AC power flow that prices it. Arrays are by period, then by device. */
export class SearchState {
  readonly problem: Problem;
  readonly envelope: Envelope;
  readonly periods: number;
  readonly hours: number;
  readonly devices: BusDevice[];
  /** By period: what an exported kWh earns. */
  readonly earnings: number[];
  readonly demandCharge: ReturnType<typeof demandChargeOf>;
  /** What one kW of violation costs: so much that no saving is worth it. */
  readonly penalty: number;

  /** The upper layer's answer. */
  readonly kw: Float64Array[];
  readonly isOn: Uint8Array[];
  /** The lower layer's. A device gives as much of its `wantedKvar` as its active power leaves room for. */
  readonly wantedKvar: Float64Array[];
  readonly tap: number[];

  /** The last power flow. Violations are in kW; `lowerKw` is the lower layer's objective. */
  readonly result = {
    gridKw: 0,
    lossKw: 0,
    deviationKw: 0,
    lowerKw: 0,
    networkKw: 0,
    shortageKw: 0,
    surplusKw: 0,
    isCollapsed: false,
  };

  readonly #feeder: Feeder;
  /** By period: the demand with every device idle, and the last voltages, which start the next power flow. */
  readonly #states: Record<'demandKw' | 'demandKvar' | 'v', Float64Array>[];

  constructor(problem: Problem, envelope: Envelope) {
    const { timesMs, stepMinutes, pricePerKwh } = problem.horizon;
    const feeder = new Feeder(problem);
    this.problem = problem;
    this.envelope = envelope;
    this.periods = timesMs.length;
    this.hours = stepMinutes / 60;
    this.devices = busDevicesOf(feeder, envelope);
    this.earnings = exportEarningsOf(problem);
    this.demandCharge = demandChargeOf(problem);
    this.penalty = 1e4 * Math.max(1, ...pricePerKwh.map(Math.abs), this.demandCharge.pricePerKw);
    this.kw = timesMs.map(() => new Float64Array(this.devices.length));
    this.isOn = timesMs.map(() => new Uint8Array(this.devices.length).fill(1));
    this.wantedKvar = timesMs.map(() => new Float64Array(this.devices.length));
    this.tap = timesMs.map(() => envelope.tap.start);
    this.#feeder = feeder;
    this.#states = timesMs.map((_, t) => {
      feeder.setLoads(t);
      const { demandKw, demandKvar, v } = feeder.flow;
      return { demandKw: demandKw.slice(), demandKvar: demandKvar.slice(), v: v.slice().fill(1) };
    });
  }

  /** The nearest to `wanted` that a device can give in a period. */
  kvarOf(t: number, d: number, wanted = this.wantedKvar[t][d]): number {
    if (!this.isOn[t][d]) return 0;
    const device = this.devices[d];
    return clamp(kvarWithin(device, this.kw[t][d], wanted), device.minKvar[t], device.maxKvar[t]);
  }

  flow(t: number): SearchState['result'] {
    const feeder = this.#feeder;
    const { flow } = feeder;
    const { grid } = this.problem.site;
    const kw = this.kw[t];
    const { demandKw, demandKvar, v } = this.#states[t];
    flow.demandKw.set(demandKw);
    flow.demandKvar.set(demandKvar);
    flow.capacitorKvar.fill(0);
    flow.v.set(v);
    let headroomKw = 0;
    for (let d = 0; d < kw.length; d++) {
      const { node, stepKvar, kvarPerKw, availableKw } = this.devices[d];
      if (stepKvar) flow.capacitorKvar[node] += this.kvarOf(t, d);
      else feeder.inject(node, kw[d], this.kvarOf(t, d) + kvarPerKw * kw[d]);
      if (availableKw && this.isOn[t][d]) headroomKw += availableKw[t] - kw[d];
    }
    if (!feeder.solve(this.tap[t], FLOW_TOLERANCE)) return this.#collapse();
    v.set(flow.v);
    const { result } = this;
    const spareKw = grid.maxImportKw - flow.gridKw;
    result.isCollapsed = false;
    result.gridKw = flow.gridKw;
    result.lossKw = flow.lossKw;
    result.shortageKw = Math.max(0, -spareKw) + Math.max(0, grid.reserveKw - headroomKw - spareKw);
    result.surplusKw = Math.max(0, -flow.gridKw - grid.maxExportKw);
    this.#measureNetwork();
    return result;
  }

  setPoints(): PeriodSetPoints[] {
    return this.tap.map((tap, t) => ({
      tap,
      devices: Object.fromEntries(
        this.devices.map(({ id }, d) => [id, { kw: this.kw[t][d], kvar: this.kvarOf(t, d), on: !!this.isOn[t][d] }]),
      ),
    }));
  }

  #measureNetwork(): void {
    const { flow, tree, limitedNodes, ratedNodes } = this.#feeder;
    const { voltageLimitsPu, voltageWeightKwPerPu } = this.problem.site;
    const [minPu, maxPu] = voltageLimitsPu;
    let deviationPu = 0;
    let excessPu = 0;
    for (let k = 0; k < limitedNodes.length; k++) {
      const pu = flow.voltagePu(limitedNodes[k]);
      deviationPu += Math.abs(1 - pu);
      if (pu < minPu) excessPu += minPu - pu;
      else if (pu > maxPu) excessPu += pu - maxPu;
    }
    let networkKw = excessPu * VIOLATION_KW_PER_PU;
    for (const node of ratedNodes) networkKw += Math.max(0, flow.branchKva(node) - (tree.branches[node]?.maxKva ?? 0));
    this.result.networkKw = networkKw;
    this.result.deviationKw = voltageWeightKwPerPu * deviationPu;
    this.result.lowerKw = flow.lossKw + this.result.deviationKw;
  }

  /** Grows with the net demand, which shows the search the way back to a power flow. */
  #collapse(): SearchState['result'] {
    const { demandKw, demandKvar } = this.#feeder.flow;
    const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);
    const networkKw = COLLAPSE_KW + Math.hypot(total(demandKw), total(demandKvar));
    return Object.assign(this.result, {
      gridKw: 0,
      lossKw: 0,
      deviationKw: 0,
      lowerKw: 0,
      networkKw,
      shortageKw: 0,
      surplusKw: 0,
      isCollapsed: true,
    });
  }
}

const busDevicesOf = (feeder: Feeder, { devices }: Envelope): BusDevice[] =>
  devices.map(({ id, bus, minKw, disc, range, kvarPerKw = 0, stepKvar = 0, availableKw }) => ({
    id,
    node: feeder.nodeOf(bus),
    centreKvar: disc?.centreKvar ?? 0,
    radiusKva: range ? Infinity : (disc?.radiusKva ?? 0),
    mostKvarPerKw: disc?.mostKvarPerKw,
    minKvar: range?.minKvar ?? minKw.map((_, t) => disc?.pinnedKvar[t] ?? -Infinity),
    maxKvar: range?.maxKvar ?? minKw.map((_, t) => disc?.pinnedKvar[t] ?? Infinity),
    kvarPerKw,
    stepKvar,
    availableKw,
  }));
