interface Peaks {
  peakKw?: number;
  monthPeaksKw?: Record<string, number>;
}

/** The peaks in a table of schemes: one for each month of a range, one for a day, and none with no demand charge. */
export function peakRowsOf({
  peakKw,
  monthPeaksKw,
}: Peaks): { month?: string; kwOf: (figures: Peaks) => number | undefined }[] {
  if (!monthPeaksKw) return peakKw === undefined ? [] : [{ kwOf: (figures) => figures.peakKw }];
  return Object.keys(monthPeaksKw).map((month) => ({ month, kwOf: (figures) => figures.monthPeaksKw?.[month] }));
}
