import { DEFAULT_GAMMA } from '../../src/engine/realtime/scheme.ts';
import { Pool } from '../../src/main/service/core/pool.ts';
import { replayRange } from '../../src/main/service/studies/replayRange.ts';
import { dayAhead, measured } from './belgianActuals.ts';
import { sharedSite } from './shared.ts';

export const park = sharedSite('industrial-park');

/** The most by which the peak of `rolling` may be above that of `hindsight`. */
export const MOST_ABOVE = 0.05;

export async function replayPark(fromDay: string, toDay: string) {
  const pool = new Pool(2);
  const schemes = ['rolling', 'hindsight'] as const;
  const range = { site: park, dayAhead, actuals: measured, fromDay, toDay, schemes, gamma: DEFAULT_GAMMA };
  const { rolling, hindsight } = (await replayRange(pool, range).finally(() => pool.close())).schemes;
  return { rolling: rolling!, hindsight: hindsight!, above: rolling!.peakKw! / hindsight!.peakKw! - 1 };
}
