import { addDays } from '../../../src/engine/common/time.ts';
import { parseSite } from '../../../src/engine/site/parse.ts';
import type { Site } from '../../../src/engine/site/schema.ts';
import { Dice, randomSite } from '../../support/feeders.ts';
import { dayInBelgium, type Day } from '../days.ts';
import { sharedSite } from '../shared.ts';
import { CHANGES, type Change } from './changes.ts';

export const SWEEP_DAYS = 1000;

export interface SweepDay extends Day {
  number: number;
  name: string;
  /** The feeder, the step, `continuous` or `discrete`, and what was changed. */
  tags: string[];
}

/** One of the keys, each as likely as its share. The shares add up to 1, or the rest is the chance of none. */
function oneOf<Key extends string>(dice: Dice, shares: Partial<Record<Key, number>>): Key | undefined {
  let left = dice.next();
  return (Object.keys(shares) as Key[]).find((key) => (left -= shares[key]!) < 0);
}

const FEEDERS = { ieee33: 0.36, pge69: 0.28, random: 0.25, caracas141: 0.09, sweden533: 0.02 };

function drawChanges(dice: Dice): Change[] {
  const some = (shares: Partial<Record<Change, number>>) => oneOf(dice, shares) ?? [];
  const surplus = some({ 'reverse flow': 0.25, 'subsidy at the export limit': 0.15 });
  const isDiscrete = dice.chance(0.33);
  const discrete = dice.shuffled<Change>(['taps', 'banks', 'units']).slice(0, isDiscrete ? dice.whole(1, 3) : 0);
  // In the order in which they are applied: the limits come last, as they are set by the day's flows.
  return [
    surplus,
    some({ 'tight upper voltage': surplus.length ? 0.4 : 0 }),
    discrete,
    some({ 'voltage weight': 0.3 }),
    some({ 'several batteries': 0.2 }),
    some({ 'zero prices': 0.1, 'mild negative prices': 0.13, 'deep negative prices': 0.1 }),
    some({ 'heavy load': 0.05, 'fixed backfeed': 0.02 }),
    some({ reserve: 0.15 }),
    some({ 'rated head line': 0.3 }),
    some({ 'rated laterals': 0.25 }),
  ].flat();
}

function drawDate(dice: Dice, changes: Change[]): string {
  if (dice.chance(0.02)) return dice.pick(['2018-03-25', '2018-10-28']);
  const wantsSun = changes.some((change) => /reverse|subsidy|prices/.test(change)) && dice.chance(0.75);
  return wantsSun ? addDays('2018-04-01', dice.whole(0, 182)) : addDays('2018-01-01', dice.whole(0, 364));
}

function drawSite(dice: Dice, feeder: string): Site {
  if (feeder !== 'random') return sharedSite(feeder);
  const counts = { buses: dice.whole(8, 80), pv: dice.whole(1, 4), storage: dice.whole(1, 2) };
  return randomSite(dice.whole(0, 1e6), { ...counts, dropPu: dice.between(0.02, 0.055) });
}

export const isDiscrete = ({ grid, generators, compensators }: Site): boolean =>
  Boolean(grid.tapChanger) ||
  generators.some(({ commitment }) => commitment) ||
  compensators.some(({ kind }) => kind === 'capacitor');

/** The same day for the same number, whatever the solver does: no plan is used to draw it. */
export function sweepDay(number: number): SweepDay {
  const dice = new Dice(number);
  const feeder = oneOf(dice, FEEDERS) ?? 'ieee33';
  const stepMinutes = dice.pick([60, 60, 60, 60, 60, 60, 60, 60, 30, 15] as const);
  const changes = drawChanges(dice);
  const date = drawDate(dice, changes);
  const day = dayInBelgium({ ...drawSite(dice, feeder), voltageWeightKwPerPu: 0 }, date, stepMinutes);
  for (const change of changes) CHANGES[change](day, dice);
  const site = parseSite(day.site);
  const tags = [feeder, `${stepMinutes} minutes`, isDiscrete(site) ? 'discrete' : 'continuous', ...changes];
  return { ...day, site, number, tags, name: `day ${number} (${date}, ${tags.join(', ')})` };
}

/** Reads a list such as `12,40-60`. */
export function dayNumbers(list: string): number[] {
  return list.split(',').flatMap((part) => {
    const [, from, to = from] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(part) ?? [];
    if (!from || +to < +from) throw new Error(`"${part}" is no day number or range. Write a list such as 12,40-60.`);
    return Array.from({ length: +to - +from + 1 }, (_, index) => +from + index);
  });
}
