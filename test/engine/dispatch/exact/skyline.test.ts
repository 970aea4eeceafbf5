import { expect, test } from 'vitest';
import { Skyline } from '../../../../src/engine/dispatch/exact/newton/skyline.ts';
import { Dice } from '../../../support/feeders.ts';

test.each([1, 2, 3, 4])('solves random banded system %i', (seed) => {
  const dice = new Dice(seed);
  const size = dice.whole(1, 40);
  const first = Int32Array.from({ length: size }, (_, row) => dice.whole(Math.max(0, row - 8), row));
  const matrix = new Skyline(first);
  const wanted = Array.from({ length: size }, () => dice.between(-5, 5));
  const vector = new Float64Array(size);
  first.forEach((from, row) => {
    for (let column = from; column <= row; column++) {
      const entry = (matrix.values[matrix.indexOf(column, row)] = column === row ? 20 : dice.between(-1, 1));
      vector[row] += entry * wanted[column];
      if (column < row) vector[column] += entry * wanted[row];
    }
  });
  matrix.factor();
  matrix.solve(vector);
  wanted.forEach((value, row) => expect(vector[row]).toBeCloseTo(value, 10));
});
