import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { plan } from '../src/engine/dispatch/plan.ts';
import type { Problem } from '../src/engine/dispatch/problem.ts';
import type { Schedule } from '../src/engine/dispatch/schedule.ts';
import type { SolveOptions } from '../src/engine/dispatch/solver.ts';
import { median, peakMb } from './support.ts';

export const timedPlan = (problem: Problem, options: SolveOptions = {}): Promise<Schedule> =>
  plan(problem, options, { nowMs: () => performance.now() });

export interface Timing {
  status: string;
  objective: number;
  gap: number | undefined;
  /** The first solve of the process, with the compiler cold. */
  coldMs: number;
  medianMs: number;
  peakMb: number;
}

/** Solves from scratch `runs` times, each on a fresh copy of the problem. */
export async function timePlans(problem: Problem, runs: number): Promise<Timing> {
  const times: number[] = [];
  let schedule!: Schedule;
  for (let run = 0; run < runs; run++) {
    schedule = await timedPlan(structuredClone(problem));
    times.push(schedule.solveMs);
  }
  const { status, objective, gap } = schedule;
  return { status, objective, gap, coldMs: times[0], medianMs: median(times), peakMb: peakMb() };
}

/** The same in a new process, so that the cold start and the memory are this problem's alone. */
export const timeApart = (problem: Problem, runs: number): Timing =>
  JSON.parse(
    execFileSync(process.execPath, [fileURLToPath(new URL('timeApart.ts', import.meta.url)), `${runs}`], {
      input: JSON.stringify(problem),
      encoding: 'utf8',
    }),
  );

export const percent = (gap: number | undefined): string => (gap === undefined ? '' : `${(100 * gap).toPrecision(2)}%`);
