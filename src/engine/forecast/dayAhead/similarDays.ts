import { roundTo, sum } from '../../common/numbers.ts';
import { addDays } from '../../common/time.ts';
import { fillShortGaps } from '../../series/gaps.ts';
import { daysFrom, localDayOf, quartersOf, slotOf } from './clock.ts';
import { dayTypeOf, seasonDistanceDays } from './dayType.ts';
import { historyOf } from './history.ts';
import { WEATHER_COLUMNS, type DayAheadForecast, type DayAheadRequest, type SimilarDay } from './request.ts';
import { cellTimesOf } from './sheet.ts';
import { bridgeSlots } from './smoothing.ts';
import { weatherReader } from './weather.ts';

/** Differences that each make a day one unit less alike. The weather's are between the days' means. */
const UNIT = { seasonDays: 14, ageDays: 365, temperature: 2.5, irradiance: 40, windSpeed: 2 };
const PENALTY = { otherType: 100, otherWeekday: 0.3, otherDayOff: 1, unknownWeather: 1.5 };

function distanceFrom(request: DayAheadRequest): (day: string) => number {
  const { calendar, offsetAt } = request;
  const wanted = dayTypeOf(request.day, calendar);
  const weather = WEATHER_COLUMNS.map((name) => {
    const read = weatherReader(request.weather, name);
    const meanOf = (day: string): number => {
      const quarters = quartersOf(day, offsetAt);
      return sum(quarters.map(read)) / quarters.length / UNIT[name];
    };
    return { meanOf, expected: meanOf(request.day) };
  }).filter(({ expected }) => !Number.isNaN(expected));
  return (day) => {
    const type = dayTypeOf(day, calendar);
    const ageDays = daysFrom(day, request.day);
    const isSameDay = type.weekday === wanted.weekday && type.isHoliday === wanted.isHoliday;
    const differences = weather.map(({ meanOf, expected }) => Math.abs(meanOf(day) - expected));
    return (
      (type.isOff === wanted.isOff ? 0 : PENALTY.otherType) +
      (isSameDay ? 0 : wanted.isOff ? PENALTY.otherDayOff : PENALTY.otherWeekday) +
      seasonDistanceDays(ageDays) / UNIT.seasonDays +
      ageDays / UNIT.ageDays +
      sum(differences.map((difference) => (Number.isNaN(difference) ? PENALTY.unknownWeather : difference)))
    );
  };
}

/** Past days on which every column was measured, apart from gaps of up to an hour; the most alike first. */
export function similarDays(request: DayAheadRequest, forecast: DayAheadForecast, count: number): SimilarDay[] {
  const { offsetAt } = request;
  const columns = request.columns.filter(({ name }) => Object.hasOwn(forecast.columns, name));
  if (!columns.length) return [];
  const histories = columns.map((column) => historyOf(request, column));
  const firstDay = localDayOf(Math.max(...histories.map(({ fromMs }) => fromMs)), offsetAt);
  const endDay = localDayOf(Math.min(...histories.map(({ toMs }) => toMs)), offsetAt);
  const distanceOf = distanceFrom(request);
  const ranked = Array.from({ length: daysFrom(firstDay, endDay) }, (_, days) => addDays(firstDay, days))
    .map((day) => ({ day, distance: distanceOf(day) }))
    .sort((a, b) => a.distance - b.distance);
  const slots = quartersOf(forecast.day, offsetAt).map((timeMs) => slotOf(timeMs, offsetAt));
  const found: SimilarDay[] = [];
  for (const { day } of ranked) {
    if (found.length >= count) break;
    const timesMs = cellTimesOf([day], offsetAt);
    const measured = histories.map(({ at }) => timesMs.map(at));
    const isWhole = (values: Float64Array): boolean =>
      fillShortGaps(values, 15, 'line').every(({ from, to }) => to - from <= 4);
    if (!measured.every(isWhole)) continue;
    const laid = measured.map((values, i) => {
      const whole = bridgeSlots([...values]);
      return [columns[i].name, slots.map((slot) => roundTo(whole[slot], 6))] as const;
    });
    found.push({ day, columns: Object.fromEntries(laid) });
  }
  return found;
}
