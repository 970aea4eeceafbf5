import { InputError } from '../common/inputError.ts';
import { clamp, roundTo } from '../common/numbers.ts';
import { inChinese } from '../common/seriesNames.ts';
import { literal, text, type Text } from '../common/text.ts';
import { addDays, DAY_MS, HOUR_MS, MINUTE_MS, QUARTER_HOUR_MS, type Span } from '../common/time.ts';
import { endMsOf, gapsOf, quarterMean, type Profiles } from '../series/profiles.ts';
import { isoAtOffset, type OffsetAt } from '../series/zone.ts';
import { midnightMs } from './dayAhead/clock.ts';
import { checkDayOrder } from './dayRange.ts';
import { Forecaster, type ForecastSetup } from './forecaster.ts';
import { LEADS, type ForecastMethod } from './outlook.ts';
import { accuracyOf, type Accuracy, type ScoredForecast } from './score.ts';
import type { SeriesKind } from './stream.ts';
import { withoutFrozen } from './truth.ts';

/** Older measurements have all but faded from the fit. */
const MAX_HISTORY_MS = 366 * DAY_MS;

interface BacktestRequest extends Pick<ForecastSetup, 'method' | 'columns' | 'dayAhead' | 'actuals' | 'offsetAt'> {
  fromDay: string;
  toDay: string;
}

export interface Backtest {
  method: ForecastMethod;
  /** `time`, and the forecast of each column under its name. */
  rows: Record<string, string | number>[];
  /** By row: when it was issued, and each column's 90% interval. */
  intervals: { time: string; issued: string; low: Record<string, number>; high: Record<string, number> }[];
  errors: Record<string, Accuracy | null>;
  /** The frozen stretches of the actuals, which are not scored. */
  notes: Text[];
}

/** The offsets that a file wrote, carried on past its ends; UTC if it wrote none. */
export function writtenOffsets({ offsetsMinutes, startMs, stepMinutes }: Profiles): OffsetAt {
  if (!offsetsMinutes) return () => 0;
  return (timeMs) => {
    const index = Math.floor((timeMs - startMs) / (stepMinutes * MINUTE_MS));
    return offsetsMinutes[clamp(index, 0, offsetsMinutes.length - 1)];
  };
}

/** Without a site to say what a column is, its name does. */
export function kindByName(name: string): SeriesKind {
  if (/pv|solar|光伏/i.test(name)) return 'pv';
  return /wind|风/i.test(name) ? 'wind' : 'load';
}

function checkDayAhead({ columns, dayAhead, offsetAt }: BacktestRequest, { fromMs, toMs }: Span, file?: string): void {
  for (const { name } of columns) {
    const outside = toMs > endMsOf(dayAhead) && { fromMs: Math.max(fromMs, endMsOf(dayAhead)), toMs };
    const early = fromMs < dayAhead.startMs && { fromMs, toMs: Math.min(toMs, dayAhead.startMs) };
    const gap = early || outside || gapsOf(dayAhead, name, { fromMs, toMs }).at(0);
    if (!gap) continue;
    throw new InputError({
      code: 'forecast.missingHours',
      file,
      place: literal([gap.fromMs, gap.toMs].map((timeMs) => isoAtOffset(timeMs, offsetAt(timeMs))).join(' – ')),
      cause: text(`The day-ahead forecast has no ${name} for this time.`, `日前预测缺少这段时间的${inChinese(name)}。`),
      cure: text('Choose days that it covers, or add the values.', '请选择预测覆盖的日期，或补齐数据。'),
    });
  }
}

function lastMeasured({ actuals, dayAhead }: BacktestRequest, name: string, issuedMs: number) {
  for (let timeMs = issuedMs - QUARTER_HOUR_MS; timeMs >= issuedMs - DAY_MS; timeMs -= QUARTER_HOUR_MS) {
    const lastActual = quarterMean(actuals, name, timeMs);
    if (!Number.isNaN(lastActual))
      return { lastActual, lastError: lastActual - quarterMean(dayAhead, name, timeMs) || 0 };
  }
  return { lastActual: quarterMean(dayAhead, name, issuedMs), lastError: 0 };
}

const printed = (value: number): number => roundTo(value, 6);

/** Issues a forecast at each full hour of the days, as it would have been issued then, and scores it. */
export function backtest(request: BacktestRequest, dayAheadFile?: string): Backtest {
  const { method, columns, dayAhead, actuals, offsetAt } = request;
  checkDayOrder(request.fromDay, request.toDay);
  const fromMs = midnightMs(request.fromDay, offsetAt);
  const toMs = midnightMs(addDays(request.toDay, 1), offsetAt);
  checkDayAhead(request, { fromMs, toMs }, dayAheadFile);
  const historyHours = Math.ceil(clamp(fromMs - actuals.startMs, 0, MAX_HISTORY_MS) / HOUR_MS);
  const forecaster = new Forecaster({ ...request, startMs: fromMs - historyHours * HOUR_MS, endMs: toMs });
  const { truth, notes } = withoutFrozen(request, { fromMs, toMs });
  const result: Backtest = { method, rows: [], intervals: [], errors: {}, notes };
  const scored = columns.map((): ScoredForecast[] => []);
  for (let issuedMs = fromMs; issuedMs < toMs; issuedMs += HOUR_MS) {
    const outlook = forecaster.outlookAt(issuedMs);
    const issued = isoAtOffset(issuedMs, offsetAt(issuedMs));
    const lasts = columns.map(({ name }) => lastMeasured(request, name, issuedMs));
    for (let lead = 0, timeMs = issuedMs; lead < LEADS && timeMs < toMs; lead++, timeMs += QUARTER_HOUR_MS) {
      const time = isoAtOffset(timeMs, offsetAt(timeMs));
      const row: Backtest['rows'][number] = { time };
      const interval: Backtest['intervals'][number] = { time, issued, low: {}, high: {} };
      columns.forEach(({ name }, i) => {
        const column = outlook.columns[name];
        scored[i].push({
          value: (row[name] = printed(column.value[lead])),
          low: (interval.low[name] = printed(column.low[lead])),
          high: (interval.high[name] = printed(column.high[lead])),
          actual: quarterMean(truth, name, timeMs),
          dayAhead: quarterMean(dayAhead, name, timeMs),
          ...lasts[i],
        });
      });
      result.rows.push(row);
      result.intervals.push(interval);
    }
  }
  columns.forEach(({ name, kind }, i) => (result.errors[name] = accuracyOf(kind, scored[i])));
  return result;
}
