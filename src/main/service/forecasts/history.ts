import { setImmediate } from 'node:timers/promises';
import { DAY_MS, HOUR_MS, QUARTER_HOUR_MS, type Span } from '../../../engine/common/time.ts';
import { MAX_HISTORY_DAYS } from '../../../engine/forecast/dayAhead/history.ts';
import { WEATHER_COLUMNS } from '../../../engine/forecast/dayAhead/request.ts';
import { weatherReader } from '../../../engine/forecast/dayAhead/weather.ts';
import { emptyQuarters, fillQuarters } from '../../../engine/series/overlay.ts';
import { endMsOf, type Profiles } from '../../../engine/series/profiles.ts';
import { measuredProfiles } from '../../store/measurements.ts';
import { listActualsBetween, readProfiles } from '../../store/profiles.ts';
import type { Database } from '../../store/sql.ts';
import { readWeatherFiles } from '../../store/weather.ts';
import type { Context } from '../core/context.ts';

const HISTORY_MS = MAX_HISTORY_DAYS * DAY_MS;
/** Bounds the memory that a file with a mistyped year could take. */
const OLDEST_MS = 20 * 365 * DAY_MS;
/** Measurements are read so much at a time, so that a year of them holds up no poll and no screen. */
const CHUNK_MS = 7 * DAY_MS;

/** What happened in a span, by quarter-hour: the imported actuals, newest first, and else the site's own measurements. */
export async function actualsBetween(context: Context, siteId: number, names: string[], span: Span): Promise<Profiles> {
  const actuals = emptyQuarters(span, names);
  for (const { id } of listActualsBetween(context.db, siteId, span))
    fillQuarters(actuals, readProfiles(context.db, id), span.toMs);
  for (let fromMs = Math.max(span.fromMs, span.toMs - HISTORY_MS); fromMs < span.toMs; fromMs += CHUNK_MS) {
    const toMs = Math.min(span.toMs, fromMs + CHUNK_MS);
    fillQuarters(actuals, measuredProfiles(context.db, siteId, fromMs, toMs, [], 'alsoLate'), span.toMs);
    await setImmediate();
  }
  return actuals;
}

/** The history before an instant. It reaches back to the last year of imported actuals, however old those are. */
export function historyBefore(context: Context, siteId: number, names: string[], toMs: number): Promise<Profiles> {
  const files = listActualsBetween(context.db, siteId, { fromMs: toMs - OLDEST_MS, toMs });
  const endMs = files.length ? files.reduce((last, file) => Math.max(last, file.endMs), -Infinity) : toMs;
  return actualsBetween(context, siteId, names, { fromMs: Math.min(toMs, endMs) - HISTORY_MS, toMs });
}

/** The stored weather in a span, by quarter-hour and from the newest file that has it. Undefined if no file reaches into it. */
export function weatherBetween(db: Database, siteId: number, span: Span): Profiles | undefined {
  const files = readWeatherFiles(db, siteId, span);
  const names = WEATHER_COLUMNS.filter((name) => files.some(({ columns }) => name in columns));
  if (!names.length) return undefined;
  const weather = emptyQuarters(span, names);
  for (const file of files) {
    const first = Math.max(0, Math.floor((file.startMs - HOUR_MS - weather.startMs) / QUARTER_HOUR_MS));
    const end = (endMsOf(file) + HOUR_MS - weather.startMs) / QUARTER_HOUR_MS;
    for (const name of names) {
      const [values, read] = [weather.columns[name], weatherReader(file, name)];
      for (let i = first; i < Math.min(end, values.length); i++)
        if (Number.isNaN(values[i])) values[i] = read(weather.startMs + i * QUARTER_HOUR_MS);
    }
  }
  return weather;
}
