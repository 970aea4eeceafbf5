import { lastMeasuredMs } from '../../store/measurements.ts';
import { listSites } from '../../store/sites.ts';
import type { Context } from '../core/context.ts';
import { operatorOf } from '../live/operator.ts';
import { runningDays, type PresentState } from '../live/presentState.ts';
import { standingOf, type Standing } from '../live/standing.ts';

export interface BoardRow extends Omit<Standing, 'now'> {
  now:
    | (Pick<PresentState, 'source' | 'support' | 'breaches'> &
        Pick<PresentState['period'], 'minVoltagePu' | 'maxVoltagePu' | 'gridKw' | 'isCollapsed'>)
    | null;
  isLive: boolean;
  /** Of the oldest reading in use, or else of the last that came within a day. */
  measuredMs: number | null;
}

export const operatedSiteIds = ({ db }: Context): number[] =>
  listSites(db).flatMap(({ id, isArchived }) => (isArchived ? [] : id));

export function boardRowOf(context: Context, siteId: number): BoardRow {
  const operator = operatorOf(context);
  const [today, tomorrow] = runningDays(context, siteId);
  const { now, ...standing } = standingOf(operator.liveOf(siteId), today, tomorrow?.summary);
  const figuresOf = ({ source, support, breaches, period }: PresentState): BoardRow['now'] => {
    const { minVoltagePu, maxVoltagePu, gridKw, isCollapsed } = period;
    return { source, support, breaches: breaches.slice(0, 1), minVoltagePu, maxVoltagePu, gridKw, isCollapsed };
  };
  return {
    ...standing,
    now: now && figuresOf(now),
    isLive: operator.cycleOf(siteId) !== undefined,
    measuredMs: now?.measuredMs ?? lastMeasuredMs(context.db, siteId, standing.nowMs),
  };
}
