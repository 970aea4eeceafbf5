import { sum } from '../../common/numbers.ts';
import { text, type Text } from '../../common/text.ts';
import { addDays, QUARTER_HOUR_MS } from '../../common/time.ts';
import { quarterMean, type Profiles } from '../../series/profiles.ts';
import { isoAtOffset } from '../../series/zone.ts';
import type { Backtest } from '../backtest.ts';
import { daysBetween } from '../dayRange.ts';
import type { ColumnOutlook } from '../outlook.ts';
import { coverageOf } from '../score.ts';
import { withoutFrozen } from '../truth.ts';
import { baselinesAt, type Baselines } from './baselines.ts';
import { issuedMsOf, midnightMs } from './clock.ts';
import { forecastDay } from './forecastDay.ts';
import type { DayAheadForecast, DayAheadRequest, WeatherColumn } from './request.ts';

export interface RangeRequest extends Omit<DayAheadRequest, 'day' | 'issuedMs'> {
  fromDay: string;
  toDay: string;
  /** The minute of the day before at which each day is issued; noon if left out. */
  issuedMinute?: number;
}

/** Mean absolute errors, per unit, over the same quarter-hours. */
export interface DayAheadAccuracy {
  samples: number;
  mae: number;
  lastWeekMae: number;
  latestDayMae: number;
  weekMeanMae: number;
  /** The share of actuals inside the 90% interval; for PV in daylight, and null without any. */
  coverage: number | null;
}

export interface RangeForecast extends Pick<Backtest, 'rows' | 'intervals' | 'notes'> {
  /** Null where the history holds none of the days. */
  errors: Record<string, DayAheadAccuracy | null>;
  /** What each day's forecast had, by column. */
  days: { day: string; historyDays: Record<string, number>; weather: Record<string, WeatherColumn[]> }[];
}

const byColumn = <T>({ columns }: DayAheadForecast, pick: (column: DayAheadForecast['columns'][string]) => T) =>
  Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, pick(column)]));

function accuracyOf(forecasts: DayAheadForecast[], name: string, truth: Profiles): DayAheadAccuracy | null {
  const scored = forecasts
    .flatMap(({ startMs, issuedMs, columns: { [name]: column } }) =>
      column.value.map((value, quarter) => {
        const timeMs = startMs + quarter * QUARTER_HOUR_MS;
        const [low, high] = [column.low[quarter], column.high[quarter]];
        return {
          value,
          low,
          high,
          actual: quarterMean(truth, name, timeMs),
          ...baselinesAt(truth, name, timeMs, issuedMs),
        };
      }),
    )
    .filter(({ actual, latestDay }) => !Number.isNaN(actual + latestDay));
  if (!scored.length) return null;
  const maeOf = (guess: keyof Baselines | 'value'): number =>
    sum(scored.map((one) => Math.abs(one[guess] - one.actual))) / scored.length;
  return {
    samples: scored.length,
    mae: maeOf('value'),
    lastWeekMae: maeOf('lastWeek'),
    latestDayMae: maeOf('latestDay'),
    weekMeanMae: maeOf('weekMean'),
    coverage: coverageOf(forecasts[0].columns[name].kind, scored),
  };
}

/** Notes that differ only in their dates are said once, as the last day has them. */
function notesOf(forecasts: DayAheadForecast[]): Text[] {
  const all = forecasts.flatMap(({ day, notes }) => notes.map((note) => ({ day, note })));
  const groups = Map.groupBy(all, ({ note }) => note.en.replace(/\d{4}-\d\d-\d\d.*/, ''));
  return [...groups.values()].map((group) => {
    const { day, note } = group[group.length - 1];
    const others = group.length - 1;
    if (!others || !note.en.includes(day)) return note;
    return text(`${note.en} The same holds for ${others} more of the days.`, `${note.zh}另有 ${others} 天也是如此。`);
  });
}

/** Forecasts each day as it would have been forecast on the day before, and scores those that the history holds. */
export function forecastRange(request: RangeRequest, onDay?: (fraction: number) => void): RangeForecast {
  const { fromDay, toDay, columns, history, offsetAt } = request;
  const forecasts = daysBetween(fromDay, toDay).map((day, done, days) => {
    onDay?.(done / days.length);
    return forecastDay({ ...request, day, issuedMs: issuedMsOf(day, offsetAt, request.issuedMinute) });
  });
  const iso = (timeMs: number): string => isoAtOffset(timeMs, offsetAt(timeMs));
  const quarters = forecasts.flatMap((forecast) =>
    forecast.columns[columns[0].name].value.map((_, quarter) => ({
      time: iso(forecast.startMs + quarter * QUARTER_HOUR_MS),
      issued: iso(forecast.issuedMs),
      at: (part: keyof ColumnOutlook) => byColumn(forecast, (column) => column[part][quarter]),
    })),
  );
  const span = { fromMs: midnightMs(fromDay, offsetAt), toMs: midnightMs(addDays(toDay, 1), offsetAt) };
  const { truth } = withoutFrozen({ actuals: history, columns, offsetAt }, span);
  return {
    rows: quarters.map(({ time, at }) => ({ time, ...at('value') })),
    intervals: quarters.map(({ time, issued, at }) => ({ time, issued, low: at('low'), high: at('high') })),
    errors: Object.fromEntries(columns.map(({ name }) => [name, accuracyOf(forecasts, name, truth)])),
    days: forecasts.map((forecast) => ({
      day: forecast.day,
      historyDays: byColumn(forecast, ({ historyDays }) => historyDays),
      weather: byColumn(forecast, ({ weather }) => weather),
    })),
    notes: notesOf(forecasts),
  };
}
