import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { openService, type Service } from '../../src/main/service/service.ts';
import { exampleSite } from '../../test/support/examples.ts';
import { median, report, timed } from '../support.ts';

const SITES = ['ieee33', 'ieee33-discrete'];
const NOW = Date.parse('2026-06-17T18:00:00+02:00');
const DAY = '2026-06-18';
const STARTS = 3;
const THREADS = 2;
const MB = 2 ** 20;
/** Long enough for Node.js to collect an idle thread's garbage, which may discard compiled code. */
const IDLE_MS = 20_000;
/** A wait shorter than this is felt as none. */
const UNFELT_MS = 100;
/** Of what a cold worker adds to a plan. */
const MAX_SHARE_LEFT = 0.25;
const MAX_HELD_UP_MS = 250;

async function withConsole<Result>(isWarmed: boolean, work: (service: Service) => Promise<Result>): Promise<Result> {
  process.env.FEEDERDESK_WARM_UP = isWarmed ? '1' : '0';
  const options = { dataDir: mkdtempSync(join(tmpdir(), 'feederdesk-warm-')), nowMs: () => NOW, threads: THREADS };
  // With sites of its own, the console plans no example as it starts.
  const before = await openService(options);
  for (const name of SITES) await before.call('sites.save', { site: { ...exampleSite(name), name } });
  await before.close();
  const service = await openService({ ...options, isResident: true });
  try {
    return await work(service);
  } finally {
    await service.close();
    rmSync(options.dataDir, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** One plan of each site, from the request until it is stored. */
async function planEach({ call }: Service): Promise<number[]> {
  const timesMs = [];
  for (const index of SITES.keys())
    timesMs.push(await timed(() => call('plans.create', { siteId: index + 1, day: DAY, forecast: 'synthetic' })));
  return timesMs;
}

const untilWarm = ({ context }: Service): Promise<void> =>
  new Promise((resolve, reject) => {
    let left = THREADS;
    context.pool.keepWarm(({ error }) => (error ? reject(error) : --left === 0 && resolve()));
  });

async function repeated<Result>(count: number, work: () => Promise<Result>): Promise<Result[]> {
  const results = [];
  while (results.length < count) results.push(await work());
  return results;
}

const medians = (runs: number[][]): number[] => SITES.map((_, site) => median(runs.map((run) => run[site])));

export async function run(): Promise<void> {
  const costs: { ms: number; mb: number }[] = [];
  const warmRuns: number[][] = [];
  const firstRuns = await repeated(STARTS, () =>
    withConsole(true, async (service) => {
      const startMb = process.memoryUsage.rss() / MB;
      const ms = await timed(() => untilWarm(service));
      await setTimeout(IDLE_MS);
      costs.push({ ms, mb: process.memoryUsage.rss() / MB - startMb });
      const first = await planEach(service);
      warmRuns.push(...(await repeated(12, () => planEach(service))).slice(-5));
      return first;
    }),
  );
  const cold = medians(await repeated(STARTS, () => withConsole(false, planEach)));
  const early = medians(
    await repeated(STARTS, () => withConsole(true, (service) => setTimeout(1000).then(() => planEach(service)))),
  );
  const [first, warm] = [medians(firstRuns), medians(warmRuns)];
  const rows = SITES.flatMap((site, at) => {
    const row = (plan: string, ms: number, limitMs?: number) => ({
      site,
      plan,
      ms: Math.round(ms),
      'times a warm one': (ms / warm[at]).toFixed(2),
      ...(limitMs && { 'target, ms': Math.round(limitMs), met: ms <= limitMs }),
    });
    const allowedMs = Math.max(UNFELT_MS, MAX_SHARE_LEFT * (cold[at] - warm[at]));
    return [
      row('after many others', warm[at]),
      row('the first, with the warm-up switched off', cold[at]),
      row(`the first, ${IDLE_MS / 1000} s after the warm-up`, first[at], warm[at] + allowedMs),
      row('the first, 1 s into the warm-up', early[at], cold[at] + MAX_HELD_UP_MS),
    ];
  });
  report(`An operator's plan after the console starts, as the median of ${STARTS} starts`, rows);
  // Later starts use memory that the process has kept from the first.
  const [seconds, mb] = [median(costs.map(({ ms }) => ms)) / 1000, costs[0].mb / THREADS];
  console.log(`Warming ${THREADS} threads took ${seconds.toFixed(1)} s. Each then holds ${mb.toFixed(0)} MB.`);
}
