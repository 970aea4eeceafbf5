import { assess } from './assess.ts';
import { solveBat } from './bat/index.ts';
import { burningOf } from './burning.ts';
import { envelopeOf, roundSetPoints } from './envelope.ts';
import { solveExact } from './exact/index.ts';
import { addReasons } from './explain/reasons.ts';
import { EXACT_HOLDS, fallbackOf } from './fallbacks.ts';
import { cancelOpposingKvar } from './opposingKvar.ts';
import { expectedPeakNoteOf, passesExpectedPeak, withExpectedPeakPaid } from './peak.ts';
import { capPinnedRenewables, capUnpaidRenewables } from './renewableCaps.ts';
import type { Problem } from './problem.ts';
import type { Schedule } from './schedule.ts';
import { OPTIMAL_GAP, type SolveControl, type SolveOptions, type SolverAnswer } from './solver.ts';
import type { DeviceFault } from '../devices/ledger.ts';

/** Rounded set points may sit a hair outside a limit, and so beat a true bound by this share of turnover. */
const BOUND_SLACK = 1e-5;

/** Solves, rounds, verifies and explains. Nothing that the solver says is passed on unchecked but its bound and prices. */
export async function plan(problem: Problem, options: SolveOptions, control: SolveControl): Promise<Schedule> {
  const startMs = control.nowMs();
  const { solver = 'exact', isQuick = false } = options;
  const envelope = envelopeOf(problem);
  const answer = await (solver === 'bat' ? solveBat : solveExact)(
    withExpectedPeakPaid(problem),
    options,
    control,
    envelope,
  );
  cancelOpposingKvar(envelope, answer.setPoints);
  const setPoints = roundSetPoints(problem, envelope, answer.setPoints);
  const { schedule: assessed, deviceFaults } = assess(problem, setPoints, { isQuick });
  if (deviceFaults.length) throw rejection(solver, deviceFaults[0]);

  const { status, stepMinutes, periods, ...totals } = assessed;
  const leftMs = options.timeLimitMs && options.timeLimitMs - (control.nowMs() - startMs);
  const isProvable = solver === 'exact' && !isQuick && status !== 'violated' && !answer.timedOut && (leftMs ?? 1) > 0;
  // The answer's bound leaves out the charge up to the expected peak. Only the problem as it is can prove the plan.
  const { lowerBound, waste } =
    isProvable && passesExpectedPeak(problem, periods)
      ? await solveExact(problem, { ...options, timeLimitMs: leftMs }, { ...control, onProgress: undefined }, envelope)
      : answer;
  capUnpaidRenewables(problem, periods);
  capPinnedRenewables(problem, periods);
  const schedule: Schedule = {
    status,
    solver,
    stepMinutes,
    solveMs: 0,
    ...totals,
    ...proofOf(assessed, lowerBound),
    periods,
  };
  const burning = burningOf(problem, envelope, periods, answer.mayBurn);
  if (waste && status !== 'violated') Object.assign(schedule, wasteProofOf(schedule, waste));
  if (burning) delete schedule.wasteFreeGap;
  const fallbacks = [
    ...(answer.concessions ?? []).map((made) => fallbackOf(made, periods)),
    ...(burning ? [burning] : []),
    ...(status === 'violated' && answer.exactHolds ? [EXACT_HOLDS] : []),
  ];
  if (fallbacks.length) schedule.fallbacks = fallbacks;
  const peakNote = expectedPeakNoteOf(problem, periods);
  if (peakNote) schedule.deviceNotes = [...(schedule.deviceNotes ?? []), peakNote];
  if (answer.convergence) schedule.convergence = answer.convergence;
  if (answer.timedOut) schedule.timedOut = true;
  if (answer.marginalPrices) schedule.marginalPrices = answer.marginalPrices;
  if (answer.bindingLimits)
    schedule.bindingLimits = answer.bindingLimits.map(({ period, ...limit }) => ({
      time: periods[period].time,
      ...limit,
    }));
  if (!isQuick) addReasons(problem, envelope, schedule);
  // Where energy is burnt, a limit's worth is the waste penalty's doing, and no saving.
  if (burning) schedule.bindingLimits &&= schedule.bindingLimits.filter(({ time }) => !burning.times?.includes(time));
  if (status === 'violated') {
    // They hold the solver's penalties, which would read as money.
    delete schedule.marginalPrices;
    delete schedule.bindingLimits;
  }
  schedule.solveMs = control.nowMs() - startMs;
  return schedule;
}

const rejection = (solver: string, { device, rule, period, value, min, max }: DeviceFault): Error =>
  new Error(
    `The verifier refused the ${solver} solver's schedule: ${device} ${rule} in period ${period + 1} is ${value}, outside [${min}, ${max}].`,
  );

function proofOf(
  { status, objective, turnover }: Pick<Schedule, 'status' | 'objective' | 'turnover'>,
  bound: number | undefined,
): Partial<Pick<Schedule, 'status' | 'lowerBound' | 'gap'>> {
  if (status === 'violated' || bound === undefined || !Number.isFinite(bound)) return {};
  // A bound that a verified schedule clearly beats is no proof, so it is dropped, not trimmed to fit.
  if (bound > objective + BOUND_SLACK * turnover + 0.01) return {};
  const lowerBound = Math.min(bound, objective);
  // On a day when next to no money changes hands, the gap is measured against one unit of the currency.
  const gap = (objective - lowerBound) / Math.max(turnover, 1);
  return { status: gap <= OPTIMAL_GAP ? 'optimal' : 'feasible', lowerBound, gap };
}

/** A plan that is optimal anyway, with a penalty that is lost in the rounding, has no waste to speak of. */
function wasteProofOf(
  schedule: Schedule,
  { penaltyAt, lowerBound }: NonNullable<SolverAnswer['waste']>,
): Pick<Schedule, 'wastePenalty' | 'wasteFreeGap'> {
  const penalty = penaltyAt(schedule.periods);
  if (schedule.status === 'optimal' && penalty <= BOUND_SLACK * schedule.turnover) return {};
  const { gap } = proofOf({ ...schedule, objective: schedule.objective + penalty }, lowerBound);
  return { wastePenalty: penalty, ...(gap !== undefined && { wasteFreeGap: gap }) };
}
