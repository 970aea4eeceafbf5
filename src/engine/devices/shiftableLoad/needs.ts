import { clamp, sum } from '../../common/numbers.ts';
import { MINUTE_MS } from '../../common/time.ts';
import type { Problem, Tally } from '../../dispatch/problem.ts';
import { offsetsOf } from '../../series/zone.ts';
import { DevicePins } from '../pins.ts';
import { comingMorning, usualMorningKwh } from './overnight.ts';
import { UNKNOWN_NIGHT, type ShiftableLoad } from './schema.ts';
import { DAY_MINUTES, dayAt, entryOf, isOpenAt, isOvernight, midnightBefore, openingOn } from './windows.ts';
import type { Opening } from './windows.ts';

/** A period that starts in a window, with the least and the most that may be drawn in it. */
export interface Slot {
  /** Past the horizon's last for a period after it. */
  t: number;
  timeMs: number;
  minute: number;
  leastKw: number;
  mostKw: number;
}

/** What one opening of a window asks of a horizon. */
export interface Need extends Opening {
  /** Its periods within the horizon. */
  slots: Slot[];
  /** What is still to be drawn when the horizon starts. */
  dueKwh: number;
  /** The most that can be drawn after the horizon. */
  laterKwh: number;
  /** What the horizon is to draw, which its slots always allow. */
  targetKwh: number;
  /** Less than this leaves more for later than can surely be drawn then. */
  leastKwh: number;
  /** What the rest of the window would hold with no pin or outage. */
  unpinnedKwh: number;
  /** What it would hold besides, if the clocks did not go forward in it. */
  skippedKwh: number;
  /** It opened before the horizon. */
  hasBegun: boolean;
  /** It runs over the midnight at which the horizon's day ends. */
  isEvening: boolean;
  /** What the energy left for after midnight will cost, if the horizon draws this much. */
  morningCostAfter: (kwh: number) => number;
  /** What last night is taken to have drawn before midnight, where that is not known. */
  assumedKwh?: number;
}

/** A window may stay open for a day after the horizon, and this much more when the clocks go back. */
const CLOCK_CHANGE_MINUTES = 60;

export const isDeaf = ({ id }: ShiftableLoad, { found }: Problem): boolean => found?.devices[id]?.cause === 'deaf';

export const mostKwOf = ({ id, maxKw }: ShiftableLoad, { found }: Problem): number =>
  Math.min(maxKw, found?.devices[id]?.mostDrawKw ?? maxKw);

export function needsOf(load: ShiftableLoad, problem: Problem): Need[] {
  const { timesMs, stepMinutes } = problem.horizon;
  const offsetAt = offsetsOf(problem.site.timeZone);
  const count = timesMs.length + (DAY_MINUTES + CLOCK_CHANGE_MINUTES) / stepMinutes;
  const reachMs = Array.from({ length: count }, (_, t) => timesMs[0] + t * stepMinutes * MINUTE_MS);
  const pins = new DevicePins({ ...problem, horizon: { ...problem.horizon, timesMs: reachMs } }, load.id);
  const mostKw = mostKwOf(load, problem);
  const slots = reachMs.map((timeMs, t): Slot => {
    const { kw, on, out } = pins.at(t);
    const pinnedKw = out || on === false ? 0 : kw === undefined ? undefined : clamp(-kw, 0, mostKw);
    const minute = timeMs / MINUTE_MS + offsetAt(timeMs);
    return { t, timeMs, minute, leastKw: pinnedKw ?? 0, mostKw: pinnedKw ?? mostKw };
  });
  const minutes = slots.slice(0, timesMs.length).map(({ minute }) => minute);
  const [first, end] = [Math.min(...minutes), Math.max(...minutes) + stepMinutes];
  const openings: Opening[] = [];
  for (let midnight = midnightBefore(first) - DAY_MINUTES; midnight < end; midnight += DAY_MINUTES)
    for (const opening of load.windows.map((window) => openingOn(window, midnight)))
      if (opening.opens < end && opening.closes > first) openings.push(opening);
  return openings
    .sort((a, b) => a.opens - b.opens)
    .map((opening) => {
      const open = slots.filter(({ minute }) => isOpenAt(opening, minute));
      return needOf(load, problem, opening, open, first);
    });
}

