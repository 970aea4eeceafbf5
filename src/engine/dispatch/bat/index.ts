import { seededRandom } from '../../common/random.ts';
import { envelopeOf, type Envelope } from '../envelope.ts';
import { solveExact } from '../exact/index.ts';
import { demandChargeOf } from '../prices.ts';
import type { Problem } from '../problem.ts';
import type { ConvergencePoint, PeriodSetPoints } from '../schedule.ts';
import { CancelledError, type SolveControl, type SolveOptions, type Solver, type SolverAnswer } from '../solver.ts';
import { verify } from '../verify/verify.ts';
import type { Candidate } from './chaoticSearch.ts';
import { followTaps, searchReactivePowers, searchTaps } from './lowerLayer.ts';
import { SearchState } from './state.ts';
import { steeringOf } from './steering.ts';
import { search, type SwarmSettings } from './swarm.ts';
import { UpperLayer } from './upperLayer.ts';

/** The share of a time limit that goes to the bound. */
const BOUND_TIME_SHARE = 0.2;

/** The search never sees the exact solver's plan: that solver runs afterwards, for the bounds and the prices alone. */
export const solveBat: Solver = async (problem, options, control, envelope = envelopeOf(problem)) => {
  const share = (part: number): number | undefined => options.timeLimitMs && part * options.timeLimitMs;
  const found = searchTwoLayers(problem, { ...options, timeLimitMs: share(1 - BOUND_TIME_SHARE) }, control, envelope);
  if (options.isQuick) return found;
  const { setPoints, lowerBound, waste, mayBurn, marginalPrices, bindingLimits } = await solveExact(
    problem,
    { timeLimitMs: share(BOUND_TIME_SHARE) },
    { nowMs: control.nowMs, isCancelled: control.isCancelled },
    envelope,
  );
  const exactHolds = !verify(problem, setPoints).breaches.length;
  return { ...found, lowerBound, waste, mayBurn, exactHolds, marginalPrices, bindingLimits };
};

const MAX_ROUNDS = 8;
/** The last rounds give the upper layer no leeway. */
const STRICT_ROUNDS = 2;
/** The layers have settled when a round gains less than this share. */
const SETTLED = 5e-4;
/** Under a time limit, each layer gets this share of it in a round, so that both run more than once. */
const LAYER_TIME_SHARE = 1 / 6;
/** With a demand charge every round is run, each with a sharper peak. The first's width is so many hours of the load. */
const FIRST_PEAK_HOURS = 8;
const PEAK_NARROWING = 0.35;
const NETWORK_NARROWING = 0.21;
const PEAK_TIME_SHARE = 1 / (2.2 * MAX_ROUNDS);
/** And up to this many more, while they lessen a violation. */
const MENDING_ROUNDS = 4;
const NO_VIOLATION_KW = 0.02;

interface Score {
  objective: number;
  steering: number;
  violationKw: number;
}

/** How much better one score is than another, as a share: a smaller violation first, then a lower objective. */
function gainOf(next: Score, best: Score): number {
  if (next.violationKw > NO_VIOLATION_KW || best.violationKw > NO_VIOLATION_KW)
    return (best.violationKw - next.violationKw) / Math.max(best.violationKw, next.violationKw);
  return (best.objective + best.steering - next.objective - next.steering) / Math.max(1, Math.abs(best.objective));
}

/** The paper's method: the layers search in turn, each on the other's latest answer, until they settle. */
function searchTwoLayers(
  problem: Problem,
  options: SolveOptions,
  control: SolveControl,
  envelope: Envelope,
): SolverAnswer {
  const { bats = 50, iterations = 100, seed = 1, timeLimitMs = Infinity } = options;
  const deadlineMs = control.nowMs() + timeLimitMs;
  const random = seededRandom(seed);
  const hasPeak = demandChargeOf(problem).pricePerKw > 0;
  const layerMs = (hasPeak ? PEAK_TIME_SHARE : LAYER_TIME_SHARE) * timeLimitMs;
  let timedOut = false;
  const settingsFor = (share: number): SwarmSettings => {
    const untilMs = Math.min(deadlineMs, control.nowMs() + share * layerMs);
    const isOutOfTime = (): boolean => {
      if (control.isCancelled?.()) throw new CancelledError();
      const isOver = untilMs < Infinity && control.nowMs() >= untilMs;
      timedOut ||= isOver;
      return isOver;
    };
    return { bats, iterations, random, isOutOfTime };
  };

  const state = new SearchState(problem, envelope);
  followTaps(state, (t) => state.tap[t]);
  const rules = steeringOf(state);
  const upper = new UpperLayer(state, rules);
  const convergence: ConvergencePoint[] = [];
  const record = ({ objective, violationKw }: Score): void => {
    convergence.push({
      iteration: convergence.length + 1,
      objective,
      isFeasible: violationKw <= NO_VIOLATION_KW,
    });
    // The number of rounds is not known ahead, so each covers a share of what is left.
    control.onProgress?.({ fraction: 1 - 0.6 ** (convergence.length / iterations), objective });
  };

  let best: (Score & { setPoints: PeriodSetPoints[] }) | undefined;
  let incumbent: Candidate | undefined;
  const firstWidthKw = hasPeak
    ? (FIRST_PEAK_HOURS * Math.max(1, ...state.tap.map((_, t) => state.flow(t).gridKw))) / state.hours
    : 1;
  upper.onIteration = () => record(best && gainOf(upper, best) < 0 ? best : upper);
  for (let round = 1; ; round++) {
    upper.peakWidthKw = firstWidthKw * PEAK_NARROWING ** (round - 1);
    upper.networkWidthKw = 2 * firstWidthKw * NETWORK_NARROWING ** (round - 1);
    incumbent = search(upper, settingsFor(1), incumbent);
    upper.handDown(incumbent);
    searchTaps(state, rules, settingsFor(0.2));
    searchReactivePowers(state, rules, settingsFor);
    const hasLostLeeway = upper.repriceAfterLowerLayer(incumbent, round < MAX_ROUNDS - STRICT_ROUNDS);
    const gain = best ? gainOf(upper, best) : 1;
    const { objective, steering, violationKw } = upper;
    if (!best || gain >= 0) best = { objective, steering, violationKw, setPoints: state.setPoints() };
    const isMending = best.violationKw > NO_VIOLATION_KW && gain > SETTLED && round < MAX_ROUNDS + MENDING_ROUNDS;
    const isDone = hasPeak
      ? round >= MAX_ROUNDS && !isMending
      : (gain < SETTLED && !hasLostLeeway) || round === MAX_ROUNDS;
    if (isDone || control.nowMs() >= deadlineMs) {
      if (convergence.length) convergence.pop();
      record(best);
      return { setPoints: best.setPoints, convergence, timedOut };
    }
  }
}
