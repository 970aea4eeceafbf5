import { LEADS } from './outlook.ts';
import { QUARTERS_PER_DAY, type Stream } from './stream.ts';

/** Before anything is measured: the error's change per quarter-hour, as a share of the series' size. */
const FIRST_ROUGHNESS = { load: 0.015, pv: 0.04, wind: 0.04 };

/** How large a miss to expect, from how rough the error has been lately and on the whole. */
export class Spread {
  private readonly stream: Stream;
  private recent: number;
  private usual: number;
  private count = 2;

  constructor(stream: Stream) {
    this.stream = stream;
    this.recent = this.usual = FIRST_ROUGHNESS[stream.kind];
  }

  observe(): void {
    const { stream } = this;
    const quarter = stream.length - 1;
    if (!stream.isMeasured(quarter) || !stream.isMeasured(quarter - 1)) return;
    if (stream.kind === 'pv' && stream.planned(quarter) <= 0 && stream.actual(quarter) <= 0) return;
    const step = Math.abs(stream.error(quarter) - stream.error(quarter - 1));
    const roughness = step / this.sizeOf(stream.planned(quarter), stream.actual(quarter));
    this.recent += (roughness - this.recent) / 6;
    this.usual += (roughness - this.usual) / Math.min(++this.count, 5 * QUARTERS_PER_DAY);
  }

  /** For each of the next `LEADS` quarter-hours. */
  next(): number[] {
    const { stream } = this;
    const roughness = Math.max(1e-4, (this.recent + this.usual) / 2);
    const error = stream.error(stream.length - 1);
    return Array.from({ length: LEADS }, (_, lead) => {
      const planned = stream.planned(stream.length + lead);
      const quarters = Math.min(24, lead + 1 + stream.age);
      return roughness * this.sizeOf(planned, planned + error) * quarters ** 0.6;
    });
  }

  private sizeOf(planned: number, actual: number): number {
    const level = (Math.abs(planned) + Math.abs(actual)) / 2;
    if (this.stream.kind === 'load') return level + 0.02;
    return this.stream.kind === 'pv' ? (level + 0.002) ** 0.7 : Math.sqrt(Math.max(0, level * (1.1 - level)) + 0.005);
  }
}
