import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { daySpan, isoTime } from '../../src/engine/common/time.ts';
import type { Problem, StepMinutes } from '../../src/engine/dispatch/problem.ts';
import { horizonOf } from '../../src/engine/series/horizon.ts';
import { parseSite } from '../../src/engine/site/parse.ts';
import type { Site } from '../../src/engine/site/schema.ts';
import { belgianRows, checkSchedule, profilesOf, readProfiles, sharedJson, type Row } from './shared.ts';
import { sharedPath } from './sharedPath.ts';

/** A day to plan, in a form that the product, the independent checker and Ipopt can all take. */
export interface Day {
  site: Site;
  date: string;
  stepMinutes: StepMinutes;
  rows: Row[];
}

export function dayInBelgium(site: Site, date: string, stepMinutes: StepMinutes = 60): Day {
  const { fromMs, toMs } = daySpan(date, site.timeZone);
  const rows = belgianRows.filter(({ time }) => time >= fromMs && time < toMs).map((row) => ({ ...row }));
  return { site, date, stepMinutes, rows };
}

/** A site file and a profile file of one day, from the reference material. */
export function dayFromFiles(sitePath: string, profilesPath: string, stepMinutes: StepMinutes = 60): Day {
  const site = parseSite(sharedJson(sitePath));
  const rows = readProfiles(sharedPath(profilesPath));
  return { site, date: isoTime(rows[0].time, site.timeZone).slice(0, 10), stepMinutes, rows };
}

const IN_QUARTER_HOURS = ['zero-export-subsidy-spike', 'discrete-weight-15min', 'bank-chatter'];

export const hardDay = (name: string): Day =>
  dayFromFiles(
    `hard-days/${name}/site.json`,
    `hard-days/${name}/profiles.csv`,
    IN_QUARTER_HOURS.includes(name) ? 15 : 60,
  );

export const problemOf = ({ site, date, stepMinutes, rows }: Day): Problem => ({
  site,
  horizon: horizonOf(site, profilesOf(rows), date, stepMinutes),
});

/** The independent checker's figures and faults for a schedule, as it would be printed. */
export const check = ({ site, rows }: Day, schedule: object) =>
  checkSchedule(site, rows, JSON.parse(JSON.stringify(schedule)));

/** Returns the paths of the site and of the profiles. */
export function writeDay({ site, rows }: Day, folder: string): [string, string] {
  const [sitePath, profilesPath] = [join(folder, 'site.json'), join(folder, 'profiles.csv')];
  const lines = rows.map((row) => Object.values({ ...row, time: isoTime(row.time, site.timeZone) }));
  mkdirSync(folder, { recursive: true });
  writeFileSync(sitePath, JSON.stringify(site));
  writeFileSync(profilesPath, [Object.keys(rows[0]), ...lines].map((cells) => `${cells.join(',')}\n`).join(''));
  return [sitePath, profilesPath];
}
