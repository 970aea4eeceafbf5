import { randomUUID } from 'node:crypto';
import { InputError } from '../../../engine/common/inputError.ts';
import { text } from '../../../engine/common/text.ts';
import type { OutageSpan } from '../../../engine/dispatch/outages.ts';
import type { Schedule, UnmetPin } from '../../../engine/dispatch/schedule.ts';
import { compareTimelines, type DayComparison } from '../../../engine/history/compare.ts';
import { timelineOf, type TimelinePeriod } from '../../../engine/history/timeline.ts';
import type { Signature } from '../../store/audit.ts';
import { keptPeriodsOf, readTimeline, type NewSchedule } from '../../store/scheduleContents.ts';
import { readScheduleSummary, type ScheduleSummary } from '../../store/schedules.ts';
import { readSiteVersion } from '../../store/sites.ts';
import { perService, record, type Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { assertInService, beginOutage } from '../outages/outages.ts';
import { replanAroundOutages } from '../outages/replan.ts';
import { proposeSchedule } from './approval.ts';
import { solveForOperator } from './forOperator.ts';
import { draftRevision, type Revision } from './planning.ts';
import { weighChange, type Weighed } from './weighing.ts';

/** A solved schedule that is not stored, beside the one that it came from. */
export interface SchedulePreview {
  previewId: string;
  schedule: Schedule;
  timeline: TimelinePeriod[];
  /** `a` is the stored schedule and `b` the preview. */
  comparison: DayComparison;
  /** Of the whole day; positive when the preview costs more. */
  costChange: number;
  unmetPins: UnmetPin[];
}

export interface RevisionPreview extends SchedulePreview {
  /** The two on the latest state and forecast. */
  weighing: Weighed | null;
}

const MAX_PREVIEWS = 8;

const previewsOf = perService(() => new Map<string, { entry: NewSchedule; newOutages: OutageSpan[] }>());

export function holdPreview(
  context: Context,
  entry: NewSchedule,
  baseId: number,
  newOutages: OutageSpan[] = [],
): SchedulePreview {
  const previewId = randomUUID();
  const previews = previewsOf(context).set(previewId, { entry, newOutages });
  if (previews.size > MAX_PREVIEWS) previews.delete([...previews.keys()][0]);
  const timeline = timelineOf(entry.schedule, 0, keptPeriodsOf(context.db, entry));
  const comparison = compareTimelines(readTimeline(context.db, baseId), timeline, entry.problem.site);
  const schedule = { ...entry.schedule, marginalPrices: undefined };
  const costChange = comparison.totals.b.cost - comparison.totals.a.cost;
  return { previewId, schedule, timeline, comparison, costChange, unmetPins: schedule.unmetPins ?? [] };
}

export async function previewRevision(
  context: Context,
  baseId: number,
  revision: Required<Revision>,
  job: Job,
): Promise<RevisionPreview> {
  const { siteId, day, forecastId } = readScheduleSummary(context.db, baseId);
  for (const { device } of revision.outages) assertInService(context.db, siteId, device);
  const entry = await solveForOperator(context, draftRevision(context, baseId, revision), job);
  const preview = holdPreview(context, entry, baseId, revision.outages);
  const [without, [fromMs]] = [readTimeline(context.db, baseId), entry.problem.horizon.timesMs];
  const change = { siteId, day, forecastId, without, changed: preview.timeline, fromMs };
  return { ...preview, weighing: await weighChange(context, change, job) };
}

/** Stores exactly what the operator saw, once. Its outages hold from then on, whatever becomes of the schedule. */
export async function proposePreview(
  context: Context,
  previewId: string,
  by: Signature,
  job: Job,
): Promise<ScheduleSummary> {
  const held = previewsOf(context).get(previewId);
  if (!held)
    throw new InputError({
      code: 'preview.expired',
      place: text('preview', '预览'),
      cause: text('It has been proposed already, or is no longer held.', '该预览已提交或已失效。'),
      cure: text('Preview the change again.', '请重新预览。'),
    });
  const { entry, newOutages } = held;
  const { siteId } = readSiteVersion(context.db, entry.siteVersionId);
  const proposed = record(context, () => {
    for (const { device, fromMs } of newOutages) beginOutage(context, siteId, device, fromMs, by);
    return proposeSchedule(context, entry, by);
  });
  previewsOf(context).delete(previewId);
  if (newOutages.length) await replanAroundOutages(context, siteId, by, job);
  return proposed;
}
