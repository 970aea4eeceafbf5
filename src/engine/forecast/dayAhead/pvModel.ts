import { QUARTERS_PER_DAY as DAY } from '../stream.ts';
import { seasonWeights, type Term } from './hourlyFit.ts';
import { MIN_OVERLAP_DAYS, type Model } from './model.ts';
import { cutOf, latestOf, overlapDays, type Sheet } from './sheet.ts';
import { cellsOf, dailyMean, valueAt, windowMeans } from './smoothing.ts';

const MEMORY_DAYS = { usual: 10, clearSky: 14, gain: 16, long: 30 };
const DOUBT = { history: 0.05, irradiance: 0.2 };
/** Below this, output or irradiance in kW/m² is too faint for a ratio to mean anything. */
const FAINT = 0.01;
/** What most plants reach on a clear day. */
const CLEAR_PEAK_PU = 0.6;

/** The highest of each time of day lately, which stands in for a clear sky wherever on Earth the plant is. */
function clearSkyOf(values: Float64Array): Float64Array {
  const clear = new Float64Array(values.length);
  for (let slot = 0; slot < DAY; slot++) {
    const recent: number[] = [];
    let highest = NaN;
    for (let cell = slot; cell < values.length; cell += DAY) {
      if (!Number.isNaN(values[cell])) {
        recent.push(values[cell]);
        const left = recent[recent.length - 1 - MEMORY_DAYS.clearSky];
        highest =
          left === highest ? Math.max(...recent.slice(-MEMORY_DAYS.clearSky)) : Math.max(highest || 0, values[cell]);
      }
      clear[cell] = highest;
    }
  }
  return clear;
}

type ByCell = (cell: number) => number;

/** How far `actual` was above `expected`, as a share, in the hours before a cell's day was forecast. */
function excessLately(sheet: Sheet, actual: Float64Array, expected: ByCell): (hours: number) => ByCell {
  const excesses = cellsOf(actual.length, (cell) => actual[cell] - expected(cell));
  const meanExcess = windowMeans(excesses);
  const meanExpected = windowMeans(cellsOf(actual.length, (cell) => actual[cell] - excesses[cell]));
  return (hours) => (cell) => {
    const cut = cutOf(sheet, cell);
    return Math.min(1.5, meanExcess(cut - 4 * hours, cut) / (meanExpected(cut - 4 * hours, cut) + FAINT));
  };
}

/** The irradiance times what the plant has lately made of it at that time of day, which holds its tilt and shading. */
function fromIrradiance(sheet: Sheet, irradiance: Float64Array, usual: ByCell, clear: ByCell) {
  const { values } = sheet;
  const sun = cellsOf(values.length, (cell) => Math.max(0, irradiance[cell]) / 1000);
  const whereBoth = (series: Float64Array): Float64Array =>
    cellsOf(values.length, (cell) => (Number.isNaN(values[cell] + sun[cell]) ? NaN : series[cell]));
  const [meanOutput, meanSun] = [values, sun].map((series) => dailyMean(whereBoth(series), MEMORY_DAYS.gain));
  const gains = cellsOf(values.length, (cell) => (meanOutput[cell] + FAINT / 10) / (meanSun[cell] + FAINT));
  const gain: ByCell = (cell) => valueAt(gains, latestOf(sheet, cell));
  const guess: ByCell = (cell) => Math.min(gain(cell) * sun[cell], Math.max(1.2 * clear(cell), sun[cell]));
  const sunAround = windowMeans(sun);
  const usualSunAround = windowMeans(meanSun);
  const brightness =
    (hours: number): ByCell =>
    (cell) => {
      const latest = latestOf(sheet, cell);
      const [from, to] = [-4 * hours, 4 * hours + 1];
      return Math.min(3, sunAround(cell + from, cell + to) / (usualSunAround(latest + from, latest + to) + FAINT));
    };
  const [nearby, allDay] = [brightness(2), brightness(6)];
  const excess = excessLately(sheet, values, (cell) => gain(cell) * sun[cell]);
  const [today, thisWeek] = [excess(24), excess(96)];
  const inputs: ByCell[] = [
    guess,
    usual,
    clear,
    (cell) => sun[cell],
    (cell) => valueAt(sun, cell + 4) - valueAt(sun, cell - 4),
    (cell) => guess(cell) ** 2 / (clear(cell) + FAINT),
    (cell) => guess(cell) ** 3 / (clear(cell) + FAINT) ** 2,
    (cell) => nearby(cell) * usual(cell) - guess(cell),
    (cell) => allDay(cell) * usual(cell) - guess(cell),
    (cell) => today(cell) * guess(cell),
    (cell) => thisWeek(cell) * guess(cell),
  ];
  return { guess, terms: inputs.map((at): Term => ({ at, doubt: DOUBT.irradiance })) };
}

