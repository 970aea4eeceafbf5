import { solutionOf, type Solution } from '../solution.ts';
import type { Iterate } from './iterate.ts';

export const DEBUG = {
  log: undefined as undefined | ((s: string) => void),
  same: false,
  frac: 0.995,
  iterations: 0,
  solves: 0,
};

export interface Pace {
  /** The duality gap at which to stop, as a share of the day's scale of cost. */
  gap: number;
  mostIterations: number;
  /** Short, well-centred steps, for a day on which the bold ones failed. */
  isCareful: boolean;
  checkCancel: () => void;
}

const PRIMAL_TOLERANCE = 2e-8;
const DUAL_TOLERANCE = 1e-5;

/** Where the problem is not convex the multipliers converge only linearly, and are given this many more steps. */
const LAST_STEPS = 6;

/** Mehrotra's predictor-corrector method, from a point that is already inside. */
export function converge(iterate: Iterate, pace: Pace): Solution {
  const { pairs, point } = iterate;
  const { scaleKw, scalePrice, periods } = point.day;
  const wantedGap = pace.gap * scaleKw * scalePrice * periods;
  let stepsAtGap = 0;
  DEBUG.solves++;
  for (let iteration = 0; ; iteration++) {
    DEBUG.iterations++;
    const gap = pairs.gap();
    iterate.linearise(gap < 1e3 * wantedGap, pace.checkCancel);
    const errors = iterate.errors();
    DEBUG.log?.(
      `${iteration} gap ${(gap / wantedGap).toExponential(1)} primal ${errors.primal.toExponential(1)} dual ${errors.dual.toExponential(1)}`,
    );
    if (gap <= wantedGap) stepsAtGap++;
    const isPrimalMet = errors.primal <= PRIMAL_TOLERANCE * (stepsAtGap > LAST_STEPS ? 20 : 1);
    const isConverged = gap <= wantedGap && isPrimalMet && (errors.dual <= DUAL_TOLERANCE || stepsAtGap > LAST_STEPS);
    if (isConverged || iteration >= pace.mostIterations || !Number.isFinite(gap + errors.primal + errors.dual))
      return solutionOf(iterate, isConverged, iteration);

    iterate.rows.factor();
    pairs.aimAt(0, 0);
    iterate.findStep();
    const predicted = pairs.reach();
    const [primalReach, dualReach] = [Math.min(1, predicted.primal), Math.min(1, predicted.dual)];
    const centring = Math.max((pairs.gap(primalReach, dualReach) / gap) ** 3, pace.isCareful ? 0.2 : 0);
    const foresight = pace.isCareful || Math.min(primalReach, dualReach) < 0.1 ? primalReach * dualReach : 1;
    pairs.aimAt(Math.max(Math.min(centring, 1) * gap, 0.2 * wantedGap) / pairs.count, foresight);
    iterate.findStep();
    const reach = pairs.reach();
    const share = pace.isCareful ? 0.9 : DEBUG.frac;
    let [primal, dual] = [Math.min(1, share * reach.primal), Math.min(1, share * reach.dual)];
    if (pace.isCareful || DEBUG.same) primal = dual = Math.min(primal, dual);
    DEBUG.log?.(
      `     aff ${primalReach.toFixed(3)} ${dualReach.toFixed(3)} step ${primal.toFixed(3)} ${dual.toFixed(3)}`,
    );
    iterate.advance(primal, dual);
  }
}
