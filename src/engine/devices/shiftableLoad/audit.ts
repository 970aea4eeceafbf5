import { clamp, sum } from '../../common/numbers.ts';
import { addDays, MINUTE_MS } from '../../common/time.ts';
import { setPointOf } from '../../dispatch/schedule.ts';
import { isoAtOffset, offsetsOf } from '../../series/zone.ts';
import { ENERGY_DUE, isOut, type Audit, type Ledger } from '../ledger.ts';
import { UNKNOWN_NIGHT, type ShiftableLoad, type Window } from './schema.ts';

export const shiftableLoadAudit: Audit<ShiftableLoad> = {
  check(loads, ledger) {
    if (!loads.length) return;
    const { site, horizon } = ledger.problem;
    const offsetAt = offsetsOf(site.timeZone);
    // A window may stay open for a day after the horizon, and an hour more when the clocks go back.
    const count = horizon.timesMs.length + 25 / ledger.hours;
    const timesMs = Array.from({ length: count }, (_, t) => horizon.timesMs[0] + t * horizon.stepMinutes * MINUTE_MS);
    const times = timesMs.map((timeMs) => isoAtOffset(timeMs, offsetAt(timeMs)));
    for (const load of loads) check(load, ledger, timesMs, times);
  },
};

/** The day on which a window opened, if a period starts in it. */
function openedOn({ from, to }: Window, time: string): string | undefined {
  const [day, clock] = [time.slice(0, 10), time.slice(11, 16)];
  if (clock >= from && (clock < to || to < from)) return day;
  return to < from && clock < to ? addDays(day, -1) : undefined;
}

/** A window draws what is due, or the most that the pins allow. What it leaves for after the horizon must fit there. */
function check(
  { id, maxKw: ratedKw, windows }: ShiftableLoad,
  ledger: Ledger,
  timesMs: number[],
  times: string[],
): void {
  const { problem, setPoints, hours } = ledger;
  const maxKw = Math.min(ratedKw, problem.found?.devices[id]?.mostDrawKw ?? ratedKw);
  const { today = {}, carried = {} } = problem.start?.tallies?.[id] ?? {};
  const firstDay = times[0].slice(0, 10);
  const drawsKw = setPoints.map((period) => -setPointOf(period, id).kw);
  const pinnedKw = ledger
    .pinsOf(id, timesMs)
    .map((pin) => (isOut(pin) ? 0 : pin.kw === undefined ? undefined : clamp(-pin.kw, 0, maxKw)));
  // A load that is deaf goes on as it does, whatever its windows.
  const isDeaf = problem.found?.devices[id]?.cause === 'deaf';
  const rangesKw = setPoints.map((_, t) => (isDeaf ? [pinnedKw[t] ?? 0, pinnedKw[t] ?? 0] : [0, 0]));
  const kwhIn = (periods: number[], kwAt: (t: number) => number): number => hours * sum(periods.map(kwAt));
  const mostKwhIn = (periods: number[]): number => kwhIn(periods, (t) => pinnedKw[t] ?? maxKw);

  for (const window of windows) {
    const { from, to, energyKwh } = window;
    const isOvernight = to < from && to > '00:00';
    const openings = Map.groupBy(times.keys(), (t) => openedOn(window, times[t]));
    openings.delete(undefined);
    for (const [day = firstDay, periods] of openings) {
      const own = periods.filter((t) => t < setPoints.length);
      if (!own.length) continue;
      const isUnknown = day < firstDay && carried[day] === undefined;
      const countedKwh = isUnknown
        ? today[UNKNOWN_NIGHT]
        : isOvernight
          ? carried[day]
          : day === firstDay
            ? today[from]
            : 0;
      const dueKwh = Math.max(0, energyKwh - (countedKwh ?? 0));
      let pinnedKwh = 0;
      for (const t of own) {
        // A pin ends when the energy has been drawn, which for an unknown night may be at any time.
        const keptKw = clamp((dueKwh - pinnedKwh) / hours, 0, pinnedKw[t] ?? 0);
        rangesKw[t] = [isUnknown ? 0 : keptKw, pinnedKw[t] ?? maxKw];
        pinnedKwh += keptKw * hours;
      }
      const leastKwh = isUnknown ? 0 : Math.min(dueKwh - mostKwhIn(periods.slice(own.length)), mostKwhIn(own));
      const drawnKwh = kwhIn(own, (t) => drawsKw[t]);
      ledger.within(own[own.length - 1], id, ENERGY_DUE, drawnKwh, leastKwh, isDeaf ? Infinity : dueKwh);
    }
    // A whole day by itself draws the window's energy between its morning and its evening.
    const isPlainDay = setPoints.length * hours === 24 && times[0].slice(11) === times[setPoints.length].slice(11);
    if (!isOvernight || problem.start || !isPlainDay || times[0].slice(11, 16) !== '00:00') continue;
    const periods = [...openings.values()].flat().filter((t) => t < setPoints.length);
    if (periods.some((t) => pinnedKw[t] !== undefined)) continue;
    const drawnKwh = kwhIn(periods, (t) => drawsKw[t]);
    ledger.within(setPoints.length - 1, id, ENERGY_DUE, drawnKwh, Math.min(energyKwh, mostKwhIn(periods)), Infinity);
  }

  setPoints.forEach((period, t) => {
    const { kw, kvar } = setPointOf(period, id);
    ledger.within(t, id, 'kW', kw, -rangesKw[t][1], -rangesKw[t][0]);
    ledger.within(t, id, 'kvar', kvar, 0);
    ledger.devices[t][id] = { kw, kvar: 0 };
  });
}
