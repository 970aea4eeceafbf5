import { sum } from '../../../engine/common/numbers.ts';
import { daySpan, quartersIn, quarterStart } from '../../../engine/common/time.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import type { Pin } from '../../../engine/dispatch/problem.ts';
import { verify } from '../../../engine/dispatch/verify/verify.ts';
import type { RecordedDay, RecordedQuarter } from '../../../engine/history/bill/billDay.ts';
import { bookingsOf, shareOfBooking, type Booking } from '../../../engine/history/bill/bookings.ts';
import { renamedPins, renamedState } from '../../../engine/history/renames.ts';
import { periodAt, type TimelinePeriod } from '../../../engine/history/timeline.ts';
import { ordersOf } from '../../../engine/realtime/orders.ts';
import { STEP_MINUTES } from '../../../engine/realtime/scheme.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { renamesAround } from '../../store/renames.ts';
import { readSchedule, readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import type { ScheduleSummary } from '../../store/schedules.ts';
import { readSiteSummary } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { realisedDay, type Records } from '../plans/actualDay.ts';
import { plannedQuarters } from '../plans/asPlanned.ts';

type Quarters = Pick<RecordedDay, 'problem' | 'quarters'>;

/** Works something out once for each schedule that the periods come from. */
const bySchedule = <Value>(periods: TimelinePeriod[], valueOf: (id: number) => Value): Record<number, Value> =>
  Object.fromEntries([...new Set(periods.map(({ scheduleId }) => scheduleId))].map((id) => [id, valueOf(id)]));

function inForce(db: Database, site: Site, periods: TimelinePeriod[]): Pick<RecordedQuarter, 'orders' | 'pins'>[] {
  const pins = bySchedule(periods, (id): Pin[] => {
    const { pins = [], held, site: own } = readScheduleInputs(db, id).problem;
    const renames = renamesAround(db, id, site);
    const ids = new Set(devicesOf(own).map((device) => renames.get(device.id) ?? device.id));
    // A device that the site did not have then would have done nothing with no dispatch either.
    const absent = devicesOf(site).filter((device) => !ids.has(device.id));
    return [
      ...renamedPins([...(held?.pins ?? []), ...pins], renames),
      ...absent.map((device) => ({ device: device.id, fromMs: -Infinity, toMs: Infinity, out: true })),
    ];
  });
  return periods.map((period) => ({ orders: ordersOf(site, period, 'rolling'), pins: pins[period.scheduleId] }));
}

/** A quarter-hour's share of its period, as the period's own schedule costs it. */
function storedBookings(db: Database, id: number): (timeMs: number) => Booking {
  const { problem } = readScheduleInputs(db, id);
  const bookings = bookingsOf(problem, verify(problem, readSchedule(db, id).periods));
  const { timesMs, stepMinutes } = problem.horizon;
  return (timeMs) =>
    shareOfBooking(bookings[timesMs.findLastIndex((startMs) => startMs <= timeMs)], STEP_MINUTES / stepMinutes);
}

function asPlanned({ db, nowMs }: Records, site: Site, day: string, timeline: TimelinePeriod[]): Quarters {
  const { fromMs, toMs } = daySpan(day, site.timeZone);
  const timesMs = quartersIn({ fromMs, toMs: Math.min(toMs, quarterStart(nowMs())) });
  const planned = timesMs.map((timeMs) => periodAt(timeline, timeMs));
  const periods = planned.map((period) => period ?? timeline[0]);
  const bookings = bySchedule(periods, (id) => storedBookings(db, id));
  const { scheduleId } = periods[0];
  const first = readScheduleInputs(db, scheduleId).problem.start;
  const start = first && renamedState(first, renamesAround(db, scheduleId, site));
  return {
    problem: { site, horizon: plannedQuarters(db, site, periods, timesMs), start },
    quarters: inForce(db, site, periods).map((known, t) => ({
      ...known,
      basis: planned[t] ? 'planned' : null,
      done: periods[t],
      booking: planned[t] && bookings[periods[t].scheduleId](timesMs[t]),
    })),
  };
}

/** The day that `history.actual` shows. Undefined where that has no actuals. */
function asRealised(records: Records, { siteId, day }: ScheduleSummary): Quarters | undefined {
  const realised = realisedDay(records, siteId, day);
  if (!realised?.inputs) return undefined;
  const { origin, periods, inputs } = realised;
  const told = origin === 'synthetic' ? origin : 'measured';
  const quarters = inForce(records.db, inputs.problem.site, inputs.orders).map((known, t): RecordedQuarter => {
    const { isEstimated, isMeasured } = periods[t];
    return { ...known, basis: isEstimated ? 'estimated' : isMeasured ? told : 'planned', done: periods[t] };
  });
  return { problem: inputs.problem, quarters };
}

/** A day that has begun under an active schedule: as it went, or as it was planned where nothing else is known. */
export function recordedDay(records: Records, site: Site, active: ScheduleSummary): RecordedDay {
  const { db } = records;
  const timeline = readTimeline(db, active.id);
  const { problem, quarters } = asRealised(records, active) ?? asPlanned(records, site, active.day, timeline);
  const meanPricePerKwh =
    sum(timeline.map(({ pricePerKwh, minutes }) => pricePerKwh * minutes)) /
    sum(timeline.map(({ minutes }) => minutes));
  const isSynthetic =
    active.isSynthetic &&
    (readSiteSummary(db, active.siteId).isExample || quarters.some(({ basis }) => basis === 'planned'));
  return { problem, quarters, meanPricePerKwh, isSynthetic };
}
