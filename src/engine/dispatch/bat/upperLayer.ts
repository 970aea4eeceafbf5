import { clamp, sum } from '../../common/numbers.ts';
import { switchCostOf } from '../bankPath.ts';
import { ActivePowers, type DeviceRow } from './activePowers.ts';
import type { SearchState } from './state.ts';
import type { Steering } from './steering.ts';
import type { Candidate, Exchange, SearchSpace } from './chaoticSearch.ts';
import { softRiseKw } from './softPeak.ts';

const SAME_KW = 1e-7;
const SURPLUS_TOLERANCE_KW = 1e-3;
const MAX_CUTS = 12;
const STUCK_KW = 1e12;
const LEEWAY_KW = 200;

/** One period as it was priced: what was asked, what was left after any cut, and what it came to. */
interface Priced {
  askedKw: Float64Array;
  kw: Float64Array;
  isOn: Uint8Array;
  gridKw: number;
  objective: number;
  steering: number;
  violationKw: number;
  /** The part of the violation that is left to the lower layer. */
  excusedKw: number;
}

/** Active powers and unit states for the whole day, priced with the lower layer's latest answer. */
export class UpperLayer implements SearchSpace {
  readonly rows: number;
  readonly columns: number;
  readonly switchRows: number;
  readonly trialsPerBat: number;
  readonly exchange?: Exchange;
  onIteration?: () => void;
  /** Of the best candidate so far. */
  objective = Infinity;
  steering = 0;
  violationKw = Infinity;
  /** Under a demand charge: the width of `softRiseKw`, and the excused violation at which a further kW costs as much. */
  peakWidthKw = 1;
  networkWidthKw = 1;

  readonly #state: SearchState;
  readonly #rules: Steering;
  readonly #curtailable: DeviceRow[];
  readonly #powers: ActivePowers;
  /** By period: the violation of voltage and branch limits that the lower layer is trusted to mend. */
  #leewayKw: number[];
  #best: Priced[] | undefined;
  /** What the lower layer's switches of the banks cost. */
  #bankCost = 0;
  readonly #bestStore: Priced[];
  readonly #trialStore: Priced[];
  readonly #trial: Priced[];
  readonly #importsKw: Float64Array;
  readonly #totals = { objective: 0, steering: 0, violationKw: 0 };

