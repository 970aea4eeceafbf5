import { pathToFileURL } from 'node:url';
import type { Replay } from '../../src/engine/realtime/replay.ts';
import type { Profiles } from '../../src/engine/series/profiles.ts';
import type { Site } from '../../src/engine/site/schema.ts';
import { readProfilesFile } from '../../src/main/files/profileFile.ts';
import { withTripledErrors } from '../support/realtime.ts';
import { sharedPath } from './sharedPath.ts';

const { checkSchedule } = await import(pathToFileURL(sharedPath('tools/check-schedule.mjs')).href);

const read = async (kind: 'forecast' | 'actuals') =>
  (await readProfilesFile(sharedPath(`profiles/belgium-2018/${kind}.csv`), { kind })).profiles;

export const dayAhead = await read('forecast');
export const measured = await read('actuals');

/** With the most by which `rolling` may be above `hindsight`. */
export const ERROR_CASES = [
  { errors: 'real', actuals: measured, mostAbove: 0.001 },
  { errors: 'tripled', actuals: withTripledErrors(dayAhead, measured), mostAbove: 0.003 },
];

/** Four days of each month from July, on which nothing was tuned. */
export const SCORED_DAYS = ['07', '08', '09', '10', '11', '12'].flatMap((month) =>
  ['04', '12', '20', '28'].map((day) => `2018-${month}-${day}`),
);

/** The independent checker's reading of a replay, as it would be printed. */
export function checked(
  site: Site,
  { startMs, stepMinutes, columns: { load, pv, wind } }: Profiles,
  replay: Replay,
): { faults: string[] } & Record<
  'objective' | 'shortfallKwh' | 'voltageViolationPuHours' | 'lossKwh' | 'renewableUtilisation',
  number
> {
  const rows = replay.periods.map((period) => {
    const time = Date.parse(period.time);
    const i = Math.floor((time - startMs) / (stepMinutes * 60_000));
    return { time, load: load[i], pv: pv[i], wind: wind[i] };
  });
  return checkSchedule(site, rows, JSON.parse(JSON.stringify(replay)), { realised: true });
}
