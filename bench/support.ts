import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { sharedPath } from '../test/validation/sharedPath.ts';

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** In milliseconds. */
export async function timed(work: () => unknown): Promise<number> {
  const startMs = performance.now();
  await work();
  return performance.now() - startMs;
}

/** The most memory that this process has held. */
export const peakMb = (): number => Math.round(process.resourceUsage().maxRSS / 1024);

/** The exit status of a suite that ran to its end and missed a target. Node's own, for an error, is 1. */
export const MISSED = 3;

/** Prints a table. A row's `met` says whether it reaches its target, and is left out where it is not judged. */
export function report(title: string, rows: Record<string, unknown>[]): void {
  const headers = [...new Set(rows.flatMap(Object.keys))];
  const cell = (value: unknown): string => (typeof value === 'boolean' ? (value ? 'yes' : 'NO') : String(value ?? ''));
  const lines = [headers, ...rows.map((row) => headers.map((header) => cell(row[header])))];
  const widths = headers.map((_, k) => Math.max(...lines.map((line) => line[k].length)));
  const text = lines.map((line) =>
    line
      .map((value, k) => value.padEnd(widths[k]))
      .join('  ')
      .trimEnd(),
  );
  console.log(`\n${title}\n${text.join('\n')}`);
  if (rows.some(({ met }) => met === false)) process.exitCode = MISSED;
}

export interface PeerPlan {
  status: string;
  objective: number;
  /** Inside Octave, without its start-up. */
  solveMs: number;
}

export const hasMatpower = Boolean(process.env.MATPOWER) && existsSync(join(process.env.MATPOWER!, 'lib'));

let hasWarned = false;

/** MATPOWER's plan of a Belgian day on one thread: the median of `runs`. Undefined, and says so, without MATPOWER. */
export function matpowerPlan(siteName: string, day: string, step = 60, runs = 3): PeerPlan | undefined {
  if (!hasMatpower) {
    if (!hasWarned) console.log('MATPOWER is not set to a copy of MATPOWER, so feederdesk runs alone.');
    hasWarned = true;
    return undefined;
  }
  const site = sharedPath(`sites/${siteName.replace(/\.json$/, '')}.json`);
  const args = [
    sharedPath('tools/matpower/plan.mjs'),
    site,
    sharedPath('profiles/belgium-2018/forecast.csv'),
    day,
    `${step}`,
  ];
  const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
  const once = (): PeerPlan => {
    try {
      return JSON.parse(execFileSync(process.execPath, args, { env, encoding: 'utf8', stdio: 'pipe' }));
    } catch (error) {
      // It exits with 1, and still prints its schedule, on a day that it cannot solve.
      const { stdout } = error as { stdout?: string };
      if (stdout) return JSON.parse(stdout);
      throw new Error('MATPOWER did not run. Is Octave installed?', { cause: error });
    }
  };
  const plans = Array.from({ length: runs }, once);
  return {
    status: plans[0].status,
    objective: plans[0].objective,
    solveMs: median(plans.map(({ solveMs }) => solveMs)),
  };
}
