import { InputError } from '../common/inputError.ts';
import { lastMargins } from '../dispatch/margins.ts';
import { peakAfter } from '../dispatch/peak.ts';
import { planAsFound } from '../dispatch/planAsFound.ts';
import type { Problem } from '../dispatch/problem.ts';
import type { Period, Schedule } from '../dispatch/schedule.ts';
import { withSoftEnd } from '../dispatch/softEnd.ts';
import type { SolveControl, SolveOptions } from '../dispatch/solver.ts';
import { LEADS } from '../forecast/outlook.ts';
import { periodsOf } from '../series/horizon.ts';
import type { Site } from '../site/schema.ts';
import { settleCaps } from './caps.ts';
import type { Situation } from './decision.ts';
import { Guard } from './guard.ts';
import type { Interval, IntervalShare } from './interval.ts';
import { cushionShareOf, marginsAround } from './margins.ts';
import { minGainOf } from './minGain.ts';
import { ordersOf, type Orders } from './orders.ts';
import { peakGainOf, peakMarginsOf, peakReliefOf, type PeakRisk } from './peakRisk.ts';
import { isFarWorse, isWorthIt, reliefOf, type Replan, type Review } from './prospect.ts';
import {
  gainOf,
  isAnySafer,
  isAsSafeSoon,
  isAtRisk,
  isLessSafe,
  reliefLater,
  reliefNow,
  riskOf,
  type Risk,
} from './risk.ts';
import { StressTest } from './stress.ts';
import { hasSwitching, withSwitchingHeld } from './switching.ts';
import { wasteGainOf } from './wasteGain.ts';

// A plan keeps a margin, and a cushion where that is cheap. It is tested against less than the two together, so that it
// outlasts the next few forecasts. Most of a later hour's wider interval is cushion, as that hour will be corrected in
// its turn. A cap costs nothing until it is reached.
const KEPT: IntervalShare = { near: 0.9, growth: 0.35 };
const CUSHIONED: IntervalShare = { near: 2, growth: 1.4 };
const TESTED: IntervalShare = { near: 1.1, growth: 1 };
const CAPPED: IntervalShare = { near: 2, growth: 2 };

/** The margin of a secured hour. A wider one, hour after hour, would drain the stores. */
const SECURED: IntervalShare = { near: 0.3, growth: 0.35 };
/** These put that margin above the later hours' limits, and both between ordinary prices and the hour's own limits. */
const SECURED_MARGIN_WEIGHT = 500;
const LATER_VIOLATION_WEIGHT = 0.02;

/** A correction can wait for the next test unless that costs this share of the least gain. */
const PRESSING_GAIN_SHARE = 0.5;

interface Candidate {
  problem: Problem;
  schedule: Schedule;
  prospect: Risk;
}

/** The saving that counts in a new plan's favour. A rise of the peak is a cost, so its risk is weighed here as money. */
const worthOf = (site: Site, standing: Risk, next: Risk): number =>
  gainOf(standing, next) - wasteGainOf(site, standing.periods, next.periods) + peakGainOf(standing.peak, next.peak);

/** The review of the rest of the day. */
export class RollingReview implements Review {
  readonly standing: Risk;
  readonly guard: Guard;
  readonly isAtRisk: boolean;
  readonly peakAtRisk: PeakRisk['atRisk'];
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
    const peakMargins = peakMarginsOf(expected, intervalOf, situation);
    this.#expected = withSoftEnd(peakMargins ? { ...expected, peakMargins } : expected);
    this.#intervalOf = intervalOf;
    this.#situation = situation;
    this.#test = new StressTest(this.#expected, intervalOf(TESTED));
    this.#orders = this.#ordersIn(quarters);
    this.standing = riskOf(this.#test, this.#orders);
    this.guard = new Guard(expected, this.standing.periods, situation.present?.doubted);
    this.isAtRisk = isAtRisk(expected.site, this.standing);
    this.peakAtRisk = this.standing.peak.atRisk;
  }

