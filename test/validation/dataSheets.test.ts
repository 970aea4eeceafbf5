import { beforeAll, expect, test } from 'vitest';
import type { Schedule } from '../../src/engine/dispatch/schedule.ts';
import { withDataSheets } from '../support/dataSheets.ts';
import { solve } from '../support/problems.ts';
import { problemOf } from './days.ts';
import { dayNumbers, sweepDay, type SweepDay } from './sweep/draw.ts';
import { checkerFaultsOf, PROVED_GAP, provedGapOf, stallsOf } from './sweep/judge.ts';

const days = dayNumbers('1-45')
  .map(sweepDay)
  .map((day) => ({ ...day, site: withDataSheets(day.site, day.number) }));
const plans: [SweepDay, Schedule][] = [];

beforeAll(async () => {
  for (const day of days) plans.push([day, await solve(problemOf(day))]);
});

test('the independent checker finds no fault, and the solver never stalls', () => {
  for (const [day, schedule] of plans)
    expect([...checkerFaultsOf(day, schedule), ...stallsOf(day, schedule)], day.name).toEqual([]);
});

test('the days that hold are proved', () => {
  const holding = plans.filter(([, { status }]) => status !== 'violated');
  expect(holding.length).toBeGreaterThan(0.8 * days.length);
  expect(holding.filter(([, schedule]) => provedGapOf(schedule) > PROVED_GAP).map(([{ name }]) => name)).toEqual([]);
});
