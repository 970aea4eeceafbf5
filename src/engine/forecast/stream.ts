import { clamp } from '../common/numbers.ts';

export type SeriesKind = 'load' | 'pv' | 'wind';

export const QUARTERS_PER_DAY = 96;

/** A jump is suspect beyond this many usual steps, and beyond this share of the series' size. */
const SPIKE_STEPS = 8;
const SPIKE_SHARE = { load: 0.2, pv: 0.35, wind: 0.35 };
/** Through a gap the last error fades to the day-ahead forecast, by half in about three hours. */
const GAP_FADE = 0.94;
const DAWN = 0.01;
const MAX_GROWTH = 3;

export const isPhysical = (kind: SeriesKind, value: number): boolean =>
  kind === 'load' ? Number.isFinite(value) : value >= -0.05 && value <= 1.25;

/** One column's quarter-hours as they become known, with gaps and spikes bridged. */
export class Stream {
  readonly kind: SeriesKind;
  /** The number of quarter-hours taken so far. */
  length = 0;
  /** Quarter-hours since the last accepted measurement; Infinity before the first. */
  age = Infinity;
  /** The error of the latest measurement, while it is held back as a possible spike. */
  suspectError: number | undefined;
  /** Running mean of the error's absolute change per quarter-hour. */
  private usualStep = 0;
  private readonly dayAhead: Float64Array;
  private readonly errors: Float64Array;
  private readonly accepted: Uint8Array;

  /** `dayAhead` has no gaps. */
  constructor(kind: SeriesKind, dayAhead: Float64Array) {
    this.kind = kind;
    this.dayAhead = dayAhead;
    this.errors = new Float64Array(dayAhead.length);
    this.accepted = new Uint8Array(dayAhead.length);
  }

  planned(quarter: number): number {
    return this.dayAhead[Math.max(0, quarter)];
  }

  /** The measurement less the day-ahead forecast. */
  error(quarter: number): number {
    return this.errors[Math.max(0, quarter)];
  }

  actual(quarter: number): number {
    return this.planned(quarter) + this.error(quarter);
  }

  isMeasured(quarter: number): boolean {
    return this.accepted[quarter] === 1;
  }

  /** How much larger than the last error an error at this quarter-hour tends to be. PV's follows the sun. */
  growth(quarter: number): number {
    if (this.kind !== 'pv') return 1;
    const now = this.planned(this.length - 1);
    return Math.min(MAX_GROWTH, (this.planned(quarter) + DAWN) / (now + DAWN));
  }

  /** The day-ahead forecast plus the last error. */
  carriedForward(quarter: number): number {
    return this.planned(quarter) + this.error(this.length - 1) * Math.min(1, this.growth(quarter));
  }

  take(measurement: number): void {
    const quarter = this.length++;
    const last = this.error(quarter - 1);
    const error = isPhysical(this.kind, measurement) ? measurement - this.planned(quarter) : NaN;
    const suspect = this.suspectError;
    const isConfirmed = suspect !== undefined && Math.abs(error - suspect) < Math.abs(error - last);
    this.suspectError = !isConfirmed && this.isSpike(quarter, measurement, error - last) ? error : undefined;
    if (Number.isNaN(error) || this.suspectError !== undefined) {
      this.errors[quarter] = last * GAP_FADE;
      this.age++;
      return;
    }
    if (this.age === 0) this.usualStep += (Math.abs(error - last) - this.usualStep) / 48;
    // Neither a gap nor a step up to a new level is a trend.
    else if (isConfirmed || this.age > 2) this.errors.fill(error, Math.max(0, quarter - 16), quarter);
    this.errors[quarter] = error;
    this.accepted[quarter] = 1;
    this.age = 0;
  }

  /** Takes back the measurements from a quarter-hour on, so that the day-ahead forecast stands for them. */
  retract(from: number): void {
    this.errors.fill(0, from, this.length);
    this.accepted.fill(0, from, this.length);
    this.age = Math.max(this.age, this.length - from);
  }

  /** Holds a value for a quarter-hour to what the series can physically be. */
  limit(value: number, quarter: number): number {
    const planned = this.planned(quarter);
    if (this.kind === 'load') return Math.max(value, planned < 0 || this.actual(this.length - 1) < 0 ? -Infinity : 0);
    const isDark = planned <= 0 && this.actual(quarter - QUARTERS_PER_DAY) <= 0;
    const isNight = this.kind === 'pv' && isDark && this.error(this.length - 1) < 2 * DAWN;
    return isNight ? 0 : clamp(value, 0, Math.max(1, planned));
  }

  private isSpike(quarter: number, measurement: number, jump: number): boolean {
    // A cloud can take most of the sun within minutes, but never all of it.
    if (this.kind === 'pv' && jump < 0 && measurement > 0) return false;
    const size = this.kind === 'load' ? Math.abs(this.planned(quarter)) : 1;
    const allowed = Math.max(SPIKE_SHARE[this.kind] * size, SPIKE_STEPS * this.usualStep);
    return Math.abs(jump) > allowed * Math.min(4, Math.sqrt(1 + this.age));
  }
}

/** A method's point forecasts for one stream. */
export interface Predictor {
  /** Called after each quarter-hour that the stream takes. */
  observe(): void;
  /** The next `LEADS` quarter-hours. `spreads` is the expected size of each one's miss, up to a factor. */
  predict(spreads: number[]): number[];
}
