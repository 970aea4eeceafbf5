import { setImmediate } from 'node:timers/promises';
import { listStandingAlarms } from '../../store/alarms.ts';
import { lockDataFolder } from '../../store/folderLock.ts';
import { listSites } from '../../store/sites.ts';
import { LINK_ALARM } from '../../telemetry/source.ts';
import { clearAlarm } from '../alarms/alarms.ts';
import { perService, tickEvery, type Context } from '../core/context.ts';
import { LIVE_ALARMS } from './conditions.ts';
import { fillOutbox } from './outbox.ts';
import { liveSettingsJsonOf, liveSettingsOf, type Live, type LiveSettings } from './settings.ts';
import { SiteCycle } from './siteCycle.ts';

const TICK_MS = 250;
const OUTBOX_RETRY_MS = 5000;

interface OperatorOptions {
  /** Operates this site alone, with no operator to ask. These settings go before the stored ones, and are not stored. */
  unattended?: { siteId: number; approves: NonNullable<Live['approves']>; settings: Partial<LiveSettings> };
  /** Replaces the monotonic clock. */
  steadyMs?: () => number;
}

/** Runs the live cycle of each site that has it switched on, and keeps every site's outbox. */
class Operator {
  private readonly context: Context;
  private readonly cycles = new Map<number, SiteCycle>();
  /** By site, what its cycle was last matched to. */
  private readonly matched = new Map<number, { json: string; isArchived: boolean }>();
  private options: OperatorOptions = {};
  private matching = Promise.resolve();
  private isOpen = false;
  private outboxCheckedMs = -Infinity;
  private readonly steadyMs = (): number => this.options.steadyMs?.() ?? performance.now();

  constructor(context: Context) {
    this.context = context;
  }

  /** Call it only while holding the data folder's lock. From then on, `tick` does what is due. */
  open(options: OperatorOptions = {}): this {
    const { context } = this;
    this.options = options;
    this.isOpen = true;
    this.matched.clear();
    const unsubscribe = context.subscribe((event) => {
      if (event.type === 'activated') fillOutbox(this.liveOf(event.siteId), event.scheduleId);
    });
    context.onClose(async () => {
      this.isOpen = false;
      unsubscribe();
      await this.matching;
      await Promise.all([...this.cycles.values()].map((cycle) => cycle.stop()));
      this.cycles.clear();
    });
    return this;
  }

  keepTicking(everyMs = TICK_MS): void {
    tickEvery(this.context, everyMs, () => this.tick(), 'A live tick failed.');
  }

  async tick(): Promise<void> {
    await this.matchSettings();
    if (!this.isOpen) return;
    if (this.steadyMs() - this.outboxCheckedMs >= OUTBOX_RETRY_MS) {
      this.outboxCheckedMs = this.steadyMs();
      for (const { id } of listSites(this.context.db)) fillOutbox(this.liveOf(id));
    }
    const ticks: Promise<void>[] = [];
    for (const cycle of [...this.cycles.values()]) {
      // Requests are answered between one site and the next.
      if (ticks.length) await setImmediate();
      ticks.push(cycle.tick());
    }
    await Promise.all(ticks);
  }

  cycleOf(siteId: number): SiteCycle | undefined {
    return this.cycles.get(siteId);
  }

  liveOf(siteId: number): Live {
    const { context, steadyMs } = this;
    const { unattended } = this.options;
    const stored = liveSettingsOf(context.db, siteId);
    if (siteId !== unattended?.siteId)
      return { context, siteId, steadyMs, settings: { ...stored, isOn: stored.isOn && !unattended } };
    const settings = { ...stored, ...unattended.settings, isOn: true };
    return { context, siteId, steadyMs, settings, approves: unattended.approves };
  }

  /** Starts, restarts and stops the sites' cycles as their settings say. */
  matchSettings(): Promise<void> {
    const matched = this.matching.then(async () => {
      for (const { id, isArchived } of this.isOpen ? listSites(this.context.db) : []) await this.match(id, isArchived);
    });
    this.matching = matched.catch(() => undefined);
    return matched;
  }

  private async match(siteId: number, isArchived: boolean): Promise<void> {
    const [json, last] = [liveSettingsJsonOf(this.context.db, siteId), this.matched.get(siteId)];
    if (last?.json === json && last.isArchived === isArchived) return;
    this.matched.delete(siteId);
    await this.applySettings(siteId, isArchived);
    this.matched.set(siteId, { json, isArchived });
  }

  private async applySettings(siteId: number, isArchived: boolean): Promise<void> {
    const live = this.liveOf(siteId);
    const wanted = live.settings.isOn && !isArchived ? live.settings : undefined;
    const running = this.cycles.get(siteId);
    if (JSON.stringify(wanted) === JSON.stringify(running?.live.settings)) return;
    await running?.stop();
    if (wanted) this.cycles.set(siteId, new SiteCycle(live));
    else this.cycles.delete(siteId);
    const linkKeys = this.cycles.get(siteId)?.sources.map(({ link }) => link?.alarmKey);
    for (const { key } of listStandingAlarms(this.context.db, siteId)) {
      const hasEnded = key.startsWith(LINK_ALARM)
        ? !linkKeys?.includes(key)
        : !wanted && LIVE_ALARMS.some((own) => own === key);
      if (hasEnded) clearAlarm(this.context, siteId, key);
    }
    this.context.emit({ type: 'changed', subject: 'live', siteId });
  }
}

export const operatorOf = perService((context) => new Operator(context));

export function lockFolder(context: Context): void {
  context.onClose(lockDataFolder(context.dataDir).release);
}

export function startLiveOperation(context: Context): void {
  operatorOf(context).open().keepTicking();
}
