import { HOUR_MS, MINUTE_MS } from '../../../engine/common/time.ts';
import { CLOCK_TOLERANCE_MS } from '../../../engine/measurements/quality.ts';

/** Reports of the present come about equally late. What a station has buffered comes in a burst, each of another age. */
const JITTER_MS = 5000;
const STEADY_FOR_MS = 30_000;

/** What the time tags of one connection show of the station's clock. */
export class StationClock {
  /** How far it is behind ours, the way here included. */
  private lagMs = 0;
  private run?: { delayMs: number; sinceMs: number };
  private off?: { delayMs: number; seenMs: number; address: number };

  /** Takes in a report's tag. True if the report is of the present, as far as that can be told. */
  note(address: number, tagMs: number, arrivedMs: number): boolean {
    const delayMs = arrivedMs - tagMs;
    if (!this.run || Math.abs(delayMs - this.run.delayMs) > JITTER_MS) this.run = { delayMs, sinceMs: arrivedMs };
    const isSteady = arrivedMs - this.run.sinceMs >= STEADY_FOR_MS;
    if (Math.abs(delayMs) > CLOCK_TOLERANCE_MS) {
      if (isSteady || delayMs < 0) this.off = { delayMs, seenMs: arrivedMs, address };
      return false;
    }
    // Behind a gateway each device has a clock, so another's right tag does not at once speak for the wrong one.
    if (this.off && (address === this.off.address || arrivedMs - this.off.seenMs > MINUTE_MS)) this.off = undefined;
    if (isSteady) this.lagMs = Math.max(0, delayMs);
    return delayMs <= this.lagMs + JITTER_MS;
  }

  /** Undefined unless tags of the last hour were off by more than clocks that are kept in step can be. */
  aheadMs(nowMs: number): number | undefined {
    return this.off && nowMs - this.off.seenMs < HOUR_MS ? -this.off.delayMs : undefined;
  }
}
