import { solveContinuous } from './continuous.ts';
import type { IpmOptions } from './newton/solveProgram.ts';
import { violationPriceAt } from './opf.ts';
import { choicesOf, type Switching } from './program/choices.ts';
import { excessesOf, penaltyPriceAt, type Solution } from './solution.ts';

/** A further kW of excess costs twice as much as the first at this many times the worst excess. */
const SPREAD = 2;
const MOST_ROUNDS = 4;

/** A store gives up this many times the power that would just mend the limit if the network were linear. */
const RELIEF = 2;

/** How much worse the worst excess may get, as a share, before the stores count as needed where they were. */
const SLACK = 0.01;

/**
 * The least total excess may be had by overloading one period for the sake of others. This plans a day that cannot
 * hold again, with a price that grows with each excess, and with the stores held back wherever they would add to one.
 * If the worst excess is then larger, they were needed there, and the first solution stands.
 */
export function spreadExcess(first: Solution, switching: Switching, ipm: IpmOptions): Solution {
  const { opf } = first.point;
  const { devices } = opf.envelope;
  const worstOf = (solution: Solution): number => Math.max(...excessesOf(solution).worstKw);
  if (opf.periods < 2 || !devices.some(({ holdBack }) => holdBack)) return first;
  const spread = { ...opf, spreadKw: SPREAD * worstOf(first) };
  const choices = choicesOf(opf, switching);
  let solution = first;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { program, value } = solution;
    const { totalKw } = excessesOf(solution);
    const wereHarmful = opf.owners.map((owner, i) =>
      devices[i].holdBack?.(
        (t, role) => value[program.find(t, owner, role)],
        choices[i],
        (t) => {
          const price = penaltyPriceAt(solution, t, owner.node);
          return price && (RELIEF * totalKw[t] * violationPriceAt(opf, t)) / price;
        },
      ),
    );
    if (round && !wereHarmful.includes(true)) break;
    const next = solveContinuous(spread, switching, ipm, solution, choices).solution;
    if (!next.isConverged && !round) return next;
    if (!next.isConverged) break;
    solution = next;
  }
  return worstOf(solution) <= (1 + SLACK) * worstOf(first) ? solution : first;
}
