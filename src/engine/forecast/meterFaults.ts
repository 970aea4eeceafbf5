import { clamp } from '../common/numbers.ts';
import { DAY_MS, MINUTE_MS } from '../common/time.ts';
import { isPhysical, type SeriesKind } from './stream.ts';

/** Samples [from, to) cannot be true measurements. */
export interface MeterFault {
  cause: 'frozen' | 'zero' | 'impossible';
  from: number;
  to: number;
}

/** How long a value may stay the same, in hours, on a series that usually moves then. */
const STEADY_HOURS = { moving: 3, atRest: 72, sunless: 30, darkByDay: 2 };
/** A series usually moves if its range on the days around is above this share of its size. */
const MOVES_SHARE = 0.05;
export const DARK_PU = 0.02;
/** The sun is high at a time of day when PV is above this share of its size on most of the days around. */
const SUN_HIGH_SHARE = 0.15;
export const NEIGHBOUR_DAYS = 7;
const MAX_LOAD = { timesUsual: 5, leastPu: 2, mostPu: 10 };
const MAX_SPIKE_HOURS = 1;

const quantileOf = (sorted: ArrayLike<number>, share: number): number =>
  sorted[Math.floor(share * (sorted.length - 1))] ?? NaN;

function sortedSample(values: Float64Array): Float64Array {
  const sample: number[] = [];
  // An odd stride meets every time of day.
  const stride = 2 * Math.floor(values.length / 4000) + 1;
  for (let i = 0; i < values.length; i += stride) if (!Number.isNaN(values[i])) sample.push(values[i]);
  return Float64Array.from(sample).sort();
}

/** One column, judged against the same hours of the days around. */
class Inspection {
  readonly faults: MeterFault[] = [];
  private readonly values: Float64Array;
  private readonly kind: SeriesKind;
  private readonly perDay: number;
  private readonly perHour: number;
  private readonly low: number;
  private readonly median: number;
  private readonly high: number;
  private readonly size: number;

  constructor(values: Float64Array, kind: SeriesKind, stepMinutes: number) {
    this.values = values;
    this.kind = kind;
    this.perDay = Math.round(DAY_MS / MINUTE_MS / stepMinutes);
    this.perHour = 60 / stepMinutes;
    this.dropOutOfRange();
    const sorted = sortedSample(values);
    this.median = quantileOf(sorted, 0.5);
    this.low = quantileOf(sorted, 0.02);
    this.high = quantileOf(sorted, 0.98);
    this.size = Math.max(Math.abs(this.low), Math.abs(this.high));
  }

  private dropOutOfRange(): void {
    const { values, kind } = this;
    const sorted = sortedSample(values);
    const usualPu = Math.max(-quantileOf(sorted, 0.2), quantileOf(sorted, 0.8));
    const mostPu = clamp(MAX_LOAD.timesUsual * usualPu, MAX_LOAD.leastPu, MAX_LOAD.mostPu);
    for (let i = 0; i < values.length; i++)
      if (!Number.isNaN(values[i]) && !(isPhysical(kind, values[i]) && Math.abs(values[i]) <= mostPu))
        this.drop('impossible', i, i + 1);
  }

  dropSteadyRuns(): void {
    const { values } = this;
    for (let from = 0, to = 1; from < values.length; from = to++) {
      if (Number.isNaN(values[from])) continue;
      // A gap does not end a run.
      for (let i = to; i < values.length && (values[i] === values[from] || Number.isNaN(values[i])); i++)
        if (values[i] === values[from]) to = i + 1;
      if (this.isStuck(from, to)) this.drop(values[from] ? 'frozen' : 'zero', from, to);
    }
  }

  /** A short excursion, far from both its neighbours and from what the days around had. */
  dropSpikes(): void {
    const { values, size } = this;
    const jump = Math.max(0.5 * size, 0.75 * (this.high - this.low));
    const longest = Math.max(1, MAX_SPIKE_HOURS * this.perHour);
    let last = this.median;
    for (let from = 0; from < values.length; from++) {
      const isAway = (i: number): boolean => Math.abs(values[i] - last) > jump;
      if (isAway(from)) {
        let to = from + 1;
        while (to - from <= longest && isAway(to)) to++;
        const isUsual = this.around(from, to).some(
          ({ min, max }) => values[from] > min - jump / 2 && values[from] < max + jump / 2,
        );
        if (to - from <= longest && !isUsual) this.drop('impossible', from, to);
      }
      if (!Number.isNaN(values[from])) last = values[from];
    }
  }

