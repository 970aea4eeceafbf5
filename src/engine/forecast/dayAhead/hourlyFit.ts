import { solveRidge } from '../cholesky.ts';
import { QUARTERS_PER_DAY as DAY } from '../stream.ts';

const HOURS = 24;
/** The misses of one day's hours are alike, so they count as this many independent ones. */
const SAMPLES_PER_DAY = 5;

/** One input of a regression, and what is believed of its coefficient before any data. */
export interface Term {
  /** NaN counts as 0. */
  at: (cell: number) => number;
  prior?: number;
  /** The standard deviation of that belief. */
  doubt: number;
}

export interface Design {
  /** NaN where there is nothing to learn from. */
  target: (cell: number) => number;
  terms: Term[];
  rowWeights: number[];
  /** How far an hour's coefficients may stray from the whole day's, as a share of their doubt. */
  hourlyDoubt: number;
  /** The width of the hours that an hour learns from. */
  hoursShared: number;
  /** Misses beyond this share of the mean miss count by their size, not by its square. Near 0, the fit is a median. */
  huber: number;
}

export interface HourlyFit {
  /** The cells that it learned from, and what it missed each by. */
  cells: number[];
  misses: Float64Array;
  /** By term, then slot. */
  coefficients: Float64Array[];
}

interface Samples {
  cells: number[];
  /** By sample, then term, in units of the term's doubt. */
  inputs: Float64Array;
  /** Less what the priors explain. */
  targets: number[];
}

/** One quarter of each hour, a different one each day, carries nearly all that the four do. */
function samplesOf({ target, terms, rowWeights }: Design): Samples {
  const cells: number[] = [];
  const targets: number[] = [];
  rowWeights.forEach((weight, row) => {
    for (let cell = row * DAY + (row % 4); weight && cell < (row + 1) * DAY; cell += 4) {
      const value = target(cell);
      if (Number.isNaN(value)) continue;
      cells.push(cell);
      targets.push(value);
    }
  });
  const inputs = new Float64Array(cells.length * terms.length);
  terms.forEach(({ at, prior = 0, doubt }, term) => {
    for (let i = 0; i < cells.length; i++) {
      const value = at(cells[i]) || 0;
      inputs[i * terms.length + term] = value * doubt;
      targets[i] -= value * prior;
    }
  });
  return { cells, inputs, targets };
}

interface Normal {
  gram: Float64Array;
  moment: Float64Array;
}

const emptyNormal = (size: number): Normal => ({ gram: new Float64Array(size * size), moment: new Float64Array(size) });

/** Each hour's normal equations, with Huber's weights from the misses so far. */
function normalsOf({ terms, rowWeights, huber }: Design, samples: Samples, misses: Float64Array): Normal[] {
  const { cells, inputs, targets } = samples;
  const size = terms.length;
  const normals = Array.from({ length: HOURS }, () => emptyNormal(size));
  let total = 0;
  for (let i = 0; i < misses.length; i++) total += Math.abs(misses[i]);
  const meanMiss = Math.max(1e-4, total / misses.length);
  for (let i = 0; i < cells.length; i++) {
    const { gram, moment } = normals[(cells[i] % DAY) >> 2];
    const variance = meanMiss * Math.max(huber * meanMiss, Math.abs(misses[i]));
    const weight = (rowWeights[Math.floor(cells[i] / DAY)] * SAMPLES_PER_DAY) / HOURS / variance;
    for (let j = 0, first = i * size; j < size; j++) {
      const weighted = weight * inputs[first + j];
      if (!weighted) continue;
      moment[j] += weighted * targets[i];
      for (let k = 0; k <= j; k++) gram[j * size + k] += weighted * inputs[first + k];
    }
  }
  return normals;
}

/** The whole day's coefficients, drawn towards the priors; then each hour's, drawn towards the whole day's. */
function solveHours({ terms, hourlyDoubt, hoursShared }: Design, normals: Normal[]): Float64Array[] {
  const size = terms.length;
  const factor = new Float64Array(size * size);
  const solve = (shareOf: (hour: number) => number, centre: Float64Array, ridge: number): Float64Array => {
    const sum = emptyNormal(size);
    normals.forEach(({ gram, moment }, hour) => {
      const share = shareOf(hour);
      if (share < 0.01) return;
      for (let i = 0; i < gram.length; i++) sum.gram[i] += share * gram[i];
      for (let i = 0; i < size; i++) sum.moment[i] += share * moment[i];
    });
    for (let i = 0; i < size; i++) sum.moment[i] += ridge * centre[i];
    const solution = new Float64Array(size);
    solveRidge(sum, ridge, factor, solution);
    return solution;
  };
  const wholeDay = solve(() => 1, new Float64Array(size), 1);
  return normals.map((_, hour) =>
    solve((other) => Math.exp(-(((other - hour) / hoursShared) ** 2)), wholeDay, hourlyDoubt ** -2),
  );
}

/** A robust ridge regression whose coefficients vary smoothly with the time of day. */
export function fitHourly(design: Design, passes = 3): HourlyFit {
  const samples = samplesOf(design);
  const { cells, inputs, targets } = samples;
  const size = design.terms.length;
  const misses = Float64Array.from(targets);
  let hours: Float64Array[] = [];
  for (let pass = 0; pass < passes; pass++) {
    hours = solveHours(design, normalsOf(design, samples, misses));
    for (let i = 0; i < cells.length; i++) {
      const solution = hours[(cells[i] % DAY) >> 2];
      let miss = targets[i];
      for (let j = 0; j < size; j++) miss -= solution[j] * inputs[i * size + j];
      misses[i] = miss;
    }
  }
  const coefficients = design.terms.map(({ prior = 0, doubt }, term) =>
    Float64Array.from({ length: DAY }, (_, slot) => {
      const at = Math.min(HOURS - 1, Math.max(0, (slot - 1.5) / 4));
      const [before, after] = [hours[Math.floor(at)][term], hours[Math.ceil(at)][term]];
      return prior + doubt * (before + (after - before) * (at % 1));
    }),
  );
  return { cells, misses, coefficients };
}

export const predict = (terms: Term[], { coefficients }: HourlyFit, cell: number): number =>
  terms.reduce((total, { at }, term) => total + coefficients[term][cell % DAY] * (at(cell) || 0), 0);

/** By row: days of the same season count most. */
export const seasonWeights = (seasonDays: number[], widthDays: number, floor: number): number[] =>
  seasonDays.map((days) => floor + (1 - floor) * Math.exp(-days / widthDays));
