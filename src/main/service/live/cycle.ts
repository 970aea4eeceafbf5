import { text } from '../../../engine/common/text.ts';
import { addDays, DAY_MS, daySpanAt, MINUTE_MS } from '../../../engine/common/time.ts';
import type { Problem } from '../../../engine/dispatch/problem.ts';
import { periodsOn } from '../../../engine/history/renames.ts';
import type { Decision, Situation } from '../../../engine/realtime/decision.ts';
import type { Signature } from '../../store/audit.ts';
import type { LiveRun } from '../../store/live.ts';
import { measuredProfiles } from '../../store/measurements.ts';
import { saveOutlook, scoreOutlooks } from '../../store/outlooks.ts';
import { profileIdOn } from '../../store/profiles.ts';
import { renamesAround } from '../../store/renames.ts';
import { readScheduleInputs, readTimeline, type NewSchedule } from '../../store/scheduleContents.ts';
import {
  activeIdOn,
  activeScheduleOn,
  listSchedules,
  setScheduleState,
  type ScheduleSummary,
} from '../../store/schedules.ts';
import { currentSite, readSiteSummary, readSiteVersion, siteDayOf } from '../../store/sites.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import { record } from '../core/context.ts';
import { failureOf } from '../core/failure.ts';
import { outagesOn, type DraftSchedule } from '../plans/planning.ts';
import { cycleFailed } from './conditions.ts';
import { draftDay, planSummary, solveFromMeasuredState } from './freshPlan.ts';
import { recordRun, withRetry, type RunOutcome } from './proposal.ts';
import type { Live } from './settings.ts';
import { situationOf } from './situation.ts';
import { presentNow } from './watch.ts';

/** Forecasts are scored again for this long, as their measurements may come late. */
const SCORED_WITHIN_MS = DAY_MS;

type Turn = Pick<LiveRun, 'kind' | 'key' | 'timeMs'> & Pick<Situation, 'isForPeak'>;
type CycleResult = Omit<RunOutcome, keyof Turn> & { outlook?: Decision['outlook'] };

/** When the cycle that covers a moment is due. Cycles count from local midnight, so a 23- or 25-hour day has 23 or 25. */
export function dueMsOf({ context, siteId, settings }: Live, timeMs: number): number {
  const { timeZone } = readSiteSummary(context.db, siteId);
  const { fromMs } = daySpanAt(timeMs, timeZone);
  return timeMs - ((timeMs - fromMs) % (settings.cycleMinutes * MINUTE_MS));
}

/** Forecasts, tests the active plan, and proposes a correction. Whatever fails, the active plan stays. */
export async function runCycle(live: Live, turn: Turn, by?: Signature): Promise<LiveRun> {
  const { context, siteId } = live;
  const { outlook, ...result } = await withRetry(live, (timed) => resultOf(timed, turn)).catch((error): CycleResult => {
    if (live.signal?.aborted) throw error;
    context.log.error('A live cycle failed.', error);
    return { outcome: 'failed', deviation: null, summary: failureOf(error).message };
  });
  const run = record(context, (announce) => {
    if (outlook && turn.kind === 'cycle' && turn.timeMs <= context.nowMs()) {
      saveOutlook(context.db, siteId, outlook);
      scoreOutlooks(
        context.db,
        siteId,
        measuredProfiles(context.db, siteId, turn.timeMs - SCORED_WITHIN_MS, turn.timeMs),
      );
      announce({ type: 'changed', subject: 'forecasts', siteId });
    }
    const isSettled = result.outcome === 'notTriggered' || result.outcome === 'noGain';
    if (isSettled && withdrawCorrections(live, turn.timeMs))
      announce({ type: 'changed', subject: 'schedules', siteId });
    return recordRun(live, { ...turn, ...result }, by);
  });
  if (run.outcome === 'failed') raiseAlarm(context, siteId, cycleFailed(run.summary));
  else clearAlarm(context, siteId, 'live.cycle');
  return run;
}

