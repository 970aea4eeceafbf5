import { InputError } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { minuteOfDay, QUARTER_HOUR_MS, quarterStart } from '../../../engine/common/time.ts';
import { demandChargeOf } from '../../../engine/dispatch/prices.ts';
import { hasRun, listWatchedFiles } from '../../store/live.ts';
import { profileIdOn } from '../../store/profiles.ts';
import { RecentBySite } from '../../store/recent.ts';
import { readScheduleInputs } from '../../store/scheduleContents.ts';
import { activeScheduleOn, listSchedules } from '../../store/schedules.ts';
import { currentSite, readSiteSummary } from '../../store/sites.ts';
import { digestOf } from '../../store/sql.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import { perService } from '../core/context.ts';
import { failureOf } from '../core/failure.ts';
import { basisOf, ensureForecast, needsOwnForecast } from '../forecasts/ownForecast.ts';
import { lackOfFileOn, reinstateWholeForecast } from '../forecasts/wholeForecast.ts';
import { withMonthPeak } from '../peak/startPeak.ts';
import { todayAndTomorrow } from '../plans/planning.ts';
import { forecastIncomplete, noForecast, notApproved, planFailed } from './conditions.ts';
import { runCycle } from './cycle.ts';
import { draftDay, planSummary, solveFromMeasuredState } from './freshPlan.ts';
import { startsAsMeasured } from './known.ts';
import { approveIfAcceptable, recordRun, withRetry } from './proposal.ts';
import type { Live } from './settings.ts';

const OTHER_CHARGE = text(
  'The day starts with another charge, or other energy due to loads, than the waiting plan was made for.',
  '储能的日初荷电状态或负荷尚需的电量与待批准计划编制时的预期不同。',
);

const OTHER_PEAK = text(
  "The month's peak has changed since the waiting plan was made.",
  '待批准计划编制之后，本月最大需量已发生变化。',
);
/** A smaller change of the peak is left to the day's corrections. */
const SAME_PEAK_SHARE = 0.01;

function startsFromMonthPeak({ context, siteId }: Live, scheduleId: number): boolean {
  const { problem } = readScheduleInputs(context.db, scheduleId);
  const start = withMonthPeak(context, siteId, problem.site, problem.horizon.timesMs[0], problem.start);
  const [plannedKw, nowKw] = [problem, { ...problem, start }].map((one) => demandChargeOf(one).peakKw);
  return Math.abs(nowKw - plannedKw) <= SAME_PEAK_SHARE * nowKw;
}

export function isTimeToPlan({ context, siteId, settings }: Live): boolean {
  const [hour, minute] = settings.planAt.split(':').map(Number);
  return minuteOfDay(context.nowMs(), readSiteSummary(context.db, siteId).timeZone) >= 60 * hour + minute;
}

/** Plans today if it has no current plan. False if a solve failed. */
export const planToday = (live: Live): Promise<boolean> =>
  planIfNeeded(live, todayAndTomorrow(live.context, live.siteId)[0], true);

/** Likewise tomorrow, from the set time. */
export async function planTomorrow(live: Live): Promise<boolean> {
  const { context, siteId } = live;
  if (isTimeToPlan(live))
    return planIfNeeded({ ...live, lane: 'tomorrow' }, todayAndTomorrow(context, siteId)[1], false);
  clearAlarm(context, siteId, 'live.tomorrow');
  return true;
}

/** By site and day: the last attempt to forecast from history that came to nothing. */
const futileAttempts = perService(() => new RecentBySite<{ key?: string; error?: unknown }>(2));

