import type { ImportMean } from '../../measurements/importMeans.ts';
import { billedHoursOf, onBothSides, savingOf, sideOf, type BillRow, type BothSides, type Peak } from './bill.ts';

/** A quarter-hour's mean import on each side, in kW. */
export type Imports = BothSides<number> & { timeMs: number; basis: Peak['basis'] };

/** A day with no demand charge or peaks yet. */
export interface UnchargedDay {
  row: BillRow;
  toMs: number;
  imports: Imports[];
  pricePerKw: number;
}

/** What the month's peak is taken from in live operation. */
export interface KnownPeak {
  statedKw: number;
  /** In time order. The stated peak takes the place of the `replaced` ones. */
  replaced: ImportMean[];
  means: ImportMean[];
}

/**
 * The quarter-hours that can set the peak, the same on both sides. Once any import of the month is known, only the known
 * ones can. Those that the stated peak replaces are lowered to it on both sides, so that what was shaved in them remains.
 */
function candidatesOf(days: UnchargedDay[], { statedKw, replaced, means }: KnownPeak): Imports[] {
  const billed = days.flatMap(({ imports }) => imports);
  if (!replaced.length && !means.length) return billed;
  const extraKw = new Map(billed.map(({ timeMs, actual, noDispatch }) => [timeMs, noDispatch - actual]));
  const excessKw = Math.max(0, ...replaced.map(({ kw }) => kw - statedKw));
  const lowered = replaced.map((mean): ImportMean => ({
    ...mean,
    kw: Math.min(statedKw, mean.kw - excessKw),
    origin: 'estimated',
  }));
  return [...lowered, ...means].map(({ timeMs, kw, origin }) => ({
    timeMs,
    basis: origin,
    actual: kw,
    noDispatch: kw + (extraKw.get(timeMs) ?? 0),
  }));
}

function peakOf(candidates: Imports[], side: keyof BothSides<Peak>, statedKw: number): Omit<Peak, 'charge'> {
  let peak: Omit<Peak, 'charge'> = { kw: statedKw, timeMs: null, basis: statedKw ? 'stated' : 'none' };
  for (const { timeMs, basis, [side]: kw } of candidates)
    if (kw > peak.kw) peak = { kw, timeMs, basis: side === 'noDispatch' && basis === 'measured' ? 'estimated' : basis };
  return peak;
}

/**
 * Charges each of a month's days, from its first, with what it adds to price × peak. They then add up to the month's
 * bill, however they are split into ranges.
 */
export function withDemandCharges(days: UnchargedDay[], known: KnownPeak): BillRow[] {
  const candidates = candidatesOf(days, known);
  let charged: { currency: string; pricePerKw: number; peaks: BothSides<Peak> } | undefined;
  return days.map(({ row, toMs, pricePerKw }) => {
    const before = charged;
    if (!billedHoursOf(row)) return { ...row, peaks: before?.peaks ?? null };
    const soFar = candidates.filter(({ timeMs }) => timeMs < toMs);
    const peaks = onBothSides((side): Peak => {
      const peak = peakOf(soFar, side, known.statedKw);
      return { ...peak, charge: pricePerKw * peak.kw };
    });
    // What was charged in another currency stands, and only the rise is charged in this one.
    const paidPerKw = before?.currency === row.currency ? before.pricePerKw : pricePerKw;
    const sides = onBothSides((side) => {
      const demandCharge = peaks[side].charge - paidPerKw * (before?.peaks[side].kw ?? 0);
      return sideOf([row[side], { terms: { demandCharge } }]);
    });
    charged = { currency: row.currency, pricePerKw, peaks };
    return { ...row, ...sides, peaks, saving: savingOf(sides, row.energyCredit) };
  });
}
