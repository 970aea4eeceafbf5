import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { plan } from '../src/engine/dispatch/plan.ts';
import type { Problem } from '../src/engine/dispatch/problem.ts';
import type { Schedule } from '../src/engine/dispatch/schedule.ts';
import type { SolveOptions } from '../src/engine/dispatch/solver.ts';
import { median, peakMb } from './support.ts';

const CLOCK = { nowMs: () => performance.now() };

export const timedPlan = (problem: Problem, options: SolveOptions = {}): Promise<Schedule> =>
  plan(problem, options, CLOCK);

/** Days of `sites/optima.json`. On the June day MATPOWER takes over a minute on caracas141, which would inflate a ratio. */
export const CONTINUOUS_DAYS = {
  ieee33: '2018-06-21',
  pge69: '2018-06-21',
  caracas141: '2018-01-17',
  sweden533: '2018-06-21',
};

export interface Timing {
  status: string;
  objective: number;
  gap: number | undefined;
  /** The first solve of the process, with the compiler cold. */
  coldMs: number;
  medianMs: number;
  /** The median of the later half of the solves. */
  warmMs: number;
  peakMb: number;
}

/** Solves from scratch `runs` times, each on a fresh copy of the problem. */
export async function timePlans(problem: Problem, runs: number, solve = plan): Promise<Timing> {
  const times: number[] = [];
  let schedule!: Schedule;
  for (let run = 0; run < runs; run++) {
    schedule = await solve(structuredClone(problem), {}, CLOCK);
    times.push(schedule.solveMs);
  }
  const { status, objective, gap } = schedule;
  return {
    status,
    objective,
    gap,
    coldMs: times[0],
    medianMs: median(times),
    warmMs: median(times.slice(runs >> 1)),
    peakMb: peakMb(),
  };
}

/** The same in a new process, so that the cold start and the memory are this problem's alone. `root` is another copy of feederdesk to time. */
export const timeApart = (problem: Problem, runs: number, root = ''): Timing =>
  JSON.parse(
    execFileSync(process.execPath, [fileURLToPath(new URL('timeApart.ts', import.meta.url)), `${runs}`, root], {
      input: JSON.stringify(problem),
      encoding: 'utf8',
    }),
  );

export const percent = (gap: number | undefined): string => (gap === undefined ? '' : `${(100 * gap).toPrecision(2)}%`);
