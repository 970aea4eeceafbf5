import { clamp } from '../../src/engine/common/numbers.ts';
import { MINUTE_MS } from '../../src/engine/common/time.ts';
import { replayDay, type ReplayRequest } from '../../src/engine/realtime/replay.ts';
import { DEFAULT_GAMMA, type Scheme } from '../../src/engine/realtime/scheme.ts';
import type { Profiles } from '../../src/engine/series/profiles.ts';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import type { Site } from '../../src/engine/site/schema.ts';

export const STILL_CLOCK = { nowMs: () => 0 };

export const syntheticSeries = (site: Site, fromDay: string, toDay: string) => ({
  dayAhead: syntheticProfiles(site, fromDay, toDay, 'forecast'),
  actuals: syntheticProfiles(site, fromDay, toDay, 'actuals'),
});

function mapped(profiles: Profiles, valueOf: (value: number, index: number, name: string) => number): Profiles {
  const columns = Object.entries(profiles.columns).map(([name, values]) => [
    name,
    values.map((value, i) => valueOf(value, i, name)),
  ]);
  return { ...profiles, columns: Object.fromEntries(columns) };
}

/** Scales one column, or all, from a time on. */
export function changedFrom(profiles: Profiles, fromMs: number, factor: number, column?: string): Profiles {
  const first = (fromMs - profiles.startMs) / (profiles.stepMinutes * MINUTE_MS);
  return mapped(profiles, (value, i, name) => (i >= first && (column ?? name) === name ? factor * value : value));
}

/** One feeder's errors are larger than a nation's. Both series are on the same grid. */
export const withTripledErrors = (dayAhead: Profiles, actuals: Profiles): Profiles =>
  mapped(actuals, (actual, i, name) => {
    const planned = dayAhead.columns[name][i];
    return clamp(planned + 3 * (actual - planned), 0, name === 'load' ? Infinity : 1);
  });

export const replayOf = async (
  request: Pick<ReplayRequest, 'site' | 'dayAhead' | 'actuals' | 'day'> & Partial<ReplayRequest>,
  scheme: Scheme,
) => (await replayDay({ gamma: DEFAULT_GAMMA, ...request, schemes: [scheme] }, STILL_CLOCK))[scheme]!;
