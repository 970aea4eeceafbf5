import { addDays, DAY_MS, HOUR_MS, MINUTE_MS, QUARTER_HOUR_MS } from '../../common/time.ts';
import type { OffsetAt } from '../../series/zone.ts';
import { QUARTERS_PER_DAY as DAY, type SeriesKind } from '../stream.ts';
import { daysFrom, instantOf, localDayOf, midnightMs } from './clock.ts';
import { dayTypeOf, seasonDistanceDays, type DayType } from './dayType.ts';
import type { History } from './history.ts';
import type { DayAheadRequest, WeatherColumn } from './request.ts';
import { cellsOf } from './smoothing.ts';
import { weatherReader } from './weather.ts';

/** Beyond this, the last readings say no more about the day than any others of their season. */
const MAX_GAP_DAYS = 7;
/** History that is staler than this gives way to the same season of an earlier year. */
const STALE_DAYS = 35;

/**
 * One column as a table of days by the clock's 96 quarter-hours, flattened: cell = 96 × row + slot.
 * The last row is the day to be forecast.
 */
export interface Sheet {
  rows: number;
  /** NaN where nothing usable was known. */
  values: Float64Array;
  /** Those that cover the last row. NaN where unknown. */
  weather: Partial<Record<WeatherColumn, Float64Array>>;
  types: DayType[];
  /** By row: how far it is from the last row in the seasons. */
  seasonDays: number[];
  /** Cells from the last reading to the last row. Every earlier row is forecast from as far back, to learn from. */
  lead: number;
  /** How old the last reading is in effect, which `lead` may understate. A whole year counts as two weeks. */
  staleDays: number;
  /** The clock of the table. */
  offsetAt: OffsetAt;
}

/** PV follows the sun, so its clock stays at the day's own offset all year. */
function clockOf({ day, offsetAt }: DayAheadRequest, kind: SeriesKind): OffsetAt {
  const offset = offsetAt(midnightMs(day, offsetAt) + 12 * HOUR_MS);
  return kind === 'pv' ? () => offset : offsetAt;
}

/** Where stale history reaches back to the day's season, it is read only up to a week past that. */
function usedUntilMs(history: History, dayMs: number): number {
  const staleDays = (dayMs - history.toMs) / DAY_MS;
  if (seasonDistanceDays(staleDays) <= STALE_DAYS) return history.toMs;
  const untilMs = Math.min(history.toMs, dayMs - (365 * Math.ceil(staleDays / 365) - 7) * DAY_MS);
  let readings = 0;
  for (let hour = 1; hour <= 14 * 24; hour++) if (!Number.isNaN(history.at(untilMs - hour * HOUR_MS))) readings++;
  return readings >= 7 * 24 ? untilMs : history.toMs;
}

export function cellTimesOf(days: string[], offsetAt: OffsetAt): Float64Array {
  const timesMs = new Float64Array(days.length * DAY);
  days.forEach((day, row) => {
    const clockMs = Date.parse(day);
    const offset = offsetAt(clockMs - DAY_MS);
    const isSteady = offset === offsetAt(clockMs + 2 * DAY_MS);
    for (let slot = 0; slot < DAY; slot++) {
      const slotMs = clockMs + slot * QUARTER_HOUR_MS;
      timesMs[row * DAY + slot] = isSteady ? slotMs - offset * MINUTE_MS : instantOf(slotMs, offsetAt);
    }
  });
  return timesMs;
}

export function sheetOf(request: DayAheadRequest, kind: SeriesKind, history: History, wanted: WeatherColumn[]): Sheet {
  const { day, calendar } = request;
  const offsetAt = clockOf(request, kind);
  const dayMs = midnightMs(day, offsetAt);
  const untilMs = usedUntilMs(history, dayMs);
  const ageDays = (dayMs - untilMs) / DAY_MS;
  const firstDay = localDayOf(history.fromMs, offsetAt);
  const lastDay = localDayOf(Math.min(untilMs, dayMs) - 1, offsetAt);
  const readRows = daysFrom(firstDay, lastDay) + 1;
  const gapRows = Math.min(daysFrom(lastDay, day) - 1, MAX_GAP_DAYS, Math.floor(readRows / 4));
  const days = [
    ...Array.from({ length: readRows }, (_, row) => addDays(firstDay, row)),
    ...Array.from({ length: gapRows + 1 }, (_, row) => addDays(day, row - gapRows)),
  ];
  const timesMs = cellTimesOf(days, offsetAt);
  const target = timesMs.length - DAY;
  const values = new Float64Array(timesMs.length).fill(NaN);
  for (let cell = 0; cell < readRows * DAY; cell++)
    if (timesMs[cell] < untilMs) values[cell] = history.at(timesMs[cell]);
  const weather: Sheet['weather'] = {};
  for (const name of wanted) {
    const read = weatherReader(request.weather, name);
    if (!timesMs.subarray(target).some((timeMs) => Number.isNaN(read(timeMs))))
      weather[name] = cellsOf(timesMs.length, (cell) => read(timesMs[cell]));
  }
  return {
    rows: days.length,
    values,
    weather,
    types: days.map((one) => dayTypeOf(one, calendar)),
    seasonDays: days.map((one) => seasonDistanceDays(daysFrom(one, day))),
    lead: target - values.findLastIndex((value) => !Number.isNaN(value)) - 1,
    staleDays: seasonDistanceDays(ageDays) + 14 * Math.round(ageDays / 365),
    offsetAt,
  };
}

export const rowOf = (cell: number): number => Math.floor(cell / DAY);

/** The first cell that was not yet known when this cell's day was forecast. */
export const cutOf = ({ lead }: Sheet, cell: number): number => cell - (cell % DAY) - lead;

/** The latest cell at the same time of day that was known then. Negative if there is none. */
export const latestOf = ({ lead }: Sheet, cell: number): number => cell - DAY * (rowOf((cell % DAY) + lead) + 1);

/** Whether there is a reading on a day off, if the last row is one, or else on a working day. */
export const hasSeenDayType = ({ values, types, rows }: Sheet): boolean =>
  values.some((value, cell) => !Number.isNaN(value) && types[rowOf(cell)].isOff === types[rows - 1].isOff);

/** The days on which both the column and this weather are known. */
export function overlapDays({ values }: Sheet, weather: Float64Array): number {
  let cells = 0;
  for (let cell = 0; cell < values.length; cell++) if (!Number.isNaN(values[cell] + weather[cell])) cells++;
  return cells / DAY;
}
