import { sum } from '../common/numbers.ts';
import { daySpanAt, MINUTE_MS } from '../common/time.ts';
import type { Horizon } from '../dispatch/problem.ts';
import { siteForecaster } from '../forecast/forecaster.ts';
import { horizonBetween } from '../series/horizon.ts';
import { columnsOf } from '../site/columns.ts';
import { anchoredOutlook } from './anchor.ts';
import { methodOf } from './decide.ts';
import type { Situation } from './decision.ts';
import { expectedHorizon } from './expectation.ts';
import { pastErrorsOf } from './pastErrors.ts';
import { STEP_MINUTES } from './scheme.ts';

function forecastOf(situation: Situation): Horizon {
  const { site, scheme, timeMs, dayAhead } = situation;
  const restOfDay = horizonBetween(site, dayAhead, timeMs, daySpanAt(timeMs, site.timeZone).toMs, STEP_MINUTES);
  const outlook = siteForecaster(situation, methodOf(scheme)).outlookAt(timeMs);
  const anchored = anchoredOutlook({ ...situation, isForced: true }, outlook);
  return expectedHorizon(columnsOf(site), restOfDay, anchored, pastErrorsOf(situation, restOfDay));
}

/**
 * The rest of the day as a correction would expect it, with the running quarter-hour as it is measured. A correction
 * from the `next` quarter-hour has learnt from the running one too, and so expects the hours after it otherwise.
 */
export function expectedDay({ next, ...situation }: Situation & { next?: Situation }): Horizon {
  const horizon = forecastOf(situation);
  const later = next && forecastOf(next).series;
  for (const [name, values] of Object.entries(horizon.series))
    horizon.series[name] = [situation.present?.levels[name]?.level ?? values[0], ...(later?.[name] ?? values.slice(1))];
  return horizon;
}

/** `horizon` with the means of `expected`. The running period must hold what is measured now, so it takes that. */
export function withExpected(horizon: Horizon, expected: Horizon): Horizon {
  const stepMs = horizon.stepMinutes * MINUTE_MS;
  const series = Object.entries(horizon.series).map(([name, values]) => [
    name,
    values.map((value, t) => {
      const fromMs = horizon.timesMs[t];
      const isRunning = fromMs <= expected.timesMs[0] && expected.timesMs[0] < fromMs + stepMs;
      if (isRunning) return expected.series[name]?.[0] ?? value;
      const within = expected.series[name]?.filter(
        (_, i) => expected.timesMs[i] >= fromMs && expected.timesMs[i] < fromMs + stepMs,
      );
      return within?.length ? sum(within) / within.length : value;
    }),
  ]);
  return { ...horizon, series: Object.fromEntries(series) };
}
