import type { Battery } from '../../site/schema.ts';
import type { BatteryEnvelope } from '../envelope.ts';
import { kwForSocChange, socChange } from '../limits/battery.ts';
import { clamp } from '../numbers.ts';

/** Positions this near the middle leave the battery idle, which a random step would otherwise never hit. */
const IDLE_BAND = 0.005;

/** Repairs what a bat wants of a battery, so that its state of charge can always still end the day in limits. */
export class BatteryPath {
  kw = 0;

  readonly #battery: Battery;
  readonly #hours: number;
  readonly #socStart: number;
  /** The change in state of charge that the positions from 0 to 1 span. */
  readonly #span: number;
  readonly #mostFall: number[];
  readonly #mostRise: number[];
  readonly #lowSoc: number[];
  readonly #highSoc: number[];
  #soc = 0;

  constructor(battery: Battery, limits: BatteryEnvelope, hours: number) {
    this.#battery = battery;
    this.#hours = hours;
    this.#socStart = limits.socStart;
    this.#span = 2 * socChange(battery, battery.powerKw, hours);
    this.#mostFall = limits.maxKw.map((kw) => socChange(battery, kw, hours));
    this.#mostRise = limits.minKw.map((kw) => socChange(battery, kw, hours));
    this.#lowSoc = [...limits.socMin];
    this.#highSoc = [...limits.socMax];
    for (let t = limits.minKw.length - 1; t > 0; t--) {
      this.#lowSoc[t - 1] = Math.max(this.#lowSoc[t - 1], this.#lowSoc[t] - this.#mostRise[t]);
      this.#highSoc[t - 1] = Math.min(this.#highSoc[t - 1], this.#highSoc[t] - this.#mostFall[t]);
    }
  }

  restart(): void {
    this.#soc = this.#socStart;
  }

  /** A position runs from full charging at 0 to full discharging at 1. Returns the position that was followed. */
  advance(t: number, position: number): number {
    const wanted = Math.abs(position - 0.5) < IDLE_BAND ? 0 : (position - 0.5) * this.#span;
    const allowed = clamp(wanted, this.#lowSoc[t] - this.#soc, this.#highSoc[t] - this.#soc);
    const change = clamp(allowed, this.#mostFall[t], this.#mostRise[t]);
    this.#soc += change;
    this.kw = kwForSocChange(this.#battery, change, this.#hours);
    return change === wanted ? position : 0.5 + change / this.#span;
  }
}
