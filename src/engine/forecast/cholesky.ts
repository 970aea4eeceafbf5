/**
 * Solves (gram + ridge · I) x = moment, from the lower triangle of `gram`. `factor` is work space.
 * The ridge grows with the diagonal, so that identical features never make the system singular.
 */
export function solveRidge(
  { gram, moment }: { gram: Float64Array; moment: Float64Array },
  ridge: number,
  factor: Float64Array,
  x: Float64Array,
): void {
  const size = x.length;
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
