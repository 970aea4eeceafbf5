import { addDays, type Span } from '../../../engine/common/time.ts';
import type { DeviceNote } from '../../../engine/dispatch/schedule.ts';
import { onceOverdue } from '../../../engine/dispatch/unserved.ts';
import { withRole } from '../../../engine/devices/index.ts';
import { endMsOfPeriod } from '../../../engine/history/timeline.ts';
import { readSchedule, readTimeline } from '../../store/scheduleContents.ts';
import { activeIdOn } from '../../store/schedules.ts';
import { currentSite, siteDayOf } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';

const overlaps = (a: Span, b: Span): boolean => a.fromMs < b.toMs && b.fromMs < a.toMs;

/**
 * The loads that the active plans leave short of energy that is due at some time in a span. The newest schedule that ran
 * while it was due has the last word, so a shortfall outlasts the corrections that come after.
 */
export function shortfallsIn(db: Database, siteId: number, span: Span, nowMs: number): DeviceNote[] {
  if (!withRole(currentSite(db, siteId), 'consumer').length) return [];
  const parts: (Span & { id: number; day: string })[] = [];
  const [firstDay, lastDay] = [span.fromMs, span.toMs - 1].map((timeMs) => siteDayOf(db, siteId, timeMs));
  // What is due over midnight is settled by the plan of its morning, once that day has begun.
  const toDay = siteDayOf(db, siteId, nowMs) > lastDay ? addDays(lastDay, 1) : lastDay;
  for (let day = firstDay; day <= toDay; day = addDays(day, 1)) {
    const activeId = activeIdOn(db, siteId, day);
    for (const period of activeId ? readTimeline(db, activeId) : [])
      parts.push({ id: period.scheduleId, day, fromMs: period.timeMs, toMs: endMsOfPeriod(period) });
  }
  const notes = new Map<string, DeviceNote>();
  for (const [id, own] of [...Map.groupBy(parts, (part) => part.id)].sort(([a], [b]) => a - b)) {
    // One that was over before the span has been overtaken, and need not be opened.
    if (own.every(({ toMs }) => toMs <= span.fromMs)) continue;
    const later = parts.filter((part) => part.id > id && part.day >= own[0].day);
    for (const note of readSchedule(db, id).deviceNotes ?? []) {
      const { device, due } = note;
      if (!due || !overlaps(due, span) || later.some((part) => overlaps(part, due))) continue;
      notes.set(`${due.toMs} ${device}`, note);
    }
  }
  const { timeZone } = currentSite(db, siteId);
  return [...notes.values()].map((note) => onceOverdue(note, nowMs, timeZone));
}
