import { expect, test } from 'vitest';
import { sortedOrder } from '../../src/renderer/components/sorting.ts';
import { formatDay } from '../../src/renderer/format.ts';

test.each([
  ['amounts', ['−1,024.05 CNY', '−3.00 CNY', '0.00 CNY', '+9.50 CNY', '1,024.05 CNY']],
  ['voltages', ['0.945 pu', '0.95 pu', '1.002 pu']],
  ['marked values', ['◆ −250', '20', '◆ 100', 'Off']],
  ['ids', ['ESS2', 'ESS14', 'PV1']],
  ['branches', ['2-3', '2-19', '10-11']],
  ['a night of changing clocks', ['01:45', '02:00 (+02)', '02:45 (+02)', '02:00 (+01)', '03:00', '10:00']],
  ['moments', ['2026-06-18 09:00', '2026-06-18 10:00', '2026-11-02 08:00']],
  ['days', ['2026-04-30', '2026-09-01', '2026-12-25', '2027-01-04'].map(formatDay)],
  ['Chinese days', ['2026年4月30日周四', '2026年12月5日周六', '2026年12月25日周五']],
  ['durations', ['900 ms', '1.2 s']],
  ['ages', ['just now', '90 minutes ago', '2 hours ago', '3 days ago']],
  ['sizes', ['800.0 MB', '1.1 GB']],
])('sorts %s', (_, cells) => {
  const reversed = cells.toReversed();
  expect(sortedOrder(reversed).map((index) => reversed[index])).toEqual(cells);
});

test('keeps equal cells in order, and blanks and words last in both directions', () => {
  const cells = ['–', 2, 'Off', 1, '', 2, NaN, undefined];
  expect(sortedOrder(cells, { isNumeric: true })).toEqual([3, 1, 5, 2, 0, 4, 6, 7]);
  expect(sortedOrder(cells, { isNumeric: true, isDescending: true })).toEqual([1, 5, 3, 2, 0, 4, 6, 7]);
});
