import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import type { PeriodSetPoints } from '../../src/engine/dispatch/schedule.ts';
import { writeDay, type Day } from './days.ts';
import { PYTHON } from './ipoptPython.ts';
import { sharedPath } from './sharedPath.ts';

export interface IpoptPlan {
  status: 'feasible' | 'violated';
  objective: number;
  /** Ipopt alone, without building its model: the median of the repeats. */
  solveMs: number;
  firstSolveMs: number;
  periods: PeriodSetPoints[];
}

/** Ipopt's plan of a day without discrete devices, on one thread in a process of its own. */
export async function ipoptPlan(day: Day, repeat = 1): Promise<IpoptPlan> {
  const folder = mkdtempSync(join(tmpdir(), 'feederdesk-ipopt-'));
  const args = [
    sharedPath('tools/ipopt/plan.py'),
    ...writeDay(day, folder),
    day.date,
    `${day.stepMinutes}`,
    `${repeat}`,
  ];
  // It reads the day with `node`.
  const env = { ...process.env, PATH: dirname(process.execPath) + delimiter + process.env.PATH };
  try {
    return JSON.parse((await promisify(execFile)(PYTHON, args, { env, maxBuffer: Infinity })).stdout);
  } catch (error) {
    // It exits with 1, and still prints its schedule, on a day that it cannot solve.
    const { code, stdout } = error as { code?: unknown; stdout?: string };
    if (code === 1 && stdout) return JSON.parse(stdout.replace(/-?Infinity|NaN/g, 'null'));
    throw new Error('Ipopt did not run.', { cause: error });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
