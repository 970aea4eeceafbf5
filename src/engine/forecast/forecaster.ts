import { DAY_MS, daySpanAt, HOUR_MS, QUARTER_HOUR_MS } from '../common/time.ts';
import { knownUntilMs, quarterMean, type Profiles } from '../series/profiles.ts';
import { offsetsOf, type OffsetAt } from '../series/zone.ts';
import { columnsOf } from '../site/columns.ts';
import type { Site } from '../site/schema.ts';
import { ColumnForecaster } from './columnForecaster.ts';
import { LEADS, type ForecastMethod, type Outlook } from './outlook.ts';
import { QUARTERS_PER_DAY, type SeriesKind } from './stream.ts';

const HISTORY_DAYS = 28;

export interface ForecastSetup {
  method: ForecastMethod;
  columns: { name: string; kind: SeriesKind }[];
  dayAhead: Profiles;
  actuals: Profiles;
  offsetAt: OffsetAt;
  /** Where learning starts: a whole number of hours before the forecasts. */
  startMs: number;
  /** No forecast is issued after this. */
  endMs: number;
}

interface Column {
  name: string;
  kind: SeriesKind;
  /** The day-ahead forecast by quarter-hour, and the same with its gaps bridged. */
  planned: Float64Array;
  filled: Float64Array;
  forecaster: ColumnForecaster;
}

/** Next-hour forecasts for a set of columns, at times that never go back. */
export class Forecaster {
  private readonly setup: ForecastSetup;
  private readonly columns: Column[];
  private taken = 0;

  constructor(setup: ForecastSetup) {
    const { method, dayAhead, offsetAt, startMs, endMs } = setup;
    const length = Math.ceil((endMs - startMs) / QUARTER_HOUR_MS) + LEADS;
    // Load follows local time, summer time included; PV and wind do not. Only the position in the week matters.
    const steadyClock = (quarter: number): number => quarter + QUARTERS_PER_DAY;
    const localClock = (quarter: number): number =>
      steadyClock(quarter) + Math.round(offsetAt(startMs + quarter * QUARTER_HOUR_MS) / 15);
    this.setup = setup;
    this.columns = setup.columns.map(({ name, kind }) => {
      const planned = new Float64Array(length);
      for (let i = 0; i < length; i++) planned[i] = quarterMean(dayAhead, name, startMs + i * QUARTER_HOUR_MS);
      const clockOf = kind === 'load' ? localClock : steadyClock;
      const filled = bridged(planned);
      return { name, kind, planned, filled, forecaster: new ColumnForecaster(kind, method, filled, clockOf) };
    });
  }

  /** Reads only the samples that have ended by `timeMs`. */
  outlookAt(timeMs: number): Outlook {
    const { method, actuals, startMs } = this.setup;
    const knownMs = knownUntilMs(actuals, timeMs);
    const due = Math.round((timeMs - startMs) / QUARTER_HOUR_MS);
    if (due < this.taken) throw new Error('A forecaster cannot go back in time.');
    const columns: Outlook['columns'] = {};
    for (const { name, kind, planned, filled, forecaster } of this.columns) {
      for (let quarter = this.taken; quarter < due; quarter++) {
        const fromMs = startMs + quarter * QUARTER_HOUR_MS;
        const isKnown = fromMs + QUARTER_HOUR_MS <= knownMs && !Number.isNaN(planned[quarter]);
        forecaster.take(isKnown ? quarterMean(actuals, name, fromMs) : NaN);
      }
      columns[name] = { kind, dayAhead: [...filled.subarray(due, due + LEADS)], ...forecaster.forecast() };
    }
    this.taken = due;
    return { issuedMs: timeMs, method, columns };
  }
}

/** Fills the day-ahead forecast's gaps from the day before, else from the nearest value. */
function bridged(planned: Float64Array): Float64Array {
  const filled = planned.slice();
  const first = planned.find((value) => !Number.isNaN(value)) ?? 0;
  for (let i = 0; i < filled.length; i++) {
    if (!Number.isNaN(filled[i])) continue;
    const dayBefore = planned[i - QUARTERS_PER_DAY] ?? NaN;
    filled[i] = Number.isNaN(dayBefore) ? (filled[i - 1] ?? first) : dayBefore;
  }
  return filled;
}

/** A day's forecasts learn from this instant on, so a restarted process arrives at the same ones. */
export const historyStartMs = (timeMs: number, timeZone: string): number =>
  daySpanAt(timeMs, timeZone).fromMs - HISTORY_DAYS * DAY_MS;

/** A dispatchable unit's availability is forecast like wind: from 0 to 1, with no daily pattern. */
export const forecastColumnsOf = (site: Site): ForecastSetup['columns'] =>
  columnsOf(site).map(({ name, kind }) => ({ name, kind: kind === 'dispatchable' ? 'wind' : kind }));

/** For a site's columns, from `timeMs` to the end of its day. */
export function siteForecaster(
  { site, dayAhead, actuals, timeMs }: { site: Site; dayAhead: Profiles; actuals: Profiles; timeMs: number },
  method: ForecastMethod,
): Forecaster {
  const historyMs = historyStartMs(timeMs, site.timeZone);
  return new Forecaster({
    method,
    columns: forecastColumnsOf(site),
    dayAhead,
    actuals,
    offsetAt: offsetsOf(site.timeZone),
    startMs: historyMs + ((timeMs - historyMs) % HOUR_MS),
    endMs: daySpanAt(timeMs, site.timeZone).toMs,
  });
}
