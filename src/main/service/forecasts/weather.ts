import { z } from 'zod';
import { text, type Text } from '../../../engine/common/text.ts';
import { DAY_MS, MINUTE_MS } from '../../../engine/common/time.ts';
import { WEATHER_COLUMNS, type WeatherColumn } from '../../../engine/forecast/dayAhead/request.ts';
import { fileSettingsSchema } from '../../../engine/formats/series/settings.ts';
import { endMsOf, lengthOf, type Profiles } from '../../../engine/series/profiles.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import { readSiteSummary } from '../../store/sites.ts';
import { addWeather } from '../../store/weather.ts';
import { record, type Context } from '../core/context.ts';
import { bytesOf, fileInput } from '../core/files.ts';
import { idInput } from '../core/operation.ts';
import type { Job } from '../core/pool.ts';

const PREVIEW_MS = 4 * DAY_MS;

export const weatherInput = z.strictObject({
  siteId: idInput,
  file: fileInput,
  settings: fileSettingsSchema.optional(),
});

interface WeatherReading {
  name: string;
  startMs: number;
  endMs: number;
  columns: string[];
  notes: Text[];
}

export async function readWeatherFile(
  context: Context,
  { siteId, file, settings }: z.output<typeof weatherInput>,
  job: Job,
): Promise<{ profiles: Profiles; reading: WeatherReading }> {
  const { name } = file;
  const { timeZone } = readSiteSummary(context.db, siteId);
  const sources = [{ name, bytes: bytesOf(file), settings }];
  const { profiles, notes } = await context.pool.run('readWeather', { sources, timeZone }, job);
  const { startMs, columns } = profiles;
  return { profiles, reading: { name, startMs, endMs: endMsOf(profiles), columns: Object.keys(columns), notes } };
}

/** The end of a file, which is the part that forecasts. A gap is null. */
export function lastDaysOf(profiles: Profiles): {
  timesMs: number[];
  series: { name: WeatherColumn; values: (number | null)[] }[];
} {
  const stepMs = profiles.stepMinutes * MINUTE_MS;
  const first = Math.max(0, lengthOf(profiles) - Math.ceil(PREVIEW_MS / stepMs));
  return {
    timesMs: Array.from({ length: lengthOf(profiles) - first }, (_, i) => profiles.startMs + (first + i) * stepMs),
    series: WEATHER_COLUMNS.filter((name) => name in profiles.columns).map((name) => ({
      name,
      values: Array.from(profiles.columns[name].subarray(first), (value) => (Number.isNaN(value) ? null : value)),
    })),
  };
}

export function saveWeather(
  context: Context,
  { siteId, name, profiles }: { siteId: number; name: string; profiles: Profiles },
  by: Signature = {},
): void {
  const timeMs = context.nowMs();
  record(context, (announce) => {
    if (!addWeather(context.db, siteId, name, profiles, timeMs)) return;
    const summary = text(`Stored the weather file "${name}".`, `已保存气象文件“${name}”。`);
    appendAudit(context.db, { ...by, timeMs, siteId, action: 'weather.stored', summary });
    announce({ type: 'changed', subject: 'profiles', siteId });
  });
}
