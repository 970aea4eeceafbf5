import { LIMIT_KINDS, withExcess } from '../../../engine/alarms/episodes.ts';
import { limitAlarms, type AlarmBreach } from '../../../engine/alarms/limitAlarms.ts';
import { MINUTE_MS, QUARTER_HOUR_MS, quarterStart } from '../../../engine/common/time.ts';
import { BLACKOUT } from '../../../engine/watch/feederAlarms.ts';
import { isMeasured } from '../../../engine/watch/observation.ts';
import { presentAlarms } from '../../../engine/watch/presentAlarms.ts';
import { listStandingAlarms } from '../../store/alarms.ts';
import { latestOutlook } from '../../store/outlooks.ts';
import { readSchedule } from '../../store/scheduleContents.ts';
import { currentSite, listSites, readSiteSummary } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { repeatEvery, type Context } from '../core/context.ts';
import { operatorOf } from '../live/operator.ts';
import { withdrawOutdated } from '../live/outdated.ts';
import { breachesUnder, runningDays, type Running } from '../live/presentState.ts';
import { sightIfAny, sightOf } from '../live/watch.ts';
import { clearAlarm, raiseAlarm } from './alarms.ts';
import { watchShelves } from './shelving.ts';

const INTERVAL_MS = MINUTE_MS / 2;
const JUDGED_KINDS = [...LIMIT_KINDS, 'feeder', 'device', 'meter'];

/** The violations that a schedule's day still has ahead, or in the period that is running. */
function plannedBreaches(db: Database, { timeline }: Running, nowMs: number): AlarmBreach[] {
  const ahead = timeline.filter(({ timeMs, minutes }) => timeMs + minutes * MINUTE_MS > nowMs);
  return [...Map.groupBy(ahead, ({ scheduleId }) => scheduleId)].flatMap(([id, periods]) => {
    const { violations = [], stepMinutes } = readSchedule(db, id);
    const holds = (startMs: number): boolean =>
      periods.some(({ timeMs }) => startMs <= timeMs && timeMs < startMs + stepMinutes * MINUTE_MS);
    return violations.filter(({ time }) => holds(Date.parse(time)));
  });
}

/** What the active set points would break in the coming quarter-hours, if the next-hour forecast comes true. */
function forecastBreaches(db: Database, running: Running, nowMs: number): AlarmBreach[] {
  const outlook = latestOutlook(db, running.summary.siteId, quarterStart(nowMs) + QUARTER_HOUR_MS, nowMs);
  return [...outlook].flatMap(([timeMs, values]) => breachesUnder(db, running, timeMs, values));
}

/** Raises and clears a site's voltage, loading and reserve alarms, and those that say how it differs from its model. */
function judgeLimits(context: Context, siteId: number): void {
  const { db } = context;
  const nowMs = context.nowMs();
  const [today, tomorrow] = runningDays(context, siteId);
  const site = (today ?? tomorrow)?.problem.site ?? currentSite(db, siteId);
  const standing = listStandingAlarms(db, siteId).filter(({ kind }) => JUDGED_KINDS.includes(kind));
  const keys = standing.map(({ key }) => key);
  const live = operatorOf(context).liveOf(siteId);
  const sight = keys.includes(BLACKOUT.key) ? sightOf(live) : sightIfAny(live);
  const foreseen = [today, tomorrow].flatMap((running) =>
    running ? [...plannedBreaches(db, running, nowMs), ...forecastBreaches(db, running, nowMs)] : [],
  );
  const present = sight ? presentAlarms(sight.memory, sight.moment, sight.observation, keys) : [];
  const conditions = [
    ...withExcess(site, present, sight?.observation.breaches ?? []),
    ...limitAlarms(
      site,
      'foreseen',
      foreseen.sort((a, b) => Date.parse(a.time) - Date.parse(b.time)),
      keys,
    ),
  ];
  for (const condition of conditions) raiseAlarm(context, siteId, condition);
  const isBlind = !sight || !isMeasured(sight.observation);
  for (const { key, kind, timing } of standing) {
    if (conditions.some((condition) => condition.key === key)) continue;
    const isOutOfSight = isBlind && timing === 'present' && LIMIT_KINDS.includes(kind);
    clearAlarm(context, siteId, key, isOutOfSight ? 'unmeasured' : null);
  }
}

/** Judges the limits, and the corrections that wait, whenever what they rest on changes, and as time passes. */
export function watchLimits(context: Context): void {
  const judge = (siteId?: number): void => {
    try {
      for (const { id, isArchived } of siteId === undefined
        ? listSites(context.db)
        : [readSiteSummary(context.db, siteId)]) {
        if (isArchived) continue;
        judgeLimits(context, id);
        withdrawOutdated(operatorOf(context).liveOf(id));
      }
    } catch (error) {
      context.log.error('The limits could not be judged.', error);
    }
  };
  watchShelves(context);
  repeatEvery(context, INTERVAL_MS, () => judge());
  const unsubscribe = context.subscribe((event) => {
    const isNews = event.type === 'changed' && ['measurements', 'forecasts', 'live'].includes(event.subject);
    if (isNews || event.type === 'activated') judge(event.siteId);
  });
  context.onClose(unsubscribe);
  judge();
}