  constructor(state: SearchState, rules: Steering) {
    this.#state = state;
    this.#rules = rules;
    this.#leewayKw = state.tap.map(() => Infinity);
    this.#powers = new ActivePowers(state);
    this.#curtailable = this.#powers.rows.filter(({ path }) => path.canCurtail);
    this.switchRows = this.#powers.switchRows;
    this.rows = this.switchRows + this.#powers.rows.length;
    this.columns = state.periods;
    const hasPeak = state.demandCharge.pricePerKw > 0;
    this.trialsPerBat = hasPeak ? 8 : 4;
    if (hasPeak) this.exchange = { rows: this.#powers.rowsToTry(), widest: 2 / state.hours - 1 };
    const store = (): Priced[] =>
      state.kw.map((kw, t) => ({
        askedKw: kw.slice(),
        kw: kw.slice(),
        isOn: state.isOn[t].slice(),
        gridKw: 0,
        objective: 0,
        steering: 0,
        violationKw: 0,
        excusedKw: 0,
      }));
    this.#importsKw = new Float64Array(state.periods);
    this.#bestStore = store();
    this.#trialStore = store();
    this.#trial = [...this.#trialStore];
  }

  /** Passes a candidate's active powers to the lower layer, with any curtailment made permanent. */
  handDown(candidate: Candidate): void {
    this.fitnessOf(candidate);
    this.#powers.keepOutputs(candidate);
  }

  /**
   * Prices a candidate afresh with the lower layer's new answer. Held to the limits exactly, each layer would wait for
   * the other to make room, so a period keeps some leeway until it is found broken. Says whether one was.
   */
  repriceAfterLowerLayer(candidate: Candidate, keepsLeeway: boolean): boolean {
    const state = this.#state;
    const settingsOf = (d: number): number[] => state.tap.map((_, t) => state.kvarOf(t, d));
    this.#bankCost = sum(state.envelope.devices.map(({ bank }, d) => switchCostOf(settingsOf(d), bank)));
    this.#best = undefined;
    this.fitnessOf(candidate);
    const isLost = this.#trial.map(({ violationKw }, t) => violationKw > 0 && this.#leewayKw[t] > 0);
    // Under a demand charge the leeway has a price instead, which rises from round to round.
    if (!keepsLeeway || !state.demandCharge.pricePerKw)
      this.#leewayKw = this.#leewayKw.map((kw, t) => (keepsLeeway && !isLost[t] ? Math.min(kw, LEEWAY_KW) : 0));
    Object.assign(this, this.#totals);
    return isLost.includes(true);
  }

  fitnessOf(candidate: Candidate): number {
    const state = this.#state;
    const { costPerMove, start } = state.envelope.tap;
    let objective = this.#bankCost;
    let steering = 0;
    let violationKw = 0;
    let excusedKw = 0;
    let excusedSquares = 0;
    for (const { path } of this.#powers.rows) path.restart();
    for (let t = 0; t < this.columns; t++) {
      this.#powers.advance(candidate, t);
      const known = this.#best?.[t];
      const priced = (this.#trial[t] = known && this.#asksTheSame(known, t) ? known : this.#price(t));
      if (priced === known) state.kw[t].set(priced.kw);
      for (const { d, path } of this.#curtailable) path.kw = priced.kw[d];
      objective += priced.objective + costPerMove * Math.abs(state.tap[t] - (t ? state.tap[t - 1] : start));
      steering += priced.steering;
      violationKw += priced.violationKw;
      excusedKw += priced.excusedKw;
      excusedSquares += priced.excusedKw ** 2;
      this.#importsKw[t] = priced.gridKw;
    }
    const { pricePerKw, peakKw } = state.demandCharge;
    const riseKw = pricePerKw && Math.max(peakKw, ...this.#importsKw) - peakKw;
    // With the import level, the network's limits bind in many periods at once, so they are smoothed likewise.
    const softKw = riseKw && softRiseKw(this.#importsKw, peakKw, this.peakWidthKw);
    const smoothing = pricePerKw * (softKw - riseKw + excusedSquares / (2 * this.networkWidthKw));
    objective += pricePerKw * riseKw;
    for (const { path } of this.#powers.rows) {
      objective += path.switchingCost;
      if (path.isStuck) violationKw += STUCK_KW;
    }
    steering += this.#rules.ofSwitches();
    this.#totals.objective = objective;
    this.#totals.steering = steering;
    this.#totals.violationKw = violationKw;
    return objective + steering + smoothing + state.penalty * (violationKw - excusedKw);
  }

  /** Most candidates differ from the best in a few periods, so only those need a power flow. */
  onBest(): void {
    this.#trial.forEach((priced, t) => {
      if (priced === this.#bestStore[t]) return;
      this.#trialStore[t] = this.#bestStore[t];
      this.#bestStore[t] = priced;
    });
    this.#best = this.#bestStore;
    Object.assign(this, this.#totals);
  }

  #asksTheSame({ askedKw, kw: givenKw, isOn }: Priced, t: number): boolean {
    const kw = this.#state.kw[t];
    for (let d = 0; d < kw.length; d++)
      if (Math.abs(kw[d] - askedKw[d]) > SAME_KW || this.#state.isOn[t][d] !== isOn[d]) return false;
    for (const { d, path } of this.#curtailable) if (givenKw[d] < path.leastKw - SAME_KW) return false;
    return true;
  }

  #price(t: number): Priced {
    const state = this.#state;
    const priced = this.#trialStore[t];
    const kw = state.kw[t];
    priced.askedKw.set(kw);
    const { gridKw, deviationKw, networkKw, shortageKw, surplusKw } = this.#balance(t);
    const price = state.problem.horizon.pricePerKwh[t];
    let perHour = gridKw * (gridKw > 0 ? price : state.earnings[t]);
    for (const { d, costPerKwh } of this.#powers.rows) perHour += costPerKwh * Math.max(0, kw[d]);
    priced.kw.set(kw);
    priced.gridKw = gridKw;
    priced.isOn.set(state.isOn[t]);
    priced.objective = (perHour + Math.abs(price) * deviationKw) * state.hours;
    priced.steering = this.#rules.ofPeriod(t);
    priced.violationKw = shortageKw + surplusKw + networkKw;
    priced.excusedKw = state.result.isCollapsed ? 0 : Math.min(networkKw, this.#leewayKw[t]);
    return priced;
  }

  /** Runs the power flow, and cuts the generators back pro rata while more would be exported than the line allows. */
  #balance(t: number): SearchState['result'] {
    const state = this.#state;
    const kw = state.kw[t];
    let kwPerSurplusKw = 1;
    for (let cut = 0, { surplusKw } = state.flow(t); surplusKw > SURPLUS_TOLERANCE_KW && cut < MAX_CUTS; cut++) {
      const spareKw = this.#curtailable.reduce((sum, { d, path }) => sum + kw[d] - path.leastKw, 0);
      if (spareKw < SAME_KW) break;
      const cutKw = Math.min(spareKw, (surplusKw + SURPLUS_TOLERANCE_KW) * kwPerSurplusKw);
      for (const { d, path } of this.#curtailable) kw[d] -= ((kw[d] - path.leastKw) * cutKw) / spareKw;
      const leftKw = state.flow(t).surplusKw;
      kwPerSurplusKw = clamp(cutKw / (surplusKw - leftKw), 1, 2);
      surplusKw = leftKw;
    }
    if (state.result.surplusKw <= SURPLUS_TOLERANCE_KW) state.result.surplusKw = 0;
    return state.result;
  }
}
