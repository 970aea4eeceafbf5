import { clamp, roundTo } from '../../common/numbers.ts';
import { QUARTER_HOUR_MS, type Span } from '../../common/time.ts';
import type { SeriesKind } from '../stream.ts';
import type { DayAheadColumn, DayAheadForecast, SimilarDay } from './request.ts';

/** Multiplies every column of a kind in the quarter-hours that start in the span. Scalings that overlap multiply. */
export interface Scaling extends Span {
  kind: SeriesKind;
  factor: number;
}

export interface ForecastEdits {
  /** One of the similar days, whose measurements take the forecast's place. */
  similarDay?: string;
  scalings: Scaling[];
}

export const isEdited = ({ similarDay, scalings }: ForecastEdits): boolean =>
  similarDay !== undefined || scalings.length > 0;

/** The interval moves with the value. PV and wind stay within their rating, or what they were already. */
export function withEdits(
  forecast: DayAheadForecast,
  similarDays: SimilarDay[],
  edits: ForecastEdits,
): DayAheadForecast {
  if (!isEdited(edits)) return forecast;
  const picked = similarDays.find(({ day }) => day === edits.similarDay);

  function edited(name: string, column: DayAheadColumn): DayAheadColumn {
    const { kind, value } = column;
    const middle = picked?.columns[name] ?? value;
    const factors = value.map((_, quarter) => {
      const timeMs = forecast.startMs + quarter * QUARTER_HOUR_MS;
      return edits.scalings
        .filter((one) => one.kind === kind && one.fromMs <= timeMs && timeMs < one.toMs)
        .reduce((product, { factor }) => product * factor, 1);
    });
    const moved = (part: number[]): number[] =>
      part.map((pu, t) => {
        const level = (middle[t] + pu - value[t]) * factors[t];
        return roundTo(kind === 'load' ? level : clamp(level, 0, Math.max(1, middle[t])), 6);
      });
    return { ...column, value: moved(value), low: moved(column.low), high: moved(column.high) };
  }

  const columns = Object.entries(forecast.columns).map(([name, column]) => [name, edited(name, column)]);
  return { ...forecast, columns: Object.fromEntries(columns) };
}
