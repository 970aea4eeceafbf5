import { sum } from '../../common/numbers.ts';
import { OPTIMAL_GAP } from '../solver.ts';
import { solveContinuous } from './continuous.ts';
import type { Opf } from './opf.ts';
import type { Multipliers } from './multipliers.ts';
import type { IpmOptions } from './newton/solveProgram.ts';
import { switchingCost, type Switching } from './program/choices.ts';
import { boundOf } from './proof/bound.ts';
import { Certifier } from './proof/certificate.ts';
import { solveRelaxation } from './proof/relaxation.ts';
import { hasPenaltyPrices, multipliersOf, type Solution } from './solution.ts';

export interface OpfResult {
  switching: Switching;
  solution: Solution;
  lowerBound: number | undefined;
  timedOut?: boolean;
  /** The solution's own, where they are already known. */
  multipliers?: Multipliers[];
}

/** A day that leaves no integer choice. `isQuick` takes the first bound as it comes. */
export function solveFixed(
  opf: Opf,
  switching: Switching,
  ipm: IpmOptions,
  isQuick: boolean,
  last?: Solution,
): OpfResult {
  const { solution, relaxed } = solveContinuous(opf, switching, ipm, last);
  const certifier = new Certifier(opf);
  const multipliers = multipliersOf(relaxed);
  const first = boundOf(relaxed, multipliers, certifier);
  let { bound } = first;
  const tolerance = OPTIMAL_GAP * sum(relaxed.program.columns.map(({ cost }, j) => Math.abs(cost * relaxed.value[j])));
  if (!isQuick && relaxed.isConverged && !hasPenaltyPrices(solution) && sum(first.allowances) > tolerance / 10) {
    const periods = first.allowances.flatMap((allowance, t) => (allowance > 0 ? [t] : []));
    const relaxation = solveRelaxation(relaxed, switching, periods, certifier, ipm);
    bound = Math.max(bound, boundOf(relaxation, multipliersOf(relaxation), certifier).bound || -Infinity);
  }
  const lowerBound = bound + switchingCost(opf, switching);
  return { switching, solution, lowerBound, multipliers: solution === relaxed ? multipliers : undefined };
}
