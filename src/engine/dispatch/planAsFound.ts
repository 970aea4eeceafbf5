import { sourcePuAt } from '../network/topology.ts';
import { assess } from './assess.ts';
import { plan } from './plan.ts';
import type { Problem } from './problem.ts';
import type { Schedule } from './schedule.ts';
import type { SolveControl, SolveOptions } from './solver.ts';

/** So that the buses next to the source need no help to stay under the eased limit and its margin. */
const HEADROOM_PU = 0.001;

/** The lowest voltage at which a schedule holds a measured source, if that is above the limit and drags other buses with it. */
export function highSourcePuOf({ site, found }: Problem, { periods, violations = [] }: Schedule): number | undefined {
  if (!found?.measured || !violations.some(({ kind, side }) => kind === 'voltage' && side === 'max')) return undefined;
  const sourcePu = sourcePuAt(site, Math.min(...periods.map(({ tap }) => tap)));
  return sourcePu > site.voltageLimitsPu[1] ? sourcePu : undefined;
}

/**
 * `plan`, for a feeder whose source may have been measured above the upper limit. The buses beside it can then be pulled
 * down only by curtailing everything, burning megawatts and taking the far ends to their lower limit, all for a few
 * thousandths of a pu. So no voltage is asked to be below the source's, and the result is judged by the true limits.
 */
export async function planAsFound(problem: Problem, options: SolveOptions, control: SolveControl): Promise<Schedule> {
  const strict = await plan(problem, options, control);
  const sourcePu = highSourcePuOf(problem, strict);
  if (sourcePu === undefined) return strict;
  const { site, found } = problem;
  const [doubtPu = 0] = found?.measured?.voltages[site.network.source] ?? [];
  const voltageLimitsPu: [number, number] = [site.voltageLimitsPu[0], sourcePu + doubtPu + HEADROOM_PU];
  const eased = await plan({ ...problem, site: { ...site, voltageLimitsPu } }, options, control);
  const { schedule } = assess(problem, eased.periods, options);
  const { periods, solver, solveMs, fallbacks } = eased;
  return { ...schedule, periods, solver, solveMs: strict.solveMs + solveMs, ...(fallbacks && { fallbacks }) };
}
