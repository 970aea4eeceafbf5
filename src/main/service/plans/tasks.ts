import { feedInCapOf } from '../../../engine/dispatch/feedInCap.ts';
import { planAsFound } from '../../../engine/dispatch/planAsFound.ts';
import type { Problem } from '../../../engine/dispatch/problem.ts';
import type { Schedule } from '../../../engine/dispatch/schedule.ts';
import type { SolveControl, SolveOptions } from '../../../engine/dispatch/solver.ts';
import { timelineOf } from '../../../engine/history/timeline.ts';

export async function planTask(
  { problem, options }: { problem: Problem; options: SolveOptions },
  control: SolveControl,
): Promise<Schedule> {
  const schedule = await planAsFound(problem, options, control);
  const feedInCap = feedInCapOf(problem.site, timelineOf(schedule, 0));
  return feedInCap ? { ...schedule, feedInCap } : schedule;
}
