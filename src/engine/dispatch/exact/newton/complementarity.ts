/**
 * The complementary pairs: for each inequality, a slack s (`slack`) and its multiplier z (`dual`). Both stay positive
 * while s·z goes to zero. The KKT system has one row for each pair:
 *
 *   z·Δs + s·Δz = t      Δs is `slackStep`, Δz `dualStep`, and t `productStep`
 */
export class Complementarity {
  readonly count: number;
  readonly slack: Float64Array;
  readonly dual: Float64Array;
  readonly slackStep: Float64Array;
  readonly dualStep: Float64Array;
  readonly productStep: Float64Array;

  constructor(count: number) {
    this.count = count;
    this.slack = new Float64Array(count);
    this.dual = new Float64Array(count);
    this.slackStep = new Float64Array(count);
    this.dualStep = new Float64Array(count);
    this.productStep = new Float64Array(count);
  }

  /** The duality gap Σ s·z. */
  gap(): number {
    const { count, slack, dual } = this;
    let gap = 0;
    for (let k = 0; k < count; k++) gap += slack[k] * dual[k];
    return gap;
  }

  /** t = σ·μ − s·z − ω·Δs·Δz, where Δs and Δz are still those of the previous solve. */
  setTarget(sigmaMu: number, omega: number): void {
    const { count, slack, dual, slackStep, dualStep, productStep } = this;
    for (let k = 0; k < count; k++) productStep[k] = sigmaMu - slack[k] * dual[k] - omega * slackStep[k] * dualStep[k];
  }

  /**
   * Fraction to boundary: the longest steps, up to 1, that take at most this fraction off any s and any z. `gapChange`
   * is what they would add to the gap.
   */
  stepLengths(fraction: number): { primal: number; dual: number; gapChange: number } {
    const { count, slack, dual, slackStep, dualStep } = this;
    let primal = 2;
    let dualLength = 2;
    let byPrimal = 0;
    let byDual = 0;
    let byBoth = 0;
    for (let k = 0; k < count; k++) {
      const s = slack[k];
      const z = dual[k];
      const ds = slackStep[k];
      const dz = dualStep[k];
      if (s + primal * ds < 0) primal = -s / ds;
      if (z + dualLength * dz < 0) dualLength = -z / dz;
      byPrimal += ds * z;
      byDual += s * dz;
      byBoth += ds * dz;
    }
    primal = Math.min(1, fraction * primal);
    dualLength = Math.min(1, fraction * dualLength);
    return { primal, dual: dualLength, gapChange: primal * (byPrimal + dualLength * byBoth) + dualLength * byDual };
  }

  /** Takes the step, and returns the new gap. */
  advance(primal: number, dualLength: number): number {
    const { count, slack, dual, slackStep, dualStep } = this;
    let gap = 0;
    for (let k = 0; k < count; k++) gap += (slack[k] += primal * slackStep[k]) * (dual[k] += dualLength * dualStep[k]);
    return gap;
  }
}

export function addScaled(values: Float64Array, step: Float64Array, length: number): void {
  for (let k = 0; k < values.length; k++) values[k] += length * step[k];
}
