import type { Envelope } from './envelope.ts';
import type { Concession } from './fallbacks.ts';
import type { Problem } from './problem.ts';
import type { BindingLimit, ConvergencePoint, MarginalPrices, PeriodSetPoints, SolverName } from './schedule.ts';

/** The share of turnover within which a schedule is called optimal. */
export const OPTIMAL_GAP = 1e-3;

/** The rule on ties, in units of the dearest price: what a kW of renewable power is worth, and a loss costs at least. */
export const TIE_PRICE = 2e-3;
export const TIED_LOSS_PRICE = 1e-3;

export interface SolveProgress {
  /** From 0 to 1, never falling. */
  fraction: number;
  objective?: number;
  lowerBound?: number;
}

/** The engine has no clock and no threads of its own; its caller lends them. */
export interface SolveControl {
  nowMs: () => number;
  isCancelled?: () => boolean;
  onProgress?: (progress: SolveProgress) => void;
}

/** Carries a solve's final iterate to the next solve of the same site. It saves time and nothing else. */
export interface SolveMemory {
  last?: unknown;
}

export interface SolveOptions {
  solver?: SolverName;
  /** After this long the best schedule so far is returned, with its gap. */
  timeLimitMs?: number;
  seed?: number;
  bats?: number;
  iterations?: number;
  memory?: SolveMemory;
  /** Skips the work that only tightens the bound or explains the plan, for a caller that needs set points alone. */
  isQuick?: boolean;
}

/** What a solver proposes. None of it reaches a user before the verifier has passed it. */
export interface SolverAnswer {
  setPoints: PeriodSetPoints[];
  lowerBound?: number;
  /** Where energy is worth less than nothing: the waste penalty of any set points, and a bound on the objective with it. */
  waste?: { penaltyAt: (setPoints: PeriodSetPoints[]) => number; lowerBound?: number };
  concessions?: Concession[];
  /** By period: a limit makes it pay to burn energy, whatever the waste penalty. */
  mayBurn?: boolean[];
  /** The exact solver has set points that hold every limit, whether or not these do. */
  exactHolds?: boolean;
  marginalPrices?: MarginalPrices;
  bindingLimits?: (Omit<BindingLimit, 'time'> & { period: number })[];
  convergence?: ConvergencePoint[];
  timedOut?: boolean;
}

/** A caller that already has the envelope passes it, to save working it out again. */
export type Solver = (
  problem: Problem,
  options: SolveOptions,
  control: SolveControl,
  envelope?: Envelope,
) => Promise<SolverAnswer>;

export class CancelledError extends Error {
  constructor() {
    super('The solve was cancelled.');
    this.name = 'CancelledError';
  }
}
