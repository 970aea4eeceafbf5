import { QUARTERS_PER_DAY, type SeriesKind } from './stream.ts';

/** A value may repeat for this many quarter-hours. Hourly readings are the same for four. */
const MAX_REPEATS = { load: 16, pv: 8, wind: 16, dark: 4 };
/** The day-ahead forecast has moved if it changed this often, and by this share of the reading in all. */
const MOVED = { changes: 3, share: 0.1 };
const FAINT_PU = 0.02;

/** Tells, from the past alone, when a meter repeats one value although the series should be moving. */
export class FreezeWatch {
  /** The quarter-hour at which the present value was first read. */
  since = 0;
  private readonly kind: SeriesKind;
  private readonly dayAhead: Float64Array;
  private value = NaN;
  private highest = 0;
  private isFrozen = false;

  constructor(kind: SeriesKind, dayAhead: Float64Array) {
    this.kind = kind;
    this.dayAhead = dayAhead;
  }

  /** Whether this reading is a frozen one. */
  take(quarter: number, measurement: number): boolean {
    if (Number.isNaN(measurement)) return false;
    if (measurement !== this.value) {
      [this.value, this.since, this.isFrozen] = [measurement, quarter, false];
      this.highest = Math.max(this.highest, measurement);
    }
    this.isFrozen ||= quarter - this.since >= MAX_REPEATS.dark && this.hasStuck(quarter);
    return this.isFrozen;
  }

  private hasStuck(quarter: number): boolean {
    const { kind, value, dayAhead, since } = this;
    if (Math.abs(value) <= FAINT_PU) return false;
    if (kind === 'pv' && dayAhead[quarter] <= 0) return true;
    if (quarter - since < MAX_REPEATS[kind]) return false;
    const planned = dayAhead.subarray(Math.max(since, quarter - QUARTERS_PER_DAY), quarter + 1);
    const most = Math.max(...planned);
    // A plant at its limit is steady: a turbine for days, and PV until the sun is low.
    if (kind !== 'load' && value >= 0.97 * this.highest) return kind === 'pv' && dayAhead[quarter] < most / 3;
    const changes = planned.filter((one, i) => i && one !== planned[i - 1]).length;
    return changes >= MOVED.changes && most - Math.min(...planned) > MOVED.share * Math.abs(value);
  }
}
