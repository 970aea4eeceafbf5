import { clamp } from '../common/numbers.ts';
import { LEADS } from './outlook.ts';
import { QUARTERS_PER_DAY, type Stream } from './stream.ts';

/** Before anything is measured: the error's change per quarter-hour, as a share of the series' size. */
const FIRST_ROUGHNESS = { load: 0.015, pv: 0.04, wind: 0.04 };
/** An hour's roughness is the mean of about this many of its quarter-hours, and starts as this many ordinary ones. */
const HOURLY = { memory: 4 * 14, prior: 4 };

/** How large a miss to expect, from how rough the error has been lately, on the whole, and at that time of day. */
export class Spread {
  private readonly stream: Stream;
  private recent: number;
  private usual: number;
  private count = 2;
  private readonly clockOf: (quarter: number) => number;
  /** By hour of the day, as a share of the usual roughness. A feeder's load is far rougher by day than by night. */
  private readonly hourly = new Float64Array(24).fill(1);
  private readonly hourlyCounts = new Float64Array(24).fill(HOURLY.prior);

  constructor(stream: Stream, clockOf: (quarter: number) => number) {
    this.stream = stream;
    this.clockOf = clockOf;
    this.recent = this.usual = FIRST_ROUGHNESS[stream.kind];
  }

  observe(): void {
    const { stream } = this;
    const quarter = stream.length - 1;
    if (!stream.isMeasured(quarter) || !stream.isMeasured(quarter - 1)) return;
    if (stream.kind === 'pv' && stream.planned(quarter) <= 0 && stream.actual(quarter) <= 0) return;
    const step = Math.abs(stream.error(quarter) - stream.error(quarter - 1));
    const roughness = step / this.sizeOf(stream.planned(quarter), stream.actual(quarter));
    const hour = this.hourOf(quarter);
    this.recent += (roughness / this.hourly[hour] - this.recent) / 6;
    this.usual += (roughness - this.usual) / Math.min(++this.count, 5 * QUARTERS_PER_DAY);
    if (stream.kind !== 'load' || !this.usual) return;
    const share = clamp(roughness / this.usual, 0.1, 10);
    this.hourly[hour] += (share - this.hourly[hour]) / Math.min(++this.hourlyCounts[hour], HOURLY.memory);
  }

  /** For each of the next `LEADS` quarter-hours. */
  next(): number[] {
    const { stream } = this;
    const roughness = Math.max(1e-4, (this.recent + this.usual) / 2);
    const error = stream.error(stream.length - 1);
    return Array.from({ length: LEADS }, (_, lead) => {
      const planned = stream.planned(stream.length + lead);
      const quarters = Math.min(24, lead + 1 + stream.age);
      const hourly = this.hourly[this.hourOf(stream.length + lead)];
      return roughness * hourly * this.sizeOf(planned, planned + error) * quarters ** 0.6;
    });
  }

  private hourOf(quarter: number): number {
    return Math.floor((this.clockOf(quarter) % QUARTERS_PER_DAY) / 4);
  }

  private sizeOf(planned: number, actual: number): number {
    const level = (Math.abs(planned) + Math.abs(actual)) / 2;
    if (this.stream.kind === 'load') return level + 0.02;
    return this.stream.kind === 'pv' ? (level + 0.002) ** 0.7 : Math.sqrt(Math.max(0, level * (1.1 - level)) + 0.005);
  }
}
