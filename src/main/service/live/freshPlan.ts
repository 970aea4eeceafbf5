import { text, type Text } from '../../../engine/common/text.ts';
import { dayOf, QUARTER_HOUR_MS } from '../../../engine/common/time.ts';
import type { Problem } from '../../../engine/dispatch/problem.ts';
import { withSoftEnd } from '../../../engine/dispatch/softEnd.ts';
import { problemAsFound, withoutMeasured } from '../../../engine/network/asFound.ts';
import { STEP_MINUTES } from '../../../engine/realtime/scheme.ts';
import { RENEWAL } from '../../../engine/realtime/summary.ts';
import type { NewSchedule } from '../../store/scheduleContents.ts';
import { activeScheduleOn } from '../../store/schedules.ts';
import { readSiteSummary, readSiteVersion } from '../../store/sites.ts';
import type { Job } from '../core/pool.ts';
import { draftPlan, solveDraft, type DraftSchedule } from '../plans/planning.ts';
import { expectedPeakKwAt } from './expectedPeak.ts';
import { measuredState } from './known.ts';
import type { Live } from './settings.ts';
import { presentNow } from './watch.ts';

const PLAN_TIME_LIMIT_MS = 120_000;

/** A plan from the current site and forecast: of the whole day, or of the rest of one that is under way. */
export function draftDay({ context, siteId }: Live, day: string): DraftSchedule {
  const options = { timeLimitMs: PLAN_TIME_LIMIT_MS };
  const draft = draftPlan(context, { siteId, day, stepMinutes: STEP_MINUTES, options, keepsWaitingPins: true });
  if (!activeScheduleOn(context.db, siteId, day)) return draft;
  const isToday = day === dayOf(context.nowMs(), draft.problem.site.timeZone);
  return { ...draft, kind: isToday ? 'correction' : 'plan', cause: RENEWAL };
}

export async function solveFromMeasuredState(live: Live, draft: DraftSchedule, job?: Job): Promise<NewSchedule> {
  const { context } = live;
  const { site } = readSiteVersion(context.db, draft.siteVersionId);
  const [fromMs] = draft.problem.horizon.timesMs;
  const start = await measuredState(live, site, fromMs);
  const isCurrent = readSiteSummary(context.db, live.siteId).versionId === draft.siteVersionId;
  const found = isCurrent ? presentNow(live).found : draft.problem.found;
  // One moment's source voltage and loads say little of tomorrow's. Switches and devices stay until they are changed.
  const lasting = fromMs > context.nowMs() + QUARTER_HOUR_MS ? withoutMeasured(found) : found;
  const expectedPeakKw = expectedPeakKwAt(live, site, fromMs);
  const problem = problemAsFound(
    { ...draft.problem, site, start, expectedPeakKw, found: undefined, held: undefined },
    lasting,
  );
  const solve = (asked: Problem): Promise<NewSchedule> =>
    solveDraft(context, { ...draft, problem: asked }, job ?? live);
  const solved = await solve(problem);
  const isHard = problem.shortfallPerKwh === undefined && draft.options.solver !== 'bat';
  if (solved.schedule.status !== 'violated' || !isHard) return solved;
  // A day that starts short must not charge into an overload to make that up.
  const soft = withSoftEnd(problem);
  return soft.shortfallPerKwh === undefined ? solved : solve(soft);
}

export const planSummary = (day: string, { cause }: DraftSchedule): Text =>
  cause
    ? text(`Planned ${day} again. ${cause.en}`, `已重新编制 ${day} 的计划。${cause.zh}`)
    : text(`Planned ${day}.`, `已编制 ${day} 的计划。`);
