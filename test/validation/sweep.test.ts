import { beforeAll, expect, test } from 'vitest';
import type { Schedule } from '../../src/engine/dispatch/schedule.ts';
import { solve } from '../support/problems.ts';
import { problemOf } from './days.ts';
import { CHANGES } from './sweep/changes.ts';
import { dayNumbers, sweepDay, type SweepDay } from './sweep/draw.ts';
import { checkerFaultsOf, LEAST_PROVED_SHARE, PROVED_GAP, provedGapOf, stallsOf } from './sweep/judge.ts';

const days = dayNumbers('1-90').map(sweepDay);
/** Without Ipopt nothing here can tell a day that cannot hold from one that was given up, so these are named. */
const MAY_NOT_HOLD = [69, 86];
const plans: [SweepDay, Schedule][] = [];

beforeAll(async () => {
  for (const day of days) plans.push([day, await solve(problemOf(day))]);
});

const named = (find: (day: SweepDay, schedule: Schedule) => string[]): string[] =>
  plans.flatMap(([day, schedule]) => find(day, schedule).map((fault) => `${day.name}: ${fault}`));

test('the slice has every kind of day', () => {
  expect(days.flatMap(({ tags }) => tags)).toEqual(expect.arrayContaining(Object.keys(CHANGES)));
});

test('the independent checker finds no fault', () => {
  expect(named(checkerFaultsOf)).toEqual([]);
});

test('the solver never stalls', () => {
  expect(named(stallsOf)).toEqual([]);
});

test('the days that can hold do, and 98% of them are proved', () => {
  const violated = plans.filter(([, { status }]) => status === 'violated').map(([{ number }]) => number);
  expect(violated.filter((number) => !MAY_NOT_HOLD.includes(number))).toEqual([]);
  const unproved = named((_, schedule) =>
    schedule.status !== 'violated' && provedGapOf(schedule) > PROVED_GAP ? [`${provedGapOf(schedule)}`] : [],
  );
  expect(1 - unproved.length / (plans.length - violated.length), unproved.join('\n')).toBeGreaterThanOrEqual(
    LEAST_PROVED_SHARE,
  );
});
