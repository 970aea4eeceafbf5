import { clamp, sum } from '../../common/numbers.ts';
import { MINUTE_MS, QUARTER_HOUR_MS } from '../../common/time.ts';
import { demandChargeOf } from '../../dispatch/prices.ts';
import type { Problem } from '../../dispatch/problem.ts';
import { offsetsOf } from '../../series/zone.ts';
import { bandsOn } from '../../site/tariff.ts';
import type { Band } from '../../site/schema.ts';
import type { ShiftableLoad, Window } from './schema.ts';
import { DAY_MINUTES, dayAt, isOpenAt, midnightBefore, minutesOf, openingAt, openingOn } from './windows.ts';

// A plan ends at midnight, so the energy of a window that runs on is divided there before the day is solved.

/** The other load is taken to be this much above its forecast, which also covers the losses. */
export const LOAD_ALLOWANCE = 1.15;
const HALVINGS = 40;
const SAME_PRICE = 1e-9;

/** A period of the window. */
interface Offer {
  timeMs: number;
  minute: number;
  isMorning: boolean;
  pricePerKwh: number;
  /** The buses' load, if it is known. */
  loadKw?: number;
  leastKw: number;
  mostKw: number;
}

const priceIn = (bands: Band[], minute: number): number =>
  (bands.findLast(({ from }) => minutesOf(from) <= minute - midnightBefore(minute)) ?? bands[0]).price;

function meanAhead({ horizon }: Problem, series: number[] | undefined, timeMs: number): number | undefined {
  const { ahead, stepMinutes } = horizon;
  if (!ahead || !series) return undefined;
  const from = (timeMs - ahead.startMs) / QUARTER_HOUR_MS;
  const values = series.slice(from, from + (stepMinutes * MINUTE_MS) / QUARTER_HOUR_MS);
  return values.length ? sum(values) / values.length : undefined;
}

/** The energy that is best drawn after midnight, the most that surely can be, and what any amount would cost then. */
export interface Morning {
  bestKwh: number;
  sureKwh: number;
  costOf: (kwh: number) => number;
}

/** For the energy that is due in these periods, by tonight's and tomorrow's prices. */
export function comingMorning(
  load: ShiftableLoad,
  problem: Problem,
  slots: (Pick<Offer, 'timeMs' | 'minute' | 'leastKw' | 'mostKw'> & { t: number })[],
  midnight: number,
  dueKwh: number,
): Morning {
  const offers = slots.map((slot) => ({
    ...slot,
    isMorning: slot.minute >= midnight,
    loadKw: meanAhead(problem, problem.horizon.ahead?.loadKw, slot.timeMs),
    pricePerKwh:
      meanAhead(problem, problem.horizon.ahead?.pricePerKwh, slot.timeMs) ??
      problem.horizon.pricePerKwh[slot.t] ??
      priceIn(bandsOn(problem.site, dayAt(slot.minute)), slot.minute),
  }));
  const peakKw = Math.max(demandChargeOf(problem).peakKw, problem.expectedPeakKw ?? 0);
  return morningOf(load, problem, offers, dueKwh, peakKw);
}

/**
 * What a day that follows no known one draws in its morning, and leaves for the next. It goes by the site's `tariff`
 * alone, so that such days fit together whatever the calendar. A lack of room on the day moves it, and so does a profile's
 * price, of which the tariff says nothing.
 */
export function usualMorningKwh(load: ShiftableLoad, window: Window, problem: Problem, midnight: number): number {
  const { site, horizon } = problem;
  const offsetAt = offsetsOf(site.timeZone);
  const [lastNight, tonight] = [openingOn(window, midnight - DAY_MINUTES), openingOn(window, midnight)];
  const offers: Offer[] = [];
  for (let minute = midnight; minute < midnight + DAY_MINUTES; minute += horizon.stepMinutes) {
    const isMorning = isOpenAt(lastNight, minute);
    if (!isMorning && !isOpenAt(tonight, minute)) continue;
    const timeMs = (minute - offsetAt(minute * MINUTE_MS)) * MINUTE_MS;
    const ownPerKwh = horizon.ahead?.isPriced ? meanAhead(problem, horizon.ahead.pricePerKwh, timeMs) : undefined;
    offers.push({
      timeMs,
      minute,
      isMorning,
      loadKw: meanAhead(problem, horizon.ahead?.loadKw, timeMs),
      pricePerKwh: ownPerKwh ?? priceIn(site.tariff, minute),
      leastKw: 0,
      mostKw: load.maxKw,
    });
  }
  return morningOf(load, problem, offers, window.energyKwh, site.grid.demandCharge?.peakSoFarKw ?? 0).bestKwh;
}

