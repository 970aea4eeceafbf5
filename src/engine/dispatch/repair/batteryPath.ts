import { clamp } from '../../common/numbers.ts';
import type { Battery } from '../../site/schema.ts';
import type { BatteryEnvelope } from '../envelope.ts';
import { socChange } from '../limits/battery.ts';

/** What a battery may do in each period, so that its state of charge can always still end the day within limits. */
export class BatteryPath {
  readonly #mostFall: number[];
  readonly #mostRise: number[];
  readonly #lowSoc: number[];
  readonly #highSoc: number[];

  constructor(battery: Battery, limits: BatteryEnvelope, hours: number) {
    this.#mostFall = limits.maxKw.map((kw) => socChange(battery, kw, hours));
    this.#mostRise = limits.minKw.map((kw) => socChange(battery, kw, hours));
    this.#lowSoc = [...limits.socMin];
    this.#highSoc = [...limits.socMax];
    for (let t = limits.minKw.length - 1; t > 0; t--) {
      this.#lowSoc[t - 1] = Math.max(this.#lowSoc[t - 1], this.#lowSoc[t] - this.#mostRise[t]);
      this.#highSoc[t - 1] = Math.min(this.#highSoc[t - 1], this.#highSoc[t] - this.#mostFall[t]);
    }
  }

  /** The change in state of charge nearest to the wanted one, from `soc` at the period's start. */
  changeAt(t: number, soc: number, wanted: number): number {
    return clamp(clamp(wanted, this.#lowSoc[t] - soc, this.#highSoc[t] - soc), this.#mostFall[t], this.#mostRise[t]);
  }
}
