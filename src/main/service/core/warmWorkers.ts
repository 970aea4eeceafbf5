import type { Context } from './context.ts';

/** For a host that stays open. It does not wait, and a failure costs only time. */
export function warmWorkers({ pool, log }: Context): void {
  if (process.env.FEEDERDESK_WARM_UP === '0') return;
  pool.keepWarm(({ error }) => {
    if (error) log.warn('A worker could not be warmed, so its first plan will be slower.', error);
  });
}