/** Holds the offers to their rooms. If those add up to less than `dueKw`, all are exceeded alike, each by its share. */
function widened(offers: Offer[], roomsKw: number[], shares: number[], dueKw: number): Offer[] {
  const mostKwAt = (excessKw: number): number[] =>
    offers.map(({ leastKw, mostKw }, i) => clamp(roomsKw[i] + shares[i] * excessKw, leastKw, mostKw));
  const fits = (excessKw: number): boolean => sum(mostKwAt(excessKw)) >= dueKw;
  let [tooLowKw, excessKw] = [0, 0];
  if (!fits(0)) {
    excessKw = Math.max(0, ...offers.map(({ mostKw }, i) => (mostKw - roomsKw[i]) / shares[i]));
    for (let i = 0; i < HALVINGS; i++) {
      const middleKw = (tooLowKw + excessKw) / 2;
      if (fits(middleKw)) excessKw = middleKw;
      else tooLowKw = middleKw;
    }
  }
  return mostKwAt(excessKw).map((mostKw, i) => ({ ...offers[i], mostKw }));
}

/**
 * The cheapest periods are filled first, and equal ones alike. Each is filled only up to what the network carries, and
 * within that up to the import limit and the month's peak.
 */
function morningOf(load: ShiftableLoad, problem: Problem, offers: Offer[], dueKwh: number, peakKw: number): Morning {
  const { site, horizon } = problem;
  const { maxImportKw, reserveKw, demandCharge } = site.grid;
  const hours = horizon.stepMinutes / 60;
  const paidKw = demandCharge?.pricePerKw ? Math.max(peakKw, horizon.ahead?.leastPeakKw ?? 0) : Infinity;
  const ceilingKw = Math.min(maxImportKw - reserveKw, paidKw);
  // Loads whose windows are open together share the room by their ratings.
  const shares = offers.map(({ minute }) => {
    const others = (site.shiftableLoads ?? []).filter((other) => other.id !== load.id && openingAt(other, minute));
    return load.maxKw / (load.maxKw + sum(others.map(({ maxKw }) => maxKw)));
  });
  const networkKw = offers.map(
    ({ timeMs }) => meanAhead(problem, horizon.ahead?.networkRoomKw?.[load.id], timeMs) ?? load.maxKw,
  );
  const importKw = offers.map(({ loadKw = 0 }, i) => shares[i] * (ceilingKw - LOAD_ALLOWANCE * loadKw));
  const carried = widened(offers, networkKw, shares, dueKwh / hours);
  const free = widened(carried, importKw, shares, dueKwh / hours).map((offer) => ({
    ...offer,
    kwh: hours * (offer.mostKw - offer.leastKw),
  }));
  const levels = [...Map.groupBy(free, ({ pricePerKwh }) => Math.round(pricePerKwh / SAME_PRICE))]
    .sort(([a], [b]) => a - b)
    .map(([, level]) => ({
      pricePerKwh: level[0].pricePerKwh,
      kwh: sum(level.map(({ kwh }) => kwh)),
      morningKwh: sum(level.map(({ kwh, isMorning }) => (isMorning ? kwh : 0))),
    }));
  const pinnedKwh = hours * sum(offers.map(({ leastKw, isMorning }) => (isMorning ? leastKw : 0)));
  let [bestKwh, leftKwh] = [pinnedKwh, dueKwh - hours * sum(offers.map(({ leastKw }) => leastKw))];
  for (const { kwh, morningKwh } of levels) {
    bestKwh += kwh && clamp(leftKwh / kwh, 0, 1) * morningKwh;
    leftKwh -= kwh;
  }
  function costOf(kwh: number): number {
    let [cost, restKwh] = [0, Math.max(0, kwh - pinnedKwh)];
    for (const { pricePerKwh, morningKwh } of levels) {
      cost += pricePerKwh * Math.min(restKwh, morningKwh);
      restKwh = Math.max(0, restKwh - morningKwh);
    }
    return cost + restKwh * (levels.at(-1)?.pricePerKwh ?? 0);
  }
  return { bestKwh, sureKwh: pinnedKwh + sum(levels.map(({ morningKwh }) => morningKwh)), costOf };
}
