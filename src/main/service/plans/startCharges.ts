import { addDays, daySpan } from '../../../engine/common/time.ts';
import { withRole } from '../../../engine/devices/index.ts';
import type { Problem } from '../../../engine/dispatch/problem.ts';
import { newlyUnserved } from '../../../engine/dispatch/unserved.ts';
import { readSchedule, readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import { activeScheduleOn, type ScheduleSummary } from '../../store/schedules.ts';
import type { Database } from '../../store/sql.ts';
import { stateLeftFor } from './asPlanned.ts';

/** A plan for batteries that are fuller or emptier than this is a plan for another day. */
export const SAME_CHARGE = 0.05;

/** So is one that gives a consumer more than this share too much or too little. */
const SAME_ENERGY = 0.02;

export interface StartCharge {
  device: string;
  soc: number;
}

/** A battery with `leftSoc`, which is what the day before now leaves, or a consumer that is due other energy. */
export type OtherCharge = (StartCharge & { leftSoc: number }) | { device: string };

/** The consumers to which a schedule gives too much or too little, if its problem is this one. */
export function missedConsumers(db: Database, scheduleId: number, problem: Problem): string[] {
  const consumers = withRole(problem.site, 'consumer');
  if (!consumers.length) return [];
  const { periods } = readSchedule(db, scheduleId);
  const unserved = newlyUnserved(problem, periods, SAME_ENERGY);
  return consumers
    .filter(({ id, judge }) => unserved.includes(id) || judge(problem, periods).missedShare > SAME_ENERGY)
    .map(({ id }) => id);
}

export const startChargesOf = ({ site, start }: Problem): StartCharge[] =>
  withRole(site, 'store').map(({ id, socStart }) => ({ device: id, soc: start?.soc?.[id] ?? socStart }));

/** The devices for which a coming day's plan was overtaken by a later approval for the day before. */
export function otherChargesOf(db: Database, summary: ScheduleSummary, nowMs: number): OtherCharge[] {
  const { id, siteId, day, state, startMs } = summary;
  if (startMs <= nowMs || (state !== 'active' && state !== 'proposed')) return [];
  const before = activeScheduleOn(db, siteId, addDays(day, -1));
  if (!before) return [];
  const { problem, followsId } = readScheduleInputs(db, id);
  // One that starts within its day follows that day's own hours.
  if (startMs !== daySpan(day, problem.site.timeZone).fromMs) return [];
  // It started from what was then known of that plan, measurements included.
  if (followsId === before.id || startMs < before.endMs) return [];
  const last = readTimeline(db, before.id).at(-1);
  const batteries = startChargesOf(problem).flatMap(({ device, soc }) => {
    const leftSoc = last?.devices[device]?.soc ?? soc;
    return Math.abs(leftSoc - soc) > SAME_CHARGE ? { device, soc, leftSoc } : [];
  });
  if (!withRole(problem.site, 'consumer').length) return batteries;
  const start = { ...problem.start, tallies: stateLeftFor(db, siteId, problem.site, day)?.tallies };
  return [...batteries, ...missedConsumers(db, id, { ...problem, start }).map((device) => ({ device }))];
}
