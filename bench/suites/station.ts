import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout } from 'node:timers/promises';
import { normal, seededRandom } from '../../src/engine/common/random.ts';
import { addDays, MINUTE_MS } from '../../src/engine/common/time.ts';
import { channelsOf } from '../../src/engine/measurements/channels.ts';
import { channelKey } from '../../src/engine/measurements/measurement.ts';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import { foldersOf } from '../../src/main/service/live/folders.ts';
import { saveProfiles } from '../../src/main/service/series/profiles.ts';
import { openService } from '../../src/main/service/service.ts';
import { listRuns } from '../../src/main/store/live.ts';
import { addMeasurements, iterateMeasurements } from '../../src/main/store/measurements.ts';
import { serveStation } from '../../src/main/telemetry/iec104/server.ts';
import { Simulator } from '../../src/main/telemetry/simulator.ts';
import { randomSite } from '../../test/support/feeders.ts';
import { peakMb, report } from '../support.ts';

const POINTS = 5000;
const MINUTES = 5;
/** Of stored values before the start, so that the quality rules and the estimate have their full look-back. */
const PAST_MINUTES = 360;
const DAY = '2026-06-18';
/** A cycle falls due in mid-run. */
const START_MS = Date.parse(`${DAY}T10:57:00+02:00`);
const STEP_MS = 100;
const STORED_WITHIN_MS = 10_000;

export async function run(): Promise<void> {
  const dataDir = mkdtempSync(join(tmpdir(), 'feederdesk-station-'));
  let beganMs: number | undefined = undefined;
  const nowMs = () => START_MS + Math.floor(performance.now() - (beganMs ?? performance.now()));
  const { call, context, close } = await openService({ dataDir, nowMs, isResident: true });
  const devices = { pv: 6, wind: 4, dispatchable: 1, storage: 5, flexibleLoads: 3, svcs: 1 };
  const site = { ...randomSite(1, { ...devices, buses: 840, dropPu: 0.03 }), timeZone: 'Europe/Brussels' };
  const { id: siteId } = await call('sites.save', { site });
  const profiles = syntheticProfiles(site, DAY, addDays(DAY, 1), 'forecast');
  saveProfiles(context, { siteId, kind: 'forecast', name: 'forecast.csv', profiles });
  await call('schedules.approve', {
    scheduleId: (await call('plans.create', { siteId, day: DAY, stepMinutes: 15 })).id,
    operator: 'Operator A',
  });

  const channels = channelsOf(site)
    .filter(({ accuracy }) => accuracy)
    .slice(0, POINTS);
  const actuals = syntheticProfiles(site, DAY, DAY, 'actuals');
  const simulator = new Simulator({ site, actuals, channels, outbox: foldersOf(context, siteId).outbox, nowMs });
  const random = seededRandom(104);
  let truth = simulator.now().values;
  const measured = (i: number) =>
    Math.fround(
      truth[i] +
        (channels[i].accuracy === 'pu' ? 0.0005 : 0.003 * Math.abs(truth[i]) + 0.01) *
          (channels[i].quantity === 'amps' ? Math.abs(normal(random)) : normal(random)),
    );
  for (let timeMs = START_MS - PAST_MINUTES * MINUTE_MS; timeMs < START_MS; timeMs += MINUTE_MS)
    addMeasurements(
      context.db,
      siteId,
      channels.map(({ quantity, name }, i) => {
        const atMs = timeMs + Math.floor((i * MINUTE_MS) / POINTS);
        return {
          quantity,
          name,
          timeMs: atMs,
          receivedMs: atMs,
          spanMs: 0,
          value: measured(i),
          source: 'iec104',
          quality: 'good',
        };
      }),
    );

  const held = channels.map((_, i) => ({
    address: 0x4001 + i,
    kind: 'float' as const,
    value: measured(i),
    isInvalid: false,
  }));
  const station = await serveStation({ port: 0, timeZone: site.timeZone, nowMs, values: () => held });
  try {
    const points = channels.map(({ label }, i) => ({ channel: label, address: held[i].address }));
    beganMs = performance.now();
    await call('sites.setAutoApply', { siteId, isOn: true });
    await call('live.configure', {
      siteId,
      changes: { isOn: true, readsIec104: true, iec104: [{ host: '127.0.0.1', port: station.port, points }] },
    });
    while (!station.peers().length) await setTimeout(STEP_MS);

    const delay = monitorEventLoopDelay();
    delay.enable();
    const [fromMs, before] = [nowMs(), performance.eventLoopUtilization()];
    /** By channel and value: when the station's value changed. */
    const changes = new Map<string, number>();
    let count = 0;
    for (let step = 0; count < POINTS * MINUTES; step++) {
      await setTimeout(STEP_MS);
      if (step % 50 === 0) truth = simulator.now().values;
      for (; count < POINTS * Math.min(MINUTES, (nowMs() - fromMs) / MINUTE_MS); count++) {
        const i = count % POINTS;
        const keyOf = () => `${channelKey(channels[i])} ${held[i].value}`;
        for (const old = held[i].value; held[i].value === old || changes.has(keyOf());) held[i].value = measured(i);
        changes.set(keyOf(), fromMs + (count * MINUTE_MS) / POINTS);
      }
      station.publish();
    }
    await setTimeout(STORED_WITHIN_MS);
    delay.disable();
    const busy = performance.eventLoopUtilization(before).utilization;

    let slowestMs = 0;
    for (const one of iterateMeasurements(context.db, siteId, START_MS, nowMs())) {
      const key = `${channelKey(one)} ${one.value}`;
      if (one.quality !== 'good' || !changes.has(key)) continue;
      slowestMs = Math.max(slowestMs, one.receivedMs - changes.get(key)!);
      changes.delete(key);
    }
    const dueMs = START_MS + 3 * MINUTE_MS;
    const cycle = listRuns(context.db, siteId, 100).find(
      ({ key, outcome }) => key === String(dueMs) && outcome !== 'failed',
    );
    report(
      `An IEC 104 station of ${channels.length} points on ${site.network.buses.length} buses, each changing once a minute, for ${MINUTES} minutes`,
      [
        { figure: `changes lost or flagged, of ${count}`, measured: changes.size, target: 0, met: changes.size === 0 },
        {
          figure: 'the slowest was stored after',
          measured: `${(slowestMs / 1000).toFixed(1)} s`,
          target: '10 s',
          met: slowestMs <= STORED_WITHIN_MS,
        },
        {
          figure: 'the cycle that fell due ended after',
          measured: cycle ? `${((cycle.createdMs - dueMs) / 1000).toFixed(1)} s` : 'missed',
          met: cycle !== undefined,
        },
        { figure: 'the main thread, with the station in it, was busy', measured: `${Math.round(100 * busy)}%` },
        { figure: 'and stood still for', measured: `${Math.round(delay.max / 1e6)} ms at most` },
        { figure: 'peak memory', measured: `${peakMb()} MB` },
      ],
    );
  } finally {
    await close();
    await station.close();
    rmSync(dataDir, { recursive: true, force: true, maxRetries: 3 });
  }
}
