import { clamp, roundTo, sum } from '../dispatch/numbers.ts';
import type { Problem, StartState } from '../dispatch/problem.ts';
import type { PeriodSetPoints } from '../dispatch/schedule.ts';
import { Feeder } from '../dispatch/verify/feeder.ts';
import { checkNetwork, weightKwOf } from '../dispatch/verify/networkRules.ts';
import { LEADS, type Outlook } from '../forecast/outlook.ts';
import { columnsOf } from '../site/devices.ts';
import type { Generator } from '../site/schema.ts';
import { stressedHorizon } from './expectation.ts';
import type { Orders } from './orders.ts';
import { availableKwOf, Plant } from './plant.ts';

/** However wild the recent errors, most of the voltage band stays open to the plan. */
const MAX_MARGIN_SHARE = 0.2;
const MARGIN_TOLERANCE = 1e-7;
const COLLAPSE_KW = 1e9;

/** Tries orders against the forecast, and against the ends of its interval that sag and lift the voltage. */
export class StressTest {
  readonly problem: Problem;
  readonly expected: Plant;
  readonly #sag: Plant;
  readonly #swell: Plant;

  constructor(problem: Problem, outlook: Outlook) {
    const columns = columnsOf(problem.site);
    const plantAt = (voltage: 'low' | 'high'): Plant =>
      new Plant({ ...problem, horizon: stressedHorizon(columns, problem.horizon, outlook, voltage) });
    this.problem = problem;
    this.expected = new Plant(problem);
    this.#sag = plantAt('low');
    this.#swell = plantAt('high');
  }

  /** The voltage and branch limits that a period's orders would break, with 0.001 pu weighing as much as 10 kW. */
  excessKw(period: number, state: StartState, orders: Orders): number {
    return sum(
      [this.#sag, this.expected, this.#swell].map((plant) => {
        if (!plant.feeder.run(period, plant.step(period, state, orders).setPoints)) return COLLAPSE_KW;
        const { excesses } = checkNetwork(plant.feeder, Infinity);
        return sum(excesses.filter(({ kind }) => kind === 'voltage' || kind === 'branch').map(weightKwOf));
      }),
    );
  }

  /** Over the coming hour. Later hours are tested in their turn, on a better forecast. */
  exposureKw(orders: Orders[]): number {
    const states = this.statesUnder(orders.slice(0, LEADS));
    return sum(states.map((state, period) => this.excessKw(period, state, orders[period])));
  }

  /** The state at the start of each period. */
  statesUnder(orders: Orders[]): StartState[] {
    const states = [this.problem.start ?? {}];
    for (let t = 0; t < orders.length - 1; t++) states.push(this.expected.step(t, states[t], orders[t]).state);
    return states;
  }

  mostAvailableKw(unit: Generator, period: number): number {
    return availableKwOf(unit, this.#swell.feeder.problem.horizon, period);
  }

  /** How far the forecast's errors could move any bus from where these set points put it. */
  marginsPu(setPoints: PeriodSetPoints[]): Required<Problem>['voltageMarginPu'] {
    const { site, horizon } = this.problem;
    const { feeder } = this.expected;
    const margins = { low: setPoints.map(() => 0), high: setPoints.map(() => 0) };
    setPoints.forEach((points, t) => {
      if (!feeder.run(t, points)) return;
      const units = site.generators.filter(
        ({ id, kind }) => kind !== 'dispatchable' && points.devices[id].on !== false,
      );
      const sagging = this.#sag.feeder.problem.horizon;
      const fallsKw = units.map((unit) => Math.min(0, availableKwOf(unit, sagging, t) - points.devices[unit.id].kw));
      const risesKw = units.map((unit) => this.mostAvailableKw(unit, t) - availableKwOf(unit, horizon, t));
      // What the tie line cannot export is cut back, and lifts no voltage.
      const share = clamp((feeder.flow.gridKw + site.grid.maxExportKw) / sum(risesKw) || 0, 0, 1);
      margins.low[t] = this.#shiftPu(this.#sag, t, points, units, fallsKw);
      margins.high[t] = this.#shiftPu(
        this.#swell,
        t,
        points,
        units,
        risesKw.map((kw) => share * kw),
      );
    });
    return margins;
  }

  /** The largest move of any bus from the expected flow, which must just have been solved. */
  #shiftPu(plant: Plant, t: number, points: PeriodSetPoints, units: Generator[], extraKw: number[]): number {
    const { feeder } = plant;
    const [minPu, maxPu] = this.problem.site.voltageLimitsPu;
    const limitPu = MAX_MARGIN_SHARE * (maxPu - minPu);
    feeder.setLoads(t);
    feeder.setDevices(points);
    units.forEach(({ bus }, i) => feeder.inject(feeder.nodeOf(bus), extraKw[i], 0));
    if (!feeder.solve(points.tap, MARGIN_TOLERANCE)) return limitPu;
    const sign = plant === this.#sag ? -1 : 1;
    let mostPu = 0;
    for (const node of feeder.limitedNodes)
      mostPu = Math.max(mostPu, sign * (feeder.flow.voltagePu(node) - this.expected.feeder.flow.voltagePu(node)));
    return roundTo(Math.min(mostPu, limitPu), 6);
  }
}
