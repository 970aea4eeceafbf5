import { appendFileSync, cpSync, existsSync, readFileSync, renameSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { HOUR_MS, MINUTE_MS } from '../../../../src/engine/common/time.ts';
import { channelsOf } from '../../../../src/engine/measurements/channels.ts';
import { Pool } from '../../../../src/main/service/core/pool.ts';
import { takeReadings } from '../../../../src/main/service/live/intake.ts';
import { operatorOf } from '../../../../src/main/service/live/operator.ts';
import { memoryOf } from '../../../../src/main/service/live/watch.ts';
import { listStandingAlarms } from '../../../../src/main/store/alarms.ts';
import { findWatchedFile } from '../../../../src/main/store/live.ts';
import { profileIdOn, readProfileSummary } from '../../../../src/main/store/profiles.ts';
import type { LiveRig } from '../../../support/liveRig.ts';
import { at, DAY } from '../../../support/service.ts';
import { tempFolder } from '../../../support/tempFolder.ts';
import { rigAt } from './rig.ts';

const NAMES = ['load', 'pv', 'wind'];
const NOW_MS = at('22:50');

type Row = [timeMs: number, ...values: (number | null)[]];

const minutes = (count: number, endMs = NOW_MS - 5 * MINUTE_MS): Row[] =>
  Array.from({ length: count }, (_, i) => [
    endMs - (count - i) * MINUTE_MS,
    0.4 + (i % 97) / 500,
    0,
    0.2 + (i % 89) / 500,
  ]);
const linesOf = (rows: Row[]) =>
  rows.map(([timeMs, ...values]) => `${new Date(timeMs).toISOString()},${values.join()}\n`).join('');
const smallCsv = (rows: Row[]) => `time,${NAMES}\n${linesOf(rows)}`;
/** Blanks make a file large without many values to store. */
const padded = (csv: string) => csv.replace(/\n$/, `${' '.repeat(600_000)}\n`);
const largeCsv = (rows: Row[]) => padded(smallCsv(rows));

const eveningRig = () =>
  rigAt('22:50', { days: 1, waitsForApproval: true, settings: { cycleMinutes: 15, waitSeconds: 0 } });
const recordOf = (rig: LiveRig, name: string) => findWatchedFile(rig.service.context.db, rig.siteId, name);
const underWay = (rig: LiveRig) => rig.service.call('live.filesUnderWay', { siteId: rig.siteId });
const storedIn = (rig: LiveRig) => rig.measurements().map((one) => ({ ...one, receivedMs: 0 }));

async function tickUntil(rig: LiveRig, isDone: () => unknown): Promise<void> {
  await rig.settle();
  while (!(await isDone())) await rig.tick().then(() => setTimeout(1));
}

/** Puts `gate` before each reading on a thread. */
function gateReading(rig: LiveRig, gate: (name: string) => Promise<unknown> | undefined): void {
  const { pool } = rig.service.context;
  const run = pool.run;
  pool.run = async (task, input, job) => {
    if (job?.reader) await gate((input as { name: string }).name);
    return run(task, input, job);
  };
}

/** Until the first moment between two transactions of a file. */
async function whenStoring(rig: LiveRig): Promise<void> {
  await rig.settle();
  while ((await underWay(rig))[0].stage !== 'storing') await setTimeout(0);
}

/** What is stored if each file is handed over in one piece, in this order. */
async function inOnePiece(...files: Row[][]) {
  const rig = await eveningRig();
  const live = operatorOf(rig.service.context).liveOf(rig.siteId);
  for (const rows of files) {
    const readings = NAMES.flatMap((name, i) =>
      rows.map((row) => ({ quantity: 'profile' as const, name, timeMs: row[0], spanMs: MINUTE_MS, value: row[i + 1] })),
    );
    takeReadings(live, readings, { source: 'folder' });
  }
  return storedIn(rig);
}

test('a large file holds up no cycle and no newer file, and all is stored as if each had been read in one piece', async () => {
  const [first, second] = [minutes(1700, NOW_MS - HOUR_MS), minutes(50, NOW_MS - 10 * MINUTE_MS)];
  // A frozen run over both files, a row out of order, a repeated time, bad values, and a row from the future.
  for (const row of [...first.slice(-100), ...second]) row[1] = 0.5;
  first.push(...first.splice(1690, 1), [first[3][0], 0.9, 0, 0.9], [NOW_MS + HOUR_MS, 0.5, 0, 0.5]);
  [first[1680][3], first[1681][3]] = [null, 7];
  const newest = minutes(2);
  const rig = await eveningRig();
  const { promise: held, resolve: release } = Promise.withResolvers<undefined>();
  gateReading(rig, () => held);
  rig.write('a.csv', largeCsv(first));
  rig.write('b.csv', largeCsv(second));
  await rig.settle();
  expect(rig.runs()).toHaveLength(1);

  rig.write('c.csv', smallCsv(newest));
  await rig.settle();
  expect(rig.measurements()).toHaveLength(6);
  expect(await underWay(rig)).toMatchObject([
    { name: 'a.csv', stage: 'reading' },
    { name: 'b.csv', stage: 'waiting' },
  ]);
  release(undefined);
  await tickUntil(rig, () => recordOf(rig, 'b.csv'));
  const expected = await inOnePiece(first, second, newest);
  expect(new Set(expected.map(({ quality }) => quality)).size).toBe(7);
  expect(storedIn(rig)).toEqual(expected);
});

test('a switch stays as the newest file has it, though an older file is stored after it', async () => {
  const rig = await rigAt('22:50', { days: 1, waitsForApproval: true });
  const { label } = channelsOf(rig.site).find(({ quantity }) => quantity === 'closed')!;
  const { promise: held, resolve: release } = Promise.withResolvers<undefined>();
  gateReading(rig, () => held);
  rig.write('a.csv', largeCsv([[at('22:15'), 0]]).replace(NAMES.join(), label));
  await rig.settle();
  rig.write('b.csv', smallCsv([[at('22:30'), 1]]).replace(NAMES.join(), label));
  await rig.settle();
  release(undefined);
  await tickUntil(rig, () => recordOf(rig, 'a.csv'));
  expect(rig.measurements().map(({ quality }) => quality)).toEqual(['good', 'good']);
  expect(memoryOf(rig.service.context.db, rig.siteId).switches).toEqual({});
});

test('stops in mid-file are no crashes, and a file that grows is not stored again', async () => {
  const rows = minutes(9000);
  const rig = await eveningRig();
  rig.write('log.csv', largeCsv(rows.slice(0, -1)));
  for (let stops = 0; stops < 3; stops++) {
    gateReading(rig, () =>
      stops > 0
        ? new Promise((resolve) => rig.service.context.onClose(() => void setTimeout(0).then(resolve)))
        : undefined,
    );
    if (stops === 0) await whenStoring(rig);
    else await rig.settle().then(() => setTimeout(20));
    await rig.restart();
  }
  const before = rig.measurements();
  expect(before.length).toBeLessThan(3 * 8999);
  expect(before.at(-1)).toMatchObject({ timeMs: rows[8998][0], quality: 'good' });
  await tickUntil(rig, () => recordOf(rig, 'log.csv'));
  expect(recordOf(rig, 'log.csv')?.summary.en).toMatch(/^26997 new values/);

  const { pool } = rig.service.context;
  const [run, sliceCounts] = [pool.run, [] as number[]];
  pool.run = async (task, input, job) => {
    const output = await run(task, input, job);
    if (job?.reader) sliceCounts.push((output as { sliced: { slices: [] } }).sliced.slices.length);
    return output;
  };
  appendFileSync(join(rig.folders.watch, 'log.csv'), linesOf(rows.slice(-1)));
  await tickUntil(rig, () => recordOf(rig, 'log.csv')?.summary.en === '3 new values.');
  expect(sliceCounts).toEqual([1]);
  expect(storedIn(rig)).toEqual(await inOnePiece(rows));
});

/** Leaves the records as they are at this moment, as a kill would. */
async function crash(rig: LiveRig): Promise<void> {
  const [{ dataDir }, copy] = [rig.service.context, tempFolder()];
  const files = ['feederdesk.sqlite', 'feederdesk.sqlite-wal'];
  for (const file of files) cpSync(join(dataDir, file), join(copy, file));
  await rig.restart(() => files.forEach((file) => cpSync(join(copy, file), join(dataDir, file))));
}

test('a file that is being read at two crashes is set aside, and is taken if it is put back', async () => {
  const rig = await eveningRig();
  rig.write('a.csv', largeCsv(minutes(5)));
  rig.write('waiting.csv', largeCsv(minutes(2, NOW_MS)));
  for (let crashes = 0; crashes < 2; crashes++) {
    const { promise: reached, resolve } = Promise.withResolvers<string>();
    gateReading(rig, (name) => {
      resolve(name);
      return new Promise((end) => rig.service.context.onClose(() => void setTimeout(0).then(end)));
    });
    await rig.settle();
    expect(await reached).toBe('a.csv');
    await crash(rig);
  }
  const aside = join(rig.folders.watch, 'rejected', 'a.csv');
  await rig.settle();
  await expect.poll(() => existsSync(aside), { interval: 5 }).toBe(true);
  expect(readFileSync(`${aside}.reason.txt`, 'utf8')).toMatch(/Twice, feederdesk ended.*move it back/);
  expect(listStandingAlarms(rig.service.context.db, rig.siteId)).toContainEqual(
    expect.objectContaining({ key: 'live.rejected', priority: 'medium' }),
  );
  await tickUntil(rig, () => recordOf(rig, 'waiting.csv'));
  expect(rig.measurements()).toHaveLength(6);

  renameSync(aside, join(rig.folders.watch, 'a.csv'));
  await tickUntil(rig, () => recordOf(rig, 'a.csv')?.outcome === 'measurements');
  expect(rig.measurements()).toHaveLength(21);
});

test('a second try is told of once, and not again after an orderly stop', async () => {
  const rig = await eveningRig();
  rig.write('a.csv', largeCsv(minutes(5)));
  const told: number[] = [];
  for (const end of [crash, () => rig.restart(), () => rig.restart()]) {
    const { context } = rig.service;
    const { promise: reached, resolve } = Promise.withResolvers<undefined>();
    let count = 0;
    context.subscribe((event) => void (event.type === 'liveNote' && event.note.en.includes('cut off') && count++));
    gateReading(rig, () => {
      resolve(undefined);
      return new Promise((go) => context.onClose(() => void setTimeout(0).then(go)));
    });
    await rig.settle();
    await reached;
    told.push(count);
    await end(rig);
  }
  expect(told).toEqual([0, 1, 0]);
});

test('a file that kills its reader is tried once more, and no more than that', async () => {
  const rig = await eveningRig();
  const deaths = { 'once.csv': 1, 'always.csv': 9 } as Record<string, number>;
  gateReading(rig, (name) => (deaths[name]-- > 0 ? Promise.reject(new Error('out of memory')) : undefined));
  for (const name of Object.keys(deaths)) rig.write(name, largeCsv(minutes(2)));
  await tickUntil(rig, () => recordOf(rig, 'once.csv') && recordOf(rig, 'always.csv'));
  expect(recordOf(rig, 'once.csv')?.outcome).toBe('measurements');
  expect(recordOf(rig, 'always.csv')?.summary.en).toContain('failed twice (out of memory)');
  expect(deaths['always.csv']).toBe(7);
});

test('a small forecast does not overtake a large one that came before it', async () => {
  const rig = await eveningRig();
  const day = rig.csv(at('00:00'), at('00:00') + 24 * HOUR_MS, rig.actuals);
  rig.write('forecast 1.csv', padded(day));
  utimesSync(join(rig.folders.watch, 'forecast 1.csv'), new Date(0), new Date(0));
  rig.write('forecast 2.csv', day.replace(/,[\d.]+\n$/, ',0.123\n'));
  await tickUntil(rig, () => recordOf(rig, 'forecast 1.csv') && recordOf(rig, 'forecast 2.csv'));
  const { db } = rig.service.context;
  expect(readProfileSummary(db, profileIdOn(db, rig.siteId, 'forecast', DAY)!).name).toBe('forecast 2.csv');
});

test('a reader takes no thread from the solves, and one that is killed is replaced', async () => {
  const pool = new Pool(1);
  onTestFinished(() => pool.close());
  const job = { lane: 'today', reader: { size: 'large' } } as const;
  const read = () => pool.run('readWeather', { sources: [], timeZone: 'UTC' }, job);
  const killed = expect(read()).rejects.toThrow();
  await setTimeout(0);
  expect(pool.isTodayBusy).toBe(false);
  await pool.killWorkers();
  await killed;
  expect((await read()).notes).toEqual([]);
});
