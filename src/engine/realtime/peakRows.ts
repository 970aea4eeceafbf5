import type { Figures } from './figures.ts';

/** The peaks in a table of schemes: one for each month of a range, one for a day, and none with no demand charge. */
export function peakRowsOf({
  peakKw,
  monthPeaksKw,
}: Figures): { month?: string; kwOf: (figures: Figures) => number | undefined }[] {
  if (!monthPeaksKw) return peakKw === undefined ? [] : [{ kwOf: (figures) => figures.peakKw }];
  return Object.keys(monthPeaksKw).map((month) => ({ month, kwOf: (figures) => figures.monthPeaksKw?.[month] }));
}
