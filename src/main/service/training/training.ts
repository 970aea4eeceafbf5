import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { dayOf, daySpanAt, MINUTE_MS } from '../../../engine/common/time.ts';
import { usualMeters } from '../../../engine/measurements/metering.ts';
import { trainingDays, type Lesson, type TrainingDays } from '../../../engine/measurements/trainingDay.ts';
import { endMsOf } from '../../../engine/series/profiles.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readSetting, writeSetting } from '../../store/database.ts';
import { listProposals } from '../../store/schedules.ts';
import { LOOPBACK } from '../../telemetry/host.ts';
import { serveRegisters } from '../../telemetry/modbus/server.ts';
import { Simulator, type FeederNow } from '../../telemetry/simulator.ts';
import { watchLimits } from '../alarms/alarmWatch.ts';
import type { Context } from '../core/context.ts';
import { openContext } from '../core/openContext.ts';
import { answerRequests, type Answering, type Operations } from '../core/requests.ts';
import { planToday } from '../live/dayPlans.ts';
import { foldersOf } from '../live/folders.ts';
import { operatorOf } from '../live/operator.ts';
import { saveLiveSettings } from '../live/settings.ts';
import { claimDataFolder } from '../live/simulated.ts';
import { saveProfiles } from '../series/profiles.ts';
import { readExampleSite } from '../sites/exampleSite.ts';
import { saveSite } from '../sites/sites.ts';

const BEAT_MS = 250;
/** The clock stands once no window has asked for this long, so a training that was left open costs nothing. */
const UNWATCHED_MS = 2 * MINUTE_MS;

export interface TrainingStatus {
  speed: number;
  /** The clock runs at its true pace while a proposal waits. */
  isHeld: boolean;
  lesson: Lesson;
  /** When the lesson's trouble comes, be it a cloud bank or not, and when it goes. */
  cloudMs: number;
  troubleEndMs: number;
  voltageLimitsPu: [number, number];
  feeder: Omit<FeederNow, 'values'>;
}

/** The live cycle against the simulator: a second service, on a clock and in a data folder of its own. */
export class Training {
  speed: number;
  readonly classroom: Answering;
  private readonly clock: { nowMs: number };
  private readonly site: Site;
  private readonly days: TrainingDays;
  private readonly siteId: number;
  private readonly simulator: Simulator;
  private watchedMs = performance.now();

  private constructor(classroom: Answering, clock: { nowMs: number }, site: Site, days: TrainingDays, speed: number) {
    const { context } = classroom;
    this.classroom = classroom;
    this.clock = clock;
    this.site = site;
    this.days = days;
    this.speed = speed;
    claimDataFolder(context, true);
    this.siteId = saveSite(context, site, { isExample: true }).id;
    const forecast = { name: 'synthetic', profiles: days.forecast, isSynthetic: true };
    saveProfiles(context, { ...forecast, siteId: this.siteId, kind: 'forecast' });
    const { outbox } = foldersOf(context, this.siteId);
    const midnightMs = daySpanAt(days.startMs, site.timeZone).fromMs;
    const { actuals, mishapAt } = days;
    const channels = usualMeters(site);
    this.simulator = new Simulator({ site, actuals, mishapAt, channels, outbox, nowMs: context.nowMs }, midnightMs);
  }

  /** Each training starts afresh. It takes the user's language, theme and name along, and nothing else. */
  static async start(host: Context, operations: Operations, speed: number, lesson: Lesson): Promise<Training> {
    const dataDir = join(host.dataDir, 'training-session');
    rmSync(dataDir, { recursive: true, force: true, maxRetries: 3 });
    const site = readExampleSite();
    const days = trainingDays(site, lesson);
    const clock = { nowMs: days.startMs };
    const classroom = answerRequests(operations, openContext({ dataDir, nowMs: () => clock.nowMs, threads: 1 }));
    try {
      const preferences = { ...(readSetting(host.db, 'preferences') as object | undefined), siteId: undefined };
      writeSetting(classroom.context.db, 'preferences', preferences);
      classroom.context.subscribe((event) => host.emit({ type: 'training', event }));
      const training = new Training(classroom, clock, site, days, speed);
      await training.begin();
      return training;
    } catch (error) {
      await classroom.close();
      throw error;
    }
  }

  status(): TrainingStatus {
    this.watchedMs = performance.now();
    const { timeMs, version, minVoltagePu, maxVoltagePu, gridKw } = this.simulator.now();
    const { speed, days, site } = this;
    const feeder = { timeMs, version, minVoltagePu, maxVoltagePu, gridKw };
    const [cloudMs, troubleEndMs] = days.troubleMs;
    return {
      speed,
      isHeld: this.isHeld(),
      lesson: days.lesson,
      cloudMs,
      troubleEndMs,
      voltageLimitsPu: site.voltageLimitsPu,
      feeder,
    };
  }

  private async begin(): Promise<void> {
    const { siteId, simulator } = this;
    const { context } = this.classroom;
    const server = await serveRegisters(0, () => simulator.table());
    context.onClose(server.close);
    const modbus = {
      host: LOOPBACK,
      port: server.port,
      pollSeconds: 60,
      timeoutMs: 10_000,
      registers: simulator.registers,
    };
    saveLiveSettings(context, siteId, { isOn: true, cycleMinutes: 15, appliesPlans: true, readsModbus: true, modbus });
    watchLimits(context);
    const operator = operatorOf(context).open();
    // The feeder has followed this plan since midnight, so it must be there before the first poll.
    await planToday(operator.liveOf(siteId));
    await operator.tick();
    const stopping = new AbortController();
    context.onClose(() => stopping.abort());
    this.keepTime(stopping.signal).catch(
      (error) => stopping.signal.aborted || context.log.error('Training ended.', error),
    );
  }

  /** The clock waits for each minute's work, so a slow computer gives the same results, only later. */
  private async keepTime(signal: AbortSignal): Promise<void> {
    const { clock } = this;
    const lastMs = endMsOf(this.days.actuals) - MINUTE_MS;
    for (;;) {
      await sleep(BEAT_MS, undefined, { signal });
      if (performance.now() - this.watchedMs > UNWATCHED_MS) continue;
      const targetMs = Math.min(lastMs, clock.nowMs + BEAT_MS * (this.isHeld() ? 1 : this.speed));
      do {
        clock.nowMs = Math.min(targetMs, clock.nowMs - (clock.nowMs % MINUTE_MS) + MINUTE_MS);
        await operatorOf(this.classroom.context).tick();
        signal.throwIfAborted();
      } while (clock.nowMs < targetMs && !this.isHeld());
    }
  }

  private isHeld(): boolean {
    const today = dayOf(this.clock.nowMs, this.site.timeZone);
    return listProposals(this.classroom.context.db, this.siteId, today, 1).length > 0;
  }
}
