import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { addDays, isoTime, MINUTE_MS, QUARTER_HOUR_MS } from '../../src/engine/common/time.ts';
import { channelsOf } from '../../src/engine/measurements/channels.ts';
import { metersNamed } from '../../src/engine/measurements/metering.ts';
import { meanBetween, type Profiles } from '../../src/engine/series/profiles.ts';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import type { Site } from '../../src/engine/site/schema.ts';
import { watchLimits } from '../../src/main/service/alarms/alarmWatch.ts';
import { foldersOf } from '../../src/main/service/live/folders.ts';
import { lockFolder, operatorOf } from '../../src/main/service/live/operator.ts';
import { saveLiveSettings, type LiveSettings } from '../../src/main/service/live/settings.ts';
import { saveProfiles } from '../../src/main/service/series/profiles.ts';
import { openService } from '../../src/main/service/service.ts';
import { saveSite, switchSite } from '../../src/main/service/sites/sites.ts';
import { stationsOf } from '../../src/main/service/station/stations.ts';
import { tasks } from '../../src/main/service/tasks.ts';
import { listStandingAlarms } from '../../src/main/store/alarms.ts';
import { listRuns } from '../../src/main/store/live.ts';
import { readMeasurements } from '../../src/main/store/measurements.ts';
import { activeScheduleOn } from '../../src/main/store/schedules.ts';
import { STILL_MS } from '../../src/main/telemetry/folder/folderSource.ts';
import { LOOPBACK } from '../../src/main/telemetry/host.ts';
import { serveRegisters } from '../../src/main/telemetry/modbus/server.ts';
import { outboxPath, readOutboxFile } from '../../src/main/telemetry/outboxFile.ts';
import type { Mishap } from '../../src/engine/measurements/trainingDay.ts';
import { Simulator } from '../../src/main/telemetry/simulator.ts';
import { exampleSite } from './examples.ts';
import { faultyLink } from './faultyLink.ts';

export interface RigOptions {
  dataDir: string;
  /** ISO 8601 with the site's offset. */
  start: string;
  days?: number;
  site?: Site;
  actuals?: Profiles;
  settings?: Partial<LiveSettings>;
  /** Reads a simulated feeder through a link that can be broken. */
  hasModbus?: boolean;
  /** What that feeder offers, by default the basic channels, and how it differs from the site. */
  meters?: string[];
  truth?: Site;
  mishapAt?: (timeMs: number) => Mishap | undefined;
  waitsForApproval?: boolean;
  /** Stores no forecast file, and this many days of actuals before the first day. */
  historyDays?: number;
  /** Otherwise tasks run on this thread, which spares each test the start of a worker. */
  usesWorkers?: boolean;
}

export type LiveRig = Awaited<ReturnType<typeof startLiveRig>>;