  dropLightAtNight(): void {
    const { values, perDay } = this;
    const margin = Math.ceil(1.5 * this.perHour);
    for (let i = 0; i < values.length; i++) {
      if (!(values[i] > 5 * DARK_PU) || (values[i - perDay] ?? values[i + perDay]) > DARK_PU) continue;
      const days = this.around(i - margin, i + margin + 1);
      if (days.length > 1 && days.filter(({ max }) => max <= 0.1 * DARK_PU).length > 0.75 * days.length)
        this.drop('impossible', i, i + 1);
    }
  }

  /** A net load goes through zero on its way to export, where an outage drops to it. */
  private isPassingZero(from: number, to: number): boolean {
    const [before, after] = [this.values[from - 1], this.values[to]];
    return to - from <= this.perHour && (before < 0 || after < 0 || Math.abs(before) < 0.1 * this.size);
  }

  /** The darkest sky leaves a plant something while the sun is high, so hours of nothing then are an outage. */
  dropDarkByDay(): void {
    const { values, size, perDay } = this;
    const isSunHigh = (i: number): boolean => {
      let lead = 0;
      for (let other = i - NEIGHBOUR_DAYS * perDay; other <= i + NEIGHBOUR_DAYS * perDay; other += perDay)
        if (other !== i && other >= 0 && other < values.length && !Number.isNaN(values[other]))
          lead += values[other] > SUN_HIGH_SHARE * size ? 1 : -1;
      return lead > 0;
    };
    // A meter may rest a little above zero.
    const restPu = clamp(this.low, 0, DARK_PU / 4);
    const isOut = (i: number): boolean => values[i] <= restPu && isSunHigh(i);
    const shortest = Math.ceil(STEADY_HOURS.darkByDay * this.perHour);
    for (let i = 0; i < values.length; i += shortest) {
      if (!isOut(i)) continue;
      let [from, to] = [i, i + 1];
      while (isOut(from - 1)) from--;
      while (isOut(to)) to++;
      if (to - from >= shortest) this.drop('zero', from, to);
    }
  }

  private isStuck(from: number, to: number): boolean {
    const { kind, size } = this;
    const value = this.values[from];
    const hours = (to - from) / this.perHour;
    const isOnDays = (share: number, test: (day: { min: number; max: number }) => boolean): boolean => {
      const days = this.around(from, to);
      return days.filter(test).length > share * days.length;
    };
    // A works that stops every night or weekend has no outage.
    if (kind === 'load' && value === 0)
      return !this.isPassingZero(from, to) && isOnDays(0.8, ({ min }) => min > 0.1 * size);
    if (hours < STEADY_HOURS.moving || to - from < 4) return false;
    const isFull = value >= 0.97 * this.high;
    if (kind === 'pv' && value > DARK_PU && isFull)
      return hours > 20 || isOnDays(0.5, ({ min }) => min <= DARK_PU / 10);
    if (kind === 'pv' && value <= DARK_PU && hours < STEADY_HOURS.sunless) return false;
    if (kind === 'wind' && (value <= DARK_PU || isFull) && hours < STEADY_HOURS.atRest) return false;
    // A load that is as steady on some other days is a standing one, or coarsely metered.
    if (kind === 'load' && hours < STEADY_HOURS.atRest && isOnDays(0.1, ({ min, max }) => min === max)) return false;
    return isOnDays(0.5, ({ min, max }) => max - min > MOVES_SHARE * size);
  }

  /** The range of the same hours, for up to a day, on the days before and after a stretch. */
  private around(from: number, to: number): { min: number; max: number }[] {
    const { values, perDay } = this;
    const length = Math.min(to - from, perDay);
    const spanned = Math.ceil((to - from) / perDay);
    const ranges = [];
    for (let day = 0; day < NEIGHBOUR_DAYS; day++)
      for (const start of [from - (day + 1) * perDay, from + (day + spanned) * perDay]) {
        let [min, max] = [Infinity, -Infinity];
        for (let i = Math.max(0, start); i < Math.min(values.length, start + length); i++) {
          if (values[i] < min) min = values[i];
          if (values[i] > max) max = values[i];
        }
        if (min <= max) ranges.push({ min, max });
      }
    return ranges;
  }

  private drop(cause: MeterFault['cause'], from: number, to: number): void {
    this.values.fill(NaN, from, to);
    const last = this.faults.at(-1);
    if (last?.cause === cause && last.to === from) last.to = to;
    else this.faults.push({ cause, from, to });
  }
}

/** Turns frozen and impossible stretches into gaps, in place, and lists them. */
export function dropMeterFaults(values: Float64Array, kind: SeriesKind, stepMinutes: number): MeterFault[] {
  const inspection = new Inspection(values, kind, stepMinutes);
  inspection.dropSteadyRuns();
  if (kind === 'load') inspection.dropSpikes();
  if (kind === 'pv') {
    inspection.dropLightAtNight();
    inspection.dropDarkByDay();
  }
  return inspection.faults.sort((a, b) => a.from - b.from);
}
