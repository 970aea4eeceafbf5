import { roundTo, sum } from '../common/numbers.ts';
import { QUARTER_HOUR_MS } from '../common/time.ts';
import { highestImportKw, withExpectedPeakPaid } from '../dispatch/peak.ts';
import { demandChargeOf } from '../dispatch/prices.ts';
import type { PeakMargins, Problem } from '../dispatch/problem.ts';
import type { Period } from '../dispatch/schedule.ts';
import { LEADS } from '../forecast/outlook.ts';
import { knownUntilMs, quarterMean } from '../series/profiles.ts';
import { columnsOf } from '../site/columns.ts';
import type { Relief, Situation } from './decision.ts';
import type { Interval, IntervalShare } from './interval.ts';
import { REAL_RELIEF_KW } from './prospect.ts';
import { STEP_HOURS } from './scheme.ts';

// Each hour is corrected in its turn, so it needs only the next hour's interval between itself and the peak. What the
// interval grows by with the lead time is met from stored energy, which is kept in hand for it.
const KEPT: IntervalShare = { near: 1, growth: 0 };
const CUSHIONED: IntervalShare = { near: 2.5, growth: 0 };
const IN_HAND: IntervalShare = { near: 1, growth: 0.6 };

/** A plan is tested against this share of what it keeps, so that it outlasts the next few forecasts. */
const TESTED_SHARE = 0.8;
/** The shares of the demand charge at which a kW of each is weighed: about its chance of being needed. */
const KEPT_CHANCE = 0.5;
const CUSHION_CHANCE_PER_HOUR = 0.04;
const IN_HAND_CHANCE = 0.15;

/** An import this close to the month's peak is tested every quarter-hour. */
const NEAR_SHARE = 0.95;

/**
 * How far the forecast's errors could raise the import. Undefined with no demand charge. While a column's last hour is
 * not measured its interval is very wide, which will not last, so the later hours keep no margin for it.
 */
export function peakMarginsOf(
  problem: Problem,
  intervalOf: (share: IntervalShare) => Interval,
  { actuals, timeMs }: Pick<Situation, 'actuals' | 'timeMs'>,
): PeakMargins | undefined {
  if (!demandChargeOf(problem).pricePerKw) return undefined;
  const columns = columnsOf(problem.site);
  const doubtKw = problem.found?.measured?.importDoubtKw ?? 0;
  const knownMs = knownUntilMs(actuals, timeMs);
  const lastHourMs = Array.from({ length: LEADS }, (_, i) => knownMs - (i + 1) * QUARTER_HOUR_MS);
  const isBlind = (name: string): boolean => lastHourMs.every((ms) => Number.isNaN(quarterMean(actuals, name, ms)));
  const measured = columns.filter(({ name }) => !isBlind(name));
  const [keptKw, cushionedKw, inHandKw] = [KEPT, CUSHIONED, IN_HAND].map(intervalOf).map((interval) =>
    problem.horizon.timesMs.map((_, t) => {
      const reachKw = sum(
        (t < LEADS ? columns : measured).map(({ name, nominalKw }) => Math.abs(nominalKw * interval[name].scarce[t])),
      );
      return roundTo(Math.hypot(reachKw, doubtKw), 1);
    }),
  );
  return { keptKw, cushionedKw, inHandKw };
}

/** Whether a quarter-hour that has just ended, or the plan for the one that begins, calls for a test between the hours. */
export function isNearPeak(
  problem: Pick<Problem, 'site' | 'start' | 'expectedPeakKw'>,
  importsKw: (number | undefined)[],
): boolean {
  const { pricePerKw, peakKw } = demandChargeOf(problem);
  const nearKw = NEAR_SHARE * Math.max(peakKw, problem.expectedPeakKw ?? 0);
  return pricePerKw > 0 && importsKw.some((kw = 0) => kw > nearKw);
}

/** What a plan may add to the month's peak, in money. All are 0 with no demand charge. */
export interface PeakRisk {
  /** The charge for the rise that is forecast: up to the peak that the month is expected to reach anyway, and beyond it. */
  inevitableCost: number;
  riseCost: number;
  /** The charge for what the forecast's errors could add to that, by its chance: in the coming hour, and after it. */
  soonCost: number;
  laterCost: number;
  /** When the forecast or its interval first passes the peak. */
  atRisk?: 'soon' | 'later';
}

export function peakRiskOf(problem: Problem, periods: Period[]): PeakRisk {
  const { pricePerKw, peakKw } = demandChargeOf(problem);
  const margins = problem.peakMargins;
  if (!margins) return { inevitableCost: 0, riseCost: 0, soonCost: 0, laterCost: 0 };
  const freeKw = demandChargeOf(withExpectedPeakPaid(problem)).peakKw;
  const highestKw = highestImportKw(periods);
  const topKw = Math.max(freeKw, highestKw);
  const [keptKw, cushionedKw, inHandKw] = [margins.keptKw, margins.cushionedKw, margins.inHandKw].map((marginsKw) =>
    periods.map(({ gridKw }, t) => gridKw + TESTED_SHARE * marginsKw[t]),
  );
  const costOf = (kw: number): number => pricePerKw * Math.max(0, kw - topKw);
  const worstCostOf = (reachedKw: number[]): number => costOf(Math.max(0, ...reachedKw));
  const exposureOver = (from: number, to?: number): number =>
    KEPT_CHANCE * worstCostOf(keptKw.slice(from, to)) +
    CUSHION_CHANCE_PER_HOUR * STEP_HOURS * sum(cushionedKw.slice(from, to).map(costOf));
  const passes = (reachedKw: number[]): boolean => reachedKw.some((kw) => kw > freeKw + REAL_RELIEF_KW);
  return {
    inevitableCost: pricePerKw * Math.max(0, Math.min(highestKw, freeKw) - peakKw),
    riseCost: pricePerKw * (topKw - freeKw),
    soonCost: exposureOver(0, LEADS),
    laterCost: exposureOver(LEADS) + IN_HAND_CHANCE * worstCostOf(inHandKw.slice(LEADS)),
    atRisk: passes(keptKw.slice(0, LEADS)) ? 'soon' : passes([...cushionedKw, ...inHandKw]) ? 'later' : undefined,
  };
}

const weightOf = ({ soonCost, laterCost, inevitableCost }: PeakRisk): number => soonCost + laterCost - inevitableCost;

/** What a new plan is worth on top of its forecast saving: the risk that it removes, less a charge that is only put off. */
export const peakGainOf = (standing: PeakRisk, next: PeakRisk): number => weightOf(standing) - weightOf(next);

/** How a new plan guards the peak better, if that is worth `leastGain`. */
export function peakReliefOf(standing: PeakRisk, next: PeakRisk, leastGain: number): Relief | undefined {
  const fall = (part: 'riseCost' | 'soonCost' | 'laterCost'): number => standing[part] - next[part];
  const [rise, soon, later] = [fall('riseCost'), fall('soonCost'), fall('laterCost')];
  if (rise + soon + later < leastGain) return undefined;
  return rise >= Math.max(soon, later) ? 'peak' : soon >= later ? 'peakMargin' : 'laterPeakMargin';
}
