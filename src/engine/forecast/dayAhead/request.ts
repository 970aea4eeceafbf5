import { text, type Text } from '../../common/text.ts';
import type { Profiles } from '../../series/profiles.ts';
import type { OffsetAt } from '../../series/zone.ts';
import type { Calendar } from '../../site/schema.ts';
import type { ColumnOutlook } from '../outlook.ts';
import type { SeriesKind } from '../stream.ts';

export const WEATHER_COLUMNS = ['temperature', 'irradiance', 'windSpeed'] as const;
export type WeatherColumn = (typeof WEATHER_COLUMNS)[number];

export const WEATHER_NAMES: Record<WeatherColumn, Text> = {
  temperature: text('temperature', '气温'),
  irradiance: text('irradiance', '辐照度'),
  windSpeed: text('wind speed', '风速'),
};

export interface DayAheadRequest {
  columns: { name: string; kind: SeriesKind }[];
  /** Per unit, NaN where nothing was measured. Only samples that have ended by `issuedMs` are read. */
  history: Profiles;
  /** Any of `WEATHER_COLUMNS`, in °C, W/m² and m/s. It counts as a forecast, so the day's own values are read. */
  weather?: Profiles;
  calendar?: Calendar;
  offsetAt: OffsetAt;
  day: string;
  /** At or before the start of `day`. */
  issuedMs: number;
}

export interface DayAheadColumn extends ColumnOutlook {
  kind: SeriesKind;
  /** How much usable history it had, to a tenth of a day. */
  historyDays: number;
  weather: WeatherColumn[];
}

/** One local day, by quarter-hour from `startMs`. Plain JSON. */
export interface DayAheadForecast {
  day: string;
  issuedMs: number;
  startMs: number;
  columns: Record<string, DayAheadColumn>;
  /** What was left out, bridged or not used. */
  notes: Text[];
}

/** A past day as it was measured, laid on the quarter-hours of the forecast's day by the local clock, with no gap. */
export interface SimilarDay {
  day: string;
  columns: Record<string, number[]>;
}
