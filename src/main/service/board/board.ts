import { MINUTE_MS } from '../../../engine/common/time.ts';
import { lastMeasuredMs } from '../../store/measurements.ts';
import { listSites } from '../../store/sites.ts';
import { perService, repeatEvery, type Context } from '../core/context.ts';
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

function rowOf(context: Context, siteId: number): BoardRow {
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

const REFRESH_MS = 1000;
/** So that a refresh never holds up a request for long. */
const REFRESHED_AT_ONCE = 10;

/**
 * A row holds until its site changes or the minute ends. From the board's first use the rows are made again soon after
 * that, so that it opens at once however many sites there are.
 */
const rowsOf = perService((context) => {
  const rows = new Map<number, { minute?: number; row?: BoardRow }>();
  const minuteNow = (): number => Math.floor(context.nowMs() / MINUTE_MS);

  function current(siteId: number): BoardRow {
    const known = rows.get(siteId) ?? {};
    rows.set(siteId, known);
    if (known.row && known.minute === minuteNow()) return known.row;
    // Set first, since working a row out may itself change the site.
    known.minute = minuteNow();
    known.row = undefined;
    return (known.row = rowOf(context, siteId));
  }

  context.onClose(
    context.subscribe((event) => {
      if (event.type !== 'changed') return;
      for (const [siteId, known] of rows) if ((event.siteId ?? siteId) === siteId) known.minute = undefined;
    }),
  );
  repeatEvery(context, REFRESH_MS, () => {
    const outdated = [...rows].filter(([, { minute }]) => minute !== minuteNow()).slice(0, REFRESHED_AT_ONCE);
    for (const [siteId] of outdated)
      try {
        current(siteId);
      } catch {
        // The next request meets the same fault, and reports it.
        rows.delete(siteId);
      }
  });
  return current;
});

/** Every site that is not archived. */
export const boardOf = (context: Context): BoardRow[] =>
  listSites(context.db)
    .filter(({ isArchived }) => !isArchived)
    .map(({ id }) => ({ ...rowsOf(context)(id), nowMs: context.nowMs() }));