/** Reading a year of measurements is slow, so it is tried again only with new files, or a quarter-hour of new polls. */
async function forecastIfNeeded(live: Live, day: string): Promise<void> {
  const { context, siteId } = live;
  if (!needsOwnForecast(context, siteId, day)) return;
  const { db } = context;
  const key = JSON.stringify([
    basisOf(context, siteId, currentSite(db, siteId), day),
    profileIdOn(db, siteId, 'forecast', day),
    listWatchedFiles(db, siteId, 1),
    quarterStart(context.nowMs()),
  ]);
  const last = futileAttempts(context).get(siteId, day, () => ({}));
  if (last.key !== key) {
    const lack = lackOfFileOn(context, siteId, day);
    reinstateWholeForecast(context, siteId, day);
    const error = await ensureForecast(context, siteId, day, live).catch((thrown: unknown) => {
      if (thrown instanceof InputError) return thrown;
      throw thrown;
    });
    Object.assign(last, { key, error });
    if (lack && !lackOfFileOn(context, siteId, day)) raiseAlarm(context, siteId, forecastIncomplete(lack));
  }
  if (last.error) throw last.error;
}

async function ensurePlan(live: Live, day: string): Promise<void> {
  await forecastIfNeeded(live, day);
  const current = listSchedules(live.context.db, live.siteId, day).filter(({ staleReasons }) => !staleReasons.length);
  if (current.some(({ state }) => state === 'active')) return;
  const waiting = current.findLast(({ state }) => state === 'proposed');
  const isImminent = waiting && live.context.nowMs() >= waiting.startMs - QUARTER_HOUR_MS;
  if (!waiting) await planOnce(live, day);
  // It was made hours ago, and today may since have been corrected to end with another charge.
  else if (isImminent && waiting.kind !== 'correction' && !(await startsAsMeasured(live, waiting.id)))
    await planOnce(live, day, OTHER_CHARGE);
  else if (isImminent && waiting.kind !== 'correction' && !startsFromMonthPeak(live, waiting.id))
    await planOnce(live, day, OTHER_PEAK);
  // With no operator, a proposal left by the console or by `plan --data` would otherwise wait for ever.
  else if (live.approves) approveIfAcceptable(live, waiting);
}

async function planIfNeeded(live: Live, day: string, isToday: boolean): Promise<boolean> {
  const { context, siteId, settings } = live;
  try {
    await ensurePlan(live, day);
  } catch (error) {
    if (live.signal?.aborted) throw error;
    const lack = error instanceof InputError ? error.faults.find(({ code }) => code === 'plan.noForecast') : undefined;
    const reason = failureOf(error).message;
    raiseAlarm(context, siteId, lack ? noForecast(isToday, lack.cause) : planFailed(day, isToday, reason));
    if (!(error instanceof InputError)) context.log.error(`Planning ${day} failed.`, error);
    return error instanceof InputError;
  }
  // A fallback follows at once, with an alarm of its own.
  const isCovered = activeScheduleOn(context.db, siteId, day) || (isToday && settings.fallback !== 'wait');
  if (isCovered) clearAlarm(context, siteId, isToday ? 'live.today' : 'live.tomorrow');
  else raiseAlarm(context, siteId, notApproved(day, isToday));
  return true;
}

/** The same inputs are planned once, so a plan that the operator has rejected does not come back. */
async function planOnce(live: Live, day: string, cause?: Text): Promise<void> {
  const draft = { ...draftDay(live, day), ...(cause && { cause }) };
  const outages = draft.outages?.length ? ` ${digestOf(JSON.stringify(draft.outages))}` : '';
  const key = `${day} ${draft.siteVersionId} ${draft.forecastId}${outages}${cause ? ' again' : ''}`;
  if (hasRun(live.context.db, live.siteId, 'plan', key)) return;
  // A day that is under way is renewed by a cycle, which also heeds how far the weather is from the forecast.
  if (draft.kind === 'correction')
    return void (await runCycle(live, { kind: 'plan', key, timeMs: quarterStart(live.context.nowMs()) }));
  const schedule = await withRetry(live, (timed) => solveFromMeasuredState(timed, draft));
  // The solve of tomorrow may have run over midnight, and been overtaken by that of today.
  if (hasRun(live.context.db, live.siteId, 'plan', key)) return;
  const timeMs = draft.problem.horizon.timesMs[0];
  const summary = planSummary(day, draft);
  recordRun(live, { kind: 'plan', key, timeMs, outcome: 'planned', deviation: null, summary, schedule });
}
