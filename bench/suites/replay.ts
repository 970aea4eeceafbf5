import { availableParallelism } from 'node:os';
import { addDays } from '../../src/engine/common/time.ts';
import { backtest, writtenOffsets } from '../../src/engine/forecast/backtest.ts';
import { replayDay } from '../../src/engine/realtime/replay.ts';
import { DEFAULT_GAMMA } from '../../src/engine/realtime/scheme.ts';
import { Pool } from '../../src/main/service/core/pool.ts';
import { replayRange } from '../../src/main/service/studies/replayRange.ts';
import { dayAhead, measured as actuals, SCORED_DAYS } from '../../test/validation/belgianActuals.ts';
import { sharedSite } from '../../test/validation/shared.ts';
import { matpowerPlan, median, report, timed } from '../support.ts';

const inputs = { site: sharedSite('ieee33'), dayAhead, actuals, schemes: ['rolling'] as const, gamma: DEFAULT_GAMMA };

/** V8 marks each worker's garbage on other threads, so two workers need more than two cores to run freely. */
const MIN_SPEED_UP = availableParallelism() >= 4 ? 1.7 : 1.1;
/** Against one worker. Two that take turns give 1, on any machine. */
const MIN_DAYS_AT_ONCE = 1.7;

/** Each day includes its day-ahead plan and 28 days of learning. */
async function wholeDays(): Promise<Record<string, unknown>[]> {
  const replay = (day: string) => timed(() => replayDay({ ...inputs, day }, { nowMs: () => performance.now() }));
  const rows: Record<string, unknown>[] = [
    { work: 'rolling day, first in the process', ms: Math.round(await replay('2018-06-21')) },
  ];
  const times = [];
  for (const day of SCORED_DAYS.filter((_, index) => index % 4 === 1))
    times.push({ ms: await replay(day), peerMs: matpowerPlan('ieee33', day, 60, 1)?.solveMs });
  const row = { work: `rolling day, median of ${times.length}`, ms: Math.round(median(times.map(({ ms }) => ms))) };
  if (times[0].peerMs === undefined) return [...rows, row];
  const ratio = median(times.map(({ ms, peerMs }) => ms / peerMs!));
  return [...rows, { ...row, ratio: ratio.toFixed(2), target: '≤ 2 × MATPOWER’s hourly plan', met: ratio <= 2 }];
}

/** Adds up the time from each task's first report of progress, which only a working thread sends, until its end. */
function timeAtWork(pool: Pool): { ms: number } {
  const total = { ms: 0 };
  const run = pool.run.bind(pool);
  pool.run = async (name, input, job) => {
    let beganMs: number | undefined;
    const result = await run(name, input, { ...job, onProgress: () => (beganMs ??= performance.now()) });
    total.ms += performance.now() - (beganMs ?? performance.now());
    return result;
  };
  return total;
}

/** The workers have started, and have each replayed days, before the clock starts. */
async function timeRange(threads: number): Promise<{ ms: number; cores: number; daysAtOnce: number }> {
  const pool = new Pool(threads);
  await replayRange(pool, { ...inputs, fromDay: '2018-06-01', toDay: addDays('2018-05-31', 6 * threads) });
  const [atWork, cpuBefore] = [timeAtWork(pool), process.cpuUsage()];
  const ms = await timed(() => replayRange(pool, { ...inputs, fromDay: '2018-09-01', toDay: '2018-09-24' }));
  const { user, system } = process.cpuUsage(cpuBefore);
  await pool.close();
  return { ms, cores: (user + system) / 1000 / ms, daysAtOnce: atWork.ms / ms };
}

export async function run(): Promise<void> {
  const columns = (['load', 'pv', 'wind'] as const).map((kind) => ({ name: kind, kind }));
  const halfYear = {
    columns,
    dayAhead,
    actuals,
    offsetAt: writtenOffsets(actuals),
    fromDay: '2018-07-01',
    toDay: '2018-12-31',
  };
  const forecastMs = await timed(() => backtest({ method: 'best', ...halfYear }));
  const days = await wholeDays();
  const [one, two] = [await timeRange(1), await timeRange(2)];
  report('Forecasts and replays of ieee33', [
    {
      work: 'half a year of forecasts',
      ms: Math.round(forecastMs),
      ratio: '',
      target: '< 10 s',
      met: forecastMs < 10_000,
    },
    ...days,
    { work: `24 days on one worker, with ${one.cores.toFixed(2)} cores busy`, ms: Math.round(one.ms) },
    {
      work: `24 days on two workers, with ${two.cores.toFixed(2)} cores busy`,
      ms: Math.round(two.ms),
      ratio: (one.ms / two.ms).toFixed(2),
      target: `≥ ${MIN_SPEED_UP} × one worker`,
      met: one.ms / two.ms >= MIN_SPEED_UP,
    },
    {
      work: 'days at work at once on two workers',
      ratio: (two.daysAtOnce / one.daysAtOnce).toFixed(2),
      target: `≥ ${MIN_DAYS_AT_ONCE} × one worker`,
      met: two.daysAtOnce / one.daysAtOnce >= MIN_DAYS_AT_ONCE,
    },
  ]);
}
