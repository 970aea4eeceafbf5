import { roundTo } from '../common/numbers.ts';
import { daySpan, dayOf, isoTime } from '../common/time.ts';
import type { Horizon } from '../dispatch/problem.ts';
import { CancelledError, type SolveControl, type SolveOptions } from '../dispatch/solver.ts';
import { siteForecaster } from '../forecast/forecaster.ts';
import type { ForecastMethod, Outlook } from '../forecast/outlook.ts';
import { horizonBetween } from '../series/horizon.ts';
import { columnsOf } from '../site/columns.ts';
import { anchoredOutlook } from './anchor.ts';
import { largestMoves } from './changes.ts';
import type { Cause, Decision, Situation } from './decision.ts';
import { deviationOf } from './expectation.ts';
import { byQuarterHour } from './orders.ts';
import { isFarWorse, type Review } from './prospect.ts';
import { reviewOf } from './review.ts';
import { STEP_MINUTES, type CorrectingScheme } from './scheme.ts';
import { withSummary } from './summary.ts';

export const methodOf = (scheme: CorrectingScheme): ForecastMethod => (scheme === 'twoStage' ? 'segmentation' : 'best');

/** Forecasts, tests the active plan and corrects it if that is worth it. A solve that fails is an outcome, not an error. */
export function decide(situation: Situation, control: SolveControl): Promise<Decision> {
  const { site, scheme, timeMs, dayAhead } = situation;
  const { toMs: endMs } = daySpan(dayOf(timeMs, site.timeZone), site.timeZone);
  const restOfDay = horizonBetween(site, dayAhead, timeMs, endMs, STEP_MINUTES);
  const outlook = siteForecaster(situation, methodOf(scheme)).outlookAt(timeMs);
  return decideOn(situation, restOfDay, outlook, {}, control);
}

/** `decide`, for a caller that keeps its forecaster from one hour to the next. */
export async function decideOn(
  situation: Situation,
  restOfDay: Horizon,
  outlook: Outlook,
  options: SolveOptions,
  control: SolveControl,
): Promise<Decision> {
  const { site, gamma, timeMs, isForPeak } = situation;
  const anchored = anchoredOutlook(situation, outlook);
  const deviation = deviationOf(columnsOf(site), restOfDay, anchored);
  let cause = urgentCause(situation) ?? (deviation > gamma && !isForPeak ? 'deviation' : undefined);
  const decided = (result: Result, error?: unknown): Decision => {
    const test = { time: isoTime(timeMs, site.timeZone), deviation, triggered: cause !== undefined, cause };
    return withSummary({ ...test, ...result, outlook }, gamma, situation.omitsCost ? undefined : site.currency, error);
  };
  try {
    const review = reviewOf(situation, restOfDay, anchored);
    cause ??= causeIn(situation, review);
    return decided(cause ? await correct(review, cause, options, control) : { outcome: 'notTriggered' });
  } catch (error) {
    if (error instanceof CancelledError) throw error;
    return decided({ outcome: 'failed' }, error);
  }
}

/** A plan that was made for a weaker feeder than is now measured holds every limit, and may waste money. */
const DRIFT_PU = 0.005;

function hasDrifted({ present, periods, timeMs }: Situation, { standing }: Review): boolean {
  const [[planned], [now]] = [byQuarterHour(periods, timeMs, 1), standing.periods];
  const shiftsPu = [now.minVoltagePu - planned.minVoltagePu, planned.maxVoltagePu - now.maxVoltagePu];
  return present?.found?.measured !== undefined && Math.max(...shiftsPu) > DRIFT_PU;
}

function causeIn(situation: Situation, review: Review): Cause | undefined {
  if (situation.isForPeak) return review.peakAtRisk === 'soon' ? 'peakAtRisk' : undefined;
  if (review.standing.missesEnergy || review.isNewlyShort) return 'energyDue';
  if (review.isAtRisk) return 'limitAtRisk';
  if (review.peakAtRisk) return 'peakAtRisk';
  return hasDrifted(situation, review) ? 'drift' : undefined;
}

function urgentCause({ isForced, isRenewal, present }: Situation): Cause | undefined {
  if (isForced) return isRenewal ? 'renewal' : 'forced';
  if (present?.hasChanged) return 'feederChanged';
  return present?.isLimitBroken ? 'limitBroken' : undefined;
}

/** A smaller part of a saving is not worth a sentence. */
const NOTABLE_WASTE_SHARE = 0.1;

type Result = Pick<
  Decision,
  'outcome' | 'gain' | 'wasteGain' | 'relief' | 'rebalancing' | 'vetoedAt' | 'canWait' | 'correction'
>;

async function correct(review: Review, cause: Cause, options: SolveOptions, control: SolveControl): Promise<Result> {
  const { standing } = review;
  const {
    problem,
    schedule,
    prospect,
    gain,
    wasteGain = 0,
    relief,
    isWanted,
    canWait,
    rebalancing,
  } = await review.replan(options, control);
  const figures = { gain: roundTo(gain, 4), rebalancing };
  const isOwed = cause === 'forced' || cause === 'renewal' || cause === 'feederChanged' || review.isNewlyShort;
  if (!(isOwed || isWanted) || isFarWorse(standing, prospect)) return { outcome: 'noGain', ...figures, canWait };
  const vetoedAt = review.guard.worsenedBy(prospect.periods);
  if (vetoedAt !== undefined) return { outcome: 'noGain', ...figures, vetoedAt };
  const changes = largestMoves(standing.periods, schedule.periods);
  return {
    outcome: 'corrected',
    ...figures,
    ...(gain > 0 && wasteGain >= NOTABLE_WASTE_SHARE * gain && { wasteGain: roundTo(wasteGain, 4) }),
    relief,
    correction: { problem, before: standing.periods, schedule, changes },
  };
}
