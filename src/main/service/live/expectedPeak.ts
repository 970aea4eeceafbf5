import { addDays, dayOf, daySpan } from '../../../engine/common/time.ts';
import { historyStartMs } from '../../../engine/forecast/forecaster.ts';
import { expectedPeakKwOn } from '../../../engine/realtime/expectedPeak.ts';
import type { Profiles } from '../../../engine/series/profiles.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { unmeasuredPeakKw } from '../peak/startPeak.ts';
import { storedSeries } from '../series/storedSeries.ts';
import { measuredOver } from './known.ts';
import type { Live } from './settings.ts';

function historyBefore(live: Live, site: Site, day: string): Profiles {
  const { context, siteId } = live;
  const { fromMs } = daySpan(day, site.timeZone);
  const firstDay = dayOf(historyStartMs(fromMs, site.timeZone), site.timeZone);
  const stored = storedSeries(context.db, { siteId, site }, 'actuals', firstDay, addDays(day, -1));
  return measuredOver(live, site, stored, fromMs);
}

/** The peak that a plan from `timeMs` need not stay under: by the past weeks' loads, or by the plans that run before it. */
export function expectedPeakKwAt(live: Live, site: Site, timeMs: number, actuals?: Profiles): number | undefined {
  if (!site.grid.demandCharge) return undefined;
  const day = dayOf(timeMs, site.timeZone);
  const forcedKw = expectedPeakKwOn(site, actuals ?? historyBefore(live, site, day), day) ?? 0;
  return Math.max(forcedKw, Math.floor(unmeasuredPeakKw(live.context, live.siteId, site, timeMs))) || undefined;
}
