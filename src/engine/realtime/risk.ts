import { sum } from '../common/numbers.ts';
import { withRole } from '../devices/index.ts';
import { setPointOf } from '../dispatch/schedule.ts';
import { weightKwOf } from '../dispatch/verify/networkRules.ts';
import { LEADS } from '../forecast/outlook.ts';
import type { Site } from '../site/schema.ts';
import type { Relief } from './decision.ts';
import type { Orders } from './orders.ts';
import { peakRiskOf, type PeakRisk } from './peakRisk.ts';
import { prospectOf, REAL_RELIEF_KW, type Prospect } from './prospect.ts';
import { STEP_HOURS } from './scheme.ts';
import { shortfallOf, type Shortfall } from './shortfall.ts';
import type { StressTest } from './stress.ts';

/** Where a limit is broken or exposed either way, a new plan must remove this share of the excess. */
const REAL_RELIEF_SHARE = 0.2;
/** Or this much in the coming hour's four quarters, however large the excess. */
const AMPLE_RELIEF_KW = 200;
/** Likewise for the later hours' exposure, of which a whole evening's is added up. */
const LATER_RELIEF_SHARE = 0.1;
const LATER_RELIEF_KW = 100;
/** A final charge that is short by less than this share of the stores' size is left for tomorrow. */
const TRIFLING_SHORTFALL = 0.03;

/** A prospect of the rest of the day, with what the forecast's errors could add to it. All are sums over periods. */
export interface Risk extends Prospect, Shortfall {
  /** The part of `violationKw` that falls in the coming hour. */
  soonViolationKw: number;
  /** What would be broken at either end of the interval in the coming hour, and at its scarce end after that. */
  exposureKw: number;
  laterExposureKw: number;
  /** What the stores take in the coming hour while a limit is broken. */
  chargedInBreachKw: number;
  /** The energy ordered that the stores will be too full or too empty for. */
  undeliveredKwh: number;
  peak: PeakRisk;
}

export function riskOf(stress: StressTest, orders: Orders[]): Risk {
  const { problem } = stress;
  const prospect = prospectOf(problem, stress.expected.follow(orders));
  const { periods, breaches } = prospect;
  const stores = withRole(problem.site, 'store');
  const soon = periods.slice(0, LEADS).map((period) => ({
    violationKw: sum(breaches.filter(({ time }) => time === period.time).map(weightKwOf)),
    chargeKw: sum(stores.map(({ id }) => Math.max(0, -period.devices[id].kw))),
  }));
  const undeliveredKw = periods.flatMap((period, t) =>
    stores.map(({ id }) =>
      problem.found?.devices[id] ? 0 : Math.abs(setPointOf(orders[t], id).kw - period.devices[id].kw),
    ),
  );
  const states = stress.statesUnder(orders);
  return {
    ...prospect,
    ...shortfallOf(problem, periods),
    peak: peakRiskOf(problem, periods),
    soonViolationKw: sum(soon.map(({ violationKw }) => violationKw)),
    chargedInBreachKw: sum(soon.map(({ violationKw, chargeKw }) => (violationKw ? chargeKw : 0))),
    undeliveredKwh: sum(undeliveredKw) * STEP_HOURS,
    exposureKw: sum(orders.slice(0, LEADS).map((order, t) => stress.excessKw(t, states[t], order))),
    laterExposureKw: sum(orders.map((order, t) => (t < LEADS ? 0 : stress.scarcityKw(t, states[t], order)))),
  };
}

const triflingKwh = (site: Site): number =>
  TRIFLING_SHORTFALL * sum(withRole(site, 'store').map(({ energyKwh }) => energyKwh));

export const isAtRisk = (site: Site, risk: Risk): boolean =>
  !risk.isSound ||
  risk.violationKw > 0 ||
  risk.exposureKw > REAL_RELIEF_KW ||
  risk.laterExposureKw > LATER_RELIEF_KW ||
  Math.max(risk.shortfallKwh, risk.undeliveredKwh) > triflingKwh(site);

const isRelieved = (beforeKw: number, afterKw: number, leastKw: number, share: number): boolean =>
  beforeKw - afterKw > Math.max(leastKw, share * beforeKw);

const isBreachRelieved = (beforeKw: number, afterKw: number): boolean =>
  (beforeKw > 0 && !afterKw) || isRelieved(beforeKw, afterKw, REAL_RELIEF_KW, REAL_RELIEF_SHARE);

/** No gain, and no lesser relief, makes up for this. */
export const isLessSafe = (standing: Risk, next: Risk): boolean =>
  standing.isSound === next.isSound ? isBreachRelieved(next.violationKw, standing.violationKw) : standing.isSound;

export const isAsSafeSoon = (standing: Risk, next: Risk): boolean =>
  next.isSound && next.soonViolationKw <= standing.soonViolationKw;

/** Enough for a limit that is measured to be broken, when the forecast may understate the trouble. */
export const isAnySafer = (standing: Risk, next: Risk): boolean =>
  Math.max(standing.violationKw - next.violationKw, standing.exposureKw - next.exposureKw) > REAL_RELIEF_KW;

/** How a new plan is safer in a way that cannot wait, if it is so by enough to be worth an approval. */
export function reliefNow(site: Site, standing: Risk, next: Risk): Relief | undefined {
  if (isBreachRelieved(standing.soonViolationKw, next.soonViolationKw)) return 'violation';
  if (standing.soonViolationKw - next.soonViolationKw > AMPLE_RELIEF_KW) return 'violation';
  const isChargeStopped = standing.chargedInBreachKw - next.chargedInBreachKw > REAL_RELIEF_KW;
  if (isChargeStopped && next.soonViolationKw < standing.soonViolationKw) return 'violation';
  if (!standing.isSound && next.isSound) return 'device';
  if (standing.undeliveredKwh - next.undeliveredKwh > triflingKwh(site)) return 'device';
  return isRelieved(standing.exposureKw, next.exposureKw, REAL_RELIEF_KW, REAL_RELIEF_SHARE) ? 'margin' : undefined;
}

/** Likewise for the hours after the coming one. */
export function reliefLater(site: Site, standing: Risk, next: Risk): Relief | undefined {
  if (isBreachRelieved(standing.violationKw, next.violationKw)) return 'violation';
  if (isRelieved(standing.laterExposureKw, next.laterExposureKw, LATER_RELIEF_KW, LATER_RELIEF_SHARE))
    return 'laterMargin';
  return standing.shortfallKwh - next.shortfallKwh > triflingKwh(site) ? 'device' : undefined;
}

export const gainOf = (standing: Risk, next: Risk): number =>
  standing.objective + standing.shortfallCost - next.objective - next.shortfallCost;
