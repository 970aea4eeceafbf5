import { addDays, dayOf, daySpan, MINUTE_MS, QUARTER_HOUR_MS, quarterStart } from '../../../engine/common/time.ts';
import type { StartState } from '../../../engine/dispatch/problem.ts';
import { renamedPoints, renamedState } from '../../../engine/history/renames.ts';
import { periodAt } from '../../../engine/history/timeline.ts';
import type { Quantity } from '../../../engine/measurements/quantities.ts';
import { overMidnight } from '../../../engine/measurements/reckoning.ts';
import { ordersOf } from '../../../engine/realtime/orders.ts';
import type { Profiles } from '../../../engine/series/profiles.ts';
import { columnsOf } from '../../../engine/site/columns.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { withKnownCharge } from '../../../engine/watch/memory.ts';
import { readDayStart, saveDayStart } from '../../store/live.ts';
import { LONGEST_SPAN_MS, measuredProfiles, readMeasurements } from '../../store/measurements.ts';
import { renamesOn } from '../../store/renames.ts';
import { readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import { activeScheduleOn } from '../../store/schedules.ts';
import type { Database } from '../../store/sql.ts';
import { withMonthPeak } from '../peak/startPeak.ts';
import { plannedState } from '../plans/asPlanned.ts';
import { missedConsumers, SAME_CHARGE, startChargesOf } from '../plans/startCharges.ts';
import { storedSeries } from '../series/storedSeries.ts';
import type { Live } from './settings.ts';
import { memoryOf } from './watch.ts';

/** The readings that a device's state is reckoned from. */
const STATES: Quantity[] = ['soc', 'on', 'kw', 'tap'];

const columnNames = (site: Site): string[] => columnsOf(site).map(({ name }) => name);

/** The measurements by quarter-hour, from the start of `standIn`, which fills their gaps. */
export function measuredOver({ context, siteId }: Live, site: Site, standIn: Profiles, toMs: number): Profiles {
  const measured = measuredProfiles(context.db, siteId, standIn.startMs, toMs, columnNames(site));
  for (const name of columnNames(site))
    measured.columns[name] = measured.columns[name].map((value, i) =>
      Number.isNaN(value) ? standIn.columns[name][i] : value,
    );
  return measured;
}

async function reckon(live: Live, site: Site, day: string, dayStart: StartState, toMs: number): Promise<StartState> {
  const { context, siteId, settings } = live;
  const { db } = context;
  const startMs = daySpan(day, site.timeZone).fromMs;
  const renames = renamesOn(db, siteId, day, site);
  const start = renamedState(dayStart, renames);
  if (toMs <= startMs) return start;
  const active = activeScheduleOn(db, siteId, day);
  const timeline = active ? readTimeline(db, active.id) : [];
  const { columns } = measuredOver(live, site, storedSeries(db, { siteId, site }, 'forecast', day, day), toMs);
  const quarters = Array.from({ length: (toMs - startMs) / QUARTER_HOUR_MS }, (_, quarter) => {
    const period = periodAt(timeline, startMs + quarter * QUARTER_HOUR_MS);
    const conditions = Object.fromEntries(columnNames(site).map((name) => [name, columns[name][quarter] || 0]));
    return { orders: period && ordersOf(site, renamedPoints(period, renames), settings.scheme), conditions };
  });
  const measurements = readMeasurements(db, siteId, startMs - LONGEST_SPAN_MS, toMs, STATES).map((one) => ({
    ...one,
    name: renames.get(one.name) ?? one.name,
  }));
  return context.pool.run('reckon', { site, startMs, start, quarters, measurements }, live);
}

/** For a day that was planned but not operated live. Undefined if it has no active plan. */
function plannedStartOf(db: Database, siteId: number, site: Site, day: string): StartState | undefined {
  const active = activeScheduleOn(db, siteId, day);
  return active && plannedState(db, site, readTimeline(db, active.id), daySpan(day, site.timeZone).fromMs);
}

/** Where the day before ends, or is expected to. Once the day has begun, that is settled and stored. */
async function dayStartState(live: Live, site: Site, day: string): Promise<StartState> {
  const { context, siteId } = live;
  const stored = readDayStart(context.db, siteId, day);
  if (stored) return stored;
  const startMs = daySpan(day, site.timeZone).fromMs;
  const dayBefore = addDays(day, -1);
  const before = readDayStart(context.db, siteId, dayBefore) ?? plannedStartOf(context.db, siteId, site, dayBefore);
  const state = before ? overMidnight(await reckon(live, site, dayBefore, before, startMs)) : {};
  if (context.nowMs() >= startMs) saveDayStart(context.db, siteId, day, state);
  return state;
}

/** The state of charge, the units, the tap and the month's peak at the start of a quarter-hour: as measured, else as ordered. */
export async function measuredState(live: Live, site: Site, timeMs: number): Promise<StartState> {
  const day = dayOf(timeMs, site.timeZone);
  const today = dayOf(live.context.nowMs(), site.timeZone);
  if (day > today) await dayStartState(live, site, today);
  const reckoned = await reckon(live, site, day, await dayStartState(live, site, day), timeMs);
  const state = withMonthPeak(live.context, live.siteId, site, timeMs, reckoned);
  if (day !== today) return state;
  return withKnownCharge(memoryOf(live.context.db, live.siteId), withFirstCharges(live, state, timeMs));
}

/** When meters come back in the running quarter-hour, their first charge says more of its start than the orders do. */
function withFirstCharges({ context, siteId, settings }: Live, state: StartState, timeMs: number): StartState {
  const nowMs = context.nowMs();
  if (timeMs !== quarterStart(nowMs)) return state;
  const charges = readMeasurements(context.db, siteId, timeMs - settings.staleAfterMinutes * MINUTE_MS, nowMs + 1, [
    'soc',
  ]).filter(({ quality }) => quality === 'good');
  const firsts = [...Map.groupBy(charges, ({ name }) => name).values()].flatMap(([first]) =>
    first.timeMs >= timeMs && first.value !== null ? [[first.name, first.value]] : [],
  );
  return firsts.length ? { ...state, soc: { ...state.soc, ...Object.fromEntries(firsts) } } : state;
}

/** Whether a schedule starts from the charge and the deliveries that are measured, or are expected by then. */
export async function startsAsMeasured(live: Live, scheduleId: number): Promise<boolean> {
  const { problem } = readScheduleInputs(live.context.db, scheduleId);
  const start = await measuredState(live, problem.site, problem.horizon.timesMs[0]);
  if (missedConsumers(live.context.db, scheduleId, { ...problem, start }).length) return false;
  const expected = startChargesOf({ ...problem, start });
  return startChargesOf(problem).every(({ soc }, i) => Math.abs(soc - expected[i].soc) <= SAME_CHARGE);
}