/** The usual output of that time of day, moved by how clear the last hours were. */
function fromHistory(sheet: Sheet, usual: ByCell, clear: ByCell): Term[] {
  const long = dailyMean(sheet.values, MEMORY_DAYS.long);
  const excess = excessLately(sheet, sheet.values, usual);
  const carried = (hours: number, prior: number): Term => {
    const share = excess(hours);
    return { at: (cell) => share(cell) * usual(cell), prior, doubt: DOUBT.history };
  };
  return [
    { at: usual, prior: -0.15, doubt: DOUBT.history },
    { at: clear, prior: 0.09, doubt: DOUBT.history },
    { at: (cell) => valueAt(long, latestOf(sheet, cell)) - usual(cell), doubt: DOUBT.history },
    carried(3, 0.25),
    carried(24, 0.1),
    carried(72, 0),
  ];
}

export function pvModel(sheet: Sheet): Model {
  const { values } = sheet;
  const { irradiance } = sheet.weather;
  const [means, highest] = [dailyMean(values, MEMORY_DAYS.usual), clearSkyOf(values)];
  const usual: ByCell = (cell) => valueAt(means, latestOf(sheet, cell));
  const clear: ByCell = (cell) => valueAt(highest, latestOf(sheet, cell));
  const isLearned = irradiance && overlapDays(sheet, irradiance) >= MIN_OVERLAP_DAYS;
  const target = values.length - DAY;
  // With no past weather to learn from, the day is half taken as that of a plant that gives its rating at 1 kW/m².
  const unlearned: ByCell = (cell) =>
    irradiance && cell >= target ? (usual(cell) + irradiance[cell] / 1000) / 2 : usual(cell);
  const { guess, terms } = isLearned
    ? fromIrradiance(sheet, irradiance, usual, clear)
    : { guess: unlearned, terms: fromHistory(sheet, usual, clear) };
  // Some inverters report nothing at night, so hours that have never had a reading are dark.
  const meanRead = windowMeans(means.subarray(target));
  const isUnread = Array.from({ length: DAY }, (_, slot) => Number.isNaN(meanRead(slot - 4, slot + 5)));
  const firstReach = isLearned ? 0.55 : 0.72;
  // A few dull days hide what a clear one gives.
  const dullness = Math.sqrt(Math.max(1, CLEAR_PEAK_PU / Math.max(0.1, ...highest.subarray(target).filter(Boolean))));
  return {
    guess: (cell) => (isUnread[cell % DAY] || clear(cell) === 0 ? 0 : guess(cell)),
    terms,
    rowWeights: seasonWeights(sheet.seasonDays, 45, 0.3),
    hourlyDoubt: 0.35,
    hoursShared: 2,
    huber: 0.15,
    scale: (cell) => (clear(cell) > 0 ? Math.max(clear(cell), (irradiance?.[cell] || 0) / 1000) + 2 * FAINT : 0),
    firstReach: () => [firstReach, firstReach * dullness],
    alike: { hours: 2, level: 0.1 },
    driftDays: 40,
    optimism: 1,
    range: { min: 0, max: 1 },
    weather: irradiance ? ['irradiance'] : [],
  };
}
