import { expect, test } from 'vitest';
import { PackedRows } from '../../../../src/engine/formats/table/rows.ts';

test('packed rows give back every cell, with its type, across blocks', () => {
  const cells = ['', '0.5', 0.5, -0, '负荷', 0, 'a,b', 1e300];
  const plain = Array.from({ length: 3000 }, (_, row) =>
    Array.from({ length: row % 11 }, (_, column) => cells[(row * 3 + column) % cells.length]),
  );
  const rows = PackedRows.from(plain);
  expect([...rows]).toEqual(plain);
  expect([rows.cell(12, 0), rows.cell(12, 1), rows.cell(-1, 0), rows.cell(3000, 0)]).toEqual([
    plain[12][0],
    ...[undefined, undefined, undefined],
  ]);
});

test('a long text that every cell shows is not copied for each', () => {
  const long = 'x'.repeat(1_000_000);
  expect(PackedRows.from([new Array<string>(10_000).fill(long)]).cell(0, 5000)).toBe(long);
});
