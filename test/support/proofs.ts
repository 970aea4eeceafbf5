import { text } from '../../src/engine/common/text.ts';
import type { Schedule } from '../../src/engine/dispatch/schedule.ts';
import type { Context } from '../../src/main/service/core/context.ts';

export const FALLBACK_TEXT = text('The search did not settle.', '搜索未能收敛。');

/** As on a day of negative prices, on which the solver also had to fall back. */
export const HARD_DAY = {
  status: 'feasible',
  gap: 0.1,
  wastePenalty: 123.45,
  wasteFreeGap: 0.0002,
  fallbacks: [{ kind: 'notConverged', text: FALLBACK_TEXT }],
} satisfies Partial<Schedule>;

/** Every plan from now on is solved as usual, and then carries the proof of `HARD_DAY`. */
export function makeDaysHard({ pool }: Context): void {
  const run = pool.run.bind(pool);
  pool.run = (async (name, input, job) => {
    const result = await run(name, input, job);
    return name === 'plan' ? { ...(result as Schedule), ...HARD_DAY } : result;
  }) as typeof pool.run;
}
