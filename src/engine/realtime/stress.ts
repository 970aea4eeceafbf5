import { clamp, sum } from '../common/numbers.ts';
import type { SiteColumn } from '../devices/kind.ts';
import { envelopeOf, type Envelope } from '../dispatch/envelope.ts';
import type { Problem, StartState } from '../dispatch/problem.ts';
import { setPointOf, VIOLATION_KW_PER_PU, type PeriodSetPoints } from '../dispatch/schedule.ts';
import { checkNetwork, weightKwOf } from '../dispatch/verify/networkRules.ts';
import { columnsOf } from '../site/columns.ts';
import { stressedHorizon, type Interval } from './interval.ts';
import type { Orders } from './orders.ts';
import { Plant } from './plant.ts';

const COLLAPSE_KW = 1e9;
/** A plan keeps the whole doubt as its margin, and is tested against this share, so that meter noise does not unseat it. */
const TESTED_DOUBT = 0.5;
export const AT_LIMIT_KW = 0.5;

const headroomKwOf = ({ devices }: Envelope, period: number, setPoints: PeriodSetPoints): number =>
  sum(
    devices.map(({ id, availableKw }) => {
      const { kw, on = true } = setPointOf(setPoints, id);
      return availableKw && on ? availableKw[period] - kw : 0;
    }),
  );

/** Tries orders against the forecast, and against the ends of its interval that sag and lift the voltage. */
export class StressTest {
  readonly problem: Problem;
  readonly expected: Plant;
  readonly sag: Plant;
  readonly swell: Plant;
  readonly #sagLimits: Envelope;
  readonly #plantWith: (...ample: SiteColumn['kind'][]) => Plant;
  #lopsided?: Plant[];

  constructor(problem: Problem, interval: Interval) {
    const columns = columnsOf(problem.site);
    this.#plantWith = (...ample) =>
      new Plant({ ...problem, horizon: stressedHorizon(columns, problem.horizon, interval, ample) });
    this.problem = problem;
    this.expected = new Plant(problem);
    this.sag = this.#plantWith();
    this.swell = this.#plantWith('load', 'pv', 'wind', 'dispatchable');
    this.#sagLimits = envelopeOf(this.sag.feeder.problem);
  }

  /** The limits that a period's orders would break, with 0.001 pu weighing as much as 10 kW. */
  excessKw(period: number, state: StartState, orders: Orders): number {
    return sum(this.excessesKw(period, state, orders));
  }

  /** The same, case by case. */
  excessesKw(period: number, state: StartState, orders: Orders): number[] {
    const excessIn = (plant: Plant): number => this.#excessKwIn(plant, period, state, orders);
    const excessesKw = [this.sag, this.expected, this.swell].map(excessIn);
    if (this.swell.feeder.flow.gridKw > AT_LIMIT_KW - this.problem.site.grid.maxExportKw) return excessesKw;
    // At the export limit the total is fixed, and the voltage rises where sun displaces wind, or wind the sun.
    this.#lopsided ??= [this.#plantWith('pv'), this.#plantWith('wind')];
    return [...excessesKw, ...this.#lopsided.map(excessIn)];
  }

  /** The same, only at the end of the interval with the most load and the least generation. */
  scarcityKw(period: number, state: StartState, orders: Orders): number {
    return this.#excessKwIn(this.sag, period, state, orders);
  }

  #excessKwIn(plant: Plant, period: number, state: StartState, orders: Orders): number {
    const { setPoints } = plant.step(period, state, orders);
    if (!plant.feeder.run(period, setPoints)) return COLLAPSE_KW;
    // The reserve is least where the demand is greatest.
    const headroomKw = plant === this.sag ? headroomKwOf(this.#sagLimits, period, setPoints) : Infinity;
    return sum(checkNetwork(plant.feeder, headroomKw).excesses.map(weightKwOf)) + this.#doubtKw(plant);
  }

  /** How much further the solved voltages could be outside their limits, for all that the estimate knows. */
  #doubtKw(plant: Plant): number {
    const { found, site } = this.problem;
    if (!found?.measured) return 0;
    const { limitedNodes, tree, flow } = plant.feeder;
    const [minPu, maxPu] = site.voltageLimitsPu;
    const beyondPu = (excessPu: number, shiftPu: number): number => clamp(excessPu + shiftPu, 0, Math.max(0, shiftPu));
    let totalPu = 0;
    for (const node of limitedNodes) {
      const [doubtPu, biasPu] = found.measured.voltages[tree.buses[node].id] ?? [0, 0];
      const testedPu = plant === this.expected ? TESTED_DOUBT * doubtPu : 0;
      const pu = flow.voltagePu(node);
      totalPu += beyondPu(minPu - pu, testedPu + biasPu) + beyondPu(pu - maxPu, testedPu - biasPu);
    }
    return totalPu * VIOLATION_KW_PER_PU;
  }

  /** The state at the start of each period. */
  statesUnder(orders: Orders[]): StartState[] {
    const states = [this.problem.start ?? {}];
    for (let t = 0; t < orders.length - 1; t++) states.push(this.expected.step(t, states[t], orders[t]).state);
    return states;
  }
}
