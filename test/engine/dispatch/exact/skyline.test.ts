import { expect, test } from 'vitest';
import { Skyline } from '../../../../src/engine/dispatch/exact/newton/schur/skyline.ts';
import { Dice } from '../../../support/feeders.ts';

test.each([1, 2, 3, 4])('solves random banded system %i', (seed) => {
  const dice = new Dice(seed);
  const size = 3 * dice.whole(1, 14);
  const first = Int32Array.from({ length: size }, (_, row) => dice.whole(Math.max(0, row - 8), row));
  const matrix = new Skyline(first, size);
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
  matrix.forward(vector);
  matrix.backward(vector);
  wanted.forEach((value, row) => expect(vector[row]).toBeCloseTo(value, 10));
});

test('gives 0 for a row that repeats an earlier one', () => {
  const matrix = new Skyline(new Int32Array(3), 3);
  for (const row of [0, 1]) for (const column of [0, 1]) matrix.values[matrix.indexOf(row, column)] = 4;
  matrix.values[matrix.indexOf(2, 2)] = 1;
  const vector = Float64Array.of(8, 8, 5);
  matrix.factor();
  matrix.forward(vector);
  matrix.backward(vector);
  expect([...vector]).toEqual([2, 0, 5]);
});