function needOf(load: ShiftableLoad, problem: Problem, opening: Opening, open: Slot[], first: number): Need {
  const { horizon, start, end } = problem;
  const { window, opens } = opening;
  const hours = horizon.stepMinutes / 60;
  const kwhOf = (some: Slot[], side: 'leastKw' | 'mostKw'): number => hours * sum(some.map((slot) => slot[side]));
  const tally: Tally = start?.tallies?.[load.id] ?? {};
  const [book, name] = entryOf(opening, tally, first);
  const drawnKwh = opens < midnightBefore(first) + DAY_MINUTES ? (tally[book]?.[name] ?? 0) : 0;
  const assumedKwh =
    name === UNKNOWN_NIGHT
      ? window.energyKwh - usualMorningKwh(load, window, problem, midnightBefore(first))
      : undefined;
  const dueKwh = Math.max(0, window.energyKwh - (assumedKwh ?? 0) - drawnKwh);

  // A pin holds until the window's energy has been drawn, but a load that is deaf draws on.
  let leftKwh = isDeaf(load, problem) ? Infinity : dueKwh;
  for (const slot of open.filter(({ leastKw }) => leastKw > 0)) {
    slot.leastKw = slot.mostKw = Math.min(slot.leastKw, leftKwh / hours);
    leftKwh = Math.max(0, leftKwh - slot.leastKw * hours);
  }
  const slots = open.filter(({ t }) => t < horizon.timesMs.length);
  const later = open.slice(slots.length);
  const laterKwh = kwhOf(later, 'mostKw');

  const midnight = midnightBefore(opens) + DAY_MINUTES;
  const isEvening = isOvernight(window) && slots.every(({ minute }) => minute < midnight) && first < midnight;
  const isAlone = tally.carried?.[dayAt(opens - DAY_MINUTES)] === undefined;
  const morning = isEvening && !isAlone ? comingMorning(load, problem, open, midnight, dueKwh) : undefined;
  const usualKwh = isEvening && isAlone ? usualMorningKwh(load, window, problem, midnight - DAY_MINUTES) : 0;
  const { bestKwh = usualKwh, sureKwh = usualKwh } = morning ?? {};

  // A horizon that ends before its day does leaves the rest to the plan that it rejoins, or else takes its share.
  const rest = later.filter(({ minute }) => !isEvening || minute < midnight);
  const plannedKw = end?.laterKw?.[load.id];
  const plannedKwh = -hours * sum(rest.map(({ t }) => plannedKw?.[t - horizon.timesMs.length] ?? 0));
  function ownKwh(dayKwh: number): number {
    const wantedKwh = plannedKw ? dayKwh - plannedKwh : (dayKwh * slots.length) / (slots.length + rest.length || 1);
    const allowedKwh = clamp(wantedKwh, dueKwh - laterKwh, dueKwh - kwhOf(later, 'leastKw'));
    return clamp(allowedKwh, kwhOf(slots, 'leastKw'), kwhOf(slots, 'mostKw'));
  }
  const periodsUntil = (minute: number): number => Math.ceil((minute - first) / horizon.stepMinutes);
  const clockPeriods = periodsUntil(opening.closes) - Math.max(0, periodsUntil(opens));
  return {
    ...opening,
    slots,
    dueKwh,
    laterKwh,
    targetKwh: ownKwh(dueKwh - bestKwh),
    leastKwh: ownKwh(dueKwh - sureKwh),
    isEvening,
    morningCostAfter: (kwh) => morning?.costOf(dueKwh - plannedKwh - kwh) ?? 0,
    unpinnedKwh: open.length * mostKwOf(load, problem) * hours,
    skippedKwh: Math.max(0, clockPeriods - open.length) * load.maxKw * hours,
    hasBegun: opens < first,
    assumedKwh,
  };
}
