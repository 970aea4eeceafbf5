import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout } from 'node:timers/promises';
import { addDays, daySpan, MINUTE_MS, QUARTER_HOUR_MS } from '../../src/engine/common/time.ts';
import type { Measurement } from '../../src/engine/measurements/measurement.ts';
import { usualMeters } from '../../src/engine/measurements/metering.ts';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import { foldersOf } from '../../src/main/service/live/folders.ts';
import { saveProfiles } from '../../src/main/service/series/profiles.ts';
import type { Service } from '../../src/main/service/service.ts';
import { listRuns } from '../../src/main/store/live.ts';
import { addMeasurements } from '../../src/main/store/measurements.ts';
import { LOOPBACK } from '../../src/main/telemetry/host.ts';
import { serveRegisters } from '../../src/main/telemetry/modbus/server.ts';
import { Simulator } from '../../src/main/telemetry/simulator.ts';
import { startSession, type Session } from '../../test/e2e/session.ts';
import { exampleSite } from '../../test/support/examples.ts';
import { timeOpening } from '../screenTimes.ts';
import { median, report } from '../support.ts';

const SITES = 50;
const DAY = '2026-06-18';
const START_MS = Date.parse(`${DAY}T15:44:00+02:00`);
/** Four cycles, and the planning of tomorrow at 16:00. */
const MINUTES = 60;
/** The clock runs this much faster than the computer's, and so do the polls. The screens are timed at its own pace. */
const SPEED = 10;
const OPENINGS = 15;
const operator = 'Operator A';

/** A site with today's plan and a reading of each usual meter for every minute since midnight, on a simulated feeder. */
async function addSite({ call, context }: Service, index: number) {
  const site = { ...exampleSite(), name: `Feeder ${index + 1}` };
  const { id: siteId } = await call('sites.save', { site });
  const profiles = syntheticProfiles(site, DAY, addDays(DAY, 1), 'forecast');
  saveProfiles(context, { siteId, kind: 'forecast', name: 'forecast.csv', profiles });
  const { id } = await call('plans.create', { siteId, day: DAY, stepMinutes: 15 });
  await call('schedules.approve', { scheduleId: id, operator });

  const { fromMs } = daySpan(DAY, site.timeZone);
  const channels = usualMeters(site);
  let pastMs: number | undefined = fromMs;
  // One source in five sags, so that those sites alarm and are corrected at once.
  const mishapAt = (timeMs: number) =>
    index % 5 === 0 && timeMs > START_MS + 20 * MINUTE_MS ? { sourcePu: 0.96 } : undefined;
  const simulator = new Simulator(
    {
      site,
      channels,
      mishapAt,
      actuals: syntheticProfiles(site, DAY, DAY, 'actuals'),
      outbox: foldersOf(context, siteId).outbox,
      nowMs: () => pastMs ?? context.nowMs(),
    },
    fromMs,
  );
  const past: Measurement[] = [];
  for (; pastMs < START_MS; pastMs += MINUTE_MS) {
    const stamp = { timeMs: pastMs, receivedMs: pastMs, spanMs: 0, source: 'modbus', quality: 'good' } as const;
    const { values } = simulator.now();
    past.push(...channels.map(({ quantity, name }, i) => ({ ...stamp, quantity, name, value: values[i] })));
  }
  pastMs = undefined;
  addMeasurements(context.db, siteId, past);
  const server = await serveRegisters(0, () => simulator.table());
  const modbus = {
    host: LOOPBACK,
    port: server.port,
    pollSeconds: 60 / SPEED,
    timeoutMs: 30_000,
    registers: simulator.registers,
  };
  await call('sites.setAutoApply', { siteId, isOn: true });
  return { siteId, server, changes: { isOn: true, cycleMinutes: 15 as const, readsModbus: true, modbus } };
}

