import { DAY_MS, MINUTE_MS } from '../../common/time.ts';
import type { Tally } from '../../dispatch/problem.ts';
import { UNKNOWN_NIGHT, type ShiftableLoad, type Window } from './schema.ts';

// A "minute" here is on the site's clock, counted from 1970, so that a day always has 1,440 of them.
export const DAY_MINUTES = DAY_MS / MINUTE_MS;

export const minutesOf = (clock: string): number => 60 * Number(clock.slice(0, 2)) + Number(clock.slice(3));

/** Of a period's `time`. */
export const minuteAt = (time: string): number => Date.parse(`${time.slice(0, 16)}Z`) / MINUTE_MS;

export const midnightBefore = (minute: number): number => Math.floor(minute / DAY_MINUTES) * DAY_MINUTES;

export const dayAt = (minute: number): string => new Date(minute * MINUTE_MS).toISOString().slice(0, 10);

export const lengthMinutesOf = ({ from, to }: Window): number =>
  minutesOf(to) - minutesOf(from) + (to < from ? DAY_MINUTES : 0);

export const isOvernight = ({ from, to }: Window): boolean => to < from && to !== '00:00';

export const nameOf = ({ from, to }: Window): string => `${from}–${to}`;

/** A window on one day. */
export interface Opening {
  window: Window;
  opens: number;
  closes: number;
}

export function openingOn(window: Window, midnight: number): Opening {
  const opens = midnight + minutesOf(window.from);
  return { window, opens, closes: opens + lengthMinutesOf(window) };
}

export const isOpenAt = ({ opens, closes }: Opening, minute: number): boolean => opens <= minute && minute < closes;

/** The window that last opened by a minute, whether or not it has closed. */
const latestOpening = (window: Window, minute: number): Opening =>
  openingOn(window, midnightBefore(minute - minutesOf(window.from)));

export const openingAt = ({ windows }: ShiftableLoad, minute: number): Opening | undefined =>
  windows.map((window) => latestOpening(window, minute)).find((opening) => isOpenAt(opening, minute));

/** Where a tally, as it stands at a minute, counts what is drawn in an opening. */
export function entryOf({ window, opens }: Opening, tally: Tally, minute: number): [keyof Tally, string] {
  if (!isOvernight(window)) return ['today', window.from];
  const isKnown = opens >= midnightBefore(minute) || tally.carried?.[dayAt(opens)] !== undefined;
  return isKnown ? ['carried', dayAt(opens)] : ['today', UNKNOWN_NIGHT];
}

/** The tally after a step that starts at `minute`. What is drawn outside every window counts for none. */
export function tallyAfter(load: ShiftableLoad, before: Tally, minute: number, drawnKwh: number): Tally {
  const tally = { today: { ...before.today }, carried: {} as Record<string, number> };
  if (load.windows.some(isOvernight)) {
    const [yesterday, today] = [dayAt(minute - DAY_MINUTES), dayAt(minute)];
    const { [yesterday]: lastNightKwh, [today]: tonightKwh = 0 } = before.carried ?? {};
    tally.carried = { ...(lastNightKwh !== undefined && { [yesterday]: lastNightKwh }), [today]: tonightKwh };
  }
  const opening = openingAt(load, minute);
  if (!opening) return tally;
  const [book, name] = entryOf(opening, tally, minute);
  tally[book][name] = (tally[book][name] ?? 0) + drawnKwh;
  return tally;
}
