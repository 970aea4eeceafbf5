import { expect, test } from 'vitest';
import { shiftAt } from '../../../src/engine/common/shifts.ts';

test.each([
  ['a day shift', '08:00 20:00', '06-18T08:00+02:00', '06-18T08:00+02:00', '06-18T20:00+02:00'],
  ['a night, before midnight', '08:00 20:00', '06-18T23:00+02:00', '06-18T20:00+02:00', '06-19T08:00+02:00'],
  ['a night, after midnight', '20:00 08:00', '06-19T07:59+02:00', '06-18T20:00+02:00', '06-19T08:00+02:00'],
  ['one shift a day', '09:00', '06-19T08:00+02:00', '06-18T09:00+02:00', '06-19T09:00+02:00'],
  ['the short night of spring', '08:00 20:00', '03-29T04:00+02:00', '03-28T20:00+01:00', '03-29T08:00+02:00'],
  ['the long night of autumn', '08:00 20:00', '10-25T04:00+01:00', '10-24T20:00+02:00', '10-25T08:00+01:00'],
  ['a start that spring skips', '02:30 14:30', '03-29T04:00+02:00', '03-29T03:30+02:00', '03-29T14:30+02:00'],
  ['a start that autumn repeats', '02:30 14:30', '10-25T02:10+01:00', '10-25T02:30+02:00', '10-25T14:30+01:00'],
])('%s', (_, starts, ...times) => {
  const [timeMs, fromMs, toMs] = times.map((time) => Date.parse(`2026-${time}`));
  expect(shiftAt(timeMs, starts.split(' '), 'Europe/Brussels')).toEqual({ fromMs, toMs });
});
