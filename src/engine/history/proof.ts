import { text } from '../common/text.ts';
import type { Schedule } from '../dispatch/schedule.ts';
import { OPTIMAL_GAP } from '../dispatch/solver.ts';

/** How good a plan is known to be, and how it was come by. */
export type Proof = Pick<Schedule, 'status' | 'gap' | 'wastePenalty' | 'wasteFreeGap' | 'fallbacks'>;

export const proofOf = ({ status, gap, wastePenalty, wasteFreeGap, fallbacks }: Proof): Proof => ({
  status,
  gap,
  wastePenalty,
  wasteFreeGap,
  fallbacks,
});

/** Only burning energy could make it cheaper. Its `status` counts that gain, so it stays `feasible`. */
export const isOptimalWithoutWaste = ({ status, wasteFreeGap }: Pick<Proof, 'status' | 'wasteFreeGap'>): boolean =>
  status === 'feasible' && wasteFreeGap !== undefined && wasteFreeGap <= OPTIMAL_GAP;

/** The console, the command line and the exports all say it in these words. */
export const PROOF_WORDS = {
  optimalWithoutWaste: text('Optimal without waste', '无浪费最优'),
  wasteFreeGap: text('Waste-free gap', '无浪费最优间隙'),
  bareGap: text('Gap if waste were allowed', '允许浪费时的最优间隙'),
  wastePenalty: text('Waste penalty', '浪费罚金'),
  notPaid: text('not a cost that is paid', '并非实际支出'),
  whyWasteFree: text(
    'In some hours energy is worth less than nothing, and the plan does not burn it on purpose.',
    '部分时段电能的价值为负，本计划不会为此故意消耗电能。',
  ),
  unusual: text('Not worked out in the usual way', '未按常规方法算出'),
};
