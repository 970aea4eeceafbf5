import { text } from '../common/text.ts';
import type { Fallback, Period } from './schedule.ts';

/** What a solver had to do without: the feeder's true impedances, the waste-free proof, or the rules on ties and excess. */
export type Concession = 'impedances' | 'wasteProof' | 'settling';

const NO_POWER_FLOW = text(
  'The power flow has no solution, so these set points were planned for a stronger feeder. They are the least bad that were found.',
  '潮流无解，因此这些设定值是按阻抗更小的馈线计算的，只是已找到的最不差方案。',
);

const NOT_CONVERGED = {
  impedances: text(
    'The calculation did not settle on this feeder, so the set points were planned for a stronger one and then checked on the true one. A cheaper plan may exist.',
    '计算在本馈线上未收敛，因此先按阻抗更小的馈线计算设定值，再在实际馈线上校验。可能存在成本更低的计划。',
  ),
  wasteProof: text(
    'The calculation that proves a plan free of waste did not settle. The plan is checked, but a cheaper one may exist.',
    '用于证明计划无浪费的计算未收敛。计划已通过校验，但可能存在成本更低的计划。',
  ),
  settling: text(
    'The last step, which chooses among equally good plans and spreads an excess over the hours, did not settle. The plan from before that step is shown.',
    '最后一步（在同样好的计划中择优，并把越限量分摊到各时段）未收敛，因此给出该步之前的计划。',
  ),
};

export const EXACT_HOLDS: Fallback = {
  kind: 'notConverged',
  text: text(
    'The bat search found no plan within the limits, but the exact solver does. Plan the day with that one before you apply a remedy.',
    '蝙蝠算法未找到满足限值的计划，但精确求解器能找到。采取处理措施之前，请先用精确求解器重新编制计划。',
  ),
};

export const fallbackOf = (concession: Concession, periods: Period[]): Fallback =>
  concession === 'impedances' && periods.some(({ isCollapsed }) => isCollapsed)
    ? { kind: 'noPowerFlow', text: NO_POWER_FLOW }
    : { kind: 'notConverged', text: NOT_CONVERGED[concession] };
