import { offsetsOf } from '../../src/engine/series/zone.ts';
import { readProfilesFile, readWeatherFile } from '../../src/main/files/profileFile.ts';
import { sharedPath } from './sharedPath.ts';

const pathOf = (name: string) => sharedPath(`profiles/stentaway-2019/${name}.csv`);

/** Stentaway substation in 2019, as a request for a day-ahead forecast takes it. */
export const substation = {
  columns: (['load', 'pv', 'wind'] as const).map((kind) => ({ name: kind, kind })),
  history: (await readProfilesFile(pathOf('actuals'), { kind: 'actuals', isHistory: true })).profiles,
  offsetAt: offsetsOf('Europe/London'),
};

export const substationWeather = (await readWeatherFile(pathOf('weather'), {})).profiles;

/** Made by a ridge regression, apart from feederdesk. */
export const substationForecast = (await readProfilesFile(pathOf('forecast'))).profiles;
