import { InputError } from '../common/inputError.ts';
import { lastMargins } from '../dispatch/margins.ts';
import { planAsFound } from '../dispatch/planAsFound.ts';
import type { Problem } from '../dispatch/problem.ts';
import type { Period, Schedule } from '../dispatch/schedule.ts';
import { withSoftEnd } from '../dispatch/softEnd.ts';
import type { SolveControl, SolveOptions } from '../dispatch/solver.ts';
import { LEADS } from '../forecast/outlook.ts';
import { periodsOf } from '../series/horizon.ts';
import { settleCaps } from './caps.ts';
import type { Situation } from './decision.ts';
import { Guard } from './guard.ts';
import type { Interval, IntervalShare } from './interval.ts';
import { cushionShareOf, marginsAround } from './margins.ts';
import { minGainOf } from './minGain.ts';
import { ordersOf, type Orders } from './orders.ts';
import { isWorthIt, reliefOf, type Replan, type Review } from './prospect.ts';
import { gainOf, isAnySafer, isAtRisk, isLessSafe, reliefLater, reliefNow, riskOf, type Risk } from './risk.ts';
import { StressTest } from './stress.ts';
import { hasSwitching, withSwitchingHeld } from './switching.ts';

// A plan is tested against less than it keeps, so that it outlasts the next few forecasts. Later hours keep only part
// of their wider interval, as they will be corrected in their turn. A cap costs nothing until it is reached.
const TESTED: IntervalShare = { near: 0.75, growth: 0.3 };
const KEPT: IntervalShare = { near: 1, growth: 0.35 };
const CUSHIONED: IntervalShare = { near: 1.5, growth: 0.7 };
const CAPPED: IntervalShare = { near: 2, growth: 2 };

/** A gain can wait for the next test unless that loses this share of the least gain. */
const PRESSING_GAIN_SHARE = 0.5;

interface Candidate {
  problem: Problem;
  schedule: Schedule;
  prospect: Risk;
}

/** The review of the rest of the day. */
export class RollingReview implements Review {
  readonly standing: Risk;
  readonly guard: Guard;
  readonly isAtRisk: boolean;
  readonly #expected: Problem;
  readonly #intervalOf: (share: IntervalShare) => Interval;
  readonly #situation: Situation;
  readonly #test: StressTest;
  readonly #orders: Orders[];

  constructor(
    expected: Problem,
    quarters: Period[],
    intervalOf: (share: IntervalShare) => Interval,
    situation: Situation,
  ) {
    this.#expected = withSoftEnd(expected);
    this.#intervalOf = intervalOf;
    this.#situation = situation;
    this.#test = new StressTest(this.#expected, intervalOf(TESTED));
    this.#orders = this.#ordersIn(quarters);
    this.standing = riskOf(this.#test, this.#orders);
    this.guard = new Guard(expected, this.standing.periods, situation.present?.doubted);
    this.isAtRisk = isAtRisk(expected.site, this.standing);
  }

  async replan(options: SolveOptions, control: SolveControl): Promise<Replan> {
    const { standing } = this;
    const { site, horizon } = this.#expected;
    const { isForced, present } = this.#situation;
    const problem = this.#withMargins();
    const candidate = await this.#best(problem, options, control);
    const next = candidate.prospect;
    const gain = gainOf(standing, next);
    const [now, later] = [reliefNow(site, standing, next), reliefLater(site, standing, next)];
    const replan = { ...candidate, gain, relief: now ?? later };
    if (isLessSafe(standing, next)) return { ...replan, isWanted: false };
    if (now || isForced || present?.hasChanged) return { ...replan, isWanted: true };
    const minGain = minGainOf(site, horizon);
    const isGain = gain >= minGain && !reliefNow(site, next, standing);
    if (present?.isLimitBroken) {
      const isSafer = isAnySafer(standing, next);
      const relief = later ?? reliefOf(standing, next) ?? (isSafer ? 'margin' : undefined);
      return { ...replan, relief, isWanted: isSafer || isGain || later !== undefined };
    }
    if (!isGain && !later) return { ...replan, isWanted: false };

    // The forecast of later hours will change again, so they are a cause only if this hour's set points matter to them.
    const deferred = await this.#deferred(problem, options, control);
    const relief = later && reliefLater(site, deferred, next);
    const isWanted = relief !== undefined || (isGain && gainOf(deferred, next) >= PRESSING_GAIN_SHARE * minGain);
    return isWanted ? { ...replan, relief, isWanted } : { ...replan, isWanted, canWait: true };
  }

  #ordersIn(periods: Period[]): Orders[] {
    return periods.map((period) => ordersOf(this.#expected.site, period, 'rolling'));
  }

  #withMargins(): Problem {
    const expected = this.#expected;
    const kept = this.#intervalOf(KEPT);
    const margins = marginsAround(new StressTest(expected, kept), this.standing.periods);
    const cushionShare = cushionShareOf(expected, kept, this.#intervalOf(CUSHIONED));
    return this.guard.applyTo({ ...expected, ...margins, cushionShare });
  }

  async #best(problem: Problem, options: SolveOptions, control: SolveControl): Promise<Candidate> {
    const { site } = problem;
    const capped = new StressTest(this.#expected, this.#intervalOf(CAPPED));
    const solve = async (asked: Problem): Promise<Candidate> => {
      const schedule = await planAsFound(asked, options, control);
      settleCaps(capped, schedule);
      return { problem: asked, schedule, prospect: riskOf(this.#test, this.#ordersIn(schedule.periods)) };
    };
    if (!hasSwitching(site) || this.#situation.isForced || !this.standing.isSound) return solve(problem);
    // Switching wears the plant and is slow to choose, so the plan's is kept while it serves.
    const held = await solve(withSwitchingHeld(problem, this.standing.periods, 'held'));
    if (!isAtRisk(site, held.prospect)) return held;
    const free = await solve(problem);
    if (isLessSafe(held.prospect, free.prospect)) return held;
    const relief = reliefNow(site, held.prospect, free.prospect) ?? reliefLater(site, held.prospect, free.prospect);
    return relief || isWorthIt(held.prospect, free.prospect) ? free : held;
  }

  /** The day if the active plan runs for another hour, and is corrected then with its switching kept. */
  async #deferred(problem: Problem, options: SolveOptions, control: SolveControl): Promise<Risk> {
    const periods = problem.horizon.timesMs.length - LEADS;
    if (periods <= 0) return this.standing;
    const start = this.#test.statesUnder(this.#orders.slice(0, LEADS + 1))[LEADS];
    const later = { ...problem, ...lastMargins(problem, periods), horizon: periodsOf(problem.horizon, LEADS), start };
    const held = withSwitchingHeld(later, this.standing.periods.slice(LEADS), 'held');
    try {
      const schedule = await planAsFound(held, { ...options, isQuick: true }, control);
      const orders = schedule.periods.map((period) => ordersOf(problem.site, period, 'dayAhead'));
      return riskOf(this.#test, [...this.#orders.slice(0, LEADS), ...orders]);
    } catch (error) {
      // Another hour of the active plan would put a pin out of reach, so no later correction can be counted on.
      if (error instanceof InputError) return this.standing;
      throw error;
    }
  }
}
