import type { Text } from '../../../engine/common/text.ts';
import { MINUTE_MS, QUARTER_HOUR_MS, quarterStart } from '../../../engine/common/time.ts';
import { channelsOf, findChannel, mention } from '../../../engine/measurements/channels.ts';
import { endOf } from '../../../engine/measurements/measurement.ts';
import { hasRun } from '../../store/live.ts';
import { activeScheduleOn } from '../../store/schedules.ts';
import { currentSite } from '../../store/sites.ts';
import { asStorageError } from '../../store/storageError.ts';
import type { TelemetrySource } from '../../telemetry/source.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import { failureOf } from '../core/failure.ts';
import { todayAndTomorrow } from '../plans/planning.ts';
import { doubled, liveFault, staleData, unmapped } from './conditions.ts';
import { dueMsOf, runCycle } from './cycle.ts';
import { planToday, planTomorrow } from './dayPlans.ts';
import { keepFallback } from './fallback.ts';
import type { Live } from './settings.ts';
import { flaggedOf, freshnessOf, mappedTwice, telemetryOf, type Freshness } from './sources.ts';
import { midnightTurnOf, peakTurnOf, turnAfterHold, urgentTurnOf, type ExtraTurn } from './urgency.ts';

const PLAN_RETRY_MS = 5 * MINUTE_MS;
/** After a fault of the store, such as a full disk, the part that met it rests this long. */
const FAULT_PAUSE_MS = 10_000;
/** A source that is never done, or hangs, holds the cycle up no longer than this. */
const LONGEST_INTAKE_MS = 10_000;

/** What works, and fails, apart from the rest: each source, the cycle itself, and the planning of tomorrow. */
type Part = { name: string };
const CYCLE: Part = { name: 'cycle' };
const TOMORROW: Part = { name: 'planning' };

/**
 * One site in live operation. It keeps no timetable: each tick asks the clock and the store what is due and not yet
 * done. That is all it takes to resume after a restart, a sleep or a change of the clock.
 */
export class SiteCycle {
  readonly live: Live;
  readonly sources: TelemetrySource[];
  fault?: Text;
  private readonly stopping = new AbortController();

  private readonly underWay = new Map<Part, Promise<void>>();
  private readonly faultsMs = new Map<Part, number>();
  private readonly unsubscribe: () => void;
  /** The minute in which each was last looked at; undefined once something has changed. */
  private checked: { today?: number; tomorrow?: number; freshness?: number; urgency?: number } = {};
  /** The trouble that the last cycle has already looked at. */
  private answeredKey?: string;
  private readonly planFailedMs = { today: -Infinity, tomorrow: -Infinity };
  private busySinceMs?: number;

  constructor(live: Live) {
    this.live = { ...live, signal: this.stopping.signal, lane: 'today' };
    this.sources = telemetryOf(this.live);
    this.unsubscribe = live.context.subscribe((event) => {
      if (event.type !== 'changed' || (event.siteId ?? live.siteId) !== live.siteId) return;
      if (event.subject === 'measurements') this.checked.freshness = this.checked.urgency = undefined;
      if (['schedules', 'profiles', 'live'].includes(event.subject))
        this.checked.today = this.checked.tomorrow = undefined;
    });
  }

  /** Ticks may overlap. A part that is still busy is left alone, so a long solve holds up no measurement. */
  async tick(): Promise<void> {
    await Promise.all(this.sources.map((source) => this.work(source, () => source.poll())));
    await this.work(CYCLE, () => this.advance());
    await this.work(TOMORROW, () => this.lookAhead());
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.unsubscribe();
    for (const source of this.sources) source.close?.();
    await Promise.all(this.underWay.values());
  }

  private work(part: Part, task: () => Promise<void>): Promise<void> | undefined {
    const isResting = this.live.steadyMs() - (this.faultsMs.get(part) ?? -Infinity) < FAULT_PAUSE_MS;
    if (this.underWay.has(part) || isResting || this.stopping.signal.aborted) return undefined;
    const { context, siteId } = this.live;
    const working = task()
      .then(() => {
        this.faultsMs.delete(part);
        if (this.faultsMs.size > 0) return;
        this.fault = undefined;
        clearAlarm(context, siteId, 'live.fault');
      })
      .catch((error: unknown) => this.report(part, error))
      .finally(() => this.underWay.delete(part));
    this.underWay.set(part, working);
    return working;
  }

  private report(part: Part, error: unknown): void {
    const { context, siteId } = this.live;
    if (this.stopping.signal.aborted) return;
    this.faultsMs.set(part, this.live.steadyMs());
    context.log.error(`Live operation failed in its ${part.name} part.`, error);
    const { message } = failureOf(asStorageError(error, context.dataDir));
    this.fault = message;
    context.emit({ type: 'changed', subject: 'live', siteId });
    try {
      raiseAlarm(context, siteId, liveFault(message));
    } catch {
      // The store is what failed, so it cannot hold the alarm.
      context.emit({ type: 'liveNote', siteId, note: message });
    }
  }

