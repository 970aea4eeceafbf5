import { clamp, roundTo } from '../../common/numbers.ts';
import type { Text } from '../../common/text.ts';
import type { Profiles } from '../../series/profiles.ts';
import type { ColumnOutlook } from '../outlook.ts';
import { QUARTERS_PER_DAY as DAY, type SeriesKind } from '../stream.ts';
import { midnightMs, quartersOf, slotOf } from './clock.ts';
import { historyOf } from './history.ts';
import { fitHourly, predict } from './hourlyFit.ts';
import { reachesOf } from './interval.ts';
import { loadModel } from './loadModel.ts';
import type { Model } from './model.ts';
import { historyNotes, shiftedSunNote, tooLittleHistory, unseenDayNote, weatherNote } from './notes.ts';
import { pvModel } from './pvModel.ts';
import {
  WEATHER_COLUMNS,
  type DayAheadColumn,
  type DayAheadForecast,
  type DayAheadRequest,
  type WeatherColumn,
} from './request.ts';
import { hasSeenDayType, sheetOf, type Sheet } from './sheet.ts';
import { bridgeSlots } from './smoothing.ts';
import { windModel } from './windModel.ts';

/** Three calendar days, of which the last ends at the issue time, less some gaps. */
const MIN_HISTORY_DAYS = 2.1;

const KINDS: Record<SeriesKind, { modelOf: (sheet: Sheet) => Model; weather: WeatherColumn[] }> = {
  load: { modelOf: loadModel, weather: [...WEATHER_COLUMNS] },
  pv: { modelOf: pvModel, weather: ['irradiance'] },
  wind: { modelOf: windModel, weather: ['windSpeed'] },
};

/** The sheet's last row, at the given slots. */
function outlookOf(sheet: Sheet, model: Model, slots: number[]): ColumnOutlook {
  const { guess, scale, terms, range } = model;
  const fit = fitHourly({ ...model, target: (cell) => (scale(cell) ? sheet.values[cell] - guess(cell) : NaN) });
  const inRange = (value: number): number => roundTo(clamp(value, range.min, range.max), 6);
  const values = bridgeSlots(
    Array.from({ length: DAY }, (_, slot) => {
      const cell = sheet.values.length - DAY + slot;
      return inRange(guess(cell) + (scale(cell) ? predict(terms, fit, cell) : 0));
    }),
  );
  const reaches = reachesOf(sheet, model, fit, values);
  return {
    value: slots.map((slot) => inRange(values[slot])),
    low: slots.map((slot) => inRange(values[slot] - reaches[slot][0])),
    high: slots.map((slot) => inRange(values[slot] + reaches[slot][1])),
  };
}

function forecastColumn(request: DayAheadRequest, name: string, kind: SeriesKind, notes: Text[]): DayAheadColumn {
  const history = historyOf(request, { name, kind });
  if (history.days < MIN_HISTORY_DAYS) throw tooLittleHistory(request, name, history);
  const given = KINDS[kind].weather.filter((column) => request.weather?.columns[column]);
  const sheet = sheetOf(request, kind, history, given);
  const model = KINDS[kind].modelOf(sheet);
  notes.push(
    ...historyNotes(request, name, history),
    ...given.flatMap((column) => weatherNote(request.day, name, column, sheet, model.weather.includes(column))),
  );
  if (kind === 'load' && !hasSeenDayType(sheet)) notes.push(unseenDayNote(name, sheet.types[sheet.rows - 1].isOff));
  if (kind === 'pv') notes.push(...shiftedSunNote(name, sheet));
  const slots = quartersOf(request.day, request.offsetAt).map((timeMs) => slotOf(timeMs, sheet.offsetAt));
  return { kind, ...outlookOf(sheet, model, slots), historyDays: roundTo(history.days, 1), weather: model.weather };
}

/** One day of every column, from the history that had ended when it is issued. */
export function forecastDay(request: DayAheadRequest): DayAheadForecast {
  const { day, issuedMs, offsetAt } = request;
  const notes: Text[] = [];
  const columns = request.columns.map(({ name, kind }) => [name, forecastColumn(request, name, kind, notes)] as const);
  return {
    day,
    issuedMs,
    startMs: midnightMs(day, offsetAt),
    columns: Object.fromEntries(columns),
    notes: [...new Map(notes.map((note) => [note.en, note])).values()],
  };
}

export const profilesOfForecast = ({ startMs, columns }: DayAheadForecast): Profiles => ({
  startMs,
  stepMinutes: 15,
  columns: Object.fromEntries(Object.entries(columns).map(([name, { value }]) => [name, Float64Array.from(value)])),
});
