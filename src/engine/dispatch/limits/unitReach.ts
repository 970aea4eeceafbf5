import type { Generator } from '../../site/schema.ts';
import type { GeneratorEnvelope } from '../envelope.ts';

const SLACK_KW = 1e-6;

interface Range {
  min: number;
  max: number;
}

interface Reach extends Range {
  on: boolean;
  /** Periods for which the state must still be held. */
  owed: number;
}

/** The whole periods that cover a minimum up or down time. */
export const periodsToHold = (minHours: number, hours: number): number =>
  Math.max(0, Math.ceil(minHours / hours - 1e-9));

/** Follows every way in which a unit can run: the first period with none, and else its last output while on. */
export function reachOf(
  generator: Generator,
  limits: GeneratorEnvelope,
  hours: number,
): { stuckAt?: number; lastOnKw?: Range } {
  const { start, ramp } = limits;
  const hold = (on: boolean): number =>
    periodsToHold((on ? generator.commitment?.minUpHours : generator.commitment?.minDownHours) ?? 0, hours);
  // What the measured state still owes is already in `forcedOn`.
  let states: Reach[] = [{ on: start.on, owed: 0, min: start.kw ?? -Infinity, max: start.kw ?? Infinity }];
  for (let t = 0; t < limits.minKw.length; t++) {
    const next: Reach[] = [];
    const admit = (on: boolean, owed: number, lowKw: number, highKw: number): void => {
      const min = Math.max(on ? limits.minKw[t] : 0, Math.min(lowKw, limits.availableKw[t]));
      const max = Math.min(on ? limits.maxKw[t] : 0, highKw);
      if (limits.forcedOn[t] === !on || min > max + SLACK_KW) return;
      const same = next.find((state) => state.on === on && state.owed === owed);
      if (same) Object.assign(same, { min: Math.min(same.min, min), max: Math.max(same.max, max) });
      else next.push({ on, owed, min, max });
    };
    for (const { on, owed, min, max } of states) {
      admit(on, Math.max(0, owed - 1), min - ramp.downKw, max + ramp.upKw);
      if (owed === 0 || (on && limits.isOut[t]))
        admit(!on, Math.max(0, hold(!on) - 1), min - ramp.stopKw, max + ramp.startKw);
    }
    if (!next.length) return { stuckAt: t };
    states = next;
  }
  const running = states.filter((state) => state.on);
  if (!running.length) return {};
  return { lastOnKw: { min: Math.min(...running.map((s) => s.min)), max: Math.max(...running.map((s) => s.max)) } };
}