/** A correction that still waits from an earlier cycle answers a situation that has passed. */
function withdrawCorrections({ context: { db }, siteId }: Live, timeMs: number): boolean {
  const passed = listSchedules(db, siteId, siteDayOf(db, siteId, timeMs)).filter(
    ({ kind, state, startMs }) => kind === 'correction' && state === 'proposed' && startMs < timeMs,
  );
  for (const { id } of passed) setScheduleState(db, id, 'superseded');
  return passed.length > 0;
}

async function resultOf(live: Live, { kind, timeMs, isForPeak }: Turn): Promise<CycleResult> {
  const { context, siteId } = live;
  const day = siteDayOf(context.db, siteId, timeMs);
  const active = activeScheduleOn(context.db, siteId, day);
  if (!active) {
    const summary = text('There is no active plan to test.', '没有可供校核的生效计划。');
    return { outcome: 'noPlan', deviation: null, summary };
  }
  // Only a rolling correction covers the rest of the day, and so can itself bring a plan up to a new forecast.
  const isStale = active.staleReasons.length > 0;
  if (active.staleReasons.includes('site') || (isStale && live.settings.scheme !== 'rolling')) {
    const draft = draftDay(live, day);
    const schedule = (await renewedAsMeasured(live, active, draft)) ?? (await solveFromMeasuredState(live, draft));
    return { outcome: 'planned', deviation: null, summary: planSummary(day, draft), schedule };
  }
  const forecastId = profileIdOn(context.db, siteId, 'forecast', day) ?? active.forecastId;
  const outages = outagesOn(context.db, siteId, currentSite(context.db, siteId), day);
  const situation = {
    ...(await situationUnder(live, active, timeMs)),
    isForced: kind === 'forced' || isStale,
    isRenewal: kind !== 'forced',
    isForPeak,
    omitsCost: !live.approves,
  };
  const { correction, outlook, outcome, summary, ...details } = await context.pool.run('decide', situation, live);
  const result = { outcome, deviation: details.deviation, summary, outlook };
  if (!correction) return result;
  const { problem, schedule, changes } = correction;
  const { scheme, present } = situation;
  const inputs = {
    problem,
    options: {},
    details: {
      ...details,
      scheme,
      outlook,
      changes,
      isLimitBroken: present?.isLimitBroken,
      breachKw: present?.breachKw,
    },
  };
  const followsId = activeIdOn(context.db, siteId, addDays(day, -1));
  const origin = { siteVersionId: active.siteVersionId, forecastId, parentId: active.id, followsId, outages };
  return { ...result, schedule: { ...inputs, ...origin, kind: 'correction', cause: summary, schedule } };
}

/** The rest of the day on an edited site, for the load and weather as measured. Undefined where a correction cannot do that. */
async function renewedAsMeasured(
  live: Live,
  active: ScheduleSummary,
  draft: DraftSchedule,
): Promise<NewSchedule | undefined> {
  const { context, settings } = live;
  const canCorrect = draft.parentId !== undefined && settings.scheme === 'rolling';
  if (!canCorrect || !Object.keys(presentNow(live).levels).length) return undefined;
  const situation = await situationUnder(live, active, draft.problem.horizon.timesMs[0], draft.problem);
  const { correction } = await context.pool.run('decide', { ...situation, isForced: true }, live);
  return correction && { ...draft, problem: correction.problem, schedule: correction.schedule };
}

/** On the site and pins of the active plan, or else those of `edited`. */
function situationUnder(live: Live, active: ScheduleSummary, timeMs: number, edited?: Problem): Promise<Situation> {
  const { db } = live.context;
  const { pins, tapPins } = edited ?? readScheduleInputs(db, active.id).problem;
  const { site } = edited ?? readSiteVersion(db, active.siteVersionId);
  const timeline = readTimeline(db, active.id);
  const periods = edited ? periodsOn(site, timeline, renamesAround(db, active.id, site)) : timeline;
  return situationOf(live, timeMs, { site, periods, pins, tapPins });
}
