import { clamp, toWatts } from '../../common/numbers.ts';
import type { SetPoint } from '../../dispatch/schedule.ts';
import { kvarWithin } from '../capability.ts';
import { Trajectory } from '../trajectory.ts';
import { periodsToHold, type GeneratorLimits } from './limits.ts';
import { capabilityOf } from './model.ts';
import type { Generator } from './schema.ts';

/** Wide enough that a solver's last digits never cost a unit its stop, and well inside the verifier's tolerance. */
const SLACK_KW = 0.02;

/**
 * Repairs what is wanted of a generator into what the unit can do, period by period. It knows from which
 * states and outputs the rest of the day can still be run, and never leaves them.
 */
export class UnitTrajectory extends Trajectory {
  override canCurtail = true;

  readonly #generator: Generator;
  readonly #limits: GeneratorLimits;
  readonly #hold: [off: number, on: number];
  /** By period, then by `2 * periods still owed + on`: the outputs from which the day can be finished. */
  readonly #lowKw: Float64Array[] = [];
  readonly #highKw: Float64Array[] = [];
  #owed = 0;

  constructor(generator: Generator, limits: GeneratorLimits, hours: number) {
    super(limits);
    const periods = limits.minKw.length;
    const hold = (minHours = 0): number => clamp(periodsToHold(minHours, hours), 1, periods);
    this.#generator = generator;
    this.#limits = limits;
    this.#hold = [hold(generator.commitment?.minDownHours), hold(generator.commitment?.minUpHours)];
    for (let t = periods - 1; t >= 0; t--) this.#lookBack(t);
    this.restart();
  }

  override restart(): void {
    super.restart();
    this.isOn = this.#limits.start.on;
    this.kw = this.#limits.start.kw ?? NaN;
    this.#owed = 0;
  }

  override advance(t: number, wantsOn: boolean, wantedKw: number): void {
    if (!this.#enter(t, wantsOn, wantedKw) && !this.#enter(t, !wantsOn, 0)) this.isStuck = true;
  }

  #enter(t: number, on: boolean, wantedKw: number): boolean {
    const { availableKw, ramp } = this.#limits;
    const isSwitch = on !== this.isOn;
    const state = this.#stateAfter(t, this.isOn, this.#owed, on);
    if (state < 0) return false;
    let lowKw = this.#lowKw[t][state];
    let highKw = this.#highKw[t][state];
    if (!Number.isNaN(this.kw)) {
      lowKw = Math.max(lowKw, Math.min(availableKw[t], this.kw - (isSwitch ? ramp.stopKw : ramp.downKw)));
      highKw = Math.min(highKw, this.kw + (isSwitch ? ramp.startKw : ramp.upKw));
    }
    if (lowKw > highKw + SLACK_KW) return false;
    const { commitment } = this.#generator;
    if (isSwitch && commitment) this.switchingCost += on ? commitment.startupCost : commitment.shutdownCost;
    this.isOn = on;
    this.#owed = state >> 1;
    this.leastKw = Math.min(lowKw, highKw);
    this.kw = clamp(wantedKw, lowKw, highKw);
    return true;
  }

  /** −1 where the minimum up or down time forbids the switch. */
  #stateAfter(t: number, wasOn: boolean, owed: number, on: boolean): number {
    if (on === wasOn) return 2 * Math.max(0, owed - 1) + Number(on);
    if (owed > 0 && !(wasOn && this.#limits.isOut[t])) return -1;
    return 2 * (this.#hold[Number(on)] - 1) + Number(on);
  }

  #lookBack(t: number): void {
    const { minKw, maxKw, availableKw, forcedOn, ramp } = this.#limits;
    const states = 2 * Math.max(...this.#hold);
    const lows = (this.#lowKw[t] = new Float64Array(states).fill(Infinity));
    const highs = (this.#highKw[t] = new Float64Array(states).fill(-Infinity));
    for (let state = 0; state < states; state++) {
      const on = state % 2 === 1;
      if (forcedOn[t] === !on) continue;
      const admit = (lowKw: number, highKw: number): void => {
        const [low, high] = [Math.max(lowKw, on ? minKw[t] : 0), Math.min(highKw, on ? maxKw[t] : 0)];
        if (low > high + SLACK_KW) return;
        lows[state] = Math.min(lows[state], low);
        highs[state] = Math.max(highs[state], high);
      };
      if (t === minKw.length - 1) admit(0, Infinity);
      else
        for (const nextOn of [on, !on]) {
          const next = this.#stateAfter(t + 1, on, state >> 1, nextOn);
          if (next < 0 || this.#lowKw[t + 1][next] === Infinity) continue;
          const [upKw, downKw] = nextOn === on ? [ramp.upKw, ramp.downKw] : [ramp.startKw, ramp.stopKw];
          const highKw = this.#highKw[t + 1][next];
          admit(this.#lowKw[t + 1][next] - upKw, availableKw[t + 1] <= highKw ? Infinity : highKw + downKw);
        }
    }
  }
}

export function generatorRounder(generator: Generator, limits: GeneratorLimits, hours: number) {
  const capability = capabilityOf(generator);
  const isFree = !generator.commitment && Math.min(limits.ramp.upKw, limits.ramp.downKw) === Infinity;
  const path = isFree ? undefined : new UnitTrajectory(generator, limits, hours);
  return (raw: SetPoint, t: number): SetPoint => {
    path?.advance(t, raw.on ?? true, raw.kw);
    if (path && !path.isOn) return { kw: 0, kvar: 0, on: false };
    const kw = clamp(path?.kw ?? raw.kw, limits.minKw[t], limits.maxKw[t]);
    const kvar = limits.pinnedKvar[t] ?? kvarWithin(capability, kw, raw.kvar);
    return { kw: toWatts(kw), kvar: toWatts(kvar), on: true };
  };
}
