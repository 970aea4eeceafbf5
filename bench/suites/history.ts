import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { addDays } from '../../src/engine/common/time.ts';
import { productDir } from '../../src/main/paths.ts';
import { openService, type Service } from '../../src/main/service/service.ts';
import { databasePath } from '../../src/main/store/database.ts';
import { fillHistory, TODAY } from '../longHistory.ts';
import { median, report } from '../support.ts';

const MAX_RATIO = 2;
const MAX_HELD_MS = 100;
const siteId = 1;
const nowMs = (): number => Date.parse(`${TODAY}T23:00:00+08:00`);

interface Folder {
  dataDir: string;
  firstDay: string;
}

type Open = Folder & Pick<Service, 'call'>;

const spanOf = (day: string) => ({ fromMs: Date.parse(day), toMs: Date.parse(addDays(day, 1)) });

const QUERIES: Record<string, (open: Open) => Promise<unknown>> = {
  'the latest 30 days': ({ call }) => call('history.days', { siteId, limit: 30 }),
  'the oldest 30 days': ({ call, firstDay }) =>
    call('history.days', { siteId, toDay: addDays(firstDay, 29), limit: 30 }),
  "the oldest day's versions and first plan": async ({ call, firstDay }) => {
    const [{ id }] = await call('schedules.list', { siteId, day: firstDay });
    return call('schedules.get', { scheduleId: id });
  },
  'plan against actual': ({ call }) => call('history.actual', { siteId, day: TODAY }),
  'forecast accuracy over 30 days': ({ call }) => call('forecasts.accuracy', { siteId, toDay: TODAY }),
  'the latest audit entries': ({ call }) => call('history.audit', { siteId }),
  "the oldest day's audit entries": ({ call, firstDay }) => call('history.audit', { siteId, span: spanOf(firstDay) }),
  'the latest alarms': ({ call }) => call('alarms.list', { siteId }),
  'the latest forecasts': ({ call }) => call('profiles.list', { siteId }),
  'waiting proposals': ({ call }) => call('schedules.proposals', { siteId }),
  overview: ({ call }) => call('overview.get', { siteId }),
};

/** Takes turns between the two, so that a busy machine slows both alike. */
async function medianTimesMs<Subject>(subjects: Subject[], rounds: number, work: (subject: Subject) => unknown) {
  const timesMs = subjects.map((): number[] => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, subject] of subjects.entries()) {
      const startMs = performance.now();
      await work(subject);
      timesMs[index].push(performance.now() - startMs);
    }
  return timesMs.map(median);
}

async function startUp({ dataDir }: Folder): Promise<void> {
  const service = await openService({ dataDir, nowMs, isResident: true });
  await service.call('overview.get', { siteId });
  await service.close();
}

function listHistory({ dataDir }: Folder, ...flags: string[]): void {
  const args = [join(productDir, 'src/main/hosts/cli/main.ts'), 'history', '--json', '--data', dataDir, ...flags];
  const { status, stderr } = spawnSync(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  if (status !== 0) throw new Error(String(stderr));
}

async function measure(folders: Folder[]): Promise<[string, number[]][]> {
  const results: [string, number[]][] = [['start-up to the overview', await medianTimesMs(folders, 15, startUp)]];
  const services = await Promise.all(folders.map(({ dataDir }) => openService({ dataDir, nowMs })));
  const opened = folders.map((folder, index) => ({ ...folder, call: services[index].call }));
  for (const [name, query] of Object.entries(QUERIES)) results.push([name, await medianTimesMs(opened, 41, query)]);
  await Promise.all(services.map((service) => service.close()));
  const lastMonth = (folder: Folder): void => listHistory(folder, '--from', addDays(TODAY, -29));
  results.push(['history command, 30 days', await medianTimesMs(folders, 3, lastMonth)]);
  results.push(['history command, every schedule', await medianTimesMs(folders, 3, (one) => listHistory(one))]);
  return results;
}

/** The bill runs on a worker, so the main thread should hardly notice it. */
async function timeBill({ dataDir, firstDay }: Folder): Promise<void> {
  const { call, close } = await openService({ dataDir, nowMs });
  const delay = monitorEventLoopDelay({ resolution: 5 });
  const rows = [];
  for (const fromDay of [addDays(TODAY, -29), firstDay]) {
    delay.reset();
    delay.enable();
    const startMs = performance.now();
    const { days } = await call('history.bill', { siteId, fromDay, toDay: TODAY });
    const seconds = ((performance.now() - startMs) / 1000).toFixed(1);
    delay.disable();
    const heldMs = Math.round(delay.max / 1e6);
    const target = `at most ${MAX_HELD_MS} ms`;
    rows.push({ days: days.length, seconds, 'main thread held, ms': heldMs, target, met: heldMs <= MAX_HELD_MS });
  }
  await close();
  report('The bill beside the bill with no dispatch', rows);
}

export async function run(): Promise<void> {
  const root = mkdtempSync(join(tmpdir(), 'feederdesk-history-'));
  try {
    const folders = await fillHistory(root, [365, 3650]);
    const sizes = folders.map(({ dataDir }) => Math.round(statSync(databasePath(dataDir)).size / 2 ** 20));
    const rows = (await measure(folders)).map(([work, [oneMs, tenMs]]) => ({
      work,
      'one year, ms': oneMs.toFixed(2),
      'ten years, ms': tenMs.toFixed(2),
      ratio: (tenMs / oneMs).toFixed(2),
      target: `at most ${MAX_RATIO}`,
      met: tenMs / oneMs <= MAX_RATIO,
    }));
    report(`Ten years of history against one (${sizes[1]} MB against ${sizes[0]} MB)`, rows);
    await timeBill(folders[0]);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