  async replan(options: SolveOptions, control: SolveControl): Promise<Replan> {
    const { standing } = this;
    const { site, horizon } = this.#expected;
    const { isForced, present } = this.#situation;
    const problem = this.#withMargins(KEPT);
    const candidate = await this.#secured(await this.#best(problem, options, control), options, control);
    const next = candidate.prospect;
    const gain = gainOf(standing, next);
    const wasteGain = wasteGainOf(site, standing.periods, next.periods);
    const [now, later] = [reliefNow(site, standing, next), reliefLater(site, standing, next)];
    const minGain = minGainOf(site, horizon);
    const peakRelief = peakReliefOf(standing.peak, next.peak, minGain);
    const replan = { ...candidate, gain, wasteGain, relief: now ?? later ?? peakRelief };
    if (now && isAsSafeSoon(standing, next)) return { ...replan, isWanted: true };
    if (isLessSafe(standing, next)) return { ...replan, isWanted: false };
    if (now || isForced || present?.hasChanged) return { ...replan, isWanted: true };
    const isGain = worthOf(site, standing, next) >= minGain && !reliefNow(site, next, standing);
    if (present?.isLimitBroken) {
      const isSafer = isAnySafer(standing, next);
      const relief = later ?? reliefOf(standing, next) ?? (isSafer ? 'margin' : peakRelief);
      return { ...replan, relief, isWanted: isSafer || isGain || later !== undefined };
    }
    if (!isGain && !later) return { ...replan, isWanted: false };

    // The forecast of later hours will change again, so they are a cause only if this hour's set points matter to them.
    const deferred = await this.#deferred(problem, options, control);
    const isPressing =
      (later !== undefined && reliefLater(site, deferred, next) !== undefined) ||
      worthOf(site, deferred, next) >= PRESSING_GAIN_SHARE * minGain;
    return isPressing ? { ...replan, isWanted: true } : { ...replan, isWanted: false, canWait: true };
  }

  #ordersIn(periods: Period[]): Orders[] {
    return periods.map((period) => ordersOf(this.#expected.site, period, 'rolling'));
  }

  #withMargins(share: IntervalShare): Problem {
    const expected = this.#expected;
    const kept = this.#intervalOf(share);
    const margins = marginsAround(new StressTest(expected, kept), this.standing.periods);
    const cushionShare = cushionShareOf(expected, kept, this.#intervalOf(CUSHIONED));
    return this.guard.applyTo({ ...expected, ...margins, cushionShare });
  }

  async #solve(problem: Problem, options: SolveOptions, control: SolveControl): Promise<Candidate> {
    const schedule = await planAsFound(problem, options, control);
    settleCaps(new StressTest(this.#expected, this.#intervalOf(CAPPED)), schedule);
    return { problem, schedule, prospect: riskOf(this.#test, this.#ordersIn(schedule.periods)) };
  }

  /**
   * Where stored energy is forecast to run out, the least violation leaves the coming hour on its limit or beyond it,
   * for the sake of a later breach that may never come. The coming hour is then served first.
   */
  async #secured(least: Candidate, options: SolveOptions, control: SolveControl): Promise<Candidate> {
    const { violationKw, soonViolationKw, exposureKw } = least.prospect;
    if (violationKw <= soonViolationKw || !exposureKw) return least;
    const problem = this.#withMargins(SECURED);
    const marginWeight = problem.horizon.timesMs.map((_, t) => (t < LEADS ? SECURED_MARGIN_WEIGHT : 1));
    const violationWeight = problem.horizon.timesMs.map((_, t) => (t < LEADS ? 1 : LATER_VIOLATION_WEIGHT));
    const held = withSwitchingHeld({ ...problem, marginWeight, violationWeight }, least.schedule.periods, 'held');
    const secured = await this.#solve(held, options, control);
    const isSafer = reliefNow(problem.site, least.prospect, secured.prospect) !== undefined;
    return isSafer && !isFarWorse(this.standing, secured.prospect) ? secured : least;
  }

  async #best(problem: Problem, options: SolveOptions, control: SolveControl): Promise<Candidate> {
    const { site } = problem;
    const solve = (asked: Problem): Promise<Candidate> => this.#solve(asked, options, control);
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
    const start = {
      ...this.#test.statesUnder(this.#orders.slice(0, LEADS + 1))[LEADS],
      ...peakAfter(problem.site, problem.start, this.standing.periods.slice(0, LEADS)),
    };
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
