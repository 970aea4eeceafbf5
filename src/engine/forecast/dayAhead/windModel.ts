import { clamp } from '../../common/numbers.ts';
import { seasonWeights, type Term } from './hourlyFit.ts';
import { MIN_OVERLAP_DAYS, type Model } from './model.ts';
import { cutOf, latestOf, overlapDays, type Sheet } from './sheet.ts';
import { cellsOf, dailyMean, valueAt, windowMeans } from './smoothing.ts';

export const W = {
  long: 60,
  doubt: 0.1,
  width: 90,
  floor: 0.5,
  hd: 0.7,
  hs: 4,
  huber: 0.2,
  reach: 0.45,
  wreach: 0.3,
  al: 0.07,
  p2: 0.2,
  p24: 0.1,
  pu: 0.3,
  pk: -0.15,
  knot: 0.1,
  wd: 0.3,
};

/** Output is half its highest at `halfMs`. An S-curve is a turbine's, blurred by the forecast's error. */
interface PowerCurve {
  halfMs: number;
  highestPu: number;
}

const TYPICAL_CURVE: PowerCurve = { halfMs: 8.5, highestPu: 1 };
/** The speeds, in `halfMs`, at which the fit may bend the curve. The last is where storms stop turbines. */
const BENDS = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3];

function outputOf({ halfMs, highestPu }: PowerCurve, speedMs: number): number {
  const share = speedMs / halfMs;
  const odds = share * share * share * (0.6 + 0.4 * share * share * share);
  return (highestPu * odds) / (1 + odds);
}

/** The speed may be for any height, so the curve's scale is found from the readings. */
function powerCurveOf({ values }: Sheet, speeds: Float64Array): PowerCurve {
  const all: number[] = [];
  for (let cell = 0; cell < values.length; cell++) if (!Number.isNaN(values[cell] + speeds[cell])) all.push(cell);
  const stride = Math.ceil(all.length / 1500);
  const cells = all.filter((_, i) => i % stride === 0);
  let best = { curve: TYPICAL_CURVE, miss: Infinity };
  for (let halfMs = 2; halfMs < 20; halfMs *= 1.06)
    for (const highestPu of [1, 0.9, 0.75, 0.5]) {
      const curve = { halfMs, highestPu };
      let miss = 0;
      for (const cell of cells) miss += Math.abs(values[cell] - outputOf(curve, speeds[cell]));
      // A few calm days fit any height, so a lower one must earn its place.
      miss *= 1 + 0.2 * (1 - highestPu);
      if (miss < best.miss) best = { curve, miss };
    }
  return best.curve;
}

function fromSpeed(sheet: Sheet, speeds: Float64Array): Pick<Model, 'guess' | 'terms'> {
  const { values } = sheet;
  const curve = overlapDays(sheet, speeds) >= MIN_OVERLAP_DAYS ? powerCurveOf(sheet, speeds) : TYPICAL_CURVE;
  const outputs = cellsOf(values.length, (cell) => outputOf(curve, Math.max(0, speeds[cell])));
  const meanOutput = windowMeans(outputs);
  const meanMiss = windowMeans(cellsOf(values.length, (cell) => values[cell] - outputs[cell]));
  const around = (from: number, to: number): Term => ({
    at: (cell) => meanOutput(cell + 4 * from, cell + 4 * to + 1) - outputs[cell],
    doubt: W.wd,
  });
  const lately = (hours: number): Term => ({
    at: (cell) => meanMiss(cutOf(sheet, cell) - 4 * hours, cutOf(sheet, cell)) * Math.sqrt(outputs[cell]),
    doubt: W.wd,
  });
  const bend = (at: number, i: number): Term => ({
    at: (cell) => {
      const beyond = speeds[cell] / curve.halfMs - at;
      const neighbour = BENDS[beyond < 0 ? i - 1 : i + 1] ?? Infinity;
      return clamp(1 - Math.abs(beyond / (neighbour - at)), 0, 1);
    },
    doubt: W.knot,
  });
  return {
    guess: (cell) => outputs[cell],
    terms: [around(-2, 0), around(0, 2), around(-6, 6), lately(6), lately(168), ...BENDS.map(bend)],
  };
}

/** The long-run mean, moved a little by the last hours and by the time of day. */
function fromHistory(sheet: Sheet): Pick<Model, 'guess' | 'terms'> {
  const mean = windowMeans(sheet.values);
  const lately = (cell: number, hours: number): number => mean(cutOf(sheet, cell) - 4 * hours, cutOf(sheet, cell));
  const guess = (cell: number): number => lately(cell, 24 * W.long);
  const usual = dailyMean(sheet.values, W.long / 2);
  const carried = (hours: number, prior: number): Term => ({
    at: (cell) => lately(cell, hours) - guess(cell),
    prior,
    doubt: W.doubt,
  });
  const meanSquare = windowMeans(cellsOf(sheet.values.length, (cell) => sheet.values[cell] ** 2));
  // Output that varies is skewed, so its median lies nearer to 0 or to 1 than its mean.
  const skew = (cell: number): number => {
    const variance = meanSquare(cutOf(sheet, cell) - 96 * W.long, cutOf(sheet, cell)) - guess(cell) ** 2;
    return Math.sqrt(Math.max(0, variance)) * (1 - 2 * guess(cell));
  };
  return {
    guess,
    terms: [
      { at: skew, prior: 3 * W.pk, doubt: 2 * W.doubt },
      { at: (cell) => valueAt(usual, latestOf(sheet, cell)) - guess(cell), prior: W.pu, doubt: 2 * W.doubt },
      carried(2, W.p2),
      carried(24, W.p24),
      carried(168, 0),
    ],
  };
}

export function windModel(sheet: Sheet): Model {
  const { windSpeed } = sheet.weather;
  return {
    ...(windSpeed ? fromSpeed(sheet, windSpeed) : fromHistory(sheet)),
    rowWeights: seasonWeights(sheet.seasonDays, W.width, W.floor),
    hourlyDoubt: W.hd,
    hoursShared: W.hs,
    huber: W.huber,
    scale: () => 1,
    firstReach: windSpeed ? W.wreach : W.reach,
    alike: { hours: 8, level: W.al },
    range: { min: 0, max: 1 },
    weather: windSpeed ? ['windSpeed'] : [],
  };
}
