import { shownKwh, text } from '../common/text.ts';
import { isoTime, shownTime } from '../common/time.ts';
import { withRole } from '../devices/index.ts';
import type { Problem } from './problem.ts';
import type { DeviceNote, Period } from './schedule.ts';

/** The energy that consumers do not get in time. Each amount is also written into the periods in which it was due. */
export function declareUnserved(problem: Problem, periods: Period[]): DeviceNote[] {
  return withRole(problem.site, 'consumer').flatMap(({ id, shortfalls }) =>
    shortfalls(problem, periods).map(({ shortKwh, noteText, due, dueIn }) => {
      for (const t of dueIn) periods[t].devices[id].unservedKwh = shortKwh;
      return { device: id, note: noteText.en, noteText, shortKwh, due };
    }),
  );
}

/** When the time for the energy is over, a note's advice no longer applies. */
export function onceOverdue(note: DeviceNote, nowMs: number, timeZone: string): DeviceNote {
  const { device, shortKwh, due } = note;
  if (!shortKwh || !due || due.toMs > nowMs) return note;
  const [short, time] = [shownKwh(shortKwh), shownTime(isoTime(due.toMs, timeZone))];
  const noteText = text(
    `By the last plan for it, ${device} was left ${short} short of the energy that was due by ${time}.`,
    `按最后执行的计划，${device} 应在 ${time} 前用完的电量缺 ${short}。`,
  );
  return { ...note, note: noteText.en, noteText };
}

/**
 * The consumers that planned periods leave shorter than they declare, by more than this share of the energy, under a
 * problem that they were not made for. A plan that already draws all it can is not improved on, but no longer tells the truth.
 */
export const newlyUnserved = (problem: Problem, planned: Period[], share: number): string[] =>
  withRole(problem.site, 'consumer')
    .filter(({ id, shortfalls }) =>
      shortfalls(problem, planned).some(
        ({ shortKwh, wholeKwh, dueIn }) =>
          dueIn.length && shortKwh - (planned[dueIn[0]].devices[id]?.unservedKwh ?? 0) > share * wholeKwh,
      ),
    )
    .map(({ id }) => id);
