import type { Concession } from '../fallbacks.ts';
import { CancelledError, type SolveControl, type Solver, type SolverAnswer } from '../solver.ts';
import { hasSideAt, opfOf, type Opf } from './opf.ts';
import { solveFixed, type OpfResult } from './fixedSwitching.ts';
import { loadHighs } from './mixed/milp.ts';
import { uniformSwitching } from './mixed/probes.ts';
import { Search, type SearchLimits } from './mixed/search.ts';
import type { IpmOptions } from './newton/solveProgram.ts';
import { zeroPriceBoundOf } from './proof/bound.ts';
import { bindingLimitsOf, marginalPricesOf, setPointsOf } from './report.ts';
import { excessesOf, multipliersOf, type Solution } from './solution.ts';
import { spreadExcess } from './spread.ts';
import { settleTies } from './ties.ts';
import { chargesOf, wastePenaltyAt } from './waste.ts';

const DEFAULT_TIME_LIMIT_MS = 60_000;

/** How often the impedances are halved, on a day whose power flow has no solution. */
const MOST_HALVINGS = 12;

export const solveExact: Solver = async (problem, options, control, envelope) => {
  const { isQuick = false, timeLimitMs = DEFAULT_TIME_LIMIT_MS, memory } = options;
  const deadlineMs = control.nowMs() + timeLimitMs;
  const opf = opfOf(problem, envelope);
  const limits = { isQuick, deadlineMs };
  const bare = await solveOpf(opf, limits, control, memory?.last as Solution | undefined);
  if (!bare.solution.isConverged) return solveStronger(opf, deadlineMs, control);
  if (memory) memory.last = bare.solution;
  const isViolated = excessesOf(bare.solution).worstKw.some(Boolean);
  const concessions: Concession[] = [];

  const waste = isViolated || isQuick ? undefined : chargesOf(bare.solution, hasSwitch(opf));
  const fromBare = { ...limits, incumbent: bare.switching };
  const charged = waste && (await solveOpf({ ...opf, waste }, fromBare, quiet(control), bare.solution));
  const isCharged = charged?.solution.isConverged && !excessesOf(charged.solution).worstKw.some(Boolean);
  if (charged && !isCharged) concessions.push('wasteProof');
  const result = isCharged ? charged : bare;
  const { solution, switching } = result;

  let settled = (isViolated ? spreadExcess : settleTies)(solution, switching, ipmOf(isQuick, control));
  if (!settled.isConverged) {
    concessions.push('settling');
    settled = solution;
  }
  const answer: SolverAnswer = {
    setPoints: setPointsOf(settled, switching),
    lowerBound: opf.prices.some(Boolean)
      ? bare.lowerBound
      : Math.max(bare.lowerBound ?? -Infinity, zeroPriceBoundOf(opf)),
    timedOut: bare.timedOut || result.timedOut,
    concessions,
    mayBurn: settled.charges.isBurning,
  };
  if (isCharged && waste)
    answer.waste = { penaltyAt: (setPoints) => wastePenaltyAt(opf, waste, setPoints), lowerBound: charged.lowerBound };
  if (isQuick) return answer;
  const multipliers = result.multipliers ?? multipliersOf(solution);
  const marginalPrices = marginalPricesOf(solution, multipliers);
  return { ...answer, marginalPrices, bindingLimits: bindingLimitsOf(solution, multipliers) };
};

/** The voltage collapses whatever is done. The best set points for a stronger feeder are taken as the least bad. */
async function solveStronger(opf: Opf, deadlineMs: number, control: SolveControl): Promise<SolverAnswer> {
  const half = (values: Float64Array): Float64Array => values.map((value) => value / 2);
  for (let halvings = 1; ; halvings++) {
    opf = { ...opf, tree: { ...opf.tree, r: half(opf.tree.r), x: half(opf.tree.x) } };
    const { solution, switching } = await solveOpf(opf, { isQuick: true, deadlineMs }, quiet(control));
    if (solution.isConverged || halvings === MOST_HALVINGS)
      return { setPoints: setPointsOf(solution, switching), concessions: ['impedances'] };
  }
}

/** For a solve after the first, whose progress would start again from nothing. */
const quiet = (control: SolveControl): SolveControl => ({ ...control, onProgress: undefined });

const ipmOf = (isQuick: boolean, control: SolveControl): IpmOptions => ({
  gap: isQuick ? 4e-6 : 1e-7,
  checkCancel: () => {
    if (control.isCancelled?.()) throw new CancelledError();
  },
});

async function solveOpf(opf: Opf, limits: SearchLimits, control: SolveControl, last?: Solution): Promise<OpfResult> {
  const { isQuick } = limits;
  const ipm = ipmOf(isQuick, control);
  if (hasChoice(opf)) return new Search(await loadHighs(), opf, ipm, control, limits, last).run();
  // A day may take several solves, so progress only ever rises, and stops short of the end.
  let most = 0;
  const onProgress = (fraction: number): void =>
    control.onProgress?.({ fraction: 0.9 * (most = Math.max(most, fraction)) });
  return solveFixed(opf, uniformSwitching(opf, true, 0), { ...ipm, onProgress }, isQuick, last);
}

const hasChoice = (opf: Opf): boolean => hasSwitch(opf) || opf.prices.some((_, t) => hasSideAt(opf, t));

const hasSwitch = ({ envelope: { devices, tap } }: Opf): boolean =>
  (tap.movesLeft > 0 && tap.min.some((min, t) => min < tap.max[t])) ||
  devices.some(
    ({ forcedOn, stepKvar, range }) =>
      forcedOn?.includes(undefined) || (stepKvar && range?.minKvar.some((min, t) => min < range.maxKvar[t])),
  );
