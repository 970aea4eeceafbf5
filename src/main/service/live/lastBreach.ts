import { findUnmeasuredAlarm, type Alarm } from '../../store/alarms.ts';
import { lastMeasuredMs } from '../../store/measurements.ts';
import type { ScheduleSummary } from '../../store/schedules.ts';
import type { Context } from '../core/context.ts';

export type LastBreach = Pick<Alarm, 'message' | 'priority'> & { readMs: number };

/** A limit that was broken when the readings stopped, within the last day, and that no approval has answered since. */
export function lastBreachOf({ db, nowMs }: Context, siteId: number, active?: ScheduleSummary): LastBreach | null {
  const readMs = lastMeasuredMs(db, siteId, nowMs());
  if (readMs === null || (active?.decision?.timeMs ?? 0) >= readMs) return null;
  const alarm = findUnmeasuredAlarm(db, siteId, readMs + 1);
  return alarm ? { message: alarm.message, priority: alarm.priority, readMs } : null;
}
