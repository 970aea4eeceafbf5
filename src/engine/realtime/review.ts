import { assess } from '../dispatch/assess.ts';
import { plan } from '../dispatch/plan.ts';
import type { Horizon, Problem } from '../dispatch/problem.ts';
import type { Period, PeriodSetPoints, Schedule } from '../dispatch/schedule.ts';
import type { SolveControl, SolveOptions } from '../dispatch/solver.ts';
import { verify } from '../dispatch/verify/verify.ts';
import { LEADS, type Outlook } from '../forecast/outlook.ts';
import { columnsOf } from '../site/devices.ts';
import { settleCaps } from './caps.ts';
import type { Rebalancing, Situation } from './decision.ts';
import { expectedHorizon, periodsOf } from './expectation.ts';
import { byQuarterHour, ordersOf } from './orders.ts';
import { Plant } from './plant.ts';
import { STEP_HOURS } from './scheme.ts';
import { StressTest } from './stress.ts';
import { rebalance, rejoining, withSwitchingHeld } from './twoStage.ts';

/** Set points move only for this share of the turnover, or for 0.0005 pu (5 kW) less violation in all. */
const REAL_GAIN = 5e-5;
const REAL_RELIEF_KW = 5;

/** What a plan is forecast to come to. */
interface Prospect {
  periods: Period[];
  objective: number;
  turnover: number;
  /** False if it leaves a battery short at the end, or misses a pin. */
  isSound: boolean;
  /** Limits broken under the forecast, and under the ends of its interval. */
  violationKw: number;
  exposureKw: number;
}

/** The active plan under the new forecast, and the way in which a scheme would replace it. */
export interface Review {
  standing: Prospect;
  isAtRisk: boolean;
  replan: (
    options: SolveOptions,
    control: SolveControl,
  ) => Promise<{ problem: Problem; schedule: Schedule; prospect: Prospect; rebalancing?: Rebalancing }>;
}

/** Safety comes first, and money only between plans that are as safe as each other. */
export function isWorthIt(standing: Prospect, next: Prospect): boolean {
  if (standing.isSound !== next.isSound) return next.isSound;
  if (!standing.violationKw !== !next.violationKw) return !next.violationKw;
  const reliefKw = standing.violationKw - next.violationKw;
  if (Math.abs(reliefKw) > REAL_RELIEF_KW) return reliefKw > 0;
  const addedRiskKw = next.exposureKw - standing.exposureKw;
  if (addedRiskKw < -REAL_RELIEF_KW) return true;
  // The end of an interval is unlikely, so a risk there is priced, like so much energy, and not forbidden.
  const riskCost = Math.max(0, addedRiskKw) * STEP_HOURS * Math.abs(next.periods[0].pricePerKwh);
  return standing.objective - next.objective - riskCost > Math.max(0.01, REAL_GAIN * standing.turnover);
}

function prospectOf(problem: Problem, setPoints: PeriodSetPoints[], exposureKw = 0): Prospect {
  const { periods, objective, turnover, violationKw, deviceFaults } = verify(problem, setPoints);
  // Renewables follow the weather, whatever their ramps; the plant has already held the other units to theirs.
  const isSound = deviceFaults.every(({ rule }) => rule === 'ramp');
  return { periods, objective, turnover, isSound, violationKw, exposureKw };
}

export function reviewOf(situation: Situation, restOfDay: Horizon, outlook: Outlook): Review {
  const { site, scheme, timeMs, state, pins, tapPins } = situation;
  const horizon = expectedHorizon(columnsOf(site), restOfDay, outlook);
  const problem: Problem = { site, horizon, start: state, pins, tapPins };
  const quarters = byQuarterHour(situation.periods, timeMs, horizon.timesMs.length);
  return scheme === 'rolling' ? reviewRestOfDay(problem, quarters, outlook) : reviewComingHour(problem, quarters);
}

function reviewRestOfDay(expected: Problem, quarters: Period[], outlook: Outlook): Review {
  const stress = new StressTest(expected, outlook);
  const plant = stress.expected;
  const ordersIn = (periods: Period[]) => periods.map((period) => ordersOf(expected.site, period, 'rolling'));
  const orders = ordersIn(quarters);
  const standing = prospectOf(expected, plant.follow(orders), stress.exposureKw(orders));
  return {
    standing,
    isAtRisk: !standing.isSound || standing.violationKw > 0 || standing.exposureKw > REAL_RELIEF_KW,
    async replan(options, control) {
      const problem = { ...expected, voltageMarginPu: stress.marginsPu(standing.periods) };
      const schedule = await plan(problem, options, control);
      settleCaps(stress, schedule.periods);
      const newOrders = ordersIn(schedule.periods);
      return {
        problem,
        schedule,
        prospect: prospectOf(expected, plant.follow(newOrders), stress.exposureKw(newOrders)),
      };
    },
  };
}

function reviewComingHour(restOfDay: Problem, quarters: Period[]): Review {
  const { site } = restOfDay;
  const count = Math.min(LEADS, quarters.length);
  const hour = { ...restOfDay, horizon: periodsOf(restOfDay.horizon, 0, count), end: rejoining(site, quarters, count) };
  const orders = quarters.slice(0, count).map((period) => ordersOf(site, period, 'twoStage'));
  const standing = prospectOf(hour, new Plant(hour).follow(orders));
  return {
    standing,
    isAtRisk: false,
    async replan(options, control) {
      const problem = withSwitchingHeld(hour, standing.periods);
      const { setPoints, figures: rebalancing } = rebalance(problem, orders);
      const rebalanced = prospectOf(hour, setPoints);
      const schedule = await plan(problem, options, control);
      const prospect = prospectOf(hour, schedule.periods);
      // The re-optimisation starts from the rebalanced hour, and so never ends anywhere worse.
      const start = isWorthIt(prospect, rebalanced) ? assess(problem, setPoints) : undefined;
      if (!start || start.deviceFaults.length) return { problem, schedule, prospect, rebalancing };
      const { solver, solveMs } = schedule;
      return { problem, schedule: { ...start.schedule, solver, solveMs }, prospect: rebalanced, rebalancing };
    },
  };
}