/** The real service in live operation, on clocks that move only when told to. */
export async function startLiveRig(options: RigOptions) {
  const { dataDir, start, days = 2, site = exampleSite() } = options;
  const span = [start.slice(0, 10), addDays(start.slice(0, 10), days - 1)] as const;
  const forecast = syntheticProfiles(site, ...span, 'forecast');
  const actuals = options.actuals ?? syntheticProfiles(site, ...span, 'actuals');
  const clock = { nowMs: Date.parse(start), steadyMs: 0 };

  async function open() {
    const opened = await openService({ dataDir, nowMs: () => clock.nowMs, threads: 1 });
    if (!options.usesWorkers)
      opened.context.pool.run = async (name, input) =>
        (await tasks[name]())(structuredClone(input), { nowMs: () => performance.now() });
    lockFolder(opened.context);
    watchLimits(opened.context);
    operatorOf(opened.context).open({ steadyMs: () => clock.steadyMs });
    stationsOf(opened.context).open();
    return opened;
  }

  let service = await open();
  const siteId = saveSite(service.context, site).id;
  const folders = foldersOf(service.context, siteId);
  mkdirSync(folders.watch, { recursive: true });
  const { meters, mishapAt, truth = site } = options;
  const channels = meters ? metersNamed(site, meters, 'meters') : channelsOf(site).filter(({ isBasic }) => isBasic);
  const simulator = new Simulator({
    site: truth,
    actuals,
    channels,
    mishapAt,
    outbox: folders.outbox,
    nowMs: () => clock.nowMs,
  });
  const server = await serveRegisters(0, () => simulator.table());
  const link = await faultyLink(server.port);
  const modbus = {
    host: LOOPBACK,
    port: link.port,
    pollSeconds: 300,
    timeoutMs: 30_000,
    registers: simulator.registers,
  };
  const { historyDays } = options;
  if (historyDays === undefined)
    saveProfiles(service.context, { siteId, kind: 'forecast', name: 'first.csv', profiles: forecast });
  else if (historyDays) {
    const profiles = syntheticProfiles(site, addDays(span[0], -historyDays), addDays(span[0], -1), 'actuals');
    saveProfiles(service.context, { siteId, kind: 'actuals', name: 'history.csv', profiles });
  }
  switchSite(service.context, siteId, 'autoApply', !options.waitsForApproval, {});
  const sources = { readsModbus: options.hasModbus ?? false, modbus };
  saveLiveSettings(service.context, siteId, { isOn: true, appliesPlans: true, ...sources, ...options.settings });

  /** A station answers in its own time, so this ticks on until it has. */
  async function tick() {
    const operator = operatorOf(service.context);
    const isAwaited = () => operator.cycleOf(siteId)?.sources.some((one) => one.name === 'iec104' && one.isSettling);
    for (await operator.tick(); isAwaited(); await operator.tick()) await setTimeout(1);
    await stationsOf(service.context).tick();
  }

  /** The wall clock stands, and the files in the folder stand still for this long. */
  async function settle(ms = STILL_MS.whole) {
    await tick();
    clock.steadyMs += ms;
    await tick();
  }

  /** A profile file of the actuals in [fromMs, toMs). */
  function csv(fromMs: number, toMs: number, profiles = actuals): string {
    const lines = ['time,load,pv,wind'];
    for (let ms = fromMs; ms < toMs; ms += QUARTER_HOUR_MS) {
      const values = ['load', 'pv', 'wind'].map((name) => meanBetween(profiles, name, ms, ms + QUARTER_HOUR_MS));
      lines.push([isoTime(ms, site.timeZone), ...values].join());
    }
    return `${lines.join('\n')}\n`;
  }

  return {
    ...{ site, siteId, forecast, actuals, clock, folders, simulator, link, modbus, tick, settle, csv },
    get service() {
      return service;
    },
    /** Lives through this many minutes. */
    async pass(minutes: number, stepMinutes = 5) {
      for (let passed = 0; passed < minutes; passed += stepMinutes) {
        clock.nowMs += stepMinutes * MINUTE_MS;
        clock.steadyMs += stepMinutes * MINUTE_MS;
        await tick();
      }
    },
    write: (name: string, content: string | Uint8Array) => writeFileSync(join(folders.watch, name), content),
    async restart(whileOff?: () => void) {
      await service.close();
      whileOff?.();
      service = await open();
    },
    runs: (kind = 'cycle') =>
      listRuns(service.context.db, siteId, 100_000)
        .filter((run) => run.kind === kind)
        .reverse(),
    measurements: () => readMeasurements(service.context.db, siteId, 0, Number.MAX_SAFE_INTEGER),
    alarms: () => listStandingAlarms(service.context.db, siteId).map(({ key }) => key),
    active: (day = span[0]) => activeScheduleOn(service.context.db, siteId, day),
    outbox: (day = span[0]) => readOutboxFile(outboxPath(folders.outbox, day)),
    async close() {
      await service.close();
      await Promise.all([link.close(), server.close()]);
    },
  };
}