  /** What is just coming in, such as the files from while the product was off, goes before any decision. */
  private isTakingValues(): boolean {
    const isBusy = this.sources.some((source) => source.isSettling || (this.underWay.has(source) && !source.isLagging));
    this.busySinceMs = isBusy ? (this.busySinceMs ?? this.live.steadyMs()) : undefined;
    return this.live.steadyMs() - (this.busySinceMs ?? -Infinity) < LONGEST_INTAKE_MS;
  }

  /** False if the day has been looked at in this minute, and nothing has changed since. */
  private async plan(day: 'today' | 'tomorrow', planDay: (live: Live) => Promise<boolean>): Promise<boolean> {
    const { nowMs } = this.live.context;
    const minute = Math.floor(nowMs() / MINUTE_MS);
    if (this.checked[day] === minute) return false;
    this.checked[day] = minute;
    const mayPlan = Math.abs(nowMs() - this.planFailedMs[day]) >= PLAN_RETRY_MS;
    if (mayPlan && !(await planDay(this.live))) this.planFailedMs[day] = nowMs();
    return true;
  }

  /** After the cycle, so that tomorrow starts where today's corrected plan ends. It holds up no later correction. */
  private async lookAhead(): Promise<void> {
    if (this.underWay.has(CYCLE) || this.isTakingValues()) return;
    if (await this.plan('tomorrow', planTomorrow)) this.checked.urgency = undefined;
  }

  private async advance(): Promise<void> {
    if (this.isTakingValues()) return;
    const { context, siteId } = this.live;
    const minute = Math.floor(context.nowMs() / MINUTE_MS);
    if (this.checked.freshness !== minute) {
      this.checked.freshness = minute;
      this.checkFreshness();
    }
    if (await this.plan('today', planToday)) await keepFallback(this.live);
    const nowMs = context.nowMs();
    const key = String(dueMsOf(this.live, nowMs));
    const isDue = !hasRun(context.db, siteId, 'cycle', key) && !this.awaitsValues(nowMs);
    if (!isDue && this.checked.urgency === minute) return;
    this.checked.urgency = minute;
    // The cycle stays due, so a plan that is approved late is tested at once.
    const active = activeScheduleOn(context.db, siteId, todayAndTomorrow(context, siteId)[0]);
    if (!active) return;
    const urgent = urgentTurnOf(this.live, active);
    const isNew = (turn?: ExtraTurn): boolean =>
      turn !== undefined && turn.key !== this.answeredKey && !hasRun(context.db, siteId, 'cycle', turn.key);
    const turn = isDue
      ? { key, timeMs: quarterStart(nowMs) }
      : [
          urgent,
          turnAfterHold(this.live, active),
          midnightTurnOf(this.live, active),
          peakTurnOf(this.live, active),
        ].find(isNew);
    if (!turn) return;
    this.answeredKey = urgent?.key;
    await runCycle(this.live, { kind: 'cycle', ...turn });
    this.checked.urgency = undefined;
  }

  private checkFreshness(): void {
    const { context, siteId, settings } = this.live;
    const channels = channelsOf(currentSite(context.db, siteId));
    const stale = freshnessOf(this.live, [], this.sources).flatMap(({ channel, isStale }) =>
      isStale ? [channel] : [],
    );
    const labels = mention(
      channels,
      stale.map(({ label }) => label),
    );
    if (stale.length)
      raiseAlarm(context, siteId, staleData(labels, settings.staleAfterMinutes, flaggedOf(this.live, stale)));
    else clearAlarm(context, siteId, 'live.stale');
    const unknown = this.sources.flatMap(({ labels = [] }) => labels).filter((label) => !findChannel(channels, label));
    if (unknown.length) raiseAlarm(context, siteId, unmapped(mention(channels, [...new Set(unknown)])));
    else clearAlarm(context, siteId, 'live.unmapped');
    const twice = mappedTwice(this.sources, channels);
    if (twice.length) raiseAlarm(context, siteId, doubled(mention(channels, twice)));
    else clearAlarm(context, siteId, 'live.doubled');
  }

  /** A delayed source, such as a logger's file, gives the last quarter-hour's values only after its end. */
  private awaitsValues(nowMs: number): boolean {
    const timeMs = quarterStart(nowMs);
    if (nowMs - timeMs >= 1000 * this.live.settings.waitSeconds) return false;
    const isAwaited = ({ good, isDelayed }: Freshness): boolean =>
      isDelayed && good !== undefined && endOf(good) <= timeMs - QUARTER_HOUR_MS;
    return freshnessOf(this.live, [], this.sources).some(isAwaited);
  }
}
