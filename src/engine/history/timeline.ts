import { isoTime, MINUTE_MS } from '../common/time.ts';
import { devicesOf, withRole } from '../devices/index.ts';
import type { StartState } from '../dispatch/problem.ts';
import type { Period, Schedule } from '../dispatch/schedule.ts';
import { stateAfter } from '../realtime/plant.ts';
import type { Site } from '../site/schema.ts';
import type { Booked } from './peakBookings.ts';

/** A period of a day that may be pieced together from several schedules, with different steps. */
export interface TimelinePeriod extends Booked<Period> {
  timeMs: number;
  minutes: number;
  /** The stored schedule that it comes from; 0 for one that is not stored. */
  scheduleId: number;
}

export const endMsOfPeriod = ({ timeMs, minutes }: TimelinePeriod): number => timeMs + minutes * MINUTE_MS;

export const periodAt = (timeline: TimelinePeriod[], timeMs: number): TimelinePeriod | undefined =>
  timeline.find((period) => period.timeMs <= timeMs && timeMs < endMsOfPeriod(period));

export const totalCostOf = (periods: Period[]): number => periods.reduce((total, { cost }) => total + cost, 0);

/** `kept` and the schedule's own periods together, in time order. */
export function timelineOf(schedule: Schedule, scheduleId: number, kept: TimelinePeriod[] = []): TimelinePeriod[] {
  const minutes = schedule.stepMinutes;
  const own = schedule.periods.map((period) => ({ ...period, timeMs: Date.parse(period.time), minutes, scheduleId }));
  return [...kept, ...own].sort((a, b) => a.timeMs - b.timeMs);
}

/**
 * The part of a timeline within [fromMs, toMs). A period that is cut keeps its share of the cost and of the state of
 * charge. Its first quarter-hour sets the peak, so the part that it begins with bears its whole demand charge.
 */
export function clipTimeline(
  site: Site,
  timeline: TimelinePeriod[],
  fromMs: number,
  toMs: number,
  dayStart: StartState = {},
): TimelinePeriod[] {
  return timeline.flatMap((period, index) => {
    const [startMs, endMs] = [Math.max(fromMs, period.timeMs), Math.min(toMs, endMsOfPeriod(period))];
    const minutes = (endMs - startMs) / MINUTE_MS;
    if (minutes <= 0) return [];
    if (minutes === period.minutes) return [period];
    const devices = { ...period.devices };
    const elapsed = (endMs - period.timeMs) / MINUTE_MS / period.minutes;
    for (const { id, socStart } of withRole(site, 'store')) {
      const before = timeline[index - 1]?.devices[id]?.soc ?? dayStart.soc?.[id] ?? socStart;
      const after = devices[id]?.soc;
      if (after !== undefined) devices[id] = { ...devices[id], soc: before + elapsed * (after - before) };
    }
    const { cost, demandCharge: whole = 0 } = period;
    const demandCharge = startMs === period.timeMs ? whole : 0;
    const costs = {
      cost: ((cost - whole) * minutes) / period.minutes + demandCharge,
      ...(whole && { demandCharge }),
    };
    return [{ ...period, time: isoTime(startMs, site.timeZone), timeMs: startMs, minutes, ...costs, devices }];
  });
}

/** Where a day that follows its timeline stands at an instant. `dayStart` is the state that the day began in. */
export function stateAt(site: Site, timeline: TimelinePeriod[], timeMs: number, dayStart: StartState = {}): StartState {
  const past = clipTimeline(site, timeline, -Infinity, timeMs, dayStart);
  if (!past.length) return dayStart;
  const devices = devicesOf(site);
  const start: StartState = { ...dayStart, tapMovesUsed: 0 };
  return past.reduce(
    (state, period) => stateAfter(devices, state, period, period.minutes / 60, undefined, () => period.time),
    start,
  );
}
