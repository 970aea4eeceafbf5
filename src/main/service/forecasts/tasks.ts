import { InputError } from '../../../engine/common/inputError.ts';
import { CancelledError, type SolveControl } from '../../../engine/dispatch/solver.ts';
import { issuedMsOf } from '../../../engine/forecast/dayAhead/clock.ts';
import { forecastDay, profilesOfForecast } from '../../../engine/forecast/dayAhead/forecastDay.ts';
import type { DayAheadRequest } from '../../../engine/forecast/dayAhead/request.ts';
import type { SeriesFile } from '../../../engine/formats/series/mapping/outcome.ts';
import { readWeather } from '../../../engine/formats/series/readWeather.ts';
import type { Profiles } from '../../../engine/series/profiles.ts';
import { offsetsOf } from '../../../engine/series/zone.ts';

export const readWeatherTask = (input: { sources: SeriesFile[]; timeZone: string }): ReturnType<typeof readWeather> =>
  readWeather(input.sources, input.timeZone);

export function pastDaysTask(
  {
    days,
    timeZone,
    ...given
  }: Omit<DayAheadRequest, 'offsetAt' | 'day' | 'issuedMs'> & { days: string[]; timeZone: string },
  control: SolveControl,
): Record<string, Profiles> {
  const offsetAt = offsetsOf(timeZone);
  const forecasts: Record<string, Profiles> = {};
  for (const day of days) {
    if (control.isCancelled?.()) throw new CancelledError();
    try {
      forecasts[day] = profilesOfForecast(
        forecastDay({ ...given, offsetAt, day, issuedMs: issuedMsOf(day, offsetAt) }),
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return forecasts;
}
