import { breachTextOf } from '../../../engine/alarms/limitAlarms.ts';
import type { Text } from '../../../engine/common/text.ts';
import { daySpan } from '../../../engine/common/time.ts';
import type { DeviceNote, UnmetPin } from '../../../engine/dispatch/schedule.ts';
import type { Alarm } from '../../store/alarms.ts';
import { readSchedule } from '../../store/scheduleContents.ts';
import { listProposals, type ScheduleSummary } from '../../store/schedules.ts';
import { currentSite, readSiteSummary, type SiteSummary } from '../../store/sites.ts';
import { openAlarms } from '../alarms/alarms.ts';
import { devicesOut, type DeviceOut } from '../outages/devicesOut.ts';
import { todayAndTomorrow } from '../plans/planning.ts';
import { shortfallsIn } from '../plans/shortfalls.ts';
import { otherChargesOf, type OtherCharge } from '../plans/startCharges.ts';
import { lastBreachOf, type LastBreach } from './lastBreach.ts';
import { doubtsOf, presentState, type Doubts, type PresentState, type Running } from './presentState.ts';
import type { Live } from './settings.ts';

const MOST_PROPOSALS = 100;

/** How a site stands. Every screen that says so reads it from here. */
export interface Standing {
  site: SiteSummary;
  nowMs: number;
  day: string;
  active: ScheduleSummary | null;
  activeTomorrow: ScheduleSummary | null;
  /** The version of tomorrow that matters most: the newest that waits and is newer than the active one, or else that. */
  tomorrow: { version: ScheduleSummary; otherCharges: OtherCharge[] } | null;
  /** For today and later. */
  proposals: ScheduleSummary[];
  now: PresentState | null;
  /** The worst limit that is measured as broken, in words. It may be too slight or too unsure for an alarm. */
  breachText: Text | null;
  lastBreach: LastBreach | null;
  doubts: Doubts;
  devicesOut: DeviceOut[];
  /** Of the active plan, in the hours still to come. */
  unmetPins: UnmetPin[];
  /** Its loads that will not get all the energy that is still due. */
  unserved: DeviceNote[];
  alarms: Alarm[];
}

export function standingOf(live: Live, today: Running | undefined, activeTomorrow?: ScheduleSummary): Standing {
  const { context, siteId } = live;
  const { db } = context;
  const nowMs = context.nowMs();
  const [day, nextDay] = todayAndTomorrow(context, siteId);
  const proposals = listProposals(db, siteId, day, MOST_PROPOSALS);
  const version = proposals.find((one) => one.day === nextDay && one.id > (activeTomorrow?.id ?? 0)) ?? activeTomorrow;
  const schedule = today && readSchedule(db, today.summary.id);
  const site = readSiteSummary(db, siteId);
  const doubts = doubtsOf(live);
  const now = presentState(live, today);
  const isMeasured = now?.source === 'measured';
  return {
    site,
    nowMs,
    day,
    active: today?.summary ?? null,
    activeTomorrow: activeTomorrow ?? null,
    tomorrow: version ? { version, otherCharges: otherChargesOf(db, version, nowMs) } : null,
    proposals,
    now,
    breachText: isMeasured && now.breaches.length ? breachTextOf(currentSite(db, siteId), now.breaches) : null,
    lastBreach: isMeasured ? null : lastBreachOf(context, siteId, today?.summary),
    doubts,
    devicesOut: devicesOut(live, today, doubts),
    unmetPins: schedule?.unmetPins?.filter(({ toMs }) => toMs > nowMs) ?? [],
    unserved: shortfallsIn(db, siteId, { fromMs: nowMs, toMs: daySpan(day, site.timeZone).toMs }, nowMs),
    alarms: openAlarms(db, siteId, nowMs),
  };
}
