import { QUARTERS_PER_DAY as DAY } from '../stream.ts';
import { seasonWeights } from './hourlyFit.ts';
import { loadEffects } from './loadEffects.ts';
import { MIN_OVERLAP_DAYS, type Model } from './model.ts';
import { WEATHER_COLUMNS } from './request.ts';
import { cutOf, latestOf, overlapDays, rowOf, type Sheet } from './sheet.ts';
import { cellsOf, dailyMean, valueAt, windowMeans } from './smoothing.ts';

export const L = {
  mem: 6,
  long: 20,
  type: 4,
  doubt: 0.2,
  width: 60,
  floor: 0.3,
  hd: 0.7,
  hs: 2,
  huber: 0.5,
  reach: 0.2,
  ah: 2.5,
  pl: 0.1,
  pt: 0.3,
  pw: 0.1,
  p2: 0.1,
  p24: 0.2,
};
/** A holiday tells this little about an ordinary day. */
const HOLIDAY_WEIGHT = 0.01;

/** The load less the calendar's and the weather's effects is forecast from its own past, and they are added back. */
export function loadModel(sheet: Sheet): Model {
  const { values, types } = sheet;
  const weather = WEATHER_COLUMNS.filter((name) => {
    const column = sheet.weather[name];
    return column && overlapDays(sheet, column) >= MIN_OVERLAP_DAYS;
  });
  const magnitudes = cellsOf(values.length, (cell) => Math.abs(values[cell]));
  const sizePu = Math.max(1e-3, windowMeans(magnitudes)(0, values.length));
  const effects = loadEffects(sheet, Object.fromEntries(weather.map((name) => [name, sheet.weather[name]])), sizePu);
  const rest = cellsOf(values.length, (cell) => values[cell] - effects[cell]);

  const counts = types.map(({ isHoliday }) => (isHoliday && !types[sheet.rows - 1].isHoliday ? HOLIDAY_WEIGHT : 1));
  const meanOf = (memoryDays: number, holds: (row: number) => boolean = () => true): Float64Array =>
    dailyMean(
      rest,
      memoryDays,
      counts.map((count, row) => (holds(row) ? count : 0)),
    );
  const usual = meanOf(L.mem);
  const known = (series: Float64Array, cell: number): number => valueAt(series, latestOf(sheet, cell));
  const beyondUsual = (series: Float64Array) => (cell: number) => known(series, cell) - known(usual, cell);
  const byType = [false, true].map((isOff) => meanOf(L.type, (row) => types[row].isOff === isOff));
  const surprises = cellsOf(values.length, (cell) =>
    counts[rowOf(cell)] < 1 ? NaN : rest[cell] - valueAt(usual, cell - DAY),
  );
  const meanSurprise = windowMeans(surprises);
  const lately = (fromHours: number, toHours: number) => (cell: number) =>
    meanSurprise(cutOf(sheet, cell) - 4 * fromHours, cutOf(sheet, cell) - 4 * toHours);
  const onThisWeekday = (cell: number): number => {
    let [total, weight] = [0, 1];
    for (let row = rowOf(latestOf(sheet, cell)); row >= 0 && weight < 6; row--) {
      if (types[row].weekday !== types[rowOf(cell)].weekday) continue;
      total += surprises[row * DAY + (cell % DAY)] || 0;
      weight++;
    }
    return total / weight;
  };
  const doubt = L.doubt;
  return {
    guess: (cell) => effects[cell] + known(usual, cell),
    terms: [
      { at: beyondUsual(meanOf(0.5)), prior: L.pl, doubt },
      { at: beyondUsual(meanOf(L.long)), doubt },
      { at: (cell) => known(byType[Number(types[rowOf(cell)].isOff)], cell) - known(usual, cell), prior: L.pt, doubt },
      { at: onThisWeekday, prior: L.pw, doubt },
      { at: lately(2, 0), prior: L.p2, doubt },
      { at: lately(12, 4), doubt },
      { at: lately(24, 0), prior: L.p24, doubt },
    ],
    rowWeights: seasonWeights(sheet.seasonDays, L.width, L.floor).map((weight, row) => weight * counts[row]),
    hourlyDoubt: L.hd,
    hoursShared: L.hs,
    huber: L.huber,
    scale: () => sizePu,
    firstReach: L.reach,
    alike: { hours: L.ah, level: Infinity },
    range: { min: values.some((value) => value < 0) ? -Infinity : 0, max: Infinity },
    weather,
  };
}
