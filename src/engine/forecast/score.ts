import { clamp } from '../common/numbers.ts';
import type { SeriesKind } from './stream.ts';

/** One quarter-hour's forecast beside what happened. */
export interface ScoredForecast {
  value: number;
  low: number;
  high: number;
  actual: number;
  dayAhead: number;
  /** The last measurement before the forecast was issued, and its error against the day-ahead forecast. */
  lastActual: number;
  lastError: number;
}

/** Mean absolute errors, per unit, over the same quarter-hours. */
export interface Accuracy {
  samples: number;
  mae: number;
  dayAheadMae: number;
  persistenceMae: number;
  /** Of the day-ahead forecast plus the last error, held to the physical range. */
  lastErrorMae: number;
  /** The share of actuals inside the 90% interval; for PV in daylight, and null without any. */
  coverage: number | null;
}

export function coverageOf(kind: SeriesKind, scored: Pick<ScoredForecast, 'actual' | 'low' | 'high'>[]): number | null {
  const lit = scored.filter(({ actual }) => kind !== 'pv' || actual > 0);
  const covered = lit.filter(({ actual, low, high }) => actual >= low && actual <= high);
  return lit.length ? covered.length / lit.length : null;
}

/** Null where no forecast has its actual yet. */
export function accuracyOf(kind: SeriesKind, forecasts: ScoredForecast[]): Accuracy | null {
  const scored = forecasts.filter(({ actual }) => !Number.isNaN(actual));
  if (!scored.length) return null;
  const maeOf = (guess: (forecast: ScoredForecast) => number): number =>
    scored.reduce((sum, forecast) => sum + Math.abs(guess(forecast) - forecast.actual), 0) / scored.length;
  const inRange = (value: number): number => (kind === 'load' ? value : clamp(value, 0, 1));
  return {
    samples: scored.length,
    mae: maeOf(({ value }) => value),
    dayAheadMae: maeOf(({ dayAhead }) => dayAhead),
    persistenceMae: maeOf(({ lastActual }) => lastActual),
    lastErrorMae: maeOf(({ dayAhead, lastError }) => inRange(dayAhead + lastError)),
    coverage: coverageOf(kind, scored),
  };
}
