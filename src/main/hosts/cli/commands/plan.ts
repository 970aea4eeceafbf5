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
import { integerBetween, numberBetween, numberChoice, parseDay, parseFolder } from '../flags.ts';
import { addHistoryFlags, forecastFromHistory, type HistoryFlags } from '../historyArgument.ts';
import { tr } from '../language.ts';
import { EXIT, printJson, printNote, withProgress } from '../output.ts';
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
  withProgress(tr('Solving', '正在求解'), async (report) => {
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
    command.error(
      tr(
        'error: --weather and --issued are for a forecast from history; add --from-history',
        '错误：--weather 和 --issued 用于历史数据预测；请加上 --from-history。',
      ),
    );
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
    printNote(
      tr(
        `Stored as schedule ${id}, version ${version} of ${flags.day}. It waits for approval in the console.`,
        `已保存为 ${id} 号计划，即 ${flags.day} 的第 ${version} 版，等待在控制台中批准。`,
      ),
    );
  }
  if (flags.json) printJson(schedule);
  else printSchedule(site, schedule, flags.explain);
  if (schedule.status === 'violated') process.exitCode = EXIT.violated;
}

export function register(program: Command): void {
  const command = program
    .command('plan')
    .description(
      tr('plan a day at least cost, verified by AC power flow', '以最低费用编制一天的计划，并经交流潮流校验'),
    )
    .argument('<SITE>', tr('the site file', '站点文件'))
    .argument(
      '<PROFILES>',
      tr(
        'the forecast of load, PV and wind; with --from-history, their past readings',
        '负荷、光伏和风电的预测；用 --from-history 时为其历史量测',
      ),
    )
    .requiredOption('--day <YYYY-MM-DD>', tr("the day, in the site's time zone", '计划的日期，按站点的时区'), parseDay)
    .addOption(
      numberChoice('--step <MINUTES>', tr('the length of a period', '时段长度'), ['15', '30', '60']).default('60'),
    )
    .addOption(new Option('--solver <NAME>', tr('the solver', '求解器')).choices(['exact', 'bat']).default('exact'))
    .option(
      '--seed <N>',
      tr('the seed of the bat search', '蝙蝠算法的随机种子'),
      integerBetween(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
    )
    .option('--bats <N>', tr('the number of bats (default: 50)', '蝙蝠数量（默认：50）'), integerBetween(2, 10_000))
    .option(
      '--iterations <N>',
      tr('the iterations of the bat search (default: 100)', '蝙蝠算法的迭代次数（默认：100）'),
      integerBetween(1, 100_000),
    )
    .option(
      '--time-limit <SECONDS>',
      tr('return the best schedule so far after this long', '达到该时限后返回当时最好的计划'),
      numberBetween(0.001, 86_400),
    )
    .option(
      '--repeat <N>',
      tr('solve N times from scratch, and report the median solveMs', '从头求解这么多次，并报告 solveMs 的中位数'),
      integerBetween(1, 100_000),
      1,
    )
    .option(
      '--data <DIR>',
      tr('store the site, the forecast and the plan in this data folder', '将站点、预测和计划保存到该数据目录'),
      parseFolder,
    )
    .option('--explain', tr('say why each device does what it does', '说明各设备如此运行的原因'))
    .option('--json', tr('print the schedule as JSON', '以 JSON 输出计划'))
    .option(
      '--from-history',
      tr('forecast the day from PROFILES, as day-ahead does', '像 day-ahead 那样，依据曲线文件预测该日'),
    );
  addProfileFlags(addHistoryFlags(command));
  command.action(planDay);
}
