import type { SeriesFile } from '../../../engine/formats/series/mapping/outcome.ts';
import { readWeather } from '../../../engine/formats/series/readWeather.ts';

export const readWeatherTask = (input: { sources: SeriesFile[]; timeZone: string }): ReturnType<typeof readWeather> =>
  readWeather(input.sources, input.timeZone);
