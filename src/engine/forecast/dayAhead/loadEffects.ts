import { QUARTERS_PER_DAY as DAY } from '../stream.ts';
import { WEEKDAY, type DayType } from './dayType.ts';
import { fitHourly, seasonWeights } from './hourlyFit.ts';
import { outputOf } from './powerCurve.ts';
import type { Sheet } from './sheet.ts';
import { cellsOf, dailyMean, lagged, valueAt, windowMeans } from './smoothing.ts';

const MEMORY_DAYS = 3;
const LAG_HOURS = { air: 2, sun: 6, walls: 24 };
/** A forecast wind may come this much early or late. */
const FRONT_HOURS = 6;
/** The likely size of an effect, as a share of the load. */
const CALENDAR_DOUBT = { dayOff: 0.15, weekday: 0.03 };
/** The same for 5 °C, 500 W/m² and a turbine's whole range, in usual changes of the load from day to day. */
const WEATHER_DOUBT = { temperature: 0.7, sun: 1.5, pastSun: 1, wind: 1 };

/** Something that moves the load, and the likely size of its effect, per unit. */
interface Driver {
  values: Float64Array;
  doubt: number;
}

function calendarDrivers({ types, values }: Sheet, sizePu: number): Driver[] {
  const driver = (doubt: number, holds: (type: DayType) => boolean): Driver => {
    const cells = new Float64Array(values.length);
    types.forEach((type, row) => cells.fill(Number(holds(type)), row * DAY, (row + 1) * DAY));
    return { values: cells, doubt: doubt * sizePu };
  };
  return [
    driver(CALENDAR_DOUBT.dayOff, ({ isOff }) => isOff),
    ...[WEEKDAY.saturday, WEEKDAY.monday, WEEKDAY.friday].map((day) =>
      driver(CALENDAR_DOUBT.weekday, ({ weekday }) => weekday === day),
    ),
    ...(types.some(({ isHoliday }) => isHoliday) ? [driver(CALENDAR_DOUBT.dayOff, ({ isHoliday }) => isHoliday)] : []),
  ];
}

/** Where the weather is unknown, it is taken as usual for that time of day. */
function withUsual(values: Float64Array): Float64Array {
  const usual = dailyMean(values, 7);
  const filled = cellsOf(values.length, (cell) => (Number.isNaN(values[cell]) ? usual[cell] : values[cell]));
  for (let cell = filled.length - DAY - 1; cell >= 0; cell--)
    if (Number.isNaN(filled[cell])) filled[cell] = filled[cell + DAY];
  return filled;
}

/** Heating and cooling both, by bends in the response to temperature; light and rooftop PV; wind chill and turbines. */
function weatherDrivers({ temperature, irradiance, windSpeed }: Sheet['weather'], changePu: number): Driver[] {
  const drivers: Driver[] = [];
  const add = (values: Float64Array, doubt: number, shape: (value: number) => number): number =>
    drivers.push({ values: cellsOf(values.length, (cell) => shape(values[cell])), doubt: doubt * changePu });
  if (temperature) {
    const filled = withUsual(temperature);
    const [air, walls] = [lagged(filled, LAG_HOURS.air), lagged(filled, LAG_HOURS.walls)];
    for (const values of [air, walls]) {
      add(values, WEATHER_DOUBT.temperature, (celsius) => celsius / 5);
      add(values, WEATHER_DOUBT.temperature, (celsius) => Math.max(0, 14 - celsius) / 5);
      add(values, WEATHER_DOUBT.temperature, (celsius) => Math.max(0, celsius - 20) / 5);
    }
    add(air, WEATHER_DOUBT.temperature, (celsius) => Math.max(0, celsius - 27) / 5);
  }
  if (irradiance) {
    const filled = withUsual(irradiance);
    add(filled, WEATHER_DOUBT.sun, (wattsM2) => wattsM2 / 500);
    add(filled, WEATHER_DOUBT.sun, (wattsM2) => Math.sqrt(Math.max(0, wattsM2) / 500));
    add(lagged(filled, LAG_HOURS.sun), WEATHER_DOUBT.pastSun, (wattsM2) => wattsM2 / 500);
  }
  if (windSpeed) {
    const filled = withUsual(windSpeed);
    const speedAround = windowMeans(filled);
    // Relative to its mean, since the speed may be for any height.
    const meanMs = Math.max(1, speedAround(0, filled.length));
    const addTurbine = (speeds: Float64Array, halfMs: number): number =>
      add(speeds, WEATHER_DOUBT.wind, (speedMs) => outputOf({ halfMs, highestPu: 1 }, speedMs));
    for (const halfMs of [meanMs, 1.5 * meanMs]) addTurbine(filled, halfMs);
    const reach = 4 * FRONT_HOURS;
    const before = cellsOf(filled.length, (cell) => speedAround(cell - reach, cell + 1));
    const after = cellsOf(filled.length, (cell) => speedAround(cell, cell + reach + 1));
    for (const speeds of [before, after]) addTurbine(speeds, 1.25 * meanMs);
  }
  return drivers;
}

/**
 * By cell, the part of the load that the calendar and the weather explain, up to a constant. It is learned from how
 * each day differed from the days just before it, so that a slow drift is not put down to either.
 */
export function loadEffects(sheet: Sheet, weather: Sheet['weather'], sizePu: number): Float64Array {
  const { values } = sheet;
  const changeOf = (series: Float64Array): ((cell: number) => number) => {
    const whereRead = series.slice();
    for (let cell = 0; cell < values.length; cell++) if (Number.isNaN(values[cell])) whereRead[cell] = NaN;
    const before = dailyMean(whereRead, MEMORY_DAYS);
    return (cell) => series[cell] - valueAt(before, cell - DAY);
  };
  const change = changeOf(values);
  const changePu = windowMeans(cellsOf(values.length, (cell) => Math.abs(change(cell))))(0, values.length);
  const drivers = [...calendarDrivers(sheet, sizePu), ...weatherDrivers(weather, changePu || 0)];
  const { coefficients } = fitHourly(
    {
      target: change,
      terms: drivers.map((driver) => ({ at: changeOf(driver.values), doubt: driver.doubt })),
      rowWeights: seasonWeights(sheet.seasonDays, 45, 0.6),
      hourlyDoubt: 1.5,
      hoursShared: 1.2,
      huber: 1,
    },
    2,
  );
  const effects = new Float64Array(values.length);
  drivers.forEach((driver, term) => {
    const bySlot = coefficients[term];
    for (let cell = 0; cell < effects.length; cell++) effects[cell] += bySlot[cell % DAY] * driver.values[cell];
  });
  return effects;
}
