import { QUARTERS_PER_DAY as DAY } from '../stream.ts';
import { WEEKDAY, type DayType } from './dayType.ts';
import { fitHourly, seasonWeights } from './hourlyFit.ts';
import type { Sheet } from './sheet.ts';
import { cellsOf, dailyMean, lagged, valueAt } from './smoothing.ts';

export const E = {
  mem: 4,
  cal: 0.15,
  day: 0.04,
  t: 0.05,
  hinge: 0.05,
  irr: 0.1,
  wind: 0.02,
  width: 45,
  floor: 0.1,
  hd: 1,
  hs: 1.2,
  huber: 1,
  fast: 2,
  slow: 24,
};

/** Something that moves the load, and the likely size of its effect as a share of the load. */
interface Driver {
  values: Float64Array;
  doubt: number;
}

function calendarDrivers({ types, values }: Sheet): Driver[] {
  const driver = (doubt: number, holds: (type: DayType) => boolean): Driver => {
    const cells = new Float64Array(values.length);
    types.forEach((type, row) => cells.fill(Number(holds(type)), row * DAY, (row + 1) * DAY));
    return { values: cells, doubt };
  };
  return [
    driver(E.cal, ({ isOff }) => isOff),
    ...[WEEKDAY.saturday, WEEKDAY.monday, WEEKDAY.friday].map((day) => driver(E.day, ({ weekday }) => weekday === day)),
    ...(types.some(({ isHoliday }) => isHoliday) ? [driver(E.cal, ({ isHoliday }) => isHoliday)] : []),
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
function weatherDrivers({ temperature, irradiance, windSpeed }: Sheet['weather']): Driver[] {
  const drivers: Driver[] = [];
  const add = (values: Float64Array, doubt: number, shape: (value: number) => number): number =>
    drivers.push({ values: cellsOf(values.length, (cell) => shape(values[cell])), doubt });
  if (temperature) {
    const filled = withUsual(temperature);
    const [air, walls] = [lagged(filled, E.fast), lagged(filled, E.slow)];
    for (const values of [air, walls]) {
      add(values, E.t, (celsius) => celsius / 5);
      add(values, E.hinge, (celsius) => Math.max(0, 14 - celsius) / 5);
      add(values, E.hinge, (celsius) => Math.max(0, celsius - 20) / 5);
    }
    add(air, E.hinge, (celsius) => Math.max(0, celsius - 27) / 5);
  }
  if (irradiance) {
    const filled = withUsual(irradiance);
    add(filled, E.irr, (wattsM2) => wattsM2 / 500);
    add(filled, E.irr, (wattsM2) => Math.sqrt(Math.max(0, wattsM2) / 500));
    add(lagged(filled, 6), E.irr, (wattsM2) => wattsM2 / 500);
  }
  if (windSpeed) add(withUsual(windSpeed), E.wind, (speedMs) => speedMs / 4);
  return drivers;
}

/**
 * By cell, the part of the load that the calendar and the weather explain, up to a constant. It is learned from how
 * each day differed from the days just before it, so that a slow drift is not put down to either.
 */
export function loadEffects(sheet: Sheet, weather: Sheet['weather'], sizePu: number): Float64Array {
  const { values } = sheet;
  const drivers = [...calendarDrivers(sheet), ...weatherDrivers(weather)];
  const changeOf = (series: Float64Array): ((cell: number) => number) => {
    const whereRead = series.slice();
    for (let cell = 0; cell < values.length; cell++) if (Number.isNaN(values[cell])) whereRead[cell] = NaN;
    const before = dailyMean(whereRead, E.mem);
    return (cell) => series[cell] - valueAt(before, cell - DAY);
  };
  const { coefficients } = fitHourly(
    {
      target: changeOf(values),
      terms: drivers.map((driver) => ({ at: changeOf(driver.values), doubt: driver.doubt * sizePu })),
      rowWeights: seasonWeights(sheet.seasonDays, E.width, E.floor),
      hourlyDoubt: E.hd,
      hoursShared: E.hs,
      huber: E.huber,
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
