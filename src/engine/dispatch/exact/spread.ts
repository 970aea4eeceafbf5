import type { DeviceChoice } from '../../devices/kind.ts';
import { TOLERANCE_KW } from '../schedule.ts';
import { solveContinuous } from './continuous.ts';
import type { IpmOptions } from './newton/solveProgram.ts';
import { violationPriceAt } from './opf.ts';
import { choicesOf, type Switching } from './program/choices.ts';
import { excessesOf, type Solution } from './solution.ts';

/** A further kW of excess costs twice as much as the first at this many times the worst excess. */
const SPREAD = 2;
const MOST_ROUNDS = 6;

/**
 * A store gives up this many times the power that would just mend the limit if the network were linear. Each round asks
 * for more, since the others take up what one gives up and the excess stays.
 */
const RELIEF = 2;
const RELIEF_GROWTH = 4;
/** Where a limit is only just held, this stands for the excess, so that the store adds nothing to what it does. */
const HAIR_KW = 1e-6;

/** How much worse the worst excess may get, as a share, before the stores count as needed where they were. */
const SLACK = 0.01;

/** The share of its price that an excess keeps once it is known to remain: a kW is then worth 200 kWh. */
const KEPT_SHARE = 0.02;

/** A price of this share of an excess's own is the excess's doing. */
const PENALTY_SHARE = 0.01;

/**
 * The least total excess may be had by overloading one period for the sake of others, or by tripling the losses for a
 * relief that no meter could show. This plans a day that cannot hold again, with a lower price that grows with each
 * excess, and with the stores held back wherever they would add to one. If the worst excess is then larger, the stores
 * were needed there, and are let go. If it still is, the first solution stands.
 */
export function spreadExcess(first: Solution, switching: Switching, ipm: IpmOptions): Solution {
  const { opf } = first.point;
  const worstOf = (solution: Solution): number => Math.max(...excessesOf(solution).worstKw);
  const isNoWorse = (solution: Solution): boolean => worstOf(solution) <= (1 + SLACK) * worstOf(first) + TOLERANCE_KW;
  const spread = { ...opf, violationPrice: KEPT_SHARE * opf.violationPrice, spreadKw: SPREAD * worstOf(first) };
  const choices = choicesOf(opf, switching);
  let held: Solution | undefined;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    if (!holdBackStores(held ?? first, choices, RELIEF * RELIEF_GROWTH ** round) && held) break;
    const next = solveContinuous(spread, switching, ipm, held ?? first, choices).solution;
    if (!next.isConverged) break;
    held = next;
  }
  if (held && isNoWorse(held)) return held;
  if (held && !choices.some(({ heldKw }) => heldKw)) return first;
  const free = solveContinuous(spread, switching, ipm, first).solution;
  return !free.isConverged || isNoWorse(free) ? free : first;
}

/** True if a store was adding to an excess. */
function holdBackStores(solution: Solution, choices: DeviceChoice[], relief: number): boolean {
  const { program, value } = solution;
  const { opf, state } = solution.point;
  const { totalKw } = excessesOf(solution);
  const wereHarmful = opf.owners.map((owner, i) =>
    opf.envelope.devices[i].holdBack?.(
      (t, role) => value[program.find(t, owner, role)],
      choices[i],
      (t) => {
        const share = state[3 * (t * opf.tree.size + owner.node)] / violationPriceAt(opf, t);
        return Math.abs(share) > PENALTY_SHARE ? (relief * totalKw[t] + HAIR_KW) / share : 0;
      },
    ),
  );
  return wereHarmful.includes(true);
}
