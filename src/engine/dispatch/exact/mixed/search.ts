import { stepOf } from '../../limits/compensator.ts';
import { sum } from '../../numbers.ts';
import { OPTIMAL_GAP, type SolveControl } from '../../solver.ts';
import { verify } from '../../verify/verify.ts';
import { solveContinuous, type Effort } from '../continuous.ts';
import type { Day } from '../day.ts';
import type { Switching } from '../program/choices.ts';
import { Certifier } from '../proof/certificate.ts';
import { setPointsOf } from '../report.ts';
import type { Solution } from '../solution.ts';
import { cutsOf, type Cut } from './cuts.ts';
import { Master } from './master.ts';
import { loadHighs } from './milp.ts';
import { keyOf, probesOf, uniformSwitching, withWholeBanks } from './probes.ts';
import { DEBUG } from '../newton/interiorPoint.ts';

/** The first rounds ask for this share of the gap that counts as optimal; later ones settle for nearly all of it. */
const EAGER_SHARE = 0.5;
const EAGER_ROUNDS = 3;
const PATIENT_SHARE = 0.95;

/** A probe prices violations mildly, which keeps its cuts informative far from where they were taken. */
const PROBE_VIOLATION_PRICE = 30;

export interface SearchLimits {
  mostRounds: number;
  deadlineMs: number;
}

interface Candidate {
  switching: Switching;
  solution: Solution;
  /** The objective, with broken limits and lost margins at their prices. */
  score: number;
  /** The gap that would count as optimal. */
  tolerance: number;
}

export interface SearchResult {
  switching: Switching;
  solution: Solution;
  lowerBound: number | undefined;
  timedOut: boolean;
}

/** Outer approximation: HiGHS chooses the switching on cuts, and each choice is solved exactly for more cuts. */
export class Search {
  readonly #day: Day;
  readonly #effort: Effort;
  readonly #control: SolveControl;
  readonly #certifier: Certifier;
  readonly #hasBanks: boolean;
  readonly #cuts: Cut[] = [];
  readonly #tried = new Map<string, Candidate>();
  #best: Candidate | undefined;
  /** The best with the banks between their steps, which no choice of steps can beat. */
  #loose: Candidate | undefined;
  #last: Solution | undefined;

  constructor(day: Day, effort: Effort, control: SolveControl, last: Solution | undefined) {
    this.#day = day;
    this.#effort = effort;
    this.#control = control;
    this.#certifier = new Certifier(day);
    this.#hasBanks = day.problem.site.compensators.some(stepOf);
    this.#last = last;
  }

