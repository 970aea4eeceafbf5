import { dayOf, MINUTE_MS, quarterStart } from '../../../engine/common/time.ts';
import { periodAt, type TimelinePeriod } from '../../../engine/history/timeline.ts';
import type { Measurement } from '../../../engine/measurements/measurement.ts';
import { ordersOf } from '../../../engine/realtime/orders.ts';
import { quarterMean, type Profiles } from '../../../engine/series/profiles.ts';
import { columnsOf } from '../../../engine/site/columns.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readingsAt, type Moment } from '../../../engine/watch/moment.ts';
import { profileIdOn, readProfiles } from '../../store/profiles.ts';
import { RecentBySite } from '../../store/recent.ts';
import { readTimeline } from '../../store/scheduleContents.ts';
import { listApprovals } from '../../store/schedules.ts';
import { currentSite } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { perService } from '../core/context.ts';
import { plannedQuarters, plannedState } from '../plans/asPlanned.ts';
import type { Live } from './settings.ts';

/** The timelines that were active at some time from `fromMs` to `toMs`, oldest first. */
function timelinesBetween(
  db: Database,
  siteId: number,
  day: string,
  fromMs: number,
  toMs: number,
): { sinceMs: number; timeline: TimelinePeriod[] }[] {
  const approvals = listApprovals(db, siteId, day).filter(({ timeMs }) => timeMs <= toMs);
  const first = approvals.findLastIndex(({ timeMs }) => timeMs <= fromMs);
  return approvals
    .slice(Math.max(0, first))
    .map(({ id, timeMs }) => ({ sinceMs: timeMs, timeline: readTimeline(db, id) }));
}

/** Every period that was ordered from `fromMs` to `toMs`, the last in force last. Undefined marks a time with none. */
function periodsOrdered(
  { context, siteId }: Live,
  site: Site,
  fromMs: number,
  toMs: number,
): (TimelinePeriod | undefined)[] {
  const days = new Map<string, ReturnType<typeof timelinesBetween>>();
  for (const timeMs of [fromMs, toMs]) {
    const day = dayOf(timeMs, site.timeZone);
    if (!days.has(day)) days.set(day, timelinesBetween(context.db, siteId, day, fromMs, toMs));
  }
  const all = [...days.values()];
  const changesMs = all.flat().flatMap(({ sinceMs, timeline }) => [sinceMs, ...timeline.map(({ timeMs }) => timeMs)]);
  const timesMs = [fromMs, ...new Set(changesMs.filter((timeMs) => timeMs > fromMs && timeMs < toMs)), toMs];
  return timesMs
    .sort((a, b) => a - b)
    .map((timeMs) =>
      all
        .map((timelines) => periodAt(timelines.findLast(({ sinceMs }) => sinceMs <= timeMs)?.timeline ?? [], timeMs))
        .find(Boolean),
    );
}

const recentForecasts = perService(() => new RecentBySite<Profiles>(2));

function forecastAt(
  { context, siteId }: Live,
  site: Site,
  timeMs: number,
  planned?: TimelinePeriod,
): Moment['forecast'] {
  const { db } = context;
  const quarterMs = quarterStart(timeMs);
  const forecastId = profileIdOn(db, siteId, 'forecast', dayOf(timeMs, site.timeZone));
  const profiles =
    forecastId === undefined
      ? undefined
      : recentForecasts(context).get(siteId, String(forecastId), () => readProfiles(db, forecastId));
  const levels = columnsOf(site).map(({ name }): [string, number] => [
    name,
    profiles ? quarterMean(profiles, name, quarterMs) : NaN,
  ]);
  const asPlanned = planned && plannedQuarters(db, site, [planned], [quarterMs]).series;
  return Object.fromEntries(
    levels.flatMap(([name, level]) =>
      Number.isNaN(level) ? (asPlanned ? [[name, asPlanned[name][0]]] : []) : [[name, level]],
    ),
  );
}

/** A site at an instant, from what had been measured by then, and with the orders of `atMs`. */
export function momentAt(live: Live, timeMs: number, atMs: number, measurements: Measurement[]): Moment {
  const { context, siteId, settings } = live;
  const { db } = context;
  const site = currentSite(db, siteId);
  const periods = periodsOrdered(live, site, atMs - settings.followWithinMinutes * MINUTE_MS, atMs);
  const planned = periods.at(-1);
  const recentOrders = periods.flatMap((period) => (period ? ordersOf(site, period, settings.scheme) : []));
  return {
    site,
    timeMs,
    ...readingsAt(measurements, timeMs),
    recentOrders: periods.every(Boolean) ? recentOrders : [],
    orders: planned && recentOrders.at(-1),
    state: planned ? plannedState(db, site, readTimeline(db, planned.scheduleId), quarterStart(atMs)) : {},
    forecast: forecastAt(live, site, atMs, planned),
    pricePerKwh: planned?.pricePerKwh ?? 0,
    exportPricePerKwh: planned?.exportPricePerKwh,
    accuracy: settings.accuracy,
  };
}
