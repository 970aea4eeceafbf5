import type { Highs } from 'highs';
import { OPTIMAL_GAP, type SolveControl } from '../../solver.ts';
import type { OpfResult } from '../fixedSwitching.ts';
import type { IpmOptions } from '../newton/solveProgram.ts';
import type { Opf } from '../opf.ts';
import type { Switching } from '../program/choices.ts';
import type { Solution } from '../solution.ts';
import { withWholeBanks } from './banks.ts';
import { Master, type MasterLimits } from './master.ts';
import { cheapestTaps, likelyTaps, uniformSwitching } from './probes.ts';
import { withSidesOf } from './sides.ts';
import { Trials, type Trial } from './trials.ts';

/** As shares of the gap that counts as optimal: where the first rounds stop, later ones, and each master problem. */
const EAGER_SHARE = 0.65;
const EAGER_ROUNDS = 3;
const PATIENT_SHARE = 0.92;
const MASTER_SHARE = 0.2;

/** Rounding the set points may yet add a little to the objective. */
const PROVED_SHARE = 0.98;

const MOST_ROUNDS = 40;
const MOST_QUICK_ROUNDS = 8;
const MOST_PROOF_ROUNDS = 4;

/** A bound of this many turnovers is made of penalties. */
const CANNOT_HOLD = 3;

/** The nodes of a branch and bound: where it gives the proof, and where it only looks for a better switching. */
const PROOF_NODES = 20_000;
const SEARCH_NODES = 20;

/** On a day that cannot hold, for which there is nothing to prove. */
const MOST_SEARCH_BRANCHINGS = 3;

/** In gaps that count as optimal. A bound this far off after one relaxation is left to the waste-free proof. */
const HOPELESS_GAPS = 3;

export interface SearchLimits {
  isQuick: boolean;
  deadlineMs: number;
  /** Tried first, so that a search that runs out of time returns nothing worse. */
  incumbent?: Switching;
}

/** Benders decomposition: the master chooses the switching on cuts, and each choice is solved exactly for more cuts. */
export class Search {
  readonly #highs: Highs;
  readonly #opf: Opf;
  readonly #ipm: IpmOptions;
  readonly #control: SolveControl;
  readonly #limits: SearchLimits;
  readonly #trials: Trials;
  #master: Master | undefined;
  #likelyTaps: number[];
  /** Banks move freely in the master until rounding them proves too coarse. */
  #areBanksWhole = false;
  /** The master's bound without the cuts' allowances, and with them. */
  #estimate = -Infinity;
  #proved = -Infinity;

  constructor(highs: Highs, opf: Opf, ipm: IpmOptions, control: SolveControl, limits: SearchLimits, last?: Solution) {
    this.#highs = highs;
    this.#opf = opf;
    this.#ipm = ipm;
    this.#control = control;
    this.#limits = limits;
    this.#trials = new Trials(opf, ipm, last);
    this.#likelyTaps = this.#tapsNear(opf.envelope.tap.start);
  }

