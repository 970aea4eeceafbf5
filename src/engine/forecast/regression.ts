import { solveRidge } from './cholesky.ts';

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
    solveRidge({ gram, moment }, this.ridge, this.factor, this.coefficients);
  }
}
