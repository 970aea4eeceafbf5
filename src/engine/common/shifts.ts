import { DateTime } from 'luxon';
import { addDays, dayOf, type Span } from './time.ts';

export const USUAL_SHIFT_STARTS = ['08:00', '20:00'];
export const MOST_SHIFTS = 6;

/** When the clocks first show `HH:MM` on a day. A time that spring skips counts as the same time an hour on. */
export function firstInstantOf(day: string, clockTime: string, timeZone: string): number {
  const readings = DateTime.fromISO(`${day}T${clockTime}`, { zone: timeZone }).getPossibleOffsets();
  return Math.min(...readings.map((time) => time.toMillis()));
}

/** The shift that holds an instant. Shifts start at the same clock times each day, and each lasts until the next. */
export function shiftAt(timeMs: number, starts: readonly string[], timeZone: string): Span {
  const day = dayOf(timeMs, timeZone);
  const startsMs = [-2, -1, 0, 1].flatMap((days) =>
    starts.map((start) => firstInstantOf(addDays(day, days), start, timeZone)),
  );
  return {
    fromMs: Math.max(...startsMs.filter((startMs) => startMs <= timeMs)),
    toMs: Math.min(...startsMs.filter((startMs) => startMs > timeMs)),
  };
}