  run(): OpfResult {
    const trials = this.#trials;
    const { isQuick, incumbent } = this.#limits;
    try {
      this.#probe();
      if (incumbent) trials.attempt(incumbent);
      let isClosed = false;
      for (let round = 0; round < (isQuick ? MOST_QUICK_ROUNDS : MOST_ROUNDS); round++) {
        isClosed = this.#searchRound(round);
        this.#control.onProgress?.({ fraction: 1 - 0.75 ** (round + 1) });
        if (isClosed || (this.#isLate() && trials.leader())) break;
      }
      const timedOut = !isClosed && this.#isLate();
      trials.roundBanks();
      if (!trials.best || (trials.failed && trials.best.isViolated)) this.#rescue();
      if (trials.best && this.#areBanksWhole && !timedOut) trials.steadyBanks(trials.best);
      if (trials.best && !isQuick) this.#prove(trials.best);
      const winner = trials.best ?? trials.failed;
      if (!winner) throw new Error('HiGHS found no lawful way to run the units.');
      const { switching, solution, multipliers } = winner;
      const lowerBound = Number.isFinite(this.#proved) ? this.#proved : undefined;
      return { switching, solution, lowerBound, timedOut, multipliers };
    } finally {
      this.#master?.dispose();
    }
  }

  #isLate(): boolean {
    return this.#control.nowMs() > this.#limits.deadlineMs;
  }

  #tolerance(): number {
    return OPTIMAL_GAP * (this.#trials.leader()?.stake ?? this.#trials.turnover);
  }

  #mayHold(): boolean {
    return this.#estimate < CANNOT_HOLD * this.#trials.turnover;
  }

  #tapsNear(wanted: number): number[] {
    return cheapestTaps(this.#opf, (_, tap) => this.#opf.violationPrice * Math.abs(tap - wanted));
  }

  /** The first cuts: with the units off and the tap left alone, then with them on and the tap where that suggests. */
  #probe(): void {
    const { start, range } = this.#opf.envelope.tap;
    const first = this.#trials.probe(uniformSwitching(this.#opf, false, start));
    this.#likelyTaps = this.#limits.incumbent?.taps ?? (first ? likelyTaps(first) : this.#tapsNear(range[1]));
    if (!this.#isLate()) this.#trials.probe({ ...uniformSwitching(this.#opf, true, start), taps: this.#likelyTaps });
  }

  #newMaster(isRigorous: boolean): Master {
    const settings = { areBanksWhole: this.#areBanksWhole, isRigorous };
    const taps = this.#trials.best?.switching.taps ?? this.#likelyTaps;
    this.#master?.dispose();
    return (this.#master = new Master(this.#highs, this.#opf, this.#trials.certifier, settings, taps));
  }

  #nodes(): number {
    if (this.#mayHold()) return this.#limits.isQuick ? SEARCH_NODES : PROOF_NODES;
    return this.#trials.leader() && (this.#master?.branchings ?? 0) >= MOST_SEARCH_BRANCHINGS ? 0 : SEARCH_NODES;
  }

  #masterLimits(share: number): MasterLimits {
    const trials = this.#trials;
    return {
      gap: MASTER_SHARE * this.#tolerance(),
      enough: (trials.leader()?.score ?? Infinity) - share * this.#tolerance(),
      ceiling: this.#mayHold() && trials.leader()?.isViolated ? CANNOT_HOLD * trials.turnover : Infinity,
      nodes: this.#nodes(),
      leastGain: trials.leastGain,
      explored: trials.explored,
      isTried: (switching) => trials.isTried(switching),
      isLate: () => this.#isLate(),
      isCancelled: () => Boolean(this.#control.isCancelled?.()),
    };
  }

  /** Solves the master problem and the switching that it picks. True when the search should stop. */
  #searchRound(round: number): boolean {
    const trials = this.#trials;
    const share = round < EAGER_ROUNDS && !this.#limits.isQuick ? EAGER_SHARE : PATIENT_SHARE;
    const master = this.#master ?? this.#newMaster(false);
    const switching = master.solve(trials.cuts, this.#masterLimits(share));
    this.#ipm.checkCancel();
    this.#estimate = Math.max(this.#estimate, master.bound);
    this.#proved = Math.max(this.#proved, master.bound - trials.allowance());
    const isWithin = (trial: Trial | undefined, share: number): boolean =>
      (trial?.score ?? Infinity) - this.#estimate <= share * this.#tolerance();

    const isNew = switching && !trials.isTried(switching);
    if (isNew) {
      const trial = trials.attempt(switching, this.#mayHold());
      // Without cuts, the master would only ask for the same again.
      if (trial && !trial.solution.isConverged) trials.probe(switching);
      else if (trial) trials.attempt(withSidesOf(switching, trial.solution));
      if (!isWithin(trials.leader(), share)) return false;
    }
    const isRounded = trials.roundBanks();
    const { loose, best } = trials;
    if (isWithin(best, PROVED_SHARE)) return true;
    if (isRounded && (isNew || !switching) && !isWithin(loose, share / 2)) return false;
    if (this.#areBanksWhole || !loose) return true;
    if (best && best.score - loose.score <= (MASTER_SHARE / 2) * this.#tolerance()) return true;
    this.#areBanksWhole = true;
    for (const toStep of [Math.floor, Math.ceil])
      trials.attempt(withWholeBanks(loose.switching, loose.solution, toStep));
    this.#newMaster(false);
    return false;
  }

  /** After solves that did not converge, tries the switchings that support the network most, until one holds. */
  #rescue(): void {
    const trials = this.#trials;
    const { start, range } = this.#opf.envelope.tap;
    const master = this.#master ?? this.#newMaster(false);
    for (const taps of [this.#likelyTaps, ...[range[1], start, range[0]].map((tap) => this.#tapsNear(tap))]) {
      if (trials.best && (!trials.best.isViolated || this.#isLate())) return;
      const on = master.mostOn(this.#masterLimits(PATIENT_SHARE));
      this.#ipm.checkCancel();
      if (on) trials.attempt({ ...uniformSwitching(this.#opf, false, start), on, taps });
      trials.roundBanks();
    }
  }

  /** Where the cuts need a large allowance, adds the relaxation's cuts, which need little, and solves for a proved bound. */
  #prove({ score, switching: best, solution, isViolated }: Trial): void {
    const trials = this.#trials;
    const tolerance = this.#tolerance();
    const isProved = (): boolean => {
      const isBeyondHelp =
        score - this.#estimate > tolerance && this.#estimate - this.#proved <= MASTER_SHARE * tolerance;
      return score - this.#proved <= PROVED_SHARE * tolerance || isBeyondHelp;
    };
    if (isViolated || isProved()) return;
    const isWasteful = !this.#opf.waste && solution.charges.isWasteful.includes(true);
    const master = this.#newMaster(true);
    let switching: Switching | undefined = best;
    for (let round = 0; round < MOST_PROOF_ROUNDS && switching && !isProved(); round++) {
      const isHopeless = isWasteful && score - this.#proved > HOPELESS_GAPS * tolerance;
      if (round && (isHopeless || this.#isLate())) return;
      if (!trials.relax(switching, solution) && round) return;
      const isTried = (next: Switching): boolean => round === MOST_PROOF_ROUNDS - 1 || trials.isRelaxed(next);
      switching = master.solve(trials.cuts, { ...this.#masterLimits(PATIENT_SHARE), isTried });
      this.#ipm.checkCancel();
      this.#proved = Math.max(this.#proved, master.bound);
    }
  }
}
