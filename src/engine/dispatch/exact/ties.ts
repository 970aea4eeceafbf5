import { TIE_PRICE, TIED_LOSS_PRICE } from '../solver.ts';
import { solveContinuous } from './continuous.ts';
import type { IpmOptions } from './newton/solveProgram.ts';
import type { Switching } from './program/choices.ts';
import type { Solution } from './solution.ts';

/** A column this near to where the rule wants it is left alone. */
const SETTLED_KW = 0.02;

/**
 * Among schedules of equal cost, uses renewable energy first, then leaves batteries alone, then takes the least loss.
 * Losses always have a small price, which settles the last. The others take a second solve, in which each column's
 * `tie` has a small price too. It is kept apart from the first so that it does not loosen the bound.
 */
export function settleTies(solution: Solution, switching: Switching, ipm: IpmOptions): Solution {
  const { opf } = solution.point;
  const tiePrice = TIE_PRICE * opf.scalePrice;
  if (!hasTie(solution, tiePrice)) return solution;
  const leastLossPrice = TIED_LOSS_PRICE * opf.scalePrice;
  return solveContinuous({ ...opf, tiePrice, leastLossPrice }, switching, ipm, solution).solution;
}

/** Wherever energy has a price, so do losses, and they leave no tie but for a device that causes next to none. */
function hasTie({ program, value, point: { opf, state } }: Solution, tiePrice: number): boolean {
  return program.columns.some(({ tie, min, max, period, owner, cost, wasteKw }, j) => {
    if (!tie || (tie > 0 ? value[j] - min : max - value[j]) < SETTLED_KW) return false;
    const base = period * opf.tree.size;
    if (Math.abs(state[3 * (base + owner.node)]) < tiePrice) return true;
    return tie > 0 ? !cost && !wasteKw : Math.abs(cost - state[3 * base]) < tiePrice;
  });
}
