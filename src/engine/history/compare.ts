import { MINUTE_MS } from '../common/time.ts';
import { highestImportKw } from '../dispatch/peak.ts';
import type { Site } from '../site/schema.ts';
import { changesBetween, type SetPointChange } from './changes.ts';
import { periodAt, totalCostOf, type TimelinePeriod } from './timeline.ts';

export interface DayTotals {
  cost: number;
  importKwh: number;
  exportKwh: number;
  lossKwh: number;
  minVoltagePu: number;
  maxVoltagePu: number;
}

export function totalsOf(timeline: TimelinePeriod[]): DayTotals {
  const energyKwh = (kwOf: (period: TimelinePeriod) => number): number =>
    timeline.reduce((kwh, period) => kwh + (kwOf(period) * period.minutes) / 60, 0);
  return {
    cost: totalCostOf(timeline),
    importKwh: energyKwh(({ gridKw }) => Math.max(0, gridKw)),
    exportKwh: energyKwh(({ gridKw }) => Math.max(0, -gridKw)),
    lossKwh: energyKwh(({ lossKw }) => lossKw),
    minVoltagePu: Math.min(...timeline.map((period) => period.minVoltagePu)),
    maxVoltagePu: Math.max(...timeline.map((period) => period.maxVoltagePu)),
  };
}

type PeriodFigures = Pick<TimelinePeriod, 'gridKw' | 'lossKw' | 'loadKw' | 'minVoltagePu' | 'maxVoltagePu'>;

/** What two courses do to the month's peak. */
export interface PeakComparison extends Record<'a' | 'b', { highestKw: number; peakKw: number; charge: number }> {
  /** The peak that both start from. */
  soFarKw: number;
  /** `soFarKw` is expected of a period before they begin, and is not yet the month's peak. */
  isExpected?: boolean;
}

/** Undefined for a site with no demand charge. */
export function comparePeaks(
  { grid: { demandCharge } }: Site,
  soFarKw: number,
  a: TimelinePeriod[],
  b: TimelinePeriod[],
): PeakComparison | undefined {
  if (!demandCharge) return undefined;
  const sideOf = (periods: TimelinePeriod[]): PeakComparison['a'] => {
    const highestKw = highestImportKw(periods);
    const peakKw = Math.max(soFarKw, highestKw);
    return { highestKw, peakKw, charge: demandCharge.pricePerKw * (peakKw - soFarKw) };
  };
  return { soFarKw, a: sideOf(a), b: sideOf(b) };
}

export interface DayComparison {
  totals: { a: DayTotals; b: DayTotals };
  /** At the finer step, on the clock of `a`. A side is null where its day is the shorter. */
  rows: { timeMs: number; minutes: number; a: PeriodFigures | null; b: PeriodFigures | null }[];
  /** From `a` to `b`; empty unless a site says what the devices are. */
  changes: SetPointChange[];
  /** Only where both sides start from one state. */
  peak?: PeakComparison;
}

const figuresOf = ({ gridKw, lossKw, loadKw, minVoltagePu, maxVoltagePu }: PeriodFigures): PeriodFigures => ({
  gridKw,
  lossKw,
  loadKw,
  minVoltagePu,
  maxVoltagePu,
});

/** Lines two days up by the time since each began, so that they may differ in date, step and site. */
export function compareTimelines(a: TimelinePeriod[], b: TimelinePeriod[], site?: Site): DayComparison {
  const minutes = [...a, ...b].map((period) => period.minutes).reduce(commonStep);
  const comparison: DayComparison = { totals: { a: totalsOf(a), b: totalsOf(b) }, rows: [], changes: [] };
  for (let elapsedMs = 0; ; elapsedMs += minutes * MINUTE_MS) {
    const [inA, inB] = [a, b].map((timeline) => periodAt(timeline, timeline[0].timeMs + elapsedMs));
    if (!inA && !inB) return comparison;
    const timeMs = a[0].timeMs + elapsedMs;
    comparison.rows.push({ timeMs, minutes, a: inA ? figuresOf(inA) : null, b: inB ? figuresOf(inB) : null });
    if (site && inA && inB) comparison.changes.push(...changesBetween(site, inA, inB, timeMs));
  }
}

const commonStep = (x: number, y: number): number => (y === 0 ? x : commonStep(y, x % y));
