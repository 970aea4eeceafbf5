import { roundTo } from '../common/numbers.ts';
import { highestImportKw } from '../dispatch/peak.ts';
import { demandChargeOf } from '../dispatch/prices.ts';
import type { Problem } from '../dispatch/problem.ts';
import type { Period, Schedule } from '../dispatch/schedule.ts';

/** A period, and the part of its cost that is the demand charge. */
export type Booked<Kind extends Period> = Kind & { demandCharge?: number };

/** By period: what each level adds to the charge, from a peak of `fromKw`. */
function chargesFor(pricePerKw: number, fromKw: number, levelsKw: number[]): number[] {
  let peakKw = fromKw;
  return levelsKw.map((kw) => {
    const riseKw = Math.max(0, kw - peakKw);
    peakKw += riseKw;
    return pricePerKw * riseKw;
  });
}

const importsOf = (periods: Period[]): number[] => periods.map(({ gridKw }) => gridKw);

/** What the verifier has booked in each of a problem's periods. */
function bookingsOf(problem: Problem, periods: Period[]): number[] {
  const { pricePerKw, peakKw } = demandChargeOf(problem);
  return chargesFor(pricePerKw, peakKw, importsOf(periods));
}

/** The schedule with that marked in its periods. */
export function withBookings(problem: Problem, schedule: Schedule): Schedule {
  const bookings = bookingsOf(problem, schedule.periods);
  const periods = schedule.periods.map((period, t) =>
    bookings[t] ? { ...period, demandCharge: bookings[t] } : period,
  );
  return { ...schedule, periods };
}

/** The periods with the charge for these levels in place of what they had booked. */
export const rebooked = <Kind extends Period>(
  periods: Booked<Kind>[],
  pricePerKw: number,
  fromKw: number,
  levelsKw = importsOf(periods),
): Booked<Kind>[] =>
  chargesFor(pricePerKw, fromKw, levelsKw).map((demandCharge, t) => {
    const cost = roundTo(periods[t].cost - (periods[t].demandCharge ?? 0) + demandCharge, 6);
    return { ...periods[t], cost, demandCharge };
  });

/**
 * Another schedule's periods `before` and `after` a problem's `own`, so that the day is charged for each rise once.
 * Those before pay for the rise from midnight that the problem starts from, whatever they had planned.
 */
export function bookedAround<Kind extends Period>(
  problem: Problem,
  own: Period[],
  before: Booked<Kind>[],
  after: Booked<Kind>[],
): Booked<Kind>[] {
  const { pricePerKw, peakKw } = demandChargeOf(problem);
  if (!pricePerKw && ![...before, ...after].some(({ demandCharge }) => demandCharge)) return [...before, ...after];
  const reachedKw = before.map(({ gridKw }, t) => (t === before.length - 1 ? peakKw : Math.min(gridKw, peakKw)));
  return [
    ...rebooked(before, pricePerKw, problem.start?.midnightPeakKw ?? peakKw, reachedKw),
    ...rebooked(after, pricePerKw, Math.max(peakKw, highestImportKw(own))),
  ];
}
