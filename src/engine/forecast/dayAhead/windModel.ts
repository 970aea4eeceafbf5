import { clamp } from '../../common/numbers.ts';
import { seasonWeights, type Term } from './hourlyFit.ts';
import { MIN_OVERLAP_DAYS, type Model } from './model.ts';
import { outputOf, powerCurveOf, TYPICAL_CURVE } from './powerCurve.ts';
import { cutOf, latestOf, overlapDays, type Sheet } from './sheet.ts';
import { cellsOf, dailyMean, lagged, valueAt, windowMeans } from './smoothing.ts';

const LONG_RUN_DAYS = 60;
/** Of a wind farm over a year, almost anywhere. */
const TYPICAL_MEAN_PU = 0.3;
const DOUBT = { history: 0.1, speed: 0.2, bend: 0.05 };
/** The speeds, in `halfMs`, at which the fit may bend the curve. The last is where storms stop turbines. */
const BENDS = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3];

function fromSpeed(sheet: Sheet, speeds: Float64Array): Pick<Model, 'guess' | 'terms'> {
  const { values } = sheet;
  const curve = overlapDays(sheet, speeds) >= MIN_OVERLAP_DAYS ? powerCurveOf(sheet, speeds) : TYPICAL_CURVE;
  const outputs = cellsOf(values.length, (cell) => outputOf(curve, Math.max(0, speeds[cell])));
  const meanOutput = windowMeans(outputs);
  const meanMiss = windowMeans(cellsOf(values.length, (cell) => values[cell] - outputs[cell]));
  const around = (from: number, to: number): Term => ({
    at: (cell) => meanOutput(cell + 4 * from, cell + 4 * to + 1) - outputs[cell],
    doubt: DOUBT.speed,
  });
  const lately = (hours: number): Term => ({
    at: (cell) => meanMiss(cutOf(sheet, cell) - 4 * hours, cutOf(sheet, cell)) * Math.sqrt(outputs[cell]),
    doubt: DOUBT.speed,
  });
  const bend = (at: number, i: number): Term => ({
    at: (cell) => {
      const beyond = speeds[cell] / curve.halfMs - at;
      const neighbour = BENDS[beyond < 0 ? i - 1 : i + 1] ?? Infinity;
      return clamp(1 - Math.abs(beyond / (neighbour - at)), 0, 1);
    },
    doubt: DOUBT.bend,
  });
  return {
    guess: (cell) => outputs[cell],
    terms: [around(-2, 0), around(0, 2), around(-6, 6), lately(6), lately(168), ...BENDS.map(bend)],
  };
}

/** The long-run mean, moved a little by the last hours and by the time of day. */
function fromHistory(sheet: Sheet): Pick<Model, 'guess' | 'terms'> {
  const { values } = sheet;
  const before = (means: ReturnType<typeof windowMeans>, cell: number, hours: number): number =>
    means(cutOf(sheet, cell) - 4 * hours, cutOf(sheet, cell));
  const means = windowMeans(values);
  const meanSquares = windowMeans(cellsOf(values.length, (cell) => values[cell] ** 2));
  const guess = (cell: number): number => before(means, cell, 24 * LONG_RUN_DAYS);
  const deviation = (cell: number): number =>
    Math.sqrt(Math.max(0, before(meanSquares, cell, 24 * LONG_RUN_DAYS) - guess(cell) ** 2));
  const usual = dailyMean(values, LONG_RUN_DAYS / 2);
  const carried = (hours: number, prior: number): Term => ({
    at: (cell) => before(means, cell, hours) - guess(cell),
    prior,
    doubt: DOUBT.history,
  });
  return {
    guess,
    terms: [
      // Output is skewed, so its median lies nearer to 0 or to 1 than its mean.
      { at: (cell) => deviation(cell) * (1 - 2 * guess(cell)), prior: -0.45, doubt: 2 * DOUBT.history },
      // A windy or a calm spell does not last.
      {
        at: (cell) => Math.min(1, 10 * deviation(cell)) * (TYPICAL_MEAN_PU - guess(cell)),
        prior: 0.4,
        doubt: DOUBT.history,
      },
      { at: (cell) => valueAt(usual, latestOf(sheet, cell)) - guess(cell), prior: 0.4, doubt: 2 * DOUBT.history },
      carried(2, 0.25),
      carried(24, 0.1),
      carried(168, 0),
    ],
  };
}

/** A dispatchable unit's availability comes here too. Unlike wind, it is nearly always what it was two hours before. */
function isAvailability({ values }: Sheet): boolean {
  let [steady, running] = [0, 0];
  for (let cell = 8; cell < values.length; cell++) {
    if (!(values[cell] > 0 && values[cell - 8] > 0)) continue;
    running++;
    if (Math.abs(values[cell] - values[cell - 8]) < 1e-9) steady++;
  }
  return steady > 0.9 * running;
}

function fromLastReading(sheet: Sheet): Pick<Model, 'guess' | 'terms'> {
  const last = lagged(sheet.values, 0.25);
  return { guess: (cell) => valueAt(last, cutOf(sheet, cell) - 1), terms: [] };
}

/** With a speed, the miss is widest on the curve's steep part. Without one, nearly any output may come. */
function firstReachOf(levelPu: number, hasSpeed: boolean): ReturnType<Model['firstReach']> {
  if (hasSpeed) return [0.15 + 0.35 * levelPu, 0.15 + 0.5 * Math.sqrt(levelPu * (1 - levelPu))];
  return [0.05 + 0.9 * levelPu, Math.max(0.3, 0.85 - levelPu)];
}

export function windModel(sheet: Sheet): Model {
  const isSteady = isAvailability(sheet);
  const windSpeed = isSteady ? undefined : sheet.weather.windSpeed;
  return {
    ...(windSpeed ? fromSpeed(sheet, windSpeed) : isSteady ? fromLastReading(sheet) : fromHistory(sheet)),
    rowWeights: seasonWeights(sheet.seasonDays, 90, 0.5),
    hourlyDoubt: 0.7,
    hoursShared: 4,
    huber: 0.2,
    scale: () => 1,
    firstReach: (_, levelPu) => (isSteady ? [0, 0] : firstReachOf(levelPu, Boolean(windSpeed))),
    alike: { hours: 8, level: 0.07 },
    driftDays: Infinity,
    optimism: 1,
    range: { min: 0, max: 1 },
    weather: windSpeed ? ['windSpeed'] : [],
  };
}
