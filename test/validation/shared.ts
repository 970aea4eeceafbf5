import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { HOUR_MS, MINUTE_MS } from '../../src/engine/common/time.ts';
import type { Problem, StepMinutes } from '../../src/engine/dispatch/problem.ts';
import type { Schedule } from '../../src/engine/dispatch/schedule.ts';
import { horizonOf } from '../../src/engine/series/horizon.ts';
import type { Profiles } from '../../src/engine/series/profiles.ts';
import { parseSite } from '../../src/engine/site/parse.ts';
import type { Branch, Bus, Network, Site } from '../../src/engine/site/schema.ts';
import { hasShared, NO_SHARED, sharedPath } from './sharedPath.ts';

if (!hasShared) throw new Error(`This ${NO_SHARED}.`);

const tool = (name: string) => import(pathToFileURL(sharedPath(`tools/${name}.mjs`)).href);
const [checker, model] = await Promise.all([tool('check-schedule'), tool('model')]);

/** A line of a profile file, with its `time` in milliseconds. */
export type Row = Record<string, number>;

interface Checked {
  faults: string[];
  objective: number;
  turnover: number;
  lossKwh: number;
  renewableUtilisation: number;
}

/** In breadth-first order. The source comes first, and has no `parent` and no `branch`. */
export interface ModelNode {
  bus: Bus;
  parent: number;
  branch: Branch;
}

export const checkSchedule: (site: Site, rows: Row[], schedule: unknown) => Checked = checker.checkSchedule;
export const readProfiles: (path: string) => Row[] = model.readProfiles;
export const modelTree: (network: Network) => ModelNode[] = model.treeOf;
/** Throws where the power flow has no solution. */
export const modelFlow: (
  tree: ModelNode[],
  demand: { kw: number; kvar: number; capacitorKvar: number }[],
  sourcePu: number,
) => unknown = model.solveFlow;

export const sharedJson = (path: string) => JSON.parse(readFileSync(sharedPath(path), 'utf8'));

export const sharedSite = (name: string): Site => parseSite(sharedJson(`sites/${name}.json`));

export const profilesOf = (rows: Row[]): Profiles => ({
  startMs: rows[0].time,
  stepMinutes: (rows[1].time - rows[0].time) / MINUTE_MS,
  columns: Object.fromEntries(
    Object.keys(rows[0])
      .filter((name) => name !== 'time')
      .map((name) => [name, Float64Array.from(rows, (row) => row[name])]),
  ),
});

export const belgianRows = readProfiles(sharedPath('profiles/belgium-2018/forecast.csv'));
const forecast = profilesOf(belgianRows);

export const belgianDay = (site: Site, day: string, stepMinutes: StepMinutes = 60): Problem => ({
  site,
  horizon: horizonOf(site, forecast, day, stepMinutes),
});

/** What the independent checker finds wrong with a plan of a Belgian day, as it would be printed. */
export function checkerFaults(site: Site, schedule: Schedule): string[] {
  const startMs = Date.parse(schedule.periods[0].time);
  const ofDay = belgianRows.filter(({ time }) => time >= startMs && time < startMs + 25 * HOUR_MS);
  return checkSchedule(site, ofDay, JSON.parse(JSON.stringify(schedule))).faults;
}
