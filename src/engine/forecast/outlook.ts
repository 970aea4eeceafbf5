import type { SeriesKind } from './stream.ts';

export const FORECAST_METHODS = ['best', 'segmentation'] as const;

export type ForecastMethod = (typeof FORECAST_METHODS)[number];

/** Quarter-hours in one forecast. */
export const LEADS = 4;

/** By quarter-hour, per unit. `low` to `high` is the 90% interval. */
export interface ColumnOutlook {
  value: number[];
  low: number[];
  high: number[];
}

/** The forecast for the hour that starts when it is issued. Plain JSON. */
export interface Outlook {
  issuedMs: number;
  method: ForecastMethod;
  /** `dayAhead` is what the day-ahead forecast said of the same quarter-hours. */
  columns: Record<string, ColumnOutlook & { kind: SeriesKind; dayAhead: number[] }>;
}
