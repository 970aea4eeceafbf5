import { stepOf } from '../limits/compensator.ts';
import { CancelledError, type SolveControl, type SolveOptions, type Solver } from '../solver.ts';
import { solveContinuous, type Effort } from './continuous.ts';
import { dayOf, type Day } from './day.ts';
import { uniformSwitching } from './mixed/probes.ts';
import { Search, type SearchResult } from './mixed/search.ts';
import type { Multipliers } from './multipliers.ts';
import { boundOf } from './proof/bound.ts';
import { Certifier } from './proof/certificate.ts';
import { bindingLimitsOf, marginalPricesOf, setPointsOf } from './report.ts';
import { multipliersOf, type Solution } from './solution.ts';

const DEFAULT_TIME_LIMIT_MS = 60_000;

/** How often the impedances are halved, on a day whose power flow has no solution. */
const MOST_HALVINGS = 12;

type Result = SearchResult & { multipliers?: Multipliers[] };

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

async function solveDay(day: Day, options: SolveOptions, control: SolveControl): Promise<Result> {
  const { isQuick, timeLimitMs = DEFAULT_TIME_LIMIT_MS } = options;
  const last = options.memory?.last as Solution | undefined;
  const effort: Effort = {
    gap: isQuick ? 1e-6 : 1e-7,
    checkCancel: () => {
      if (control.isCancelled?.()) throw new CancelledError();
    },
  };
  const { generators, compensators } = day.problem.site;
  if (generators.some(({ commitment }) => commitment) || compensators.some(stepOf) || day.problem.site.grid.tapChanger)
    return new Search(day, effort, control, last).run({
      mostRounds: isQuick ? 6 : 30,
      deadlineMs: control.nowMs() + timeLimitMs,
    });

  const switching = uniformSwitching(day, true, 0);
  const { solution, relaxed } = solveContinuous(day, switching, effort, last);
  const multipliers = multipliersOf(relaxed);
  const lowerBound = boundOf(relaxed, multipliers, new Certifier(day));
  return {
    switching,
    solution,
    lowerBound,
    timedOut: false,
    multipliers: solution === relaxed ? multipliers : undefined,
  };
}
