import { BestPredictor } from './best.ts';
import { FreezeWatch } from './freezeWatch.ts';
import { LEADS, type ColumnOutlook, type ForecastMethod } from './outlook.ts';
import { SegmentationPredictor } from './segmentation.ts';
import { Spread } from './spread.ts';
import { Stream, type Predictor, type SeriesKind } from './stream.ts';

const COVERAGE = 0.9;
/** The 90% half-width of a normal miss, in mean absolute misses. */
const FIRST_WIDTH = 2.1;
const WIDTH_GAIN = 0.04;

/** Forecasts one column from the measurements that it has been given so far, and from nothing later. */
export class ColumnForecaster {
  private readonly stream: Stream;
  private readonly predictor: Predictor;
  private readonly spread: Spread;
  private readonly freeze: FreezeWatch;
  /** By lead: the interval's half-width in spreads, steered online to the coverage. */
  private readonly widths = new Array<number>(LEADS).fill(FIRST_WIDTH);
  private readonly checks = new Array<number>(LEADS).fill(0);
  private latest?: { quarter: number; outlook: ColumnOutlook };

  constructor(kind: SeriesKind, method: ForecastMethod, dayAhead: Float64Array, clockOf: (quarter: number) => number) {
    this.stream = new Stream(kind, dayAhead);
    this.spread = new Spread(this.stream, clockOf);
    this.freeze = new FreezeWatch(kind, dayAhead);
    this.predictor =
      method === 'best' ? new BestPredictor(this.stream, clockOf) : new SegmentationPredictor(this.stream);
  }

  /** Takes the next quarter-hour's measurement, NaN if there is none. */
  take(measurement: number): void {
    const { stream } = this;
    // It learns from its own forecasts, so it makes one every hour whether or not it is asked.
    if (stream.length % LEADS === 0 && !Number.isNaN(measurement)) this.forecast();
    const isFrozen = this.freeze.take(stream.length, measurement);
    stream.take(isFrozen ? NaN : measurement);
    if (isFrozen) stream.retract(this.freeze.since);
    this.calibrate(stream.length - 1, measurement);
    this.predictor.observe();
    this.spread.observe();
  }

  forecast(): ColumnOutlook {
    const { stream } = this;
    const quarter = stream.length;
    if (this.latest?.quarter === quarter) return this.latest.outlook;
    const spreads = this.spread.next();
    // A measurement held back as a spike may yet prove true, so the interval reaches it.
    const doubt = stream.suspectError === undefined ? 0 : stream.suspectError - stream.error(quarter - 1);
    const value = this.predictor.predict(spreads).map((raw, lead) => stream.limit(raw, quarter + lead));
    const edge = (side: number): number[] =>
      value.map((middle, lead) => {
        const reach = Math.max(this.widths[lead] * spreads[lead], side * doubt);
        return stream.limit(middle + side * reach, quarter + lead);
      });
    this.latest = { quarter, outlook: { value, low: edge(-1), high: edge(1) } };
    return this.latest.outlook;
  }

  private calibrate(quarter: number, measurement: number): void {
    const lead = quarter - (this.latest?.quarter ?? -Infinity);
    if (!this.latest || lead >= LEADS || !this.stream.isMeasured(quarter)) return;
    const { low, high } = this.latest.outlook;
    if (low[lead] === high[lead] || (this.stream.kind === 'pv' && measurement <= 0)) return;
    const isCovered = measurement >= low[lead] && measurement <= high[lead];
    const gain = Math.max(WIDTH_GAIN, 1 / Math.sqrt(4 + this.checks[lead]++));
    this.widths[lead] = Math.max(
      0.1,
      Math.min(20, this.widths[lead] * Math.exp(gain * (COVERAGE - Number(isCovered)))),
    );
  }
}
