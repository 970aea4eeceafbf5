import { sum } from '../common/numbers.ts';
import { withRole } from '../devices/index.ts';
import { ENERGY_DUE, UNDECLARED_SHORTFALL } from '../devices/ledger.ts';
import type { Problem } from '../dispatch/problem.ts';
import type { Breach, Period, PeriodSetPoints, Schedule } from '../dispatch/schedule.ts';
import type { SolveControl, SolveOptions } from '../dispatch/solver.ts';
import { verify } from '../dispatch/verify/verify.ts';
import type { Decision, Relief } from './decision.ts';
import type { Guard } from './guard.ts';

/** Under `twoStage`, set points move only for this share of the turnover. */
const REAL_GAIN = 5e-5;
/** Less than 0.0005 pu, or 5 kW, in all is no relief. */
export const REAL_RELIEF_KW = 5;
/** A meter's error can put a consumer this share of its energy off its plan, so that is no cause for a new one. */
export const TRIFLING_MISS = 0.005;
const FAR_WORSE_FACTOR = 1.5;
const FAR_WORSE_KW = 500;

/** What a plan is forecast to come to. */
export interface Prospect {
  periods: Period[];
  /** With the cost of the energy that consumers leave for tomorrow, so that putting it off is no saving. */
  objective: number;
  turnover: number;
  /** False if it breaks a device's own rules, or misses a pin. */
  isSound: boolean;
  /** It gives a consumer more or less energy than that is due, and so is not sound. */
  missesEnergy: boolean;
  /** The limits broken under the forecast, and their sum. */
  breaches: Breach[];
  violationKw: number;
}

/** A new plan, and whether it is enough better than the active one to be proposed unasked. */
export interface Replan extends Pick<Decision, 'wasteGain' | 'relief' | 'rebalancing' | 'canWait'> {
  problem: Problem;
  schedule: Schedule;
  prospect: Prospect;
  gain: number;
  isWanted: boolean;
}

/** The active plan under the new forecast, and the way in which a scheme would replace it. */
export interface Review {
  standing: Prospect;
  isAtRisk: boolean;
  /** When the forecast or its interval first passes the month's peak. */
  peakAtRisk?: 'soon' | 'later';
  /** A consumer will be left shorter than the active plan says. */
  isNewlyShort?: boolean;
  guard: Guard;
  replan: (options: SolveOptions, control: SolveControl) => Promise<Replan>;
}

export function prospectOf(problem: Problem, setPoints: PeriodSetPoints[]): Prospect {
  const { periods, objective, turnover, breaches, violationKw, deviceFaults } = verify(problem, setPoints);
  // Renewables follow the weather, whatever their ramps; the plant has already held the other units to theirs.
  // Orders declare no shortfall: it is weighed apart, as is the consumers' energy.
  const isLawful = deviceFaults.every(({ rule }) => ['ramp', UNDECLARED_SHORTFALL, ENERGY_DUE].includes(rule));
  const judged = withRole(problem.site, 'consumer').map(({ judge }) => judge(problem, periods));
  const missesEnergy = judged.some(({ missedShare }) => missedShare > TRIFLING_MISS);
  const deferredCost = sum(judged.map((one) => one.deferredCost));
  const isSound = isLawful && !missesEnergy;
  return { periods, objective: objective + deferredCost, turnover, isSound, missesEnergy, breaches, violationKw };
}

/** On a day that cannot hold, a solve may end far from the least violation. No reason justifies taking such a plan. */
export const isFarWorse = (standing: Prospect, next: Prospect): boolean =>
  next.violationKw > FAR_WORSE_FACTOR * standing.violationKw + FAR_WORSE_KW;

/** Safety comes first, and money only between plans that are as safe as each other. */
export function isWorthIt(standing: Prospect, next: Prospect): boolean {
  if (standing.isSound !== next.isSound) return next.isSound;
  if (!standing.violationKw !== !next.violationKw) return !next.violationKw;
  const reliefKw = standing.violationKw - next.violationKw;
  if (Math.abs(reliefKw) > REAL_RELIEF_KW) return reliefKw > 0;
  return standing.objective - next.objective > Math.max(0.01, REAL_GAIN * standing.turnover);
}

export function reliefOf(standing: Prospect, next: Prospect): Relief | undefined {
  if (standing.violationKw > next.violationKw) return 'violation';
  return !standing.isSound && next.isSound ? 'device' : undefined;
}
