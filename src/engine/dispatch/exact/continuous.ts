import { sum } from '../../common/numbers.ts';
import { solveProgram, type IpmOptions } from './newton/solveProgram.ts';
import type { Opf } from './opf.ts';
import { programOf } from './program/build.ts';
import { choicesOf, type Switching } from './program/choices.ts';
import { supplyLimitKw, supplyTerms } from './program/grid.ts';
import { LazyConstraints } from './program/lazyConstraints.ts';
import { softLimitsOf } from './program/softLimits.ts';
import { excessesOf, hasPenaltyPriceAt, type Solution } from './solution.ts';

interface ContinuousResult {
  /** Keeps every rule. */
  solution: Solution;
  /** Before any rule that is not convex was imposed. Its multipliers give the bound. */
  relaxed: Solution;
}

/**
 * The best set points for given integer choices. It solves again until the solution breaks no network limit and no
 * non-convex device rule that was left out. `last` only speeds it up.
 */
export function solveContinuous(
  opf: Opf,
  switching: Switching,
  ipm: IpmOptions,
  last?: Solution,
  choices = choicesOf(opf, switching),
): ContinuousResult {
  const imposedCount = (): number => sum(choices.map(({ imposed }) => imposed.size));
  const lazy = new LazyConstraints(opf, switching);
  if (last?.isConverged && last.point.opf.problem === opf.problem) lazy.addNear(last.point);
  let relaxed: Solution | undefined;
  for (;;) {
    const program = programOf(opf, switching, lazy.reserve, choices);
    const solution = solveProgram(opf, program, softLimitsOf(opf, lazy.spots), switching.taps, ipm, last);
    if (!solution.isConverged || switching.isProbe) return { solution, relaxed: relaxed ?? solution };
    last = solution;
    if (lazy.addViolated(solution.point, spareReserveKw(opf, solution, switching))) continue;
    relaxed ??= solution;
    const before = imposedCount();
    const { worstKw } = excessesOf(solution);
    opf.owners.forEach((owner, i) =>
      opf.envelope.devices[i].impose?.(
        (t, role) => solution.value[program.find(t, owner, role)],
        choices[i],
        (t) => worstKw[t] > 0 && hasPenaltyPriceAt(solution, t, owner.node),
      ),
    );
    if (imposedCount() === before) return { solution, relaxed };
  }
}

const spareReserveKw = (opf: Opf, { program, value }: Solution, switching: Switching): number[] =>
  switching.taps.map(
    (_, t) => supplyLimitKw(opf, switching, t) - sum(supplyTerms(program, opf, t).map(([j, sign]) => sign * value[j])),
  );
