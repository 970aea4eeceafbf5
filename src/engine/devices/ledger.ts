import type { Pin, Problem } from '../dispatch/problem.ts';
import {
  TOLERANCE_KW,
  type CostTerms,
  type Period,
  type PeriodSetPoints,
  type SetPoint,
} from '../dispatch/schedule.ts';
import type { Bus } from '../site/schema.ts';

/** One kind of device as the verifier knows it: from its nameplate alone, with no code of the solvers'. */
export interface Audit<Spec> {
  /** Walks each device through the horizon: checks its rules, books its costs, and fills in `ledger.devices[t][id]`. */
  check: (specs: Spec[], ledger: Ledger) => void;
  /** What a set point puts into its bus, where that is not simply its P and Q. `shuntKvar` is at 1 pu. */
  injection?: (spec: Spec, point: SetPoint, bus: Bus) => SetPoint & { shuntKvar?: number };
}

/** A device asked to do what it cannot. A plan never has one. */
export interface DeviceFault {
  period: number;
  device: string;
  rule: string;
  value: number;
  min: number;
  max: number;
}

/** The rule that a store which may end short declares truly by how much. */
export const UNDECLARED_SHORTFALL = 'declared shortfall';

/** The rule that a load draws the energy that it is due. */
export const ENERGY_DUE = 'energy due';

export type Pinned = Pick<Pin, 'kw' | 'kvar' | 'on' | 'out'>;

export const isOut = ({ out, on }: Pinned): boolean => out === true || on === false;

/** The set points under audit, and what the audits find. Arrays are by period. */
export class Ledger {
  readonly problem: Problem;
  readonly setPoints: PeriodSetPoints[];
  readonly hours: number;

  readonly faults: DeviceFault[] = [];
  readonly devices: Period['devices'][];
  /** What the devices could still give, which counts as reserve. */
  readonly headroomKw: number[];
  readonly periodCosts: number[];
  readonly periodTerms: Partial<CostTerms>[];
  turnover = 0;
  readonly costTerms: CostTerms = {
    purchase: 0,
    exportRevenue: 0,
    generation: 0,
    subsidy: 0,
    shedding: 0,
    batteryWear: 0,
    startup: 0,
    shutdown: 0,
    tapMoves: 0,
  };

  constructor(problem: Problem, setPoints: PeriodSetPoints[]) {
    this.problem = problem;
    this.setPoints = setPoints;
    this.hours = problem.horizon.stepMinutes / 60;
    this.devices = setPoints.map(() => ({}));
    this.headroomKw = setPoints.map(() => 0);
    this.periodCosts = setPoints.map(() => 0);
    this.periodTerms = setPoints.map(() => ({}));
  }

  /** What is pinned of a device. Field by field, the operator's pins win over held ones, and later over earlier. */
  pinsOf(id: string, timesMs = this.problem.horizon.timesMs): Pinned[] {
    const { held, pins = [] } = this.problem;
    const own = [...(held?.pins ?? []), ...pins].filter(({ device }) => device === id);
    return timesMs.map((timeMs) => {
      const pinned: Pinned = {};
      for (const pin of own)
        if (pin.fromMs <= timeMs && timeMs < pin.toMs)
          Object.assign(pinned, Object.fromEntries(Object.entries(pin).filter(([, value]) => value !== undefined)));
      return pinned;
    });
  }

  spend(period: number, term: keyof CostTerms, amount: number): void {
    this.costTerms[term] = (this.costTerms[term] ?? 0) + amount;
    this.periodCosts[period] += amount;
    if (amount) this.periodTerms[period][term] = (this.periodTerms[period][term] ?? 0) + amount;
    this.turnover += Math.abs(amount);
  }

  /** Notes a fault unless min ≤ value ≤ max. NaN is a fault. */
  within(
    period: number,
    device: string,
    rule: string,
    value: number,
    min: number,
    max = min,
    slack = TOLERANCE_KW,
  ): void {
    if (!(value >= min - slack && value <= max + slack)) this.faults.push({ period, device, rule, value, min, max });
  }
}
