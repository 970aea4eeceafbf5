import { highestImportKw, withExpectedPeakPaid } from '../dispatch/peak.ts';
import { demandChargeOf } from '../dispatch/prices.ts';
import type { StartState } from '../dispatch/problem.ts';
import type { Period } from '../dispatch/schedule.ts';
import { LEADS } from '../forecast/outlook.ts';
import type { Relief } from './decision.ts';
import type { Orders } from './orders.ts';
import { REAL_RELIEF_KW } from './prospect.ts';
import type { StressTest } from './stress.ts';

/** The shares of the demand charge at which a rise is weighed that only the forecast's interval reaches. */
const SOON_CHANCE = 0.25;
const LATER_CHANCE = 0.1;

/** What a plan may add to the month's peak, in money. All are 0 with no demand charge. */
export interface PeakRisk {
  /** The charge for the rise that is forecast: up to the peak that the month is expected to reach anyway, and beyond it. */
  inevitableCost: number;
  riseCost: number;
  /** The charge for what the forecast's errors could add to that, by its chance: in the coming hour, and after it. */
  soonCost: number;
  laterCost: number;
  isAtRisk: boolean;
}

export function peakRiskOf(stress: StressTest, periods: Period[], states: StartState[], orders: Orders[]): PeakRisk {
  const { pricePerKw, peakKw } = demandChargeOf(stress.problem);
  const freeKw = demandChargeOf(withExpectedPeakPaid(stress.problem)).peakKw;
  const highestKw = highestImportKw(periods);
  const topKw = Math.max(freeKw, highestKw);
  const scarceKw = pricePerKw ? orders.map((order, t) => stress.scarceImportKw(t, states[t], order)) : [];
  const exposedKw = (importsKw: number[]): number => Math.max(topKw, ...importsKw) - topKw;
  const [soonKw, laterKw] = [exposedKw(scarceKw.slice(0, LEADS)), exposedKw(scarceKw.slice(LEADS))];
  return {
    inevitableCost: pricePerKw * Math.max(0, Math.min(highestKw, freeKw) - peakKw),
    riseCost: pricePerKw * (topKw - freeKw),
    soonCost: SOON_CHANCE * pricePerKw * soonKw,
    laterCost: LATER_CHANCE * pricePerKw * laterKw,
    isAtRisk: pricePerKw > 0 && topKw - freeKw + Math.max(soonKw, laterKw) > REAL_RELIEF_KW,
  };
}

/** What a new plan is worth on top of its forecast saving: the risk that it removes, less a charge that is only put off. */
export const peakGainOf = (standing: PeakRisk, next: PeakRisk): number =>
  [standing, next]
    .map(({ soonCost, laterCost, inevitableCost }) => soonCost + laterCost - inevitableCost)
    .reduce((before, after) => before - after);

/** How a new plan guards the peak better, if that is worth `leastGain`. */
export function peakReliefOf(standing: PeakRisk, next: PeakRisk, leastGain: number): Relief | undefined {
  const fall = (part: 'riseCost' | 'soonCost' | 'laterCost'): number => standing[part] - next[part];
  const [rise, soon, later] = [fall('riseCost'), fall('soonCost'), fall('laterCost')];
  if (rise + soon + later < leastGain) return undefined;
  return rise >= Math.max(soon, later) ? 'peak' : soon >= later ? 'peakMargin' : 'laterPeakMargin';
}
