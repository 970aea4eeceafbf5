import { defineMessages } from '../i18n.ts';

export const t = defineMessages({
  title: ['Solvers', '求解器对比'],
  lead: [
    'The exact solver and the paper’s bat algorithm on one day, through the same verifier.',
    '用精确求解器和论文的蝙蝠算法求解同一天，并通过同一校验。',
  ],
  step: ['Period', '时段长度'],
  minutes: ['{count} minutes', '{count} 分钟'],
  bats: ['Bats', '蝙蝠数量'],
  iterations: ['Iterations', '迭代次数'],
  seed: ['Seed', '随机种子'],
  timeLimit: ['Time limit', '计算时限'],
  compare: ['Compare', '开始对比'],
  nothingYet: ['No comparison yet', '尚未对比'],
  nothingYetAdvice: [
    'Choose a day and press Compare. The bat search takes seconds on a small feeder and minutes on a large one.',
    '请选择日期并点击“开始对比”。蝙蝠算法在小型馈线上需数秒，在大型馈线上需数分钟。',
  ],
  madeFrom: [
    '{day}, from the forecast {name}. Neither plan is stored.',
    '{day}，基于预测 {name}。两个计划均不会保存。',
  ],
  madeFromSynthetic: [
    '{day}, from a synthetic forecast. Neither plan is stored.',
    '{day}，基于合成预测。两个计划均不会保存。',
  ],
  results: ['Results', '结果'],
  exact: ['Exact', '精确求解器'],
  bat: ['Bat', '蝙蝠算法'],
  aboveExact: ['Above exact', '高于精确解'],
  boundWithWaste: ['Lower bound if waste were allowed', '允许浪费时的下界'],
  gap: ['Proved gap', '已证明的最优间隙'],
  time: ['Time', '用时'],
  timedOut: ['{time} (time limit)', '{time}（已达时限）'],
  convergence: ['Convergence of the bat search', '蝙蝠算法的收敛过程'],
  iteration: ['Iteration of the upper layer, over all rounds', '上层迭代次数（各轮累计）'],
  holding: ['Best that holds every limit', '满足全部限值的最优值'],
  notHolding: ['Best so far, limits not yet held', '当前最优值（尚未满足限值）'],
});
