import { sum } from '../../../common/numbers.ts';
import { verify } from '../../verify/verify.ts';
import { solveContinuous } from '../continuous.ts';
import type { Opf } from '../opf.ts';
import type { IpmOptions } from '../newton/solveProgram.ts';
import type { Switching } from '../program/choices.ts';
import { isMargin } from '../program/softLimits.ts';
import { Certifier } from '../proof/certificate.ts';
import { solveRelaxation } from '../proof/relaxation.ts';
import { setPointsOf } from '../report.ts';
import type { Solution } from '../solution.ts';
import { wastePenaltyOf } from '../waste.ts';
import { cutsOf, type BendersCut } from './cuts.ts';
import { keyOf, withWholeBanks } from './probes.ts';

/** A probe prices violations mildly, which keeps its cuts informative far from where they were taken. */
const PROBE_VIOLATION_PRICE = 30;

/** The least violation is sought to within 1%: ten times the share that counts as optimal. */
const VIOLATION_STAKE = 10;

interface Trial {
  switching: Switching;
  solution: Solution;
  /** The objective, with broken limits and lost margins at their prices. */
  score: number;
  isViolated: boolean;
  stake: number;
}

/** The switchings solved so far, and the cuts that they gave. */
export class Trials {
  readonly certifier: Certifier;
  readonly cuts: BendersCut[] = [];
  best: Trial | undefined;
  /** The best with the banks relaxed, so that they may stand between their steps. */
  loose: Trial | undefined;
  /** The amount of money against which a gap is judged. */
  stake = 0;

  readonly #opf: Opf;
  readonly #ipm: IpmOptions;
  readonly #tried = new Set<string>();
  #last: Solution | undefined;

  constructor(opf: Opf, ipm: IpmOptions, last: Solution | undefined) {
    this.certifier = new Certifier(opf);
    this.#opf = opf;
    this.#ipm = ipm;
    this.#last = last;
  }

  winner(): Trial {
    if (!this.best) throw new Error('No switching has been tried.');
    return this.best;
  }

  probe(switching: Switching): void {
    const opf = { ...this.#opf, violationPrice: PROBE_VIOLATION_PRICE * this.#opf.scalePrice };
    const { solution } = solveContinuous(opf, { ...switching, isProbe: true }, { ...this.#ipm, gap: 1e-5 });
    if (solution.isConverged) this.cuts.push(...cutsOf(solution, this.certifier));
    this.stake ||= this.#judge(switching, solution).turnover;
  }

  /** Solves a switching and, if its banks are not yet whole, their nearest steps. False if it was tried before. */
  attempt(switching: Switching): boolean {
    if (!this.#isNew(keyOf(switching))) return false;
    const trial = this.#solve(switching);
    const whole = withWholeBanks(switching, trial.solution, Math.round);
    const isBetter = !this.best || trial.score < this.best.score;
    if (keyOf(whole) === keyOf(switching)) {
      if (isBetter) [this.best, this.stake] = [trial, trial.stake];
    } else {
      if (!this.loose || trial.score < this.loose.score) this.loose = trial;
      if (isBetter) this.attempt(whole);
    }
    return true;
  }

  /** Adds the cuts of a switching's relaxation. False if they are already there, or no cut has an allowance. */
  relax({ on, taps }: Switching): boolean {
    const periods = [...new Set(this.cuts.filter(({ allowance }) => allowance > 0).map(({ period }) => period))];
    if (!periods.length || !this.#isNew(`relaxed ${keyOf({ on, taps })}`)) return false;
    const relaxation = solveRelaxation(this.winner().solution, { on, taps }, periods, this.certifier, this.#ipm);
    if (relaxation.isConverged) this.cuts.push(...cutsOf(relaxation, this.certifier));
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

  #isNew(key: string): boolean {
    return !this.#tried.has(key) && Boolean(this.#tried.add(key));
  }

  #judge(switching: Switching, solution: Solution): ReturnType<typeof verify> {
    return verify(this.#opf.problem, setPointsOf(solution, switching));
  }

  #solve(switching: Switching): Trial {
    const { solution } = solveContinuous(this.#opf, switching, this.#ipm, this.#last);
    const { objective, turnover, violationKw } = this.#judge(switching, solution);
    const penalty = this.#opf.violationPrice * violationKw;
    if (solution.isConverged) {
      this.cuts.push(...cutsOf(solution, this.certifier));
      this.#last = solution;
    }
    return {
      switching,
      solution,
      score: solution.isConverged ? objective + penalty + marginCost(solution) + wastePenaltyOf(solution) : Infinity,
      isViolated: violationKw > 0,
      stake: Math.max(turnover + VIOLATION_STAKE * penalty, 1),
    };
  }
}

const marginCost = ({ program, value, limits, limitExcess }: Solution): number =>
  sum(program.columns.map(({ steering }, j) => steering * value[j])) +
  sum(
    limits.map((limit, k) =>
      isMargin(limit) ? Math.max(limit.below * limitExcess[k], limit.above * limitExcess[k]) : 0,
    ),
  );
