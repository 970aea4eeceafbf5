import { QUARTERS_PER_DAY as DAY } from '../stream.ts';
import { seasonWeights } from './hourlyFit.ts';
import { loadEffects } from './loadEffects.ts';
import { MIN_OVERLAP_DAYS, type Model } from './model.ts';
import { WEATHER_COLUMNS } from './request.ts';
import { cutOf, hasSeenDayType, latestOf, overlapDays, rowOf, type Sheet } from './sheet.ts';
import { cellsOf, dailyMean, valueAt, windowMeans } from './smoothing.ts';

const MEMORY_DAYS = { latest: 0.5, sameType: 4, usual: 8, long: 20 };
const DOUBT = 0.15;
/** A holiday tells this little about an ordinary day. */
const HOLIDAY_WEIGHT = 0.01;

/** Shares that may be missed: of the whole load, and of its rise above the day's lowest, in and out of working hours. */
const FIRST_MISS = {
  seenType: { whole: 0.005, working: 0.2, resting: 0.08 },
  unseenType: { whole: 0.02, working: 0.6, resting: 0.25 },
};
const WORKING_HOURS = { from: 6, to: 19 };

/** From how much the days so far have differed at that time of day, and wider for a type of day not yet seen. */
function firstReachOf(sheet: Sheet, sizePu: number): Model['firstReach'] {
  const { values } = sheet;
  const means = dailyMean(values, MEMORY_DAYS.usual);
  const changes = cellsOf(values.length, (cell) => Math.abs(values[cell] - valueAt(means, cell - DAY)));
  const meanChange = windowMeans(dailyMean(changes, MEMORY_DAYS.long).subarray(-DAY));
  const meanLoad = windowMeans(means.subarray(-DAY));
  const usual = Array.from({ length: DAY }, (_, slot) => meanLoad(slot - 8, slot + 9));
  const lowestPu = Math.min(...usual.filter((value) => !Number.isNaN(value)));
  const { whole, working, resting } = hasSeenDayType(sheet) ? FIRST_MISS.seenType : FIRST_MISS.unseenType;
  return (slot) => {
    const isWorking = slot >= 4 * WORKING_HOURS.from && slot < 4 * WORKING_HOURS.to;
    const changePu = 2 * (meanChange(slot - 8, slot + 9) || 0) + 0.15 * (meanChange(0, DAY) || 0);
    const reach = whole + (changePu + (isWorking ? working : resting) * (usual[slot] - lowestPu || 0)) / sizePu;
    return [reach, reach];
  };
}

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
  const usual = meanOf(MEMORY_DAYS.usual);
  const known = (series: Float64Array, cell: number): number => valueAt(series, latestOf(sheet, cell));
  const beyondUsual = (series: Float64Array) => (cell: number) => known(series, cell) - known(usual, cell);
  const byType = [false, true].map((isOff) => meanOf(MEMORY_DAYS.sameType, (row) => types[row].isOff === isOff));
  // How far each reading lay from what was usual until the day before.
  const surprises = cellsOf(values.length, (cell) =>
    counts[rowOf(cell)] < 1 ? NaN : rest[cell] - valueAt(usual, cell - DAY),
  );
  const meanSurprise = windowMeans(surprises);
  const lately = (fromHours: number, toHours: number) => (cell: number) =>
    meanSurprise(cutOf(sheet, cell) - 4 * fromHours, cutOf(sheet, cell) - 4 * toHours);
  const onThisWeekday = (cell: number): number => {
    // The mean of up to five, drawn towards zero as if by a sixth.
    let [total, weight] = [0, 1];
    for (let row = rowOf(latestOf(sheet, cell)); row >= 0 && weight < 6; row--) {
      if (types[row].weekday !== types[rowOf(cell)].weekday) continue;
      total += surprises[row * DAY + (cell % DAY)] || 0;
      weight++;
    }
    return total / weight;
  };
  return {
    guess: (cell) => effects[cell] + known(usual, cell),
    terms: [
      { at: beyondUsual(meanOf(MEMORY_DAYS.latest)), prior: 0.1, doubt: DOUBT },
      { at: beyondUsual(meanOf(MEMORY_DAYS.long)), doubt: DOUBT },
      {
        at: (cell) => known(byType[Number(types[rowOf(cell)].isOff)], cell) - known(usual, cell),
        prior: 0.3,
        doubt: DOUBT,
      },
      { at: onThisWeekday, prior: 0.1, doubt: DOUBT },
      { at: lately(2, 0), prior: 0.1, doubt: DOUBT },
      { at: lately(12, 4), doubt: DOUBT },
      { at: lately(24, 0), prior: 0.2, doubt: DOUBT },
    ],
    rowWeights: seasonWeights(sheet.seasonDays, 60, 0.6).map((weight, row) => weight * counts[row]),
    hourlyDoubt: 1,
    hoursShared: 2,
    huber: 0.5,
    scale: () => sizePu,
    firstReach: firstReachOf(sheet, sizePu),
    alike: { hours: 1.5, level: 0.5 },
    driftDays: 40,
    optimism: weather.length ? 1.1 : 1.05,
    range: { min: values.some((value) => value < 0) ? -Infinity : 0, max: Infinity },
    weather,
  };
}
