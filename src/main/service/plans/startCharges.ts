import { addDays } from '../../../engine/common/time.ts';
import { withRole } from '../../../engine/devices/index.ts';
import type { Problem } from '../../../engine/dispatch/problem.ts';
import { readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import { activeScheduleOn, type ScheduleSummary } from '../../store/schedules.ts';
import type { Database } from '../../store/sql.ts';

/** A plan for batteries that are fuller or emptier than this is a plan for another day. */
export const SAME_CHARGE = 0.05;

export interface StartCharge {
  device: string;
  soc: number;
}

export interface OtherCharge extends StartCharge {
  /** What the day before now leaves. */
  leftSoc: number;
}

export const startChargesOf = ({ site, start }: Problem): StartCharge[] =>
  withRole(site, 'store').map(({ id, socStart }) => ({ device: id, soc: start?.soc?.[id] ?? socStart }));

/** The batteries for which a coming day's plan was overtaken by a later approval for the day before. */
export function otherChargesOf(db: Database, summary: ScheduleSummary, nowMs: number): OtherCharge[] {
  const { id, siteId, day, state, startMs } = summary;
  if (startMs <= nowMs || (state !== 'active' && state !== 'proposed')) return [];
  const before = activeScheduleOn(db, siteId, addDays(day, -1));
  if (!before) return [];
  const { problem, followsId } = readScheduleInputs(db, id);
  // It started from what was then known of that plan, measurements included.
  if (followsId === before.id || startMs < before.endMs) return [];
  const last = readTimeline(db, before.id).at(-1);
  return startChargesOf(problem).flatMap(({ device, soc }) => {
    const leftSoc = last?.devices[device]?.soc ?? soc;
    return Math.abs(leftSoc - soc) > SAME_CHARGE ? { device, soc, leftSoc } : [];
  });
}
