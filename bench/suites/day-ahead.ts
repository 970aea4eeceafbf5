import { issuedMsOf } from '../../src/engine/forecast/dayAhead/clock.ts';
import { forecastDay } from '../../src/engine/forecast/dayAhead/forecastDay.ts';
import { replayDay } from '../../src/engine/realtime/replay.ts';
import { DEFAULT_GAMMA } from '../../src/engine/realtime/scheme.ts';
import { sharedSite } from '../../test/validation/shared.ts';
import { substation, substationForecast, substationWeather } from '../../test/validation/substation.ts';
import { median, report, timed } from '../support.ts';

const DAYS = ['2019-12-10', '2019-12-17', '2019-12-20', '2019-12-27', '2019-12-31'];

export async function run(): Promise<void> {
  const site = sharedSite('england-tight');
  const inputs = { site, dayAhead: substationForecast, actuals: substation.history, gamma: DEFAULT_GAMMA };
  const times = [];
  for (const day of DAYS) {
    const issuedMs = issuedMsOf(day, substation.offsetAt);
    times.push({
      forecastMs: await timed(() => forecastDay({ ...substation, weather: substationWeather, day, issuedMs })),
      replayMs: await timed(() =>
        replayDay({ ...inputs, day, schemes: ['rolling'] }, { nowMs: () => performance.now() }),
      ),
    });
  }
  const row = (work: string, forecastMs: number, replayMs: number): Record<string, unknown> => ({
    work,
    forecastMs: Math.round(forecastMs),
    replayMs: Math.round(replayMs),
    ratio: (forecastMs / replayMs).toFixed(2),
    target: '< 1',
    met: forecastMs < replayMs,
  });
  const [first, ...later] = times;
  report('A day’s forecast from a year of history and weather, against a rolling replay of england-tight', [
    row('first in the process', first.forecastMs, first.replayMs),
    row(
      `median of ${later.length} more`,
      median(later.map(({ forecastMs }) => forecastMs)),
      median(later.map(({ replayMs }) => replayMs)),
    ),
  ]);
}
