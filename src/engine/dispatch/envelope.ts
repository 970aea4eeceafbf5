import type { Problem } from './problem.ts';

export interface GeneratorEnvelope {
  /** What the reserve counts; 0 while the unit is taken out. */
  availableKw: number[];
  /** Range of P while the unit is on: its minimum, what is available and any pin together. */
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

/** Each device's own limits by period, in the order of the site's lists. */
export interface Envelope {
  generators: GeneratorEnvelope[];
  storage: BatteryEnvelope[];
  flexibleLoads: { availableKw: number[]; minKw: number[]; maxKw: number[]; kvarPerKw: number }[];
  compensators: { minKvar: number[]; maxKvar: number[] }[];
  tap: { start: number; movesLeft: number; min: number[]; max: number[] };
}

/** Throws an InputError for a pin that the device cannot follow. */
export declare function envelopeOf(problem: Problem): Envelope;
