import { clamp, toWatts } from '../../common/numbers.ts';
import type { Problem } from '../../dispatch/problem.ts';
import { setPointOf, type PeriodSetPoints } from '../../dispatch/schedule.ts';
import { needsOf } from './needs.ts';
import type { ShiftableLoad } from './schema.ts';

const SAME_KW = 0.5;

/**
 * A load that listens again does what its trial says. So that is to draw nothing outside its windows, and once they have
 * their energy. One that is limited is tried only where the plan takes all that it can draw.
 */
export function trialsKw(load: ShiftableLoad, problem: Problem, periods: PeriodSetPoints[]): (number | undefined)[] {
  const { trial, mostDrawKw } = problem.found?.devices[load.id] ?? {};
  if (trial?.kw === undefined) return [];
  const hours = problem.horizon.stepMinutes / 60;
  const plannedKw = periods.map((period) => -setPointOf(period, load.id).kw);
  const triedKw = periods.map(() => 0);
  for (const { slots, dueKwh } of needsOf(load, problem)) {
    let leftKwh = dueKwh;
    for (const { t } of slots) {
      const isTried = plannedKw[t] > (mostDrawKw ?? 0) - SAME_KW;
      triedKw[t] = isTried ? clamp(leftKwh / hours, 0, -trial.kw) : plannedKw[t];
      leftKwh -= plannedKw[t] * hours;
    }
  }
  return triedKw.map((kw, t) => (Math.abs(kw - plannedKw[t]) < SAME_KW ? undefined : 0 - toWatts(kw)));
}
