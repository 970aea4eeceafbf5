import { beforeEach, expect, test } from 'vitest';
import { addDays } from '../../src/engine/common/time.ts';
import { formatSpans, slotsOf } from '../../src/renderer/components/plan/periods.ts';
import {
  dayOf,
  formatAge,
  formatNumber,
  formatReserve,
  formatSolvedPu,
  formatTime,
  instantOf,
  isUsefulGap,
  shareOf,
  signed,
  siteLocale,
} from '../../src/renderer/format.ts';
import { entriesOf, pinsOf } from '../../src/renderer/views/dispatch/pins.ts';

const inZone = (timeZone: string) => void (siteLocale.value = { timeZone, currency: 'EUR' });
beforeEach(() => inZone('Europe/Brussels'));

test('figures that would mean nothing are not shown', () => {
  expect([0, 0.95].map(formatSolvedPu)).toEqual(['voltage collapse', '0.950\u00a0pu']);
  expect([0.02, 4.96949, undefined].map(isUsefulGap)).toEqual([true, false, false]);
  expect([shareOf(5, -200), shareOf(5, 1e-9)]).toEqual([0.025, undefined]);
  expect(formatReserve(-1393)).toBe('0\u00a0kW');
});

test('a number that rounds to nothing has no sign, and a missing one is a dash', () => {
  expect([-0.04, 0.04, -1234.56, NaN, null].map((value) => signed(formatNumber(value, 1)))).toEqual([
    '0.0',
    '0.0',
    '−1,234.6',
    '–',
    '–',
  ]);
  expect([0.06, 1000].map((value) => signed(formatNumber(value, 1)))).toEqual(['+0.1', '+1,000.0']);
});

test('only a time that the clocks show twice carries its offset', () => {
  const times = ['23:45', '00:00', '01:00', '02:00'].map((time, at) => `2026-10-${at ? 25 : 24}T${time}Z`);
  expect(times.map(formatTime)).toEqual(['01:45', '02:00 (+02)', '02:00 (+01)', '03:00']);
  inZone('Australia/Lord_Howe');
  expect(['2026-04-04T14:45Z', '2026-04-04T15:15Z'].map(formatTime)).toEqual(['01:45 (+11)', '01:45 (+10:30)']);
});

test('days are those of the site', () => {
  expect(instantOf(addDays('2026-03-29', 1)) - instantOf('2026-03-29')).toBe(23 * 3_600_000);
  inZone('Asia/Shanghai');
  expect(dayOf('2026-06-18T16:00Z')).toBe('2026-06-19');
});

test('ages read in the largest unit that still tells', () => {
  const ages = [0.5, 5, 119, 180, 3 * 1440].map((minutes) => formatAge(0, minutes * 60_000));
  expect(ages).toEqual(['just now', '5 minutes ago', '119 minutes ago', '3 hours ago', '3 days ago']);
});

test('a day pieced together from hours and quarter-hours is drawn on quarter-hours', () => {
  const periods = [
    ['10:00', 60],
    ['11:00', 45],
    ['11:45', 15],
  ].map(([time, minutes]) => ({ time: `2026-06-18T${time}+02:00`, minutes }));
  const slots = slotsOf(periods as never[]);
  expect(slots.periods.map((period) => periods.indexOf(period))).toEqual([0, 0, 0, 0, 1, 1, 1, 2]);
  expect(formatSpans(slots.timesMs, 15)).toBe('10:00–12:00');
});

test('spans join neighbours and end the day at 24:00', () => {
  expect(
    formatSpans(
      ['23:00', '07:00', '08:00'].map((time) => instantOf('2026-06-18', time)),
      60,
    ),
  ).toBe('07:00–09:00, 23:00–24:00');
});

test('pins come back from their form unchanged', () => {
  const span = { device: 'GT22', fromMs: 0, toMs: 1 };
  const pins = [{ out: true }, { on: true }, { on: false }, { kw: 0 }, { kw: 5, kvar: -2 }].map((pin) => ({
    ...span,
    ...pin,
  }));
  const all = { pins, tapPins: [{ fromMs: 0, toMs: 1, tap: -2 }] };
  expect(pinsOf(entriesOf(all))).toEqual({ ...all, outages: [] });
});
