import { isDeepStrictEqual } from 'node:util';
import { text, type Text } from '../../../engine/common/text.ts';
import { addDays, quarterStart } from '../../../engine/common/time.ts';
import { withOutages, withoutOutages } from '../../../engine/dispatch/outages.ts';
import type { Pin, StartState } from '../../../engine/dispatch/problem.ts';
import { overMidnight } from '../../../engine/measurements/reckoning.ts';
import { problemAsFound, withoutMeasured } from '../../../engine/network/asFound.ts';
import { holdOrders } from '../../../engine/realtime/hold.ts';
import type { Orders } from '../../../engine/realtime/orders.ts';
import { STEP_MINUTES } from '../../../engine/realtime/scheme.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import { valueOf } from '../../../engine/watch/moment.ts';
import { appendAudit } from '../../store/audit.ts';
import { fallbackOn, readUnverifiedHold, saveUnverifiedHold, unverifiedHoldOn } from '../../store/fallbacks.ts';
import { readScheduleInputs, readTimeline, type NewSchedule } from '../../store/scheduleContents.ts';
import {
  activeScheduleOn,
  listPlannedDays,
  listSchedules,
  newestWaiting,
  type ScheduleSummary,
} from '../../store/schedules.ts';
import { currentSiteVersion, readSiteSummary } from '../../store/sites.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import { record } from '../core/context.ts';
import { wholeForecastOn } from '../forecasts/wholeForecast.ts';
import { approveSchedule, proposeSchedule } from '../plans/approval.ts';
import { draftPlan, outagesOn, todayAndTomorrow } from '../plans/planning.ts';
import { fallbackInForce } from './conditions.ts';
import { measuredState, startsAsMeasured } from './known.ts';
import { fillOutbox } from './outbox.ts';
import type { Live } from './settings.ts';
import { presentNow, sightIfAny } from './watch.ts';

/** How many planned days back to look for the last set points. */
const REMEMBERED_DAYS = 31;

const holdCause = (day: string): Text =>
  text(
    `Nobody had approved a plan for ${day}, so the feeder is held: batteries idle, nothing shed, renewables uncapped, any shiftable loads at a steady rate, and all else where it was.`,
    `${day} 的计划无人批准，馈线转入保持状态：储能不充不放，不中断负荷，新能源不限发，可平移负荷（如有）匀速用电，其余设备维持原状。`,
  );

/** Applies the site's fallback if today has no active plan, and keeps the alarm that says so. */
export async function keepFallback(live: Live): Promise<void> {
  const { context, siteId, settings } = live;
  const [day] = todayAndTomorrow(context, siteId);
  if (settings.fallback !== 'wait' && !activeScheduleOn(context.db, siteId, day)) await fallBack(live, day);
  const inForce = unverifiedHoldOn(context.db, siteId, day) ? 'unverifiedHold' : fallbackOn(context.db, siteId, day);
  if (inForce) raiseAlarm(context, siteId, fallbackInForce(day, inForce));
  else clearAlarm(context, siteId, 'live.fallback');
}

/** Those of the newest version that waits, since a device that was taken out there must not be dispatched. */
function waitingPins({ context: { db }, siteId }: Live, day: string): Pin[] {
  const newest = newestWaiting(db, siteId, day);
  return withoutOutages(newest && readScheduleInputs(db, newest.id).problem.pins);
}

/** A plan from invented data is marked as simulated in the outbox, where a real control system refuses it. */
async function validProposal(live: Live, day: string): Promise<ScheduleSummary | undefined> {
  const { db } = live.context;
  const { isExample } = readSiteSummary(db, live.siteId);
  const pins = waitingPins(live, day);
  const newest = listSchedules(db, live.siteId, day)
    .filter(({ state, status, staleReasons }) => state === 'proposed' && status !== 'violated' && !staleReasons.length)
    .filter(({ isSynthetic }) => isExample || !isSynthetic)
    .findLast(({ id }) => isDeepStrictEqual(withoutOutages(readScheduleInputs(db, id).problem.pins), pins));
  return newest && (await startsAsMeasured(live, newest.id)) ? newest : undefined;
}

