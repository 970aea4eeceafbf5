import { stepOf } from '../limits/compensator.ts';
import { CancelledError, type SolveControl, type SolveOptions, type Solver } from '../solver.ts';
import { dayOf, type Day } from './day.ts';
import { solveFixed, type DayResult } from './fixedSwitching.ts';
import { uniformSwitching } from './mixed/probes.ts';
import { Search } from './mixed/search.ts';
import type { Effort } from './newton/attempts.ts';
import { bindingLimitsOf, marginalPricesOf, setPointsOf } from './report.ts';
import { multipliersOf, type Solution } from './solution.ts';

const DEFAULT_TIME_LIMIT_MS = 60_000;

/** How often the impedances are halved, on a day whose power flow has no solution. */
const MOST_HALVINGS = 12;

export const solveExact: Solver = async (problem, options, control) => {
  let day = dayOf(problem);
  let result = await solveDay(day, options, control);
  const isTrue = result.solution.isConverged;
  // The voltage collapses whatever is done. The set points that do best on a stronger feeder are the least bad.
  for (let halvings = 0; !result.solution.isConverged && halvings < MOST_HALVINGS; halvings++) {
    const half = (values: Float64Array): Float64Array => values.map((value) => value / 2);
    day = { ...day, tree: { ...day.tree, r: half(day.tree.r), x: half(day.tree.x) } };
    result = await solveDay(day, { ...options, isQuick: true }, control);
  }
  const { solution, switching, lowerBound, timedOut } = result;
  const setPoints = setPointsOf(solution, switching);
  if (!isTrue) return { setPoints };
  if (options.memory) options.memory.last = solution;
  if (options.isQuick) return { setPoints, lowerBound, timedOut };
  const multipliers = result.multipliers ?? multipliersOf(solution);
  const marginalPrices = marginalPricesOf(solution, multipliers);
  return { setPoints, lowerBound, timedOut, marginalPrices, bindingLimits: bindingLimitsOf(solution, multipliers) };
};

async function solveDay(day: Day, options: SolveOptions, control: SolveControl): Promise<DayResult> {
  const { isQuick = false, timeLimitMs = DEFAULT_TIME_LIMIT_MS } = options;
  const last = options.memory?.last as Solution | undefined;
  const effort: Effort = {
    gap: isQuick ? 4e-6 : 1e-7,
    checkCancel: () => {
      if (control.isCancelled?.()) throw new CancelledError();
    },
  };
  if (!hasChoice(day)) return solveFixed(day, uniformSwitching(day, true, 0), effort, isQuick, last);
  return new Search(day, effort, control, { isQuick, deadlineMs: control.nowMs() + timeLimitMs }, last).run();
}

const hasChoice = ({ problem, envelope: { generators, compensators, tap } }: Day): boolean =>
  generators.some(({ forcedOn }) => forcedOn.includes(undefined)) ||
  (tap.movesLeft > 0 && tap.min.some((min, t) => min < tap.max[t])) ||
  compensators.some(
    ({ minKvar, maxKvar }, i) => stepOf(problem.site.compensators[i]) && minKvar.some((min, t) => min < maxKvar[t]),
  );
