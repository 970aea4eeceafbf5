import { InputError } from '../../../engine/common/inputError.ts';
import { text } from '../../../engine/common/text.ts';
import { demandChargeOf } from '../../../engine/dispatch/prices.ts';
import type { Problem } from '../../../engine/dispatch/problem.ts';
import type { Schedule } from '../../../engine/dispatch/schedule.ts';
import { withChanges, type Adjustments } from '../../../engine/dispatch/whatIf.ts';
import { comparePeaks, compareTimelines, type DayComparison } from '../../../engine/history/compare.ts';
import { rebooked } from '../../../engine/history/peakBookings.ts';
import { proofOf, type Proof } from '../../../engine/history/proof.ts';
import { clipTimeline, timelineOf } from '../../../engine/history/timeline.ts';
import { readBookedTimeline, readSchedule, readScheduleInputs } from '../../store/scheduleContents.ts';
import { readScheduleSummary } from '../../store/schedules.ts';
import type { Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { coversWholeDay, draftRevision, solveInputs } from '../plans/planning.ts';

/** Someone is dragging a slider: a good plan now is worth more than a proved one later. */
const TIME_LIMIT_MS = 2000;

interface WhatIfRequest {
  scheduleId: number;
  changes: Adjustments;
  isFromNow: boolean;
}

/** In `totals` and `rows`, `a` is the stored schedule and `b` the what-if, over the same hours. */
export interface WhatIf extends Omit<DayComparison, 'changes'>, Proof, Pick<Schedule, 'solveMs' | 'violations'> {
  voltageLimitsPu: [number, number];
  periods: Schedule['periods'];
}

/** A schedule that covers only part of its day has no inputs for the hours before it. */
function baseOf(context: Context, { scheduleId, isFromNow }: WhatIfRequest): { base: Problem; isStored: boolean } {
  const summary = readScheduleSummary(context.db, scheduleId);
  const { problem } = readScheduleInputs(context.db, scheduleId);

  if (!isFromNow && coversWholeDay(summary, problem.site)) return { base: problem, isStored: true };
  return {
    base: draftRevision(context, scheduleId, { pins: problem.pins ?? [], tapPins: problem.tapPins ?? [] }).problem,
    isStored: false,
  };
}

export async function planWhatIf(context: Context, request: WhatIfRequest, job: Job): Promise<WhatIf> {
  const { base, isStored } = baseOf(context, request);
  const problem = withChanges(base, request.changes);
  const { site, horizon } = problem;
  const { voltageLimitsPu } = site;
  if (voltageLimitsPu[0] >= voltageLimitsPu[1])
    throw new InputError({
      code: 'whatIf.voltageLimits',
      place: text('Voltage limits', '电压限值'),
      cause: text('The lower limit is not below the upper one.', '下限不低于上限。'),
      cure: text('Move them apart.', '请拉开两者的间距。'),
    });
  const rest = clipTimeline(site, readBookedTimeline(context.db, request.scheduleId), horizon.timesMs[0], Infinity);
  const { pricePerKw, peakKw } = demandChargeOf(problem);
  // The month's peak may have moved since the plan was made.
  const stored = pricePerKw ? rebooked(rest, pricePerKw, peakKw) : rest;
  const { details } = readScheduleInputs(context.db, request.scheduleId);
  const isAsStored = isStored && Object.keys(request.changes).length === 0;
  const schedule = isAsStored
    ? readSchedule(context.db, request.scheduleId)
    : await solveInputs(context, { problem, options: { timeLimitMs: TIME_LIMIT_MS }, details }, job);
  const tried = timelineOf(schedule, 0);
  const { totals, rows } = compareTimelines(stored, tried);
  const peak = comparePeaks(site, peakKw, stored, tried);
  const { solveMs, violations, periods } = schedule;
  return { totals, rows, peak, ...proofOf(schedule), solveMs, violations, voltageLimitsPu, periods };
}
