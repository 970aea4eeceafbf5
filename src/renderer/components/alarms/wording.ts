import { MINUTE_MS } from '../../../engine/common/time.ts';
import type { Alarm } from '../../../main/store/alarms.ts';
import { t } from '../../locales/alarms.ts';

/** `48 min`, `2 h 5 min` or `3 days 4 h`. */
export function formatLength(ms: number): string {
  const minutes = Math.floor(ms / MINUTE_MS);
  const hours = Math.floor(minutes / 60);
  const days = hours < 48 ? 0 : Math.floor(hours / 24);
  const parts = [
    days > 0 && t('days', { count: days }),
    hours > 24 * days && t('hours', { hours: hours - 24 * days }),
    days === 0 && minutes % 60 > 0 && t('minutes', { minutes: minutes % 60 }),
  ];
  return parts.filter(Boolean).join(' ') || t('underMinute');
}

export const wasUnwatched = ({ unwatchedMs }: Alarm): boolean => unwatchedMs >= MINUTE_MS;

export const watchedMsOf = ({ raisedMs, clearedMs, unwatchedMs }: Alarm, nowMs: number): number =>
  Math.max(0, (clearedMs ?? nowMs) - raisedMs - unwatchedMs);

/** A time when nothing was watching is never counted as a time when the alarm stood. */
export function durationOf(alarm: Alarm, nowMs: number): string {
  const watched = formatLength(watchedMsOf(alarm, nowMs));
  return wasUnwatched(alarm) ? t('partlyWatched', { watched, unwatched: formatLength(alarm.unwatchedMs) }) : watched;
}
