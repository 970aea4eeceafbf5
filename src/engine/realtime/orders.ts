import { QUARTER_HOUR_MS } from '../common/time.ts';
import type { Period, SetPoint } from '../dispatch/schedule.ts';
import type { Site } from '../site/schema.ts';
import type { Scheme } from './scheme.ts';

/** A planned output this close to what is available is not a curtailment. */
const CURTAILED_KW = 0.5;

/** What the plant is told for a period. A renewable unit's `kw` is its cap, unless it `isUncapped`. */
export interface Orders {
  tap: number;
  devices: Record<string, SetPoint & { isUncapped?: boolean }>;
}

/** The paper's schemes cap renewables at the plan; ours only where the plan curtails them. */
export function ordersOf(site: Site, period: Pick<Period, 'tap' | 'devices'>, scheme: Scheme): Orders {
  const devices: Orders['devices'] = {};
  for (const [id, { kw, kvar, on }] of Object.entries(period.devices))
    devices[id] = on === undefined ? { kw, kvar } : { kw, kvar, on };
  if (scheme === 'rolling' || scheme === 'dayAheadUncapped')
    for (const { id, kind } of site.generators) {
      const { kw, on = true, availableKw = Infinity } = period.devices[id];
      if (kind !== 'dispatchable' && on && kw >= availableKw - CURTAILED_KW) devices[id].isUncapped = true;
    }
  return { tap: period.tap, devices };
}

/** The period in force in each of `count` quarter-hours from `fromMs`. Each holds until the next one starts. */
export function byQuarterHour(periods: Period[], fromMs: number, count: number): Period[] {
  const startsMs = periods.map(({ time }) => Date.parse(time));
  let at = 0;
  return Array.from({ length: count }, (_, quarter) => {
    while (startsMs[at + 1] <= fromMs + quarter * QUARTER_HOUR_MS) at++;
    return periods[at];
  });
}
