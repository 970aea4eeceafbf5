import type { Command } from 'commander';
import { InputError } from '../../../engine/common/inputError.ts';
import type { Text } from '../../../engine/common/text.ts';
import { issuedMsOf } from '../../../engine/forecast/dayAhead/clock.ts';
import { issueForecast } from '../../../engine/forecast/dayAhead/issue.ts';
import type { IssuedForecast } from '../../../engine/forecast/dayAhead/origin.ts';
import type { WeatherColumn } from '../../../engine/forecast/dayAhead/request.ts';
import { forecastColumnsOf } from '../../../engine/forecast/forecaster.ts';
import type { Profiles } from '../../../engine/series/profiles.ts';
import { offsetsOf } from '../../../engine/series/zone.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { parseMinuteOfDay } from './flags.ts';
import { labelled, listOf, say, tr } from './language.ts';
import { printNote } from './output.ts';
import { readProfilesArgument, readWeatherArgument } from './profileFlags.ts';
import { seriesName } from './words.ts';

export interface HistoryFlags {
  weather?: string;
  /** The minute of the day before. */
  issued?: number;
}

/** The flags of a forecast from history. */
export const addHistoryFlags = (command: Command): Command =>
  command
    .option(
      '--weather <FILE>',
      tr('past and forecast temperature, irradiance or windSpeed', '过去和预报的气温、辐照度或风速'),
    )
    .option(
      '--issued <HH:MM>',
      tr(
        'use the history that had ended by this time on the day before (default: 12:00)',
        '只使用前一天该时刻之前的历史数据（默认：12:00）',
      ),
      parseMinuteOfDay,
    );

export const readHistoryArgument = (path: string, flags: HistoryFlags, site: Site | undefined): Promise<Profiles> =>
  readProfilesArgument(path, flags, { site, kind: 'actuals', keepsOthers: true, isHistory: true });

export const blameHistory = (error: unknown, path: string): unknown =>
  error instanceof InputError && error.faults[0].code.startsWith('dayAhead.') ? error.inFile(path) : error;

/** Says on standard error what a day's forecast rests on. */
export function printBasis(
  day: string,
  columns: [name: string, historyDays: number, weather: WeatherColumn[]][],
  notes: Text[],
): void {
  const bases = columns.map(([name, days, weather]) =>
    tr(
      `${name} from ${days} days of history${weather.length ? ` with ${weather.join(', ')}` : ''}`,
      `${seriesName(name)}依据 ${days} 天的历史数据${weather.length ? `及${listOf(weather.map(seriesName))}` : ''}`,
    ),
  );
  for (const line of [tr(`${day}: ${bases.join('; ')}.`, `${day}：${bases.join('；')}。`), ...notes.map(say)])
    printNote(labelled(tr('Forecast', '预测'), line));
}

/** A site's day, from the files that a command names. */
export async function forecastFromHistory(
  site: Site,
  path: string,
  day: string,
  flags: HistoryFlags,
): Promise<IssuedForecast> {
  const history = await readHistoryArgument(path, flags, site);
  const weather = await readWeatherArgument(flags.weather, flags, site.timeZone);
  const { timeZone, calendar } = site;
  const issuedMs = issuedMsOf(day, offsetsOf(timeZone), flags.issued);
  try {
    const issued = issueForecast({
      columns: forecastColumnsOf(site),
      history,
      weather,
      calendar,
      timeZone,
      day,
      issuedMs,
    });
    const { forecast } = issued;
    printBasis(
      day,
      Object.entries(forecast.columns).map(([name, column]) => [name, column.historyDays, column.weather]),
      forecast.notes,
    );
    return issued;
  } catch (error) {
    throw blameHistory(error, path);
  }
}
