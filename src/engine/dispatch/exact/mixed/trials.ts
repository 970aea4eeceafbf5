import { sum } from '../../../common/numbers.ts';
import { weightKwOf } from '../../verify/networkRules.ts';
import { verify, type Verification } from '../../verify/verify.ts';
import { solveContinuous } from '../continuous.ts';
import type { Multipliers } from '../multipliers.ts';
import type { IpmOptions } from '../newton/solveProgram.ts';
import { aboveAnyPrice, type Opf } from '../opf.ts';
import { bankCostOf, type Switching } from '../program/choices.ts';
import { isMargin } from '../program/softLimits.ts';
import { Certifier } from '../proof/certificate.ts';
import { solveRelaxation } from '../proof/relaxation.ts';
import { setPointsOf } from '../report.ts';
import { excessesOf, multipliersOf, type Solution } from '../solution.ts';
import { wastePenaltyOf } from '../waste.ts';
import { withSteadyBanks, withWholeBanks } from './banks.ts';
import { cutsOf, type BendersCut } from './cuts.ts';
import { keyOf } from './probes.ts';

/** A probe prices violations mildly, which keeps its cuts informative far from where they were taken. */
const PROBE_VIOLATION_PRICE = 30;

/** The least violation is sought to within 1%: ten times the share that counts as optimal. */
const VIOLATION_STAKE = 10;

/** A switch that gains less than this share of turnover gains nothing. */
const LEAST_GAIN = 2e-6;

/** Allowances that come to this share of turnover are taken off their cuts at once, which saves a second master. */
const SMALL_ALLOWANCE = 1e-4;

/** Steady banks that cost at most this share of turnover are taken as they are. */
const CHEAP_ROUNDING = 1e-4;
const MOST_STEADYINGS = 3;

export interface Trial {
  switching: Switching;
  solution: Solution;
  multipliers: Multipliers[];
  verified: Verification;
  /** The objective, with broken limits and lost margins at their prices. Infinite if the solve did not converge. */
  score: number;
  /** The score, with the least gain charged for each switch. */
  rank: number;
  isViolated: boolean;
  stake: number;
}

/** The switchings solved so far, and the cuts that they gave. */
export class Trials {
  readonly certifier: Certifier;
  readonly cuts: BendersCut[] = [];
  /** By period: the tap positions at which there are cuts. */
  readonly explored: Set<number>[];
  /** Of those that converged. */
  best: Trial | undefined;
  /** The best with the banks relaxed, so that they may stand between their steps. */
  loose: Trial | undefined;
  /** The last that did not converge. */
  failed: Trial | undefined;
  /** The first probe's, as the day's scale of money. */
  turnover = 0;

  readonly #opf: Opf;
  readonly #mild: Opf;
  readonly #ipm: IpmOptions;
  readonly #tried = new Map<string, Trial>();
  readonly #probed = new Set<string>();
  #last: Solution | undefined;
  #unrounded: Trial | undefined;

  constructor(opf: Opf, ipm: IpmOptions, last: Solution | undefined) {
    this.certifier = new Certifier(opf);
    this.#opf = opf;
    this.#mild = { ...opf, violationPrice: aboveAnyPrice(opf, PROBE_VIOLATION_PRICE) };
    this.#ipm = ipm;
    this.explored = opf.prices.map(() => new Set());
    this.#last = last;
  }

  get leastGain(): number {
    return LEAST_GAIN * this.turnover;
  }

  /** The trial to beat, if rounding the banks costs nothing. */
  leader(): Trial | undefined {
    return this.#unrounded && isBetter(this.#unrounded, this.best) ? this.#unrounded : this.best;
  }

  isTried(switching: Switching): boolean {
    return this.#tried.has(keyOf(switching));
  }

