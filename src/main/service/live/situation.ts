import { addDays, dayOf, MINUTE_MS } from '../../../engine/common/time.ts';
import { withOutages } from '../../../engine/dispatch/outages.ts';
import { historyStartMs } from '../../../engine/forecast/forecaster.ts';
import { withSwitchingDone } from '../../../engine/measurements/reckoning.ts';
import type { Situation } from '../../../engine/realtime/decision.ts';
import { STEP_MINUTES } from '../../../engine/realtime/scheme.ts';
import { hasSwitching } from '../../../engine/realtime/switching.ts';
import { meanBetween, withoutColumns, type Profiles } from '../../../engine/series/profiles.ts';
import { priceColumnsOf } from '../../../engine/site/columns.ts';
import type { ProfileKind } from '../../store/profiles.ts';
import { outagesOn } from '../plans/planning.ts';
import { storedSeries } from '../series/storedSeries.ts';
import { expectedPeakKwAt } from './expectedPeak.ts';
import { measuredOver, measuredState } from './known.ts';
import type { Live } from './settings.ts';
import { freshnessOf } from './sources.ts';
import { presentNow, runningNow } from './watch.ts';

/** All that is known of a site at the start of a quarter-hour, for a plan to be tested against. */
export async function situationOf(
  live: Live,
  timeMs: number,
  plan: Pick<Situation, 'site' | 'periods' | 'pins' | 'tapPins'>,
): Promise<Situation> {
  const { context, siteId, settings } = live;
  const { site, periods, tapPins } = plan;
  const day = dayOf(timeMs, site.timeZone);
  const pins = withOutages(site, plan.pins, outagesOn(context.db, siteId, site, day), STEP_MINUTES);
  // First, so that the forecast has every estimate so far.
  const present = presentNow(live, day);
  const stored = (kind: ProfileKind, toDay: string): Profiles =>
    storedSeries(
      context.db,
      { siteId, site },
      kind,
      dayOf(historyStartMs(timeMs, site.timeZone), site.timeZone),
      toDay,
    );
  const forecast = stored('forecast', addDays(day, 1));
  // Where the day's forecast has no prices, the tariff holds.
  const isLacking = (name: string): boolean => Number.isNaN(meanBetween(forecast, name, timeMs, timeMs + MINUTE_MS));
  const dayAhead = withoutColumns(forecast, priceColumnsOf(site).filter(isLacking));
  const actuals = measuredOver(live, site, stored('actuals', day), timeMs);
  const expectedPeakKw = expectedPeakKwAt(live, site, timeMs, actuals);
  // With no history, the forecaster gives the day-ahead forecast.
  for (const { channel, isStale } of freshnessOf(live))
    if (isStale && channel.quantity === 'profile' && !(channel.name in present.levels))
      actuals.columns[channel.name]?.fill(NaN);
  const atStart = await measuredState(live, site, timeMs);
  const isUnderWay = hasSwitching(site) && context.nowMs() - timeMs > 1000 * settings.waitSeconds;
  const running = isUnderWay ? runningNow(live) : undefined;
  const state = running ? withSwitchingDone(site, atStart, running) : atStart;
  const { scheme, gamma } = settings;
  return { site, scheme, gamma, timeMs, dayAhead, actuals, periods, state, expectedPeakKw, present, pins, tapPins };
}
