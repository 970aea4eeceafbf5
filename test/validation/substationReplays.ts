import type { Site } from '../../src/engine/site/schema.ts';
import { readProfilesFile } from '../../src/main/files/profileFile.ts';
import { SCORED_DAYS as BELGIAN_DAYS } from './belgianActuals.ts';
import { sharedSite } from './shared.ts';
import { sharedPath } from './sharedPath.ts';

const read = async (kind: 'forecast' | 'actuals') =>
  (await readProfilesFile(sharedPath(`profiles/stentaway-2019/${kind}.csv`), { kind })).profiles;

export const SUBSTATION = { dayAhead: await read('forecast'), actuals: await read('actuals') };

/** Four days of each month from July. */
export const SUBSTATION_DAYS = BELGIAN_DAYS.map((day) => day.replace('2018', '2019'));

/** A reference site, on the substation's clock. */
export const englishSite = (name: string): Site => ({ ...sharedSite(name), timeZone: 'Europe/London' });
