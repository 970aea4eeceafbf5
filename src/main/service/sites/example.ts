import { text } from '../../../engine/common/text.ts';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import { CancelledError } from '../../../engine/dispatch/solver.ts';
import { listSchedules } from '../../store/schedules.ts';
import { listSites } from '../../store/sites.ts';
import { record, repeatEvery, type Context } from '../core/context.ts';
import { approveSchedule, proposeSchedule } from '../plans/approval.ts';
import { draftPlan, solveDraft, todayAndTomorrow } from '../plans/planning.ts';
import { readExampleSite } from './exampleSite.ts';
import { saveSite } from './sites.ts';

const cause = text('Example plan from a synthetic forecast.', '基于合成预测的示例计划。');

async function planExample(context: Context, siteId: number): Promise<void> {
  const [day] = todayAndTomorrow(context, siteId);
  const isPlanned = (): boolean => listSchedules(context.db, siteId, day).length > 0;
  if (isPlanned()) return;
  const solved = await solveDraft(context, draftPlan(context, { siteId, day, stepMinutes: 60, forecast: 'synthetic' }));
  record(context, () => {
    if (isPlanned()) return;
    const { id, status, staleReasons } = proposeSchedule(context, { ...solved, cause });
    if (status !== 'violated' && staleReasons.length === 0) approveSchedule(context, id, {});
  });
}

/**
 * An empty data folder gets the example site. For as long as nobody has edited it, it has an active plan for today,
 * so that a newcomer never opens on an empty screen.
 */
export async function keepExampleCurrent(context: Context): Promise<void> {
  if (listSites(context.db).length === 0) saveSite(context, readExampleSite(), { isExample: true });
  const refresh = async (): Promise<void> => {
    try {
      const example = listSites(context.db).find((site) => site.isExample && !site.isArchived && site.version === 1);
      if (example) await planExample(context, example.id);
    } catch (error) {
      if (!(error instanceof CancelledError)) context.log.warn('The example could not be planned.', error);
    }
  };
  repeatEvery(context, MINUTE_MS, refresh);
  await refresh();
}
