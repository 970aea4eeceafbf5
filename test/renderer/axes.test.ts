import { expect, test } from 'vitest';
import { exactTick, restsOnZero, shareGrid } from '../../src/renderer/components/charts/axes.ts';

function rightLabels(leftTicks: number[], min: number, max: number): string[] {
  const y = { min: leftTicks[0], max: leftTicks.at(-1), ticks: leftTicks.map((value) => ({ value })) };
  const right = { chart: { scales: { y } }, getMinMax: () => ({ min, max }), ticks: [] as { value: number }[] };
  shareGrid(right as never);
  return right.ticks.map(({ value }) => exactTick(value));
}

test('the tariff axis shares the power axis’s lines, and each label is exact', () => {
  expect(rightLabels([-1000, 0, 1000, 2000, 3000, 4000], 0.33, 0.55)).toEqual(['0', '0.15', '0.3', '0.45', '0.6']);
});

test('a negative price is never cut off', () => {
  expect(rightLabels([-1000, 0, 1000, 2000], -0.4, 0.1)).toEqual(['-0.4', '0', '0.4', '0.8']);
  // With no room below the left axis's zero, the right one keeps its own scale.
  expect(rightLabels([0, 1000, 2000], -0.4, 0.1)).toEqual([]);
});

test('an axis stops at zero for output, and not for voltage or export', () => {
  const rests = (values: number[]) => restsOnZero([{ label: '', colour: 'pv', values }]);
  expect([rests([0, NaN, 500]), rests([0.95, 1.02]), rests([-5, 500])]).toEqual([true, false, false]);
});
