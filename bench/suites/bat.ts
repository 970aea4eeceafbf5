import type { Schedule } from '../../src/engine/dispatch/schedule.ts';
import { belgianDay, checkerFaults, sharedSite } from '../../test/validation/shared.ts';
import { percent, timedPlan } from '../plans.ts';
import { matpowerPlan, median, peakMb, report } from '../support.ts';

const DAY = '2018-06-21';
const SEEDS = [1, 2, 3, 4, 5];
const MOST_TIMES_MATPOWER = 15;
const MOST_ABOVE_EXACT = { ieee33: 0.01, 'ieee33-discrete': 0.02 };

export async function run(): Promise<void> {
  const peer = matpowerPlan('ieee33', DAY);
  const rows = [];
  for (const [name, share] of Object.entries(MOST_ABOVE_EXACT)) {
    const problem = belgianDay(sharedSite(name), DAY);
    const exact = await timedPlan(problem);
    const plans: Schedule[] = [];
    for (const seed of SEEDS) plans.push(await timedPlan(problem, { solver: 'bat', seed }));
    const valid = plans.filter(
      (plan) => plan.status !== 'violated' && !checkerFaults(problem.site, plan).length,
    ).length;
    const worst = Math.max(...plans.map(({ objective }) => objective / exact.objective - 1));
    const medianMs = median(plans.map(({ solveMs }) => solveMs));
    const times = peer && medianMs / peer.solveMs;
    rows.push({
      site: name,
      valid: `${valid} of ${SEEDS.length}`,
      'worst above exact': percent(worst),
      'median ms': Math.round(medianMs),
      'times MATPOWER': times?.toFixed(1),
      'peak MB': peakMb(),
      target: `all valid, within ${100 * share}%, under ${MOST_TIMES_MATPOWER} times`,
      met: valid === SEEDS.length && worst <= share && (times ?? 0) < MOST_TIMES_MATPOWER,
    });
  }
  report(`The bat solver on ${DAY} with its default search, against MATPOWER's time for ieee33`, rows);
}
