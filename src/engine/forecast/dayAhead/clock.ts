import { addDays, DAY_MS, HOUR_MS, MINUTE_MS, QUARTER_HOUR_MS } from '../../common/time.ts';
import { instantsOf, type OffsetAt } from '../../series/zone.ts';

/** The first instant at which the local clock shows a time; an hour later if the clock skips it. */
export const instantOf = (clockMs: number, offsetAt: OffsetAt): number =>
  instantsOf(clockMs, offsetAt)[0] ?? instantsOf(clockMs + HOUR_MS, offsetAt)[0];

export const midnightMs = (day: string, offsetAt: OffsetAt): number => instantOf(Date.parse(day), offsetAt);

/** When a day's forecast is issued: at this minute of the day before. */
export const issuedMsOf = (day: string, offsetAt: OffsetAt, minuteOfDay = 12 * 60): number =>
  instantOf(Date.parse(day) - DAY_MS + minuteOfDay * MINUTE_MS, offsetAt);

export const localDayOf = (timeMs: number, offsetAt: OffsetAt): string =>
  new Date(timeMs + offsetAt(timeMs) * MINUTE_MS).toISOString().slice(0, 10);

export const daysFrom = (fromDay: string, toDay: string): number => (Date.parse(toDay) - Date.parse(fromDay)) / DAY_MS;

/** The starts of a local day's 92, 96 or 100 quarter-hours. */
export function quartersOf(day: string, offsetAt: OffsetAt): number[] {
  const fromMs = midnightMs(day, offsetAt);
  const length = Math.round((midnightMs(addDays(day, 1), offsetAt) - fromMs) / QUARTER_HOUR_MS);
  return Array.from({ length }, (_, quarter) => fromMs + quarter * QUARTER_HOUR_MS);
}

/** Which of the clock's 96 quarter-hours holds an instant. */
export function slotOf(timeMs: number, offsetAt: OffsetAt): number {
  const clockMs = timeMs + offsetAt(timeMs) * MINUTE_MS;
  return Math.floor((clockMs - Math.floor(clockMs / DAY_MS) * DAY_MS) / QUARTER_HOUR_MS);
}
