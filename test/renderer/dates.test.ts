import { expect, test } from 'vitest';
import { formatDates, parseDates } from '../../src/renderer/views/sites/dates.ts';

test.each([
  ['2027-02-27 ~ 2027-03-01', ['2027-02-27', '2027-02-28', '2027-03-01']],
  ['2027年2月6日至2027年2月7日，2027/1/1', ['2027-01-01', '2027-02-06', '2027-02-07']],
  ['２０２７ 年 ２ 月 ６ 日到2027。2。7、20270101', ['2027-01-01', '2027-02-06', '2027-02-07']],
  ['2027-01-01 - 2027-01-02\n2027-01-02;', ['2027-01-01', '2027-01-02']],
  ['2027-01-02..2027-01-01 Easter', ['2027-01-02~2027-01-01', 'Easter']],
  ['2027-01-01 to 2072-01-03', ['2027-01-01~2072-01-03']],
])('%j is read as a list of days, and what is none is kept for the check', (typed, days) => {
  expect(parseDates(typed)).toEqual(days);
  expect(parseDates(formatDates(days))).toEqual(days);
});

test("a tariff's season may be longer than a holiday", () => {
  expect(parseDates('2027-05-15 ~ 2027-09-15', 365)).toHaveLength(17 + 30 + 31 + 31 + 15);
});
