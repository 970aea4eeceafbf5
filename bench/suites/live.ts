import { EventEmitter, once } from 'node:events';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { getHeapCodeStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { addDays, daySpan, daySpanAt, HOUR_MS, QUARTER_HOUR_MS } from '../../src/engine/common/time.ts';
import { readMeasurements } from '../../src/main/store/measurements.ts';
import type { LinkFault } from '../../test/support/faultyLink.ts';
import { startLiveRig, type LiveRig } from '../../test/support/liveRig.ts';
import { connectControlRoom } from '../controlRoom.ts';
import { median, report } from '../support.ts';

const DAYS = 30;
const MAX_GROWTH = 0.1;
/** The month holds the autumn clock change. The spring one gets a short run of its own. */
const AUTUMN = '2026-10-05T00:00:00+02:00';
const SPRING = '2026-03-28T00:00:00+01:00';
const VALUES_IN_FILE = 4 * 3;
const MB = 2 ** 20;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

/** By quarter-hour of each day: the link's faults last long enough to make the data stale. */
const linkFaultAt = (quarter: number): LinkFault =>
  (({ 3: 'dropped', 6: 'exception', 9: 'silent' }) as const)[Math.floor(quarter / 8)] ?? 'none';

function killNextDecision({ service }: LiveRig, count: () => void): void {
  const { pool } = service.context;
  const run = pool.run;
  pool.run = (name, input, job) => {
    const answer = run.call(pool, name, input, job);
    if (name === 'decide') {
      pool.run = run;
      count();
      void pool.killWorkers();
    }
    return answer as never;
  };
}

/** A quarter-hour passes here in a moment. In truth a new worker has warmed itself long before the next. */
function warmingOf(rig: LiveRig) {
  const reports = new EventEmitter();
  let warm: Promise<unknown> = Promise.resolve();
  const expectNew = (): void => void (warm = once(reports, 'warm'));
  return {
    expectNew,
    done: () => warm,
    start() {
      expectNew();
      rig.service.context.pool.keepWarm(({ error }) => reports.emit(error ? 'error' : 'warm', error));
    },
  };
}

async function heapMb(): Promise<{ dataMb: number; codeMb: number }> {
  // What a finaliser holds, such as a closed database's statements, goes only in a later collection.
  collectGarbage();
  await setTimeout(20);
  collectGarbage();
  const { code_and_metadata_size: machineCode, bytecode_and_metadata_size: bytecode } = getHeapCodeStatistics();
  const codeMb = (machineCode + bytecode) / MB;
  return { dataMb: process.memoryUsage().heapUsed / MB - codeMb, codeMb };
}

async function dropHalfWrittenFile(rig: LiveRig): Promise<void> {
  const name = `${rig.clock.nowMs}.csv`;
  // Stamped between two polls, so that these values are not repeats.
  const content = rig.csv(rig.clock.nowMs - HOUR_MS + 1000, rig.clock.nowMs);
  rig.write(name, content.slice(0, -20));
  await rig.settle();
  appendFileSync(join(rig.folders.watch, name), content.slice(-20));
  await rig.settle();
}

async function operate(start: string, days: number) {
  const dataDir = mkdtempSync(join(tmpdir(), 'feederdesk-live-'));
  const rig = await startLiveRig({ dataDir, start, days: days + 1, hasModbus: true, usesWorkers: true });
  const warming = warmingOf(rig);
  warming.start();
  const { timeZone } = rig.site;
  const tally = { kills: 0, restarts: 0, lostValues: 0, hoursWithoutPlan: 0 };
  const memory: { rssMb: number; dataMb: number; codeMb: number }[] = [];
  const stored = (fromMs: number, toMs: number) =>
    readMeasurements(rig.service.context.db, rig.siteId, fromMs, toMs).length;
  const modbus = { ...rig.modbus, pollSeconds: 900, timeoutMs: 150 };
  const room = await connectControlRoom(rig);
  const storedByDay = new Map<string, number>();
  try {
    await rig.service.call('live.configure', { siteId: rig.siteId, changes: { modbus } });
    for (let count = 0; count < days; count++) {
      const day = addDays(start.slice(0, 10), count);
      const { fromMs, toMs } = daySpan(day, timeZone);
      const rssMb: number[] = [];
      for (let quarter = 0; fromMs + quarter * QUARTER_HOUR_MS < toMs; quarter++) {
        rig.clock.nowMs = fromMs + quarter * QUARTER_HOUR_MS;
        rig.clock.steadyMs += QUARTER_HOUR_MS;
        rig.link.fault = linkFaultAt(quarter);
        // Kills and restarts free memory, so they stop a week before it is measured for the last time.
        const isRough = count < 2 || (count % 3 === 1 && count < days - 7);
        if (quarter === 12 && isRough) killNextDecision(rig, () => (tally.kills++, warming.expectNew()));
        if (quarter === 6 && isRough) await rig.restart(() => tally.restarts++).then(warming.start);
        await warming.done();
        room.begin(quarter);
        await rig.tick();
        await room.check(day);
        if (quarter === 41) await dropHalfWrittenFile(rig);
        if (quarter % 4 > 0) continue;
        const { id } = rig.active(day) ?? {};
        if (id === undefined || rig.outbox(day)?.scheduleId !== id) tally.hoursWithoutPlan++;
        rssMb.push(process.memoryUsage.rss() / MB);
      }
      storedByDay.set(day, stored(fromMs, toMs));
      memory.push({ rssMb: median(rssMb.slice(12)), ...(await heapMb()) });
    }
    for (const [day, count] of storedByDay) {
      const { fromMs, toMs } = daySpan(day, timeZone);
      tally.lostValues += Math.max(0, count - stored(fromMs, toMs));
    }
    const fromFiles = rig.measurements().filter(({ source, quality }) => source === 'folder' && quality === 'good');
    tally.lostValues += days * VALUES_IN_FILE - fromFiles.length;
    // A broken limit adds cycles of its own, whose keys are not a bare time.
    const cycles = rig.runs().filter(({ key }) => /^\d+$/.test(key));
    const done = new Set(cycles.flatMap(({ timeMs, deviation }) => (deviation === null ? [] : [timeMs])));
    const due = (daySpanAt(rig.clock.nowMs, timeZone).toMs - Date.parse(start)) / HOUR_MS;
    return {
      ...tally,
      ...room.tally,
      connections: room.link.connections,
      memory,
      due,
      missed: due - done.size,
      repeated: cycles.length - new Set(cycles.map(({ timeMs }) => Math.floor(timeMs / HOUR_MS))).size,
    };
  } finally {
    await room.close();
    await rig.close();
    rmSync(dataDir, { recursive: true, force: true, maxRetries: 3 });
  }
}

export async function run(): Promise<void> {
  const month = await operate(AUTUMN, DAYS);
  const spring = await operate(SPRING, 2);
  const none = (figure: string, count: number) => ({ figure, measured: count, target: 0, met: count === 0 });
  const growth = (figure: string, key: 'rssMb' | 'dataMb') => {
    const [level, ...later] = month.memory.slice(2).map((day) => day[key]);
    const highest = Math.max(...later);
    const measured = `${level.toFixed(1)} MB on day 3, at most ${highest.toFixed(1)} MB after (${(100 * (highest / level - 1)).toFixed(1)}%)`;
    return { figure, measured, target: `${100 * MAX_GROWTH}%`, met: highest <= (1 + MAX_GROWTH) * level };
  };
  const both = (key: Exclude<keyof typeof month, 'memory'>) => month[key] + spring[key];
  report(`Live operation: ${DAYS} autumn and 2 spring days of ieee33, with daily faults of Modbus, IEC 104 and files`, [
    { figure: 'workers killed, restarts', measured: `${both('kills')}, ${both('restarts')}` },
    { figure: 'IEC 104 connections made', measured: both('connections') },
    none(`cycles missed or failed, of ${both('due')}`, both('missed')),
    none('cycles run twice', both('repeated')),
    none('hours with no active plan in the outbox', both('hoursWithoutPlan')),
    none('quarter-hours in which IEC 104 gave no values, or hid its fault', both('quartersUnread')),
    none('quarter-hours in which the set points over IEC 104 were wrong', both('quartersUnserved')),
    none('measurements lost', both('lostValues')),
    growth('resident memory, daily median', 'rssMb'),
    // Node.js goes on compiling rarely used code for weeks, but only as much as there is. A leak is of data.
    growth('of it, data in the main heap after collection', 'dataMb'),
  ]);
  const daily = month.memory.map(
    ({ rssMb, dataMb, codeMb }) => `${rssMb.toFixed(0)}/${dataMb.toFixed(1)}/${codeMb.toFixed(1)}`,
  );
  console.log(`MB by day, as resident/data in the main heap/code in that heap:\n${daily.join(' ')}`);
}
