import { expect, test } from 'vitest';
import { sum } from '../../../../src/engine/common/numbers.ts';
import { loadHighs, Milp } from '../../../../src/engine/dispatch/exact/mixed/milp.ts';
import { SmallLp } from '../../../../src/engine/dispatch/exact/mixed/smallLp.ts';
import { TapPaths } from '../../../../src/engine/dispatch/exact/mixed/tapPath.ts';
import { term } from '../../../../src/engine/dispatch/exact/program/program.ts';
import { Dice } from '../../../support/feeders.ts';

const listOf = <Item>(length: number, item: (k: number) => Item): Item[] => Array.from({ length }, (_, k) => item(k));

test.each([1, 2, 3, 4, 5])('the tap paths agree with a list of them all, for seed %i', (seed) => {
  const dice = new Dice(seed);
  const costs = listOf(5, () => listOf(4, () => dice.between(0, 10)));
  costs[2][dice.whole(0, 1) * 3] = Infinity;
  const rules = { start: dice.whole(1, 2), moves: seed, costPerMove: dice.between(0, 2) };
  const costOf = (path: number[]): number => {
    const moves = sum(path.map((k, t) => Math.abs(k - (path[t - 1] ?? rules.start))));
    return moves > rules.moves ? Infinity : moves * rules.costPerMove + sum(path.map((k, t) => costs[t][k]));
  };
  const all = listOf(4 ** 5, (code) => listOf(5, (t) => (code >> (2 * t)) & 3));
  const paths = new TapPaths(costs, rules);
  const { path, cost } = paths.cheapest();
  expect(cost).toBeCloseTo(Math.min(...all.map(costOf)), 9);
  expect(costOf(path)).toBeCloseTo(cost, 9);
  for (const [t, byPosition] of paths.through().entries())
    for (const [k, least] of byPosition.entries())
      expect(least).toBeCloseTo(Math.min(...all.filter((other) => other[t] === k).map(costOf)), 9);
});

test.each([1, 2, 3, 4, 5])('the small linear program agrees with HiGHS as its rows move, for seed %i', async (seed) => {
  const dice = new Dice(seed);
  const cost = Float64Array.from(listOf(8, (j) => (j ? dice.between(-1, 1) : 1)));
  const rows = listOf(12, () => Float64Array.from(listOf(8, (j) => (j ? dice.between(-1, 1) : 1))));
  const small = new SmallLp(cost, rows);
  small.max.fill(3, 1, cost.length);
  for (let round = 0; round < 4; round++) {
    const milp = new Milp(await loadHighs());
    cost.forEach((price, j) => milp.addColumn(0, small.max[j], price));
    rows.forEach((row, i) => {
      small.min[cost.length + i] = dice.between(-2, 4);
      milp.addRow([...row].map(term), small.min[cost.length + i], Infinity);
    });
    expect(small.solve()).toBeCloseTo(milp.relax(() => false)?.objective ?? NaN, 6);
    milp.dispose();
  }
});
