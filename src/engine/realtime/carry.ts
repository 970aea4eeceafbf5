import { addDays, monthOf } from '../common/time.ts';
import type { StartState } from '../dispatch/problem.ts';
import type { SolveControl } from '../dispatch/solver.ts';
import { completeOrders, overMidnight } from '../measurements/reckoning.ts';
import { requestFor, type RangeRequest } from './comparison.ts';
import { expectedPeakKwOn, leastPeakKwOn } from './expectedPeak.ts';
import type { Figures } from './figures.ts';
import { Plant } from './plant.ts';
import { DayReplay, horizonsOf, type ReplayRequest } from './replay.ts';
import type { Scheme } from './scheme.ts';

/** One scheme's day in a range whose days depend on each other. */
export interface CarriedDay {
  day: string;
  figures: Figures;
  end: StartState;
}

/** Whether a day leaves the next one anything: the month's peak, or a count that a device carries over midnight. */
export function carriesState(request: ReplayRequest): boolean {
  const site = request.rehearsal?.truth ?? request.site;
  if (site.grid.demandCharge || request.site.grid.demandCharge) return true;
  const horizon = horizonsOf(request).actuals;
  const plant = new Plant({ site, horizon });
  const end = horizon.timesMs.reduce<StartState>(
    (state, _, t) => plant.step(t, state, completeOrders(site, state, undefined)).state,
    {},
  );
  return Object.values(end.tallies ?? {}).some(({ carried = {} }) => Object.keys(carried).length > 0);
}

/** The site's `peakSoFarKw` holds for the month in which the range starts, and each later month starts from nothing. */
function startOf({ fromDay }: RangeRequest, day: string, last: CarriedDay | undefined): StartState {
  const { peakKw, tallies } = overMidnight(last?.end ?? {});
  return {
    peakKw: monthOf(day) === monthOf(last?.day ?? fromDay) ? peakKw : 0,
    // What was delivered before a day that is left out is of no use after it.
    tallies: last && addDays(last.day, 1) === day ? tallies : undefined,
  };
}

/** A scheme's request for one of the range's `days`, after the `last` that it replayed. */
export function carriedRequestFor(
  range: RangeRequest,
  days: string[],
  scheme: Scheme,
  day: string,
  last: CarriedDay | undefined,
): ReplayRequest {
  const { site, actuals, rehearsal } = range;
  const later = days.filter((other) => other > day && monthOf(other) === monthOf(day));
  const expectedPeakKw =
    scheme === 'hindsight'
      ? Math.floor(Math.max(0, ...later.map((other) => leastPeakKwOn(rehearsal?.truth ?? site, actuals, other) || 0)))
      : expectedPeakKwOn(site, actuals, day, later.length);
  return { ...requestFor(range, day), schemes: [scheme], start: startOf(range, day, last), expectedPeakKw };
}

/** Replays the request's first scheme. */
export async function carryDay(request: ReplayRequest, control: SolveControl): Promise<CarriedDay> {
  const onProgress = (fraction: number): void => control.onProgress?.({ fraction });
  const { figures, end } = await new DayReplay(request, control).run(request.schemes[0], onProgress);
  return { day: request.day, figures, end };
}
