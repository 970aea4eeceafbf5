import type { Site } from '../site/schema.ts';
import type { Period } from './schedule.ts';
import type { Problem, StartState } from './problem.ts';

export const highestImportKw = (periods: Pick<Period, 'gridKw'>[]): number =>
  periods.reduce((highestKw, { gridKw }) => Math.max(highestKw, gridKw), 0);

/** The month's peak after these periods, as a part of the state. A site with no demand charge keeps none. */
export function peakAfter(
  { grid: { demandCharge } }: Site,
  before: StartState | undefined,
  periods: Pick<Period, 'gridKw'>[],
): Pick<StartState, 'peakKw'> {
  return demandCharge ? { peakKw: Math.max(before?.peakKw ?? demandCharge.peakSoFarKw, highestImportKw(periods)) } : {};
}

/** The problem as it is solved and judged: a peak that the month is expected to reach anyway counts as paid for. */
export function withExpectedPeakPaid(problem: Problem): Problem {
  const { site, start, expectedPeakKw } = problem;
  if (!expectedPeakKw) return problem;
  return { ...problem, start: { ...start, ...peakAfter(site, start, [{ gridKw: expectedPeakKw }]) } };
}
