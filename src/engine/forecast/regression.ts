/** Weighted ridge regression, learned one sample at a time, in which old samples fade. */
export class OnlineRegression {
  private readonly size: number;
  private readonly ridge: number;
  private readonly keep: number;
  private readonly gram: Float64Array;
  private readonly moment: Float64Array;
  private readonly factor: Float64Array;
  private readonly coefficients: Float64Array;

  constructor(size: number, ridge: number, memorySamples: number) {
    this.size = size;
    this.ridge = ridge;
    this.keep = 1 - 1 / memorySamples;
    this.gram = new Float64Array(size * size);
    this.factor = new Float64Array(size * size);
    this.moment = new Float64Array(size);
    this.coefficients = new Float64Array(size);
  }

  predict(features: number[]): number {
    let sum = 0;
    for (let i = 0; i < this.size; i++) sum += this.coefficients[i] * features[i];
    return sum;
  }

  learn(features: number[], target: number, weight: number): void {
    const { size, gram, moment, keep } = this;
    for (let i = 0; i < size; i++) {
      const weighted = weight * features[i];
      moment[i] = keep * moment[i] + weighted * target;
      for (let j = 0; j <= i; j++) gram[i * size + j] = keep * gram[i * size + j] + weighted * features[j];
    }
    this.solve();
  }

  /** Cholesky. The ridge grows with the diagonal, so that identical features never make the system singular. */
  private solve(): void {
    const { size, gram, factor, moment, coefficients: x, ridge } = this;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = gram[i * size + j];
        if (i === j) sum += ridge + 1e-8 * sum;
        for (let k = 0; k < j; k++) sum -= factor[i * size + k] * factor[j * size + k];
        factor[i * size + j] = i === j ? Math.sqrt(sum) : sum / factor[j * size + j];
      }
      let sum = moment[i];
      for (let k = 0; k < i; k++) sum -= factor[i * size + k] * x[k];
      x[i] = sum / factor[i * size + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) x[i] -= factor[k * size + i] * x[k];
      x[i] /= factor[i * size + i];
    }
  }
}