/** Each from a third screen, in turn, while the sites run. */
async function timeOpenings({ page }: Session, untilMs: number): Promise<Record<string, number[]>> {
  const timesMs: Record<string, number[]> = { '/': [], '/board': [] };
  for (let left = 2 * OPENINGS; left > 0; left--) {
    const path = left % 2 ? '/' : '/board';
    await timeOpening(page, '/records');
    timesMs[path].push(await timeOpening(page, path));
    await setTimeout(Math.max(0, (untilMs - performance.now()) / left));
  }
  return timesMs;
}

async function onClock<Result>(
  { service, setTime }: Session,
  speed: number,
  work: () => Promise<Result>,
): Promise<Result> {
  const [fromMs, beganMs] = [service.context.nowMs(), performance.now()];
  const clock = setInterval(() => setTime(new Date(fromMs + speed * (performance.now() - beganMs)).toISOString()), 20);
  return work().finally(() => clearInterval(clock));
}

export async function run(): Promise<void> {
  const session = await startSession({ now: new Date(START_MS).toISOString(), threads: 2 });
  const { call, context } = session.service;
  const sites: Awaited<ReturnType<typeof addSite>>[] = [];
  try {
    await session.open('/records');
    for (let index = 0; index < SITES; index++) sites.push(await addSite(session.service, index));
    await session.page.getByLabel('Site', { exact: true }).selectOption({ label: 'Feeder 1' });
    session.setTime(new Date(START_MS + MINUTE_MS).toISOString());
    for (const { siteId, changes } of sites) await call('live.configure', { siteId, changes });

    await session.open('/board');
    const delay = monitorEventLoopDelay();
    delay.enable();
    await onClock(session, SPEED, () => setTimeout(((MINUTES - 1) * MINUTE_MS) / SPEED));
    delay.disable();
    for (const { siteId, changes } of sites)
      await call('live.configure', { siteId, changes: { modbus: { ...changes.modbus, pollSeconds: 60 } } });
    const timesMs = await onClock(session, 1, () => timeOpenings(session, performance.now() + 2 * MINUTE_MS));

    const dueMs = Array.from({ length: MINUTES / 15 }, (_, i) => START_MS + MINUTE_MS + i * QUARTER_HOUR_MS);
    const runs = sites.map(({ siteId }) => listRuns(context.db, siteId, 1000));
    const cycles = runs.flatMap((own) =>
      own.filter(({ key, outcome }) => dueMs.includes(Number(key)) && outcome !== 'failed'),
    );
    const latestS = Math.max(...cycles.map(({ key, createdMs }) => createdMs - Number(key))) / SPEED / 1000;
    const failed = runs.flat().filter(({ outcome }) => outcome === 'failed').length;
    const unplanned = (await call('board.get', {})).filter(({ isLive, tomorrow }) => isLive && !tomorrow).length;
    const missed = SITES * dueMs.length - cycles.length;
    const [overviewMs, boardMs] = [median(timesMs['/']), median(timesMs['/board'])];
    const none = (figure: string, count: number) => ({ figure, measured: count, target: 0, met: count === 0 });
    report(
      `${SITES} live sites of ieee33 for ${MINUTES} minutes, polled each minute, on a clock ${SPEED} times as fast`,
      [
        none(`cycles missed, of ${SITES * dueMs.length}`, missed),
        none(`runs that failed, of ${runs.flat().length}`, failed),
        none('sites with no plan for tomorrow', unplanned),
        { figure: 'the latest cycle ended after', measured: `${latestS.toFixed(0)} s` },
        { figure: 'the main thread stood still for', measured: `${Math.round(delay.max / 1e6)} ms at most` },
        { figure: 'the Overview opens in', measured: `${Math.round(overviewMs)} ms` },
        {
          figure: 'the board opens in',
          measured: `${Math.round(boardMs)} ms, ${(boardMs / overviewMs).toFixed(2)} times that`,
          target: '1 times',
          met: boardMs <= overviewMs,
        },
      ],
    );
    if (session.faults.length > 0) throw new Error(session.faults.join('\n'));
  } finally {
    await session.close();
    await Promise.all(sites.map(({ server }) => server.close()));
  }
}
