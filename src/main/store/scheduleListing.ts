import type { Proof } from '../../engine/history/proof.ts';
import { readScheduleOnce } from './scheduleContents.ts';
import type { ScheduleSummary } from './schedules.ts';
import { sql, type Database } from './sql.ts';
import { SCHEDULES_WITH_INPUTS, STALE_BITS, staleReasonsOf } from './staleness.ts';

type Plain = 'id' | 'day' | 'status' | 'currency' | 'version' | 'kind' | 'state' | 'solver' | 'stepMinutes';

interface ListedSchedule
  extends
    Pick<ScheduleSummary, Plain | 'isSynthetic' | 'staleReasons'>,
    Pick<Proof, 'wastePenalty' | 'wasteFreeGap' | 'fallbacks'> {
  /** Of the whole day. */
  cost: number;
  site: string;
  created: string;
  decidedBy: string | null;
}

/** Of all sites, oldest first. Ten years may be asked for, so it reads half the columns of a summary and copies no row. */
export function listAllSchedules(db: Database, fromDay: string, toDay: string): ListedSchedule[] {
  const rows = sql<ListedSchedule>(
    db,
    `SELECT s.id, s.day, s.status, s.day_cost AS cost, v.currency, v.name AS site, s.version, s.kind, s.state, s.solver,
       s.step_minutes AS stepMinutes, p.is_synthetic AS isSynthetic, ${STALE_BITS} AS staleReasons,
       strftime('%Y-%m-%dT%H:%M:%S+00:00', s.created_ms / 1000, 'unixepoch') AS created,
       (SELECT coalesce(operator, 'automatic') FROM decisions WHERE schedule_id = s.id) AS decidedBy
     FROM ${SCHEDULES_WITH_INPUTS}
     WHERE s.site_id IN (SELECT id FROM sites) AND s.day BETWEEN ? AND ? ORDER BY s.id`,
  ).all(fromDay, toDay);
  for (const row of rows) {
    row.isSynthetic = Boolean(row.isSynthetic);
    row.staleReasons = staleReasonsOf(Number(row.staleReasons));
    // These have no column, and unpacking years of schedules is slow. An optimal one needs no more said about it.
    if (row.status === 'optimal') continue;
    const { wastePenalty, wasteFreeGap, fallbacks } = readScheduleOnce(db, row.id);
    Object.assign(row, { wastePenalty, wasteFreeGap, fallbacks });
  }
  return rows;
}
