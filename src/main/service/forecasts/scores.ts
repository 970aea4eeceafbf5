import { sum } from '../../../engine/common/numbers.ts';
import { DAY_MS, QUARTER_HOUR_MS, type Span } from '../../../engine/common/time.ts';
import { withEdits } from '../../../engine/forecast/dayAhead/operatorEdits.ts';
import { daysBetween } from '../../../engine/forecast/dayRange.ts';
import { coverageOf } from '../../../engine/forecast/score.ts';
import type { SeriesKind } from '../../../engine/forecast/stream.ts';
import { quarterMean } from '../../../engine/series/profiles.ts';
import { listOwnForecastIds, readIssuedForecast } from '../../store/ownForecasts.ts';
import { readProfileSummary } from '../../store/profiles.ts';
import type { Context } from '../core/context.ts';
import { actualsBetween } from './history.ts';
import { NO_EDITS } from './ownForecast.ts';

const WEEK_MS = 7 * DAY_MS;

/** Mean absolute errors, per unit, over the quarter-hours that have their actuals. */
export interface DayAheadScore {
  kind: SeriesKind;
  samples: number;
  mae: number;
  /** Before the operator's edits. */
  uneditedMae: number;
  /** Of simply taking the same time a week before. Null unless that is known for nine samples in ten. */
  lastWeekMae: number | null;
  /** The share of actuals inside the 90% interval; for PV in daylight, and null without any. */
  coverage: number | null;
}

interface Sample {
  day: string;
  kind: SeriesKind;
  miss: number;
  uneditedMiss: number;
  lastWeekMiss: number;
  actual: number;
  low: number;
  high: number;
}

function meanOf(samples: Sample[], field: 'miss' | 'uneditedMiss' | 'lastWeekMiss', leastShare = 0): number | null {
  const values = samples.map((sample) => sample[field]).filter(Number.isFinite);
  if (values.length <= leastShare * samples.length) return null;
  return sum(values) / values.length;
}

const scoresOf = (samples: Sample[]): DayAheadScore[] =>
  [...Map.groupBy(samples, ({ kind }) => kind)].map(([kind, own]) => ({
    kind,
    samples: own.length,
    mae: meanOf(own, 'miss') ?? 0,
    uneditedMae: meanOf(own, 'uneditedMiss') ?? 0,
    lastWeekMae: meanOf(own, 'lastWeekMiss', 0.9),
    coverage: coverageOf(kind, own),
  }));

/** How the forecasts that were made from history scored on the days of a span: in all, and on each day. */
export async function dayAheadScores(
  context: Context,
  siteId: number,
  span: Span,
): Promise<{ scores: DayAheadScore[]; days: { day: string; scores: DayAheadScore[] }[] }> {
  const stored = listOwnForecastIds(context.db, siteId, span).map((id) => {
    const { forecast, similarDays } = readIssuedForecast(context.db, id);
    const edits = readProfileSummary(context.db, id).origin?.edits ?? NO_EDITS;
    return { unedited: forecast, used: withEdits(forecast, similarDays, edits) };
  });
  if (!stored.length) return { scores: [], days: [] };
  const names = [...new Set(stored.flatMap(({ used }) => Object.keys(used.columns)))];
  const known = { fromMs: stored[0].used.startMs - WEEK_MS, toMs: Math.min(span.toMs, context.nowMs()) };
  const actuals = await actualsBetween(context, siteId, names, known);
  const samples = stored.flatMap(({ used: { day, startMs, columns }, unedited }) =>
    Object.entries(columns).flatMap(([name, { kind, value, low, high }]) =>
      value.flatMap((pu, t): Sample[] => {
        const timeMs = startMs + t * QUARTER_HOUR_MS;
        const actual = quarterMean(actuals, name, timeMs);
        if (Number.isNaN(actual)) return [];
        const misses = {
          miss: Math.abs(pu - actual),
          uneditedMiss: Math.abs(unedited.columns[name].value[t] - actual),
          lastWeekMiss: Math.abs(quarterMean(actuals, name, timeMs - WEEK_MS) - actual),
        };
        return [{ day, kind, ...misses, actual, low: low[t], high: high[t] }];
      }),
    ),
  );
  const byDay = Map.groupBy(samples, ({ day }) => day);
  const [first, last] = [samples.at(0)?.day, samples.at(-1)?.day];
  const days = (first && last ? daysBetween(first, last) : []).map((day) => ({
    day,
    scores: scoresOf(byDay.get(day) ?? []),
  }));
  return { scores: scoresOf(samples), days };
}
