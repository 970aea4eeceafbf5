import type { Margins } from './problem.ts';

const mapped = <From, To>(byKey: Record<string, From>, valueOf: (value: From) => To): Record<string, To> =>
  Object.fromEntries(Object.entries(byKey).map(([key, value]) => [key, valueOf(value)]));

/**
 * A correction's margins and soft end, for its last so many periods. Without them a revision would cost less, as if
 * its pins had saved money.
 */
export function lastMargins(margins: Margins, periods: number): Margins {
  const { voltageMarginPu: voltage, importMarginKw, exportMarginKw, branchMarginKva, peakMargins: peak } = margins;
  const last = (values: number[]): number[] => values.slice(-periods);
  return {
    voltageMarginPu: voltage && {
      ...voltage,
      low: last(voltage.low),
      high: last(voltage.high),
      leastByBus:
        voltage.leastByBus &&
        mapped(voltage.leastByBus, ({ low, high }) => ({ low: low && last(low), high: high && last(high) })),
    },
    importMarginKw: importMarginKw && last(importMarginKw),
    exportMarginKw: exportMarginKw && last(exportMarginKw),
    branchMarginKva: branchMarginKva && mapped(branchMarginKva, last),
    peakMargins: peak && {
      keptKw: last(peak.keptKw),
      cushionedKw: last(peak.cushionedKw),
      inHandKw: last(peak.inHandKw),
    },
    expectedPeakKw: margins.expectedPeakKw,
    cushionShare: margins.cushionShare && last(margins.cushionShare),
    marginWeight: margins.marginWeight && last(margins.marginWeight),
    violationWeight: margins.violationWeight && last(margins.violationWeight),
    shortfallPerKwh: margins.shortfallPerKwh,
  };
}
