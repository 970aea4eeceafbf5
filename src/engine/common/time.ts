import { DateTime } from 'luxon';

export const MINUTE_MS = 60_000;
export const QUARTER_HOUR_MS = 15 * MINUTE_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** From `fromMs` up to, but not including, `toMs`. */
export interface Span {
  fromMs: number;
  toMs: number;
}

export const quarterStart = (timeMs: number): number => Math.floor(timeMs / QUARTER_HOUR_MS) * QUARTER_HOUR_MS;

/** The starts of a span's whole quarter-hours. */
export const quartersIn = ({ fromMs, toMs }: Span): number[] =>
  Array.from({ length: (toMs - fromMs) / QUARTER_HOUR_MS }, (_, quarter) => fromMs + quarter * QUARTER_HOUR_MS);

const local = (timeMs: number, timeZone: string): DateTime => DateTime.fromMillis(timeMs, { zone: timeZone });

/** `2018-06-21T00:00:00+02:00` */
export const isoTime = (timeMs: number, timeZone: string): string =>
  local(timeMs, timeZone).toFormat("yyyy-MM-dd'T'HH:mm:ssZZ", { locale: 'en' });

/** Asking the zone database is slow, and each of many sites asks for the same minute again and again. */
const lastDays = new Map<string, { minute: number; day: string }>();

/** The local calendar day, `YYYY-MM-DD`, that holds an instant. */
export function dayOf(timeMs: number, timeZone: string): string {
  const minute = Math.floor(timeMs / MINUTE_MS);
  const last = lastDays.get(timeZone);
  if (last?.minute === minute) return last.day;
  const day = isoTime(timeMs, timeZone).slice(0, 10);
  lastDays.set(timeZone, { minute, day });
  return day;
}

export const isDay = (day: string): boolean => /^\d{4}-\d\d-\d\d$/.test(day) && DateTime.fromISO(day).isValid;

export const addDays = (day: string, days: number): string =>
  new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);

/** The `YYYY-MM` of a day. */
export const monthOf = (day: string): string => day.slice(0, 7);

/** A local calendar day of 23, 24 or 25 hours. */
export function daySpan(day: string, timeZone: string): Span {
  const midnightMs = (date: string): number => DateTime.fromISO(date, { zone: timeZone }).toMillis();
  return { fromMs: midnightMs(day), toMs: midnightMs(addDays(day, 1)) };
}

/** The local calendar month that holds a day. */
export function monthSpan(day: string, timeZone: string): Span {
  const first = `${monthOf(day)}-01`;
  const next = `${monthOf(addDays(first, 31))}-01`;
  return { fromMs: daySpan(first, timeZone).fromMs, toMs: daySpan(next, timeZone).fromMs };
}

/** The local calendar day that holds an instant. */
export const daySpanAt = (timeMs: number, timeZone: string): Span => daySpan(dayOf(timeMs, timeZone), timeZone);

export function minuteOfDay(timeMs: number, timeZone: string): number {
  const { hour, minute } = local(timeMs, timeZone);
  return 60 * hour + minute;
}

/** An ISO time as a message shows it: `2026-06-18 19:20`. */
export const shownTime = (iso: string, to: 'minute' | 'second' = 'minute'): string =>
  iso.slice(0, to === 'minute' ? 16 : 19).replace('T', ' ');
