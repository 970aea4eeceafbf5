import { batteryEnvelope } from './limits/battery.ts';
import { compensatorEnvelope } from './limits/compensator.ts';
import { flexibleLoadEnvelopes } from './limits/flexibleLoad.ts';
import { generatorEnvelope } from './limits/generator.ts';
import { checkPinnedDevices } from './limits/pins.ts';
import { tapEnvelope } from './limits/tap.ts';
import type { Problem } from './problem.ts';

export interface GeneratorEnvelope {
  /** The state just before the horizon. Without `kw` the first period has no ramp limit. */
  start: { on: boolean; heldHours: number; kw?: number };
  /** The most that P may rise or fall in one period while the unit stays on, and in a start or a stop. */
  ramp: { upKw: number; downKw: number; startKw: number; stopKw: number };
  /** What the reserve counts; 0 while the unit is taken out. */
  availableKw: number[];
  /** Range of P while the unit is on: its minimum, what is available, any pin and the end state together. */
  minKw: number[];
  maxKw: number[];
  pinnedKvar: (number | undefined)[];
  /** Settled by a pin, by the measured state, or by too little to run on; always true without `commitment`. */
  forcedOn: (boolean | undefined)[];
  /** Taken out: no P and no Q, whatever the ramps and the up time say. */
  isOut: boolean[];
}

export interface BatteryEnvelope {
  socStart: number;
  minKw: number[];
  maxKw: number[];
  pinnedKvar: (number | undefined)[];
  /** Limits after each period, the final target included, widened to what the measured state can reach. */
  socMin: number[];
  socMax: number[];
}

export interface FlexibleLoadEnvelope {
  availableKw: number[];
  minKw: number[];
  maxKw: number[];
  kvarPerKw: number;
}

/** Each device's own limits by period, in the order of the site's lists. */
export interface Envelope {
  generators: GeneratorEnvelope[];
  storage: BatteryEnvelope[];
  flexibleLoads: FlexibleLoadEnvelope[];
  compensators: { minKvar: number[]; maxKvar: number[] }[];
  tap: { start: number; movesLeft: number; min: number[]; max: number[] };
}

/** Throws an InputError for a pin that the device cannot follow. */
export function envelopeOf(problem: Problem): Envelope {
  const { generators, storage, compensators } = problem.site;
  checkPinnedDevices(problem);
  return {
    generators: generators.map((generator) => generatorEnvelope(problem, generator)),
    storage: storage.map((battery) => batteryEnvelope(problem, battery)),
    flexibleLoads: flexibleLoadEnvelopes(problem),
    compensators: compensators.map((compensator) => compensatorEnvelope(problem, compensator)),
    tap: tapEnvelope(problem),
  };
}
