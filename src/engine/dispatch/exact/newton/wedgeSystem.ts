import type { Disc } from '../program/program.ts';
import type { Complementarity } from './complementarity.ts';

/**
 * The power-factor limits among a `DeviceSystem`'s inequalities, in its symbols. A wedge joins the kW and the kvar
 * column of one disc, and has two edges, each with a pair of its own: g = ±Q − k·P, the upper edge first. They are
 * linear, so they add only (z / s)·∇g·∇gᵀ to H, which `DiscSystem` takes into the disc's block.
 */
export class WedgeSystem {
  readonly count: number;
  readonly firstPair: number;
  /** By disc: its wedge, or −1. */
  readonly ofDisc: Int32Array;
  /** By wedge: k, and its kvar column. */
  readonly slope: Float64Array;
  readonly kvar: Int32Array;

  readonly #kw: Int32Array;
  /** By edge: g + s. */
  readonly #residual: Float64Array;
  readonly #value: Float64Array;

  constructor(discs: Disc[], firstPair: number, value: Float64Array) {
    const wedged = discs.filter(({ mostKvarPerKw }) => mostKvarPerKw !== undefined);
    let next = 0;
    this.count = wedged.length;
    this.firstPair = firstPair;
    this.ofDisc = new Int32Array(discs.map(({ mostKvarPerKw }) => (mostKvarPerKw === undefined ? -1 : next++)));
    this.slope = new Float64Array(wedged.map(({ mostKvarPerKw = 0 }) => mostKvarPerKw));
    this.kvar = new Int32Array(wedged.map(({ kvar }) => kvar));
    this.#kw = new Int32Array(wedged.map(({ kw }) => kw[0]));
    this.#residual = new Float64Array(2 * wedged.length);
    this.#value = value;
  }

  /** g at these values of the columns. It is linear, so for a step this is ∇gᵀ·Δu. */
  excess(edge: number, values = this.#value): number {
    const k = edge >> 1;
    return (edge & 1 ? -1 : 1) * values[this.kvar[k]] - this.slope[k] * values[this.#kw[k]];
  }

  #addGradient(edge: number, times: number, to: Float64Array): void {
    const k = edge >> 1;
    to[this.#kw[k]] -= times * this.slope[k];
    to[this.kvar[k]] += edge & 1 ? -times : times;
  }

  /** Adds to ∇L, and returns the largest g. */
  linearise({ slack, dual }: Complementarity, gradient: Float64Array): number {
    let worstKvar = 0;
    for (let edge = 0, pair = this.firstPair; edge < 2 * this.count; edge++, pair++) {
      const excess = this.excess(edge);
      this.#residual[edge] = excess + slack[pair];
      if (excess > worstKvar) worstKvar = excess;
      this.#addGradient(edge, dual[pair], gradient);
    }
    return worstKvar;
  }

  /** f −= ∇g·(t + z·(g + s)) / s. */
  addRhs({ slack, dual, productStep }: Complementarity, rhs: Float64Array): void {
    for (let edge = 0, pair = this.firstPair; edge < 2 * this.count; edge++, pair++)
      this.#addGradient(edge, -(productStep[pair] + dual[pair] * this.#residual[edge]) / slack[pair], rhs);
  }

  /** Δs = −(g + s) − ∇gᵀ·Δu, and Δz = (t − z·Δs) / s. */
  recoverSlacks({ slack, dual, productStep, slackStep, dualStep }: Complementarity, step: Float64Array): void {
    for (let edge = 0, pair = this.firstPair; edge < 2 * this.count; edge++, pair++) {
      slackStep[pair] = -this.#residual[edge] - this.excess(edge, step);
      dualStep[pair] = (productStep[pair] - dual[pair] * slackStep[pair]) / slack[pair];
    }
  }
}
