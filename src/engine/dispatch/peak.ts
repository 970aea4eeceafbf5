import { text } from '../common/text.ts';
import type { Site } from '../site/schema.ts';
import { demandChargeOf } from './prices.ts';
import type { Problem, StartState } from './problem.ts';
import type { DeviceNote, Period } from './schedule.ts';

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

/** The plan passes the expected peak, which it took as paid for, so that has had no say in it. */
export const passesExpectedPeak = (problem: Problem, periods: Period[]): boolean => {
  const { pricePerKw, peakKw } = demandChargeOf(problem);
  const { expectedPeakKw = 0 } = problem;
  return pricePerKw > 0 && expectedPeakKw > peakKw && highestImportKw(periods) > expectedPeakKw + 1;
};

/** Says why a plan lets the peak rise further than the day alone would, and so may not be proved the day's cheapest. */
export function expectedPeakNoteOf(problem: Problem, periods: Period[]): DeviceNote | undefined {
  const { pricePerKw, peakKw } = demandChargeOf(problem);
  const { expectedPeakKw = 0 } = problem;
  if (!pricePerKw || Math.min(expectedPeakKw, highestImportKw(periods)) < peakKw + 1) return undefined;
  if (passesExpectedPeak(problem, periods)) return undefined;
  const kw = `${Math.round(expectedPeakKw).toLocaleString('en')} kW`;
  const noteText = text(
    `The month's peak is expected to reach ${kw} anyway, so this plan spends nothing to stay under that. Its cost includes the rise.`,
    `本月最大需量预计迟早会达到 ${kw}，因此本计划不为低于该值而增加支出。其费用已包含需量上升的部分。`,
  );
  return { device: 'grid', note: noteText.en, noteText };
}
