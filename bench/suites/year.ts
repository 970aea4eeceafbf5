import { addDays } from '../../src/engine/common/time.ts';
import { belgianDay, checkerFaults, sharedSite } from '../../test/validation/shared.ts';
import { percent, timedPlan } from '../plans.ts';
import { matpowerPlan, median, report } from '../support.ts';

const SITES = ['ieee33', 'ieee33-reverse-flow', 'pge69', 'caracas141', 'sweden533', 'ieee33-discrete'];
const DAYS = Array.from({ length: 365 }, (_, index) => addDays('2018-01-01', index));

export async function run(): Promise<void> {
  const rows = [];
  for (const name of SITES) rows.push(await yearOf(name));
  report(
    'Every day of 2018, through the independent checker. Target: no fault, and no violated day that MATPOWER solves',
    rows,
  );
}

async function yearOf(name: string) {
  const site = sharedSite(name);
  // The first solve compiles the solver, and is not the day's own time.
  await timedPlan(belgianDay(site, DAYS[0]));
  const plans = [];
  for (const day of DAYS) {
    const schedule = await timedPlan(belgianDay(site, day));
    const { status, gap = 0, solveMs } = schedule;
    plans.push({ day, status, gap, solveMs, faults: checkerFaults(site, schedule).length });
  }
  const violated = plans.filter(({ status }) => status === 'violated');
  const isDiscrete = name.endsWith('discrete');
  const peerSolves = violated.filter(({ day }) => !isDiscrete && matpowerPlan(name, day, 60, 1)?.status === 'feasible');
  const faults = plans.reduce((total, plan) => total + plan.faults, 0);
  const slowest = plans.reduce((a, b) => (b.solveMs > a.solveMs ? b : a));
  return {
    site: name,
    optimal: `${plans.filter(({ status }) => status === 'optimal').length} of ${DAYS.length}`,
    violated: violated.length,
    'checker faults': faults,
    'worst gap': percent(Math.max(...plans.map(({ gap }) => gap))),
    'median ms': median(plans.map(({ solveMs }) => solveMs)).toFixed(1),
    'slowest day': `${slowest.day}, ${slowest.solveMs.toFixed(0)} ms`,
    met: !faults && !peerSolves.length,
  };
}
