import { clamp, roomOnDisc, roundTo, toWatts } from '../../common/numbers.ts';
import type { SetPoint } from '../../dispatch/schedule.ts';
import { Trajectory } from '../trajectory.ts';
import type { BatteryLimits } from './limits.ts';
import { finalSocOf, keptShare, kwForSocChange, socChange } from './model.ts';
import type { Battery } from './schema.ts';

const SOC_RESOLUTION = 1e-5;
/** Less than this is rounding, and within what the verifier allows. */
const LEAST_SHORTFALL_SOC = 8e-5;
const IDLE_KW = 0.01;
/** A share this near the middle leaves the battery idle, which a random step would otherwise never hit. */
const IDLE_BAND = 0.005;

/** What a battery may do in each period, so that its state of charge can always still end the day within limits. */
export class BatteryTrajectory extends Trajectory {
  readonly #battery: Battery;
  readonly #hours: number;
  readonly #socStart: number;
  readonly #kept: number;
  readonly #span: number;
  readonly #mostFall: number[];
  readonly #mostRise: number[];
  readonly #lowSoc: number[];
  readonly #highSoc: number[];
  readonly #idleBand: number;
  #soc = 0;

  constructor(battery: Battery, limits: BatteryLimits, hours: number, trimsPeak = false) {
    super(limits);
    // Holding a peak may take any small power, which the band would swallow.
    this.#idleBand = trimsPeak ? 0 : IDLE_BAND;
    [this.#battery, this.#hours, this.#socStart] = [battery, hours, limits.socStart];
    const { powerKw, maxChargeKw = powerKw, maxDischargeKw = powerKw } = battery;
    this.#span = 2 * socChange(battery, Math.max(maxChargeKw, maxDischargeKw) || powerKw, hours);
    this.#kept = keptShare(battery, hours);
    this.#mostFall = limits.maxKw.map((kw) => socChange(battery, kw, hours));
    this.#mostRise = limits.minKw.map((kw) => socChange(battery, kw, hours));
    this.#lowSoc = [...limits.socMin];
    this.#highSoc = [...limits.socMax];
    for (let t = limits.minKw.length - 1; t > 0; t--) {
      this.#lowSoc[t - 1] = Math.max(this.#lowSoc[t - 1], (this.#lowSoc[t] - this.#mostRise[t]) / this.#kept);
      this.#highSoc[t - 1] = Math.min(this.#highSoc[t - 1], (this.#highSoc[t] - this.#mostFall[t]) / this.#kept);
    }
  }

  override restart(): void {
    this.#soc = this.#socStart;
  }

  /** The share is linear in the state of charge, so that equal and opposite steps move energy between periods. */
  override propose(t: number, share: number): number {
    const span = this.#span;
    this.#soc *= this.#kept;
    const wanted = Math.abs(share - 0.5) < this.#idleBand ? 0 : (share - 0.5) * span;
    const change = this.changeAt(t, this.#soc, wanted);
    this.#soc += change;
    this.kw = kwForSocChange(this.#battery, change, this.#hours);
    return change === wanted ? share : 0.5 + change / span;
  }

  /** The change in state of charge nearest to the wanted one, from the `soc` that the period's self-discharge leaves. */
  changeAt(t: number, soc: number, wanted: number): number {
    return clamp(clamp(wanted, this.#lowSoc[t] - soc, this.#highSoc[t] - soc), this.#mostFall[t], this.#mostRise[t]);
  }
}

/** Each period makes good the rounding before it, so that the charge does not drift from the solver's. */
export function batteryRounder(battery: Battery, limits: BatteryLimits, hours: number) {
  // A very small battery needs finer steps to land on its state of charge.
  const digits = clamp(Math.ceil(-Math.log10((SOC_RESOLUTION * battery.energyKwh) / hours)), 3, 9);
  const { softEnd } = limits;
  const last = limits.socMin.length - 1;
  const socMin = softEnd ? limits.socMin.with(last, softEnd.leastSoc) : limits.socMin;
  const path = new BatteryTrajectory(battery, { ...limits, socMin }, hours);
  const kept = keptShare(battery, hours);
  let wantedSoc = limits.socStart;
  let soc = limits.socStart;
  return (raw: SetPoint, t: number): SetPoint => {
    wantedSoc *= kept;
    soc *= kept;
    wantedSoc += path.changeAt(t, wantedSoc, socChange(battery, raw.kw, hours));
    const wantedKw = kwForSocChange(battery, wantedSoc - soc, hours);
    const isIdle = Math.abs(wantedKw) < IDLE_KW && Math.abs(wantedSoc - soc) < SOC_RESOLUTION;
    const kw = roundTo(clamp(isIdle ? 0 : wantedKw, limits.minKw[t], limits.maxKw[t]), digits);
    soc += socChange(battery, kw, hours);
    const roomKvar = roomOnDisc(battery.ratedKva ?? 0, kw);
    const kvar = toWatts(limits.pinnedKvar[t] ?? clamp(raw.kvar, -roomKvar, roomKvar));
    const shortSoc = softEnd && t === last ? finalSocOf(battery) - soc : 0;
    if (shortSoc < LEAST_SHORTFALL_SOC) return { kw, kvar };
    return { kw, kvar, shortfallKwh: roundTo(shortSoc * battery.energyKwh, digits) };
  };
}
