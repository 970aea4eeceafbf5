import type { Calendar } from '../../site/schema.ts';

export const WEEKDAY = { sunday: 0, monday: 1, wednesday: 3, friday: 5, saturday: 6 };

export interface DayType {
  /** The day of the week that it is lived as: a holiday is a Sunday, and a worked weekend day a Wednesday. */
  weekday: number;
  isHoliday: boolean;
  isOff: boolean;
}

const isWeekend = (weekday: number): boolean => weekday === WEEKDAY.saturday || weekday === WEEKDAY.sunday;

export function dayTypeOf(day: string, calendar: Calendar | undefined): DayType {
  if (calendar?.holidays?.includes(day)) return { weekday: WEEKDAY.sunday, isHoliday: true, isOff: true };
  const actual = new Date(day).getUTCDay();
  const weekday = isWeekend(actual) && calendar?.workingDays?.includes(day) ? WEEKDAY.wednesday : actual;
  return { weekday, isHoliday: false, isOff: isWeekend(weekday) };
}

const YEAR_DAYS = 365.25;

/** How far apart in the seasons two days are that lie `days` apart. */
export const seasonDistanceDays = (days: number): number => Math.abs(days - YEAR_DAYS * Math.round(days / YEAR_DAYS));
