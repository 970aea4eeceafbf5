// Operates the example site while it takes the files of a folder, and prints what that cost. The inbox suite runs it
// under a heap limit. Usage: takeInbox.ts DATA_DIR FILES_DIR NOW_MS [ROW_TO_APPEND]
import { appendFileSync, mkdirSync, readdirSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout } from 'node:timers/promises';
import { dayOf, QUARTER_HOUR_MS, quarterStart } from '../src/engine/common/time.ts';
import { syntheticProfiles } from '../src/engine/series/synthetic.ts';
import { watchLimits } from '../src/main/service/alarms/alarmWatch.ts';
import { foldersOf } from '../src/main/service/live/folders.ts';
import { lockFolder, operatorOf } from '../src/main/service/live/operator.ts';
import { saveLiveSettings } from '../src/main/service/live/settings.ts';
import { saveProfiles } from '../src/main/service/series/profiles.ts';
import { openService } from '../src/main/service/service.ts';
import { saveSite } from '../src/main/service/sites/sites.ts';
import { findWatchedFile, hasRun } from '../src/main/store/live.ts';
import { exampleSite } from '../test/support/examples.ts';
import { timed } from './support.ts';

export interface Taking {
  /** Of each file: `measurements`, `forecast` or `rejected`. */
  outcomes: string[];
  newValues: number;
  /** From the drop to the last file's record, with the 2.5 s for which a file must stand still. */
  takenMs: number;
  /** The same for a file of one row that is dropped meanwhile, and for a row that is added to the large one. */
  smallMs: number;
  grownMs?: number;
  idleMb: number;
  peakMb: number;
  longestPauseMs: number;
  /** From falling due to being with the solver: with no file, and the worst while the files are read and stored. */
  idleLateMs: number;
  lateMs: number;
}

const [dataDir, filesDir, startMs, appended] = process.argv.slice(2);
let shiftMs = Number(startMs) - QUARTER_HOUR_MS - Date.now();
const service = await openService({ dataDir, nowMs: () => Date.now() + shiftMs, threads: 1 });
const { context } = service;
const site = exampleSite();
const siteId = saveSite(context, site).id;
const today = dayOf(context.nowMs(), site.timeZone);
const profiles = syntheticProfiles(site, today, today, 'forecast');
saveProfiles(context, { siteId, kind: 'forecast', name: 'first.csv', profiles });
saveLiveSettings(context, siteId, { isOn: true, appliesPlans: true, cycleMinutes: 15, waitSeconds: 0 });
const { watch } = foldersOf(context, siteId);
mkdirSync(watch, { recursive: true });
lockFolder(context);
watchLimits(context);
operatorOf(context).open().keepTicking();

async function until(isDone: () => unknown): Promise<void> {
  while (!(await isDone())) await setTimeout(20);
}

const cycleDone = (): Promise<void> =>
  until(() => hasRun(context.db, siteId, 'cycle', String(quarterStart(context.nowMs()))));

/** Moves the clock on to the next quarter-hour, and gives how late its cycle began. */
async function nextCycle(): Promise<number> {
  shiftMs = quarterStart(context.nowMs()) + QUARTER_HOUR_MS - Date.now();
  const done = cycleDone();
  let isDone = false;
  void done.then(() => (isDone = true));
  const lateMs = await timed(() => until(() => isDone || context.pool.isTodayBusy));
  await done;
  return lateMs;
}

const recordOf = (name: string) => findWatchedFile(context.db, siteId, name);
const names = readdirSync(filesDir);
const isTaken = (): boolean => names.every(recordOf);
const reaches = (stage: string): Promise<void> =>
  until(async () => isTaken() || (await service.call('live.filesUnderWay', { siteId }))[0]?.stage === stage);

async function cyclesMeanwhile(): Promise<number> {
  await reaches('reading');
  const whileReadMs = await nextCycle();
  await reaches('storing');
  return Math.max(whileReadMs, await nextCycle());
}

/** After the cycles, since a cycle waits for a small file that is just arriving. */
function smallFile(): Promise<number> {
  writeFileSync(join(watch, 'small.csv'), `time,load\n${new Date(context.nowMs()).toISOString()},0.6\n`);
  return timed(() => until(() => recordOf('small.csv')));
}

await cycleDone();
const idleLateMs = await nextCycle();
// Sampled, because the system's own peak starts at that of the process which made the files.
const residentMb = (): number => Math.round(process.memoryUsage.rss() / 2 ** 20);
const idleMb = residentMb();
let peakMb = idleMb;
setInterval(() => (peakMb = Math.max(peakMb, residentMb())), 20).unref();
const pauses = monitorEventLoopDelay({ resolution: 1 });
pauses.enable();
for (const name of names) {
  utimesSync(join(filesDir, name), new Date(), new Date());
  renameSync(join(filesDir, name), join(watch, name));
}
const cycles = cyclesMeanwhile();
const [takenMs, lateMs, smallMs] = await Promise.all([timed(() => until(isTaken)), cycles, cycles.then(smallFile)]);
const records = names.flatMap((name) => recordOf(name) ?? []);
if (appended) appendFileSync(join(watch, names[0]), `${appended}\n`);
const grownMs = appended ? await timed(() => until(() => recordOf(names[0])?.size !== records[0].size)) : undefined;
const taking: Taking = {
  outcomes: records.map(({ outcome }) => outcome),
  newValues: records.reduce((total, { summary }) => total + (parseInt(summary.en) || 0), 0),
  ...{ takenMs, smallMs, grownMs, idleMb, peakMb, longestPauseMs: pauses.max / 1e6, idleLateMs, lateMs },
};
console.log(JSON.stringify(taking));
await service.close();