  async run({ mostRounds, deadlineMs }: SearchLimits): Promise<SearchResult> {
    const day = this.#day;
    const control = this.#control;
    const highs = await loadHighs();
    const isLate = (): boolean => control.nowMs() > deadlineMs;
    let tolerance = this.#probe(isLate);
    const ask = (areBanksWhole: boolean, isRigorous: boolean): ReturnType<Master['solve']> => {
      const limits = { gap: 0.15 * tolerance, isLate, isCancelled: () => Boolean(control.isCancelled?.()) };
      const answer = new Master(day, this.#certifier, this.#cuts, { areBanksWhole, isRigorous }).solve(highs, limits);
      this.#effort.checkCancel();
      return answer;
    };

    let areBanksWhole = false;
    let estimate = -Infinity;
    let proved = -Infinity;
    let isClosed = false;
    for (let round = 0; round < mostRounds && !isClosed && !(round && isLate()); round++) {
      const doubt = this.#doubt();
      const t0 = control.nowMs();
      const { switching, bound } = ask(areBanksWhole, false);
      if (!switching) break;
      estimate = Math.max(estimate, bound);
      proved = Math.max(proved, bound - doubt);
      const isNew = !this.#tried.has(keyOf(switching));
      const t1 = control.nowMs();
      const best = this.#try(switching);
      DEBUG.search?.(
        `round ${round} whole ${areBanksWhole} bound ${bound.toFixed(2)} doubt ${doubt.toFixed(2)} loose ${this.#loose?.score.toFixed(2)} best ${best.score.toFixed(2)} tol ${best.tolerance.toFixed(1)} cuts ${this.#cuts.length} ms ${(t1 - t0).toFixed(0)} ${(control.nowMs() - t1).toFixed(0)} ${switching.taps.join('')} ${switching.on.map((o) => o.map(Number).join('')).slice(-2)}`,
      );
      tolerance = best.tolerance;
      const wanted = tolerance * (round < EAGER_ROUNDS ? EAGER_SHARE : PATIENT_SHARE);
      control.onProgress?.({ fraction: 1 - 0.8 ** (round + 1), objective: best.score, lowerBound: proved });
      isClosed = best.score - estimate <= wanted || (!isNew && (areBanksWhole || !this.#hasBanks));
      const isLooseClosed = this.#loose && this.#loose.score - estimate <= wanted / 2;
      if (isClosed || areBanksWhole || !this.#loose || (isNew && !isLooseClosed)) continue;
      isClosed = best.score - estimate <= PATIENT_SHARE * tolerance;
      if (isClosed) continue;
      areBanksWhole = true;
      for (const toStep of [Math.floor, Math.ceil])
        this.#try(withWholeBanks(this.#loose.switching, this.#loose.solution, toStep));
    }
    const best = this.#best ?? this.#try(uniformSwitching(day, true, day.envelope.tap.start));
    if (best.score - proved > PATIENT_SHARE * tolerance && estimate > proved && !isLate())
      proved = Math.max(proved, ask(areBanksWhole, true).bound);
    const { switching, solution } = best;
    return {
      switching,
      solution,
      lowerBound: Number.isFinite(proved) ? proved : undefined,
      timedOut: !isClosed && isLate(),
    };
  }

  /** Returns a first measure of the gap that would count as optimal. */
  #probe(isLate: () => boolean): number {
    const day = { ...this.#day, violationPrice: PROBE_VIOLATION_PRICE * this.#day.scalePrice };
    let tolerance: number | undefined;
    for (const probe of probesOf(day)) {
      if (tolerance !== undefined && isLate()) break;
      const { solution } = solveContinuous(day, { ...probe, isProbe: true }, { ...this.#effort, gap: 1e-5 });
      if (solution.isConverged) this.#cuts.push(...cutsOf(solution, this.#certifier));
      tolerance ??= OPTIMAL_GAP * verify(day.problem, setPointsOf(solution, probe), day.envelope).turnover;
    }
    return tolerance ?? 0;
  }

  /** Solves a switching and, if its banks are not yet whole, their nearest steps. Returns the best so far. */
  #try(switching: Switching): Candidate {
    let candidate = this.#evaluate(switching);
    const whole = withWholeBanks(switching, candidate.solution, Math.round);
    if (keyOf(whole) !== keyOf(switching)) {
      if (!this.#loose || candidate.score < this.#loose.score) this.#loose = candidate;
      if (this.#best && this.#best.score <= candidate.score) return this.#best;
      candidate = this.#evaluate(whole);
    }
    if (!this.#best || candidate.score < this.#best.score) this.#best = candidate;
    return this.#best;
  }

  #evaluate(switching: Switching): Candidate {
    const day = this.#day;
    const known = this.#tried.get(keyOf(switching));
    if (known) return known;
    const { solution } = solveContinuous(day, switching, this.#effort, this.#last);
    const { objective, turnover, violationKw } = verify(day.problem, setPointsOf(solution, switching), day.envelope);
    const penalty = day.violationPrice * violationKw;
    const score = solution.isConverged ? objective + penalty + marginCost(solution) : Infinity;
    const candidate = { switching, solution, score, tolerance: OPTIMAL_GAP * Math.max(turnover + 10 * penalty, 1) };
    this.#tried.set(keyOf(switching), candidate);
    if (solution.isConverged) {
      this.#cuts.push(...cutsOf(solution, this.#certifier));
      this.#last = solution;
    }
    return candidate;
  }

  /** The most by which the master's bound can exceed a proved one. */
  #doubt(): number {
    if (this.#cuts.some(({ isCosted, doubt }) => !isCosted && doubt > 1e-6)) return Infinity;
    const byPeriod = this.#day.prices.map(() => 0);
    for (const { period, doubt, isCosted } of this.#cuts)
      if (isCosted) byPeriod[period] = Math.max(byPeriod[period], doubt);
    return sum(byPeriod);
  }
}

const marginCost = ({ limits, limitExcess }: Solution): number =>
  sum(
    limits.map(({ kind, below, above }, k) =>
      kind.endsWith('Margin') ? Math.max(below * limitExcess[k], above * limitExcess[k]) : 0,
    ),
  );
