import { offsetsOf } from '../../series/zone.ts';
import { forecastDay } from './forecastDay.ts';
import type { IssuedForecast } from './origin.ts';
import type { DayAheadRequest } from './request.ts';
import { similarDays } from './similarDays.ts';

const SIMILAR_DAYS = 3;

/** A day's forecast with the past days that an operator holds it against. The input survives structured cloning. */
export function issueForecast({
  timeZone,
  ...rest
}: Omit<DayAheadRequest, 'offsetAt'> & { timeZone: string }): IssuedForecast {
  const request = { ...rest, offsetAt: offsetsOf(timeZone) };
  const forecast = forecastDay(request);
  return { forecast, similarDays: similarDays(request, forecast, SIMILAR_DAYS) };
}
