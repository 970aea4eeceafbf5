import type { Text } from '../../../engine/common/text.ts';
import { energyShortTexts, type Fallback } from '../../../engine/dispatch/schedule.ts';
import { totalsOf, type DayTotals } from '../../../engine/history/compare.ts';
import type { Signature } from '../../store/audit.ts';
import { readSchedule, readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import { listSites } from '../../store/sites.ts';
import type { Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { isCurrent, openVersions, planAgain, type DayOutcome } from '../plans/planAgain.ts';
import { todayAndTomorrow } from '../plans/planning.ts';

/** Plans tomorrow for each site that has no current version of it. One that fails holds up no other, and the untouched example is passed over. */
export async function planTomorrowForAll(context: Context, by: Signature, job: Job): Promise<DayOutcome[]> {
  const sites = listSites(context.db).filter(({ isArchived }) => !isArchived);
  const own = sites.filter(({ isExample, version }) => !isExample || version > 1);
  const due = (own.length ? own : sites)
    .map(({ id: siteId }) => ({ siteId, day: todayAndTomorrow(context, siteId)[1] }))
    .filter(({ siteId, day }) => !openVersions(context, siteId, day).some((one) => isCurrent(context, one)));
  const queue = [...due];
  const outcomes: DayOutcome[] = [];
  async function work(): Promise<void> {
    for (let next; (next = queue.shift());) {
      outcomes.push(await planAgain(context, next.siteId, next.day, by, { ...job, onProgress: () => undefined }));
      job.onProgress({ fraction: outcomes.length / due.length });
    }
  }
  // One thread stays free for corrections.
  await Promise.all(Array.from({ length: Math.max(1, context.pool.threads - 1) }, work));
  return outcomes;
}

/** What an operator looks at before approving a day. */
export interface PlanDigest {
  scheduleId: number;
  totals: DayTotals;
  shortfallKwh: number;
  /** The loads that do not get all their energy. */
  energyShort: Text[];
  unmetPins: number;
  fallbacks: Fallback[];
  /** At some time of the day. */
  devicesOut: string[];
}

export function digestOfPlan({ db }: Context, scheduleId: number): PlanDigest {
  const { shortfallKwh = 0, unmetPins = [], fallbacks = [], deviceNotes } = readSchedule(db, scheduleId);
  const { pins = [], found } = readScheduleInputs(db, scheduleId).problem;
  const devicesOut = new Set([
    ...pins.flatMap(({ device, out }) => (out ? device : [])),
    ...Object.entries(found?.devices ?? {}).flatMap(([id, { cause }]) => (cause === 'limited' ? [] : id)),
  ]);
  const totals = totalsOf(readTimeline(db, scheduleId));
  return {
    scheduleId,
    totals,
    shortfallKwh,
    energyShort: energyShortTexts(deviceNotes),
    unmetPins: unmetPins.length,
    fallbacks,
    devicesOut: [...devicesOut],
  };
}
