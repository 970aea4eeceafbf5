import { basename, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { inFile } from '../../../../engine/common/inputError.ts';
import type { Problem, StepMinutes } from '../../../../engine/dispatch/problem.ts';
import type { Schedule, SolverName } from '../../../../engine/dispatch/schedule.ts';
import type { SolveOptions } from '../../../../engine/dispatch/solver.ts';
import { profilesOfForecast } from '../../../../engine/forecast/dayAhead/forecastDay.ts';
import { horizonOf } from '../../../../engine/series/horizon.ts';
import type { Profiles } from '../../../../engine/series/profiles.ts';
import type { Site } from '../../../../engine/site/schema.ts';
import { planTask } from '../../../service/plans/tasks.ts';
import { integerBetween, numberBetween, parseDay, parseFolder } from '../flags.ts';
import { addHistoryFlags, forecastFromHistory, type HistoryFlags } from '../historyArgument.ts';
import { EXIT, printJson, withProgress } from '../output.ts';
import { printSchedule } from '../printSchedule.ts';
import { addProfileFlags, readProfilesArgument } from '../profileFlags.ts';
import { blameSiteFile, readSiteArgument } from '../siteArgument.ts';

interface Flags extends HistoryFlags {
  fromHistory?: boolean;
  day: string;
  step: string;
  solver: SolverName;
  seed?: number;
  bats?: number;
  iterations?: number;
  timeLimit?: number;
  repeat: number;
  data?: string;
  explain?: boolean;
  json?: boolean;
}

function problemOf(site: Site, profiles: Profiles, path: string, { day, step }: Flags): Problem {
  try {
    return { site, horizon: horizonOf(site, profiles, day, Number(step) as StepMinutes) };
  } catch (error) {
    throw inFile(error, path);
  }
}

/** Each solve gets its own copy of the problem, so that none finds anything that an earlier one worked out. */
const solveRepeatedly = (problem: Problem, options: SolveOptions, repeat: number): Promise<Schedule> =>
  withProgress('Solving', async (report) => {
    const timesMs: number[] = [];
    for (;;) {
      const schedule = await planTask(
        { problem: structuredClone(problem), options },
        {
          nowMs: () => performance.now(),
          onProgress: ({ fraction }) => report({ fraction: (timesMs.length + fraction) / repeat }),
        },
      );
      if (timesMs.push(schedule.solveMs) < repeat) continue;
      timesMs.sort((a, b) => a - b);
      return { ...schedule, solveMs: (timesMs[(repeat - 1) >> 1] + timesMs[repeat >> 1]) / 2 };
    }
  });

async function planDay(sitePath: string, profilesPath: string, flags: Flags, command: Command): Promise<void> {
  if (!flags.fromHistory && (flags.weather ?? flags.issued) !== undefined)
    command.error('error: --weather and --issued are for a forecast from history; add --from-history');
  const site = await readSiteArgument(sitePath);
  const own = flags.fromHistory ? await forecastFromHistory(site, profilesPath, flags.day, flags) : undefined;
  const profiles = own
    ? profilesOfForecast(own.forecast)
    : await readProfilesArgument(profilesPath, command.opts(), { site, kind: 'forecast' });
  const problem = problemOf(site, profiles, profilesPath, flags);
  const { solver, seed, bats, iterations, timeLimit, data } = flags;
  const options = { solver, seed, bats, iterations, timeLimitMs: timeLimit && 1000 * timeLimit };
  const schedule = await solveRepeatedly(problem, options, flags.repeat).catch(blameSiteFile(sitePath));
  if (data !== undefined) {
    const { storePlan } = await import('../../../service/plans/storePlan.ts');
    const forecast = own ?? { name: basename(profilesPath), profiles };
    const { id, version } = await storePlan(resolve(data), forecast, { problem, options, schedule });
    console.error(
      `Stored as schedule ${id}, version ${version} of ${flags.day}. It waits for approval in the console.`,
    );
  }
  if (flags.json) printJson(schedule);
  else printSchedule(site, schedule, flags.explain);
  if (schedule.status === 'violated') process.exitCode = EXIT.violated;
}

export function register(program: Command): void {
  const command = program
    .command('plan')
    .description('plan a day at least cost, verified by AC power flow')
    .argument('<SITE>', 'the site file')
    .argument('<PROFILES>', 'the forecast of load, PV and wind; with --from-history, their past readings')
    .requiredOption('--day <YYYY-MM-DD>', "the day, in the site's time zone", parseDay)
    .addOption(new Option('--step <MINUTES>', 'the length of a period').choices(['15', '30', '60']).default('60'))
    .addOption(new Option('--solver <NAME>', 'the solver').choices(['exact', 'bat']).default('exact'))
    .option(
      '--seed <N>',
      'the seed of the bat search',
      integerBetween(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
    )
    .option('--bats <N>', 'the number of bats (default: 50)', integerBetween(2, 10_000))
    .option('--iterations <N>', 'the iterations of the bat search (default: 100)', integerBetween(1, 100_000))
    .option('--time-limit <SECONDS>', 'return the best schedule so far after this long', numberBetween(0.001, 86_400))
    .option('--repeat <N>', 'solve N times from scratch, and report the median solveMs', integerBetween(1, 100_000), 1)
    .option('--data <DIR>', 'store the site, the forecast and the plan in this data folder', parseFolder)
    .option('--explain', 'say why each device does what it does')
    .option('--json', 'print the schedule as JSON')
    .option('--from-history', 'forecast the day from PROFILES, as day-ahead does');
  addProfileFlags(addHistoryFlags(command));
  command.action(planDay);
}