async function fallBack(live: Live, day: string): Promise<void> {
  const { context, siteId, settings } = live;
  const proposal = settings.fallback === 'proposal' ? await validProposal(live, day) : undefined;
  if (proposal) return takeEffect(live, day, () => approveSchedule(context, proposal.id, { fallback: 'proposal' }));

  const { id: siteVersionId, site } = currentSiteVersion(context.db, siteId);
  const forecastId = wholeForecastOn(context, siteId, day)?.id;
  const outages = outagesOn(context.db, siteId, site, day);
  const inputs = [siteVersionId, String(forecastId), ...outages.map((outage) => JSON.stringify(outage))].join(' ');
  if (unverifiedHoldOn(context.db, siteId, day)?.inputs === inputs) return;
  const state = overMidnight(await measuredState(live, site, quarterStart(context.nowMs())));
  const orders = holdOrders(site, state, presentKvarOf(live, site, day));
  const hold = forecastId === undefined ? undefined : await verifiedHold(live, day, forecastId, state, orders);
  takeEffect(live, day, () => {
    if (hold)
      return approveSchedule(context, proposeSchedule(context, hold).id, { fallback: 'hold', acceptViolations: true });
    const timeMs = context.nowMs();
    const pins = withOutages(site, waitingPins(live, day), outages, STEP_MINUTES);
    saveUnverifiedHold(context.db, siteId, { day, timeMs, orders, pins, inputs });
    appendAudit(context.db, { timeMs, siteId, action: 'live.hold', summary: holdCause(day) });
  });
  if (!hold) fillOutbox(live);
}

/** The alarm of the day before ends here, so that each day's is acknowledged anew. */
function takeEffect({ context, siteId }: Live, day: string, store: () => unknown): void {
  // An operator may have approved one meanwhile.
  if (activeScheduleOn(context.db, siteId, day)) return;
  record(context, store);
  clearAlarm(context, siteId, 'live.fallback');
}

async function verifiedHold(
  live: Live,
  day: string,
  forecast: number,
  start: StartState,
  orders: Orders,
): Promise<NewSchedule | undefined> {
  const { context, siteId } = live;
  const draft = draftPlan(context, { siteId, day, stepMinutes: STEP_MINUTES, forecast, keepsWaitingPins: true });
  const problem = problemAsFound({ ...draft.problem, start }, withoutMeasured(presentNow(live).found));
  const held = await context.pool.run('hold', { problem, orders }, live);
  return held && { ...draft, ...held, details: { holdOrders: orders }, cause: holdCause(day) };
}

/** Each device's reactive power as it is measured, and else as it was last ordered. */
function presentKvarOf(live: Live, site: Site, day: string): (id: string) => number | undefined {
  const sight = sightIfAny(live);
  const ordered = lastOrders(live, day)?.devices;
  return (id) => {
    const { bus, stepKvar } = devicesOf(site).find((device) => device.id === id) ?? {};
    const kvar = sight && valueOf(sight.moment, 'kvar', id);
    if (kvar === undefined) return ordered?.[id]?.kvar;
    // A bank's setting is what it gives at 1 pu.
    const voltagePu = (stepKvar && sight?.observation.estimate.buses.find((one) => one.id === bus)?.voltagePu) || 1;
    return kvar / voltagePu ** 2;
  };
}

function lastOrders({ context: { db }, siteId }: Live, day: string): Orders | undefined {
  const active = listPlannedDays(db, siteId, addDays(day, -1), REMEMBERED_DAYS)
    .map((earlier) => activeScheduleOn(db, siteId, earlier))
    .find(Boolean);
  const hold = readUnverifiedHold(db, siteId);
  return hold && hold.day > (active?.day ?? '') ? hold.orders : active && readTimeline(db, active.id).at(-1);
}
