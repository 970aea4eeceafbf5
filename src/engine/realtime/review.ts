import { assess } from '../dispatch/assess.ts';
import { envelopeOf } from '../dispatch/envelope.ts';
import { peakAfter, withExpectedPeakPaid } from '../dispatch/peak.ts';
import { planAsFound } from '../dispatch/planAsFound.ts';
import type { Horizon, Problem } from '../dispatch/problem.ts';
import type { Period } from '../dispatch/schedule.ts';
import { newlyUnserved } from '../dispatch/unserved.ts';
import { LEADS, type Outlook } from '../forecast/outlook.ts';
import { problemAsFound } from '../network/asFound.ts';
import { periodsOf } from '../series/horizon.ts';
import { columnsOf } from '../site/columns.ts';
import type { Situation } from './decision.ts';
import { expectedHorizon } from './expectation.ts';
import { Guard } from './guard.ts';
import { intervalOf, type Interval, type IntervalShare } from './interval.ts';
import { byQuarterHour, ordersOf } from './orders.ts';
import { pastErrorsOf } from './pastErrors.ts';
import { Plant } from './plant.ts';
import { isWorthIt, prospectOf, reliefOf, TRIFLING_MISS, type Replan, type Review } from './prospect.ts';
import { RollingReview } from './rolling.ts';
import { withSwitchingHeld } from './switching.ts';
import { rebalance, rejoining } from './twoStage.ts';

/** A pin that the measured state has put out of reach fails the review with its cause, even if nothing is planned. */
const requireLawfulPins = (problem: Problem): void => void envelopeOf(problem);

const isNewlyShort = (problem: Problem, quarters: Period[]): boolean =>
  newlyUnserved(problem, quarters, TRIFLING_MISS).length > 0;

export function reviewOf(situation: Situation, restOfDay: Horizon, outlook: Outlook): Review {
  const { site, scheme, timeMs, state, pins, tapPins, present, expectedPeakKw } = situation;
  const columns = columnsOf(site);
  const past = pastErrorsOf(situation, restOfDay);
  const horizon = expectedHorizon(columns, restOfDay, outlook, past);
  const problem = problemAsFound({ site, horizon, start: state, pins, tapPins, expectedPeakKw }, present?.found);
  const quarters = byQuarterHour(situation.periods, timeMs, horizon.timesMs.length);
  if (scheme === 'twoStage') return reviewComingHour(problem, quarters, situation);
  requireLawfulPins(problem);
  const interval = (share: IntervalShare): Interval => intervalOf(columns, horizon, outlook, past, share);
  const review = new RollingReview(problem, quarters, interval, situation);
  return Object.assign(review, { isNewlyShort: isNewlyShort(problem, quarters) });
}

function reviewComingHour(restOfDay: Problem, quarters: Period[], { present }: Situation): Review {
  const { site } = restOfDay;
  const count = Math.min(LEADS, quarters.length);
  const asked: Problem = {
    ...restOfDay,
    horizon: periodsOf(restOfDay.horizon, 0, count),
    end: rejoining(site, quarters, count),
    // Nothing is saved by keeping this hour under a peak that the plan's later hours will set.
    expectedPeakKw: peakAfter(site, { peakKw: restOfDay.expectedPeakKw ?? 0 }, quarters.slice(count)).peakKw,
  };
  const hour = withExpectedPeakPaid(asked);
  requireLawfulPins(hour);
  const orders = quarters.slice(0, count).map((period) => ordersOf(site, period, 'twoStage'));
  const standing = prospectOf(hour, new Plant(hour).follow(orders));
  const guard = new Guard(hour, standing.periods, present?.doubted);
  const judged = (replan: Pick<Replan, 'problem' | 'schedule' | 'prospect' | 'rebalancing'>): Replan => ({
    ...replan,
    gain: standing.objective - replan.prospect.objective,
    relief: reliefOf(standing, replan.prospect),
    isWanted: isWorthIt(standing, replan.prospect),
  });
  return {
    standing,
    guard,
    // The plan beyond the hour was made for another feeder, which γ cannot see.
    isAtRisk: hour.found !== undefined && standing.violationKw > 0,
    isNewlyShort: isNewlyShort(hour, quarters),
    async replan(options, control) {
      const problem = guard.applyTo(withSwitchingHeld(asked, standing.periods, 'free'));
      const { setPoints, figures: rebalancing } = rebalance(problem, orders);
      const rebalanced = prospectOf(hour, setPoints);
      const schedule = await planAsFound(problem, options, control);
      const prospect = prospectOf(hour, schedule.periods);
      // The re-optimisation starts from the rebalanced hour, and so never ends anywhere worse.
      const start = isWorthIt(prospect, rebalanced) ? assess(problem, setPoints) : undefined;
      if (!start || start.deviceFaults.length) return judged({ problem, schedule, prospect, rebalancing });
      const { solver, solveMs } = schedule;
      return judged({ problem, schedule: { ...start.schedule, solver, solveMs }, prospect: rebalanced, rebalancing });
    },
  };
}