  /** Solves a switching, lawful or not, for its cuts alone. Undefined if it was probed before or does not converge. */
  probe(switching: Switching): Solution | undefined {
    if (!this.#isNewProbe(keyOf(switching))) return undefined;
    const { solution } = solveContinuous(this.#mild, { ...switching, isProbe: true }, { ...this.#ipm, gap: 1e-5 });
    const { program, value } = solution;
    const money = program.columns.map(({ cost, steering, max }, j) =>
      max < Infinity ? (cost - steering) * value[j] : 0,
    );
    this.turnover ||= Math.max(sum(money.map(Math.abs)) || 0, 1);
    if (!solution.isConverged) return undefined;
    this.#learn(switching, solution);
    return solution;
  }

  /**
   * Solves a switching. Taps with no cuts yet may break a limit badly, which at the full penalty is slow to solve and
   * gives steep cuts. So if `mayHold`, they are solved at a probe's price, and yield only cuts if a limit is broken.
   */
  attempt(switching: Switching, mayHold = false): Trial | undefined {
    const known = this.#tried.get(keyOf(switching));
    if (known) return known;
    const isScreened = mayHold && switching.taps.some((tap, t) => !this.explored[t].has(tap));
    const { solution } = solveContinuous(isScreened ? this.#mild : this.#opf, switching, this.#ipm, this.#last);
    const multipliers = solution.isConverged ? this.#learn(switching, solution) : [];
    if (isScreened && solution.isConverged && excessesOf(solution).worstKw.some(Boolean)) return undefined;
    const trial = this.#trialOf(switching, solution, multipliers);
    this.#tried.set(keyOf(switching), trial);
    if (!solution.isConverged) return (this.failed = trial);
    this.#last = solution;
    if (keyOf(withWholeBanks(switching, solution, Math.round)) === keyOf(switching)) {
      if (isBetter(trial, this.best)) this.best = trial;
    } else {
      if (isBetter(trial, this.loose)) this.loose = trial;
      if (isBetter(trial, this.#unrounded)) this.#unrounded = trial;
    }
    return trial;
  }

  /** Solves the leader with its banks at whole steps. False if they already were. */
  roundBanks(): boolean {
    const trial = this.leader();
    this.#unrounded = undefined;
    if (!trial || trial === this.best) return false;
    this.steadyBanks(trial);
    for (const toStep of [Math.ceil, Math.floor])
      if (!this.best) this.attempt(withWholeBanks(trial.switching, trial.solution, toStep));
    return true;
  }

  /** Solves a trial with its banks switched only where that gains. Where this does harm, they take their nearest steps. */
  steadyBanks(from: Trial): void {
    const { switching, solution, multipliers } = from;
    const nearest = withWholeBanks(switching, solution, Math.round);
    const held = new Set<number>();
    while (held.size < MOST_STEADYINGS) {
      this.#last = solution;
      const steady = withSteadyBanks(switching, solution, multipliers, this.leastGain, held);
      const trial = this.attempt(steady);
      const changed = this.#opf.prices.flatMap((_, t) =>
        steady.bankKvar?.some((kvar, i) => kvar?.[t] !== nearest.bankKvar?.[i]?.[t]) ? [t] : [],
      );
      if (!trial || !changed.length) return;
      if (!trial.solution.isConverged) break;
      const [before, after] = [from, trial].map(({ verified }) => this.#periodCosts(verified));
      const harm = (t: number): number => after[t] - before[t];
      const worst = changed.reduce((most, t) => (harm(t) > harm(most) ? t : most));
      if (trial.score - from.score <= CHEAP_ROUNDING * from.stake) return;
      // A bank that is short of switches may differ even where it is held.
      if (held.has(worst)) break;
      held.add(worst);
    }
    this.attempt(nearest);
  }

  /** True if `relax` has nothing to add for a switching. */
  isRelaxed({ on, taps, isExporting }: Switching): boolean {
    return (
      this.#probed.has(`relaxed ${keyOf({ on, taps, isExporting })}`) ||
      !this.cuts.some(({ allowance }) => allowance > 0)
    );
  }

  /** Adds the cuts of a switching's relaxation. False if they are already there, or no cut has an allowance. */
  relax({ on, taps, isExporting }: Switching, known: Solution): boolean {
    const periods = [...new Set(this.cuts.filter(({ allowance }) => allowance > 0).map(({ period }) => period))];
    if (!periods.length || !this.#isNewProbe(`relaxed ${keyOf({ on, taps, isExporting })}`)) return false;
    const relaxation = solveRelaxation(known, { on, taps, isExporting }, periods, this.certifier, this.#ipm);
    if (relaxation.isConverged) this.#learn({ on, taps }, relaxation);
    return true;
  }

  /** The most by which the master's bound can exceed a proved one. */
  allowance(): number {
    const { importMarginKw, exportMarginKw } = this.#opf.problem;
    const hasMargin = importMarginKw?.some(Boolean) || exportMarginKw?.some(Boolean);
    if (hasMargin || this.cuts.some(({ isCosted, allowance }) => !isCosted && allowance > 1e-6)) return Infinity;
    const byPeriod = this.#opf.prices.map(() => 0);
    for (const { period, allowance, isCosted } of this.cuts)
      if (isCosted) byPeriod[period] = Math.max(byPeriod[period], allowance);
    return sum(byPeriod);
  }

  #isNewProbe(key: string): boolean {
    return !this.#probed.has(key) && Boolean(this.#probed.add(key));
  }

  #learn({ taps }: Switching, solution: Solution): Multipliers[] {
    const multipliers = multipliersOf(solution);
    const { periods, scalePrice } = this.#opf;
    for (const cut of cutsOf(solution, multipliers, this.certifier)) {
      const { constant, allowance, isCosted } = cut;
      const isSmall = allowance * (isCosted ? 1 : scalePrice) * periods <= SMALL_ALLOWANCE * this.turnover;
      this.cuts.push(isSmall ? { ...cut, constant: constant - allowance, allowance: 0 } : cut);
    }
    taps.forEach((tap, t) => this.explored[t].add(tap));
    return multipliers;
  }

  #periodCosts({ periods, breaches }: Verification): number[] {
    const brokenKw = (at: string): number => sum(breaches.filter(({ time }) => time === at).map(weightKwOf));
    return periods.map(({ time, cost }) => cost + this.#opf.violationPrice * brokenKw(time));
  }

  #trialOf(switching: Switching, solution: Solution, multipliers: Multipliers[]): Trial {
    const verified = verify(this.#opf.problem, setPointsOf(solution, switching));
    const { turnover, violationKw, costTerms } = verified;
    // A bank that moves freely changes in every period, which is not what its switches will cost.
    const objective = verified.objective - (costTerms.bankSwitches ?? 0) + bankCostOf(this.#opf, switching);
    const penalty = this.#opf.violationPrice * violationKw;
    const score = solution.isConverged
      ? objective + penalty + marginCost(solution) + wastePenaltyOf(solution)
      : Infinity;
    return {
      switching,
      solution,
      multipliers,
      verified,
      score,
      rank: score + this.leastGain * switchCount(this.#opf, switching),
      isViolated: violationKw > 0,
      stake: Math.max(turnover + VIOLATION_STAKE * penalty, 1),
    };
  }
}

const isBetter = (trial: Trial, other: Trial | undefined): boolean => !other || trial.rank < other.rank;

/** A tap's steps, the units' starts and stops, and the banks' changes of setting. */
function switchCount({ envelope }: Opf, { on, taps, bankKvar = [] }: Switching): number {
  const changes = (states: unknown[] = [], before = states[0]): number =>
    states.filter((state, t) => state !== (states[t - 1] ?? before)).length;
  return (
    sum(taps.map((tap, t) => Math.abs(tap - (taps[t - 1] ?? envelope.tap.start)))) +
    sum(on.map((states, i) => changes(states, envelope.devices[i].wasOn))) +
    sum(bankKvar.map((settings) => changes(settings)))
  );
}

const marginCost = ({ program, value, limits, limitExcess }: Solution): number =>
  sum(program.columns.map(({ steering }, j) => steering * value[j])) +
  sum(
    limits.map((limit, k) =>
      isMargin(limit) ? Math.max(limit.below * limitExcess[k], limit.above * limitExcess[k]) : 0,
    ),
  );
