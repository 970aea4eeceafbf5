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

/** The workers have started, and have each replayed days, before the clock starts. */
async function rangeMs(threads: number): Promise<number> {
  const pool = new Pool(threads);
  await replayRange(pool, { ...inputs, fromDay: '2018-06-01', toDay: addDays('2018-05-31', 6 * threads) });
  const ms = await timed(() => replayRange(pool, { ...inputs, fromDay: '2018-09-01', toDay: '2018-09-24' }));
  await pool.close();
  return ms;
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
  const [oneMs, twoMs] = [await rangeMs(1), await rangeMs(2)];
  report('Forecasts and replays of ieee33', [
    {
      work: 'half a year of forecasts',
      ms: Math.round(forecastMs),
      ratio: '',
      target: '< 10 s',
      met: forecastMs < 10_000,
    },
    ...days,
    { work: '24 days on one worker', ms: Math.round(oneMs) },
    {
      work: '24 days on two workers',
      ms: Math.round(twoMs),
      ratio: (oneMs / twoMs).toFixed(2),
      target: '≥ 1.7 × one worker',
      met: oneMs / twoMs >= 1.7,
    },
  ]);
}
