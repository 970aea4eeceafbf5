import { addDays } from '../../engine/common/time.ts';
import type { StepMinutes } from '../../engine/dispatch/problem.ts';
import { horizonOf } from '../../engine/series/horizon.ts';
import { syntheticProfiles } from '../../engine/series/synthetic.ts';
import type { WarmUpStep } from './core/warmUp.ts';
import { readExampleSite } from './sites/exampleSite.ts';
import { tasks } from './tasks.ts';

const FIRST_DAY = '2026-01-15';
const DAYS_APART = 37;

/** Plans of an example, on days spread over a year, that are thrown away. */
function plansOf(example: string, count: number, stepMinutes: StepMinutes = 60): WarmUpStep[] {
  return Array.from({ length: count }, (_, index) => async (control) => {
    const site = readExampleSite(example);
    const day = addDays(FIRST_DAY, DAYS_APART * index);
    const horizon = horizonOf(site, syntheticProfiles(site, day, day, 'forecast'), day, stepMinutes);
    // A copy, like a task's input: the compiler specialises on the shapes of the objects that it meets.
    return (await tasks.plan())(structuredClone({ problem: { site, horizon }, options: {} }), control);
  });
}

/** What is needed soonest comes first. Node.js compiles the solver during its first few dozen solves. */
export const warmUpSteps: WarmUpStep[] = [
  tasks.weigh,
  tasks.plan,
  ...plansOf('ieee33', 3),
  tasks.decide,
  tasks.expectedDay,
  tasks.reckon,
  ...plansOf('ieee33-discrete', 2),
  ...plansOf('ieee33-reverse-flow', 5),
  ...plansOf('ieee33', 2, 15),
  ...plansOf('ieee33-discrete', 6),
  ...plansOf('ieee33', 12),
];
