import { addressOf } from '../../../engine/common/address.ts';
import { type Text } from '../../../engine/common/text.ts';
import { mention } from '../../../engine/measurements/channels.ts';
import { CLOCK_TOLERANCE_MS } from '../../../engine/measurements/quality.ts';
import { backOffMs } from '../reconnecting.ts';
import { LINK_ALARM, type Intake, type LinkStatus, type TelemetrySource } from '../source.ts';
import type { Asdu, PointValue } from './asdu.ts';
import { Iec104Client } from './client.ts';
import { headline, notSent, storeBehind, tagsOff } from './linkFaults.ts';
import type { Iec104Link, Point } from './pointList.ts';
import { readingOf, type TimedValue } from './readings.ts';
import { Stamper } from './stamper.ts';
import { TagZone } from './timeTag.ts';

/** One lost connection or one poor answer is no reason to call the operator. */
const TROUBLES_BEFORE_ALARM = 3;
/** Each delivery costs a transaction, so values are gathered for this long. */
const GATHER_MS = 2000;
const MOST_A_DELIVERY = 10_000;
/** With more than this waiting, the link is closed. The station then keeps what it has not sent. */
const MOST_WAITING = 200_000;
/** A value that is sent again unchanged is stored once in this share of the time between interrogations. */
const REPEAT_SHARE = 0.75;
const MOST_FAULTS = 50;

/** Follows one station: what it reports by itself, and what it answers to a general interrogation. */
export class Iec104Source implements TelemetrySource {
  readonly name = 'iec104';
  private readonly intake: Intake;
  private readonly settings: Iec104Link;
  private readonly timeZone: string;
  private readonly alarmKey: string;
  private readonly counts: NonNullable<LinkStatus['counts']> = {
    values: 0,
    unknownTypes: {},
    unmappedValues: 0,
    otherFrames: 0,
  };
  private open?: { byAddress: Map<number, Point>; stamper: Stamper };
  private client?: Iec104Client;
  private down?: { fault: Text; retrySteadyMs: number; retryAtMs: number };
  private failures = 0;
  private troubles = 0;
  /** Of the present connection: the points that have come since the last interrogation ended, and how that went. */
  private readonly heard = new Set<Point>();
  private answer?: { fault?: Text; missing: Set<Point> };
  private interrogatedSlot?: number;
  /** An interrogation out of turn. A switch that chatters must not bring on one after another. */
  private isInterrogationDue = false;
  private outOfTurnMs = -Infinity;
  private waiting: TimedValue[] = [];
  private deliveredMs = -Infinity;
  private isUrgent = false;
  private lastReadMs?: number;
  private told = '';

  constructor(intake: Intake, link: Iec104Link, siteZone: string) {
    this.intake = intake;
    this.settings = link;
    this.timeZone = link.timeZone ?? siteZone;
    this.alarmKey = `${LINK_ALARM}.iec104.${addressOf(link)}/${link.commonAddress}/${link.points[0].address}`;
  }

  get labels(): string[] {
    return this.settings.points.map(({ channel }) => channel);
  }

  get isSettling(): boolean {
    return (
      this.isUrgent ||
      (this.troubles === 0 && this.client !== undefined && (!this.answer || this.client.isInterrogating))
    );
  }

  get link(): NonNullable<TelemetrySource['link']> {
    const { lastReadMs, counts, down, client } = this;
    const faults = this.faults();
    const state = down ? 'down' : !client?.isStarted ? 'connecting' : faults.length ? 'partial' : 'up';
    const retryAtMs = client ? undefined : down?.retryAtMs;
    return {
      alarmKey: this.alarmKey,
      address: addressOf(this.settings),
      status: { state, lastReadMs, retryAtMs, faults, counts: structuredClone(counts) },
    };
  }

  async poll(): Promise<void> {
    const { intake } = this;
    const mayConnect =
      intake.steadyMs() >= (this.down?.retrySteadyMs ?? -Infinity) && this.waiting.length < MOST_WAITING / 2;
    if (!this.client && mayConnect) this.connect();
    const hasRested = intake.steadyMs() - this.outOfTurnMs >= GATHER_MS;
    if (this.slot() !== this.interrogatedSlot || (this.isInterrogationDue && hasRested)) this.interrogate();
    if (!this.isUrgent && Math.abs(intake.nowMs() - this.deliveredMs) < GATHER_MS) return;
    this.deliver();
    this.tell();
  }

  close(): void {
    this.client?.close();
    try {
      while (this.waiting.length) this.deliver();
    } catch {
      // The store has failed, which the cycle has reported. That must not keep the product from stopping.
    }
  }

  private connect(): void {
    const { points, interrogationSeconds } = this.settings;
    const { counts } = this;
    this.open ??= {
      byAddress: new Map(points.map((point) => [point.address, point])),
      stamper: new Stamper(new TagZone(this.timeZone), REPEAT_SHARE * 1000 * interrogationSeconds),
    };
    this.open.stamper.restart(this.intake.nowMs());
    this.client = new Iec104Client(this.settings, {
      hasAll: () => this.heard.size === points.length,
      onReady: () => {
        if (this.interrogatedSlot === undefined) this.interrogate();
        else this.isInterrogationDue = true;
      },
      onValues: (values, unit) => this.take(values, unit),
      onSkipped: (type) => {
        if (type === undefined) counts.otherFrames++;
        else counts.unknownTypes[type] = (counts.unknownTypes[type] ?? 0) + 1;
      },
      onInterrogated: (fault) => {
        this.answer = { fault, missing: new Set(points.filter((point) => !this.heard.has(point))) };
        this.heard.clear();
        this.down = undefined;
        this.failures = 0;
        this.troubles = fault || this.answer.missing.size ? this.troubles + 1 : 0;
        this.isUrgent = true;
      },
      onDown: (fault) => this.goDown(fault),
    });
  }

  private goDown(fault: Text): void {
    const waitMs = backOffMs(this.failures++);
    this.down = { fault, retrySteadyMs: this.intake.steadyMs() + waitMs, retryAtMs: this.intake.nowMs() + waitMs };
    this.client?.close();
    this.client = this.answer = this.interrogatedSlot = undefined;
    this.heard.clear();
    this.troubles++;
    this.isUrgent = true;
  }

  private slot(): number {
    return Math.floor(this.intake.nowMs() / (1000 * this.settings.interrogationSeconds));
  }

  private interrogate(): void {
    if (!this.client?.isStarted || this.client.isInterrogating) return;
    this.interrogatedSlot = this.slot();
    if (this.isInterrogationDue) this.outOfTurnMs = this.intake.steadyMs();
    this.isInterrogationDue = false;
    this.client.interrogate();
  }

  private take(values: PointValue[], { cause }: Asdu): void {
    if (!this.open) return;
    const { byAddress, stamper } = this.open;
    const arrivedMs = Math.floor(this.intake.nowMs());
    for (const value of values) {
      const point = byAddress.get(value.address);
      if (!point) {
        this.counts.unmappedValues++;
        continue;
      }
      const timed = stamper.stamp(point, value, cause, arrivedMs);
      this.heard.add(point);
      this.answer?.missing.delete(point);
      this.counts.values++;
      this.lastReadMs = arrivedMs;
      this.down = undefined;
      if (timed) this.waiting.push(timed);
      if (!timed?.news) continue;
      const isSwitch = /^\s*closed/i.test(point.channel);
      // Only the station can say whether that is how things stand. With a clock far off, every value would ask.
      if (timed.news === 'doubtful')
        this.isInterrogationDue ||=
          isSwitch || (arrivedMs - timed.timeMs <= CLOCK_TOLERANCE_MS && timed.timeMs <= arrivedMs);
      if (timed.news !== 'changed' || !isSwitch) continue;
      // What was read before a switch moved is of another network, so everything is asked for and stored anew.
      stamper.renewAfter(arrivedMs);
      this.isUrgent = this.isInterrogationDue = true;
    }
    if (this.waiting.length > MOST_WAITING) this.goDown(storeBehind);
  }

  /** Values leave the queue only once they are stored, so a fault of the store loses none. */
  private deliver(): void {
    const batch = this.waiting.slice(0, MOST_A_DELIVERY);
    const channels = batch.length ? this.intake.channels() : [];
    const readings = batch.flatMap((value) => readingOf(channels, value) ?? []);
    if (readings.length) this.intake.take(readings, { source: this.name, isRoutine: !this.isUrgent });
    this.waiting = this.waiting.slice(batch.length);
    this.deliveredMs = this.intake.nowMs();
    this.isUrgent = this.waiting.length > 0;
  }

  private faults(): LinkStatus['faults'] {
    const fault = this.down?.fault ?? this.answer?.fault;
    if (fault) return [{ channel: '', message: fault }];
    const aheadMs = this.open?.stamper.clock.aheadMs(this.intake.nowMs());
    const missing = [...(this.answer?.missing ?? [])].slice(0, MOST_FAULTS);
    return [
      ...(aheadMs === undefined ? [] : [{ channel: '', message: tagsOff(aheadMs, this.timeZone) }]),
      ...missing.map(({ channel, address }) => ({ channel, message: notSent(address) })),
    ];
  }

  /** Keeps the screens and the link's alarm in step with its state. */
  private tell(): void {
    const { intake, alarmKey: key } = this;
    const { address, status } = this.link;
    const { state, faults } = status;
    const isOffClock = !this.down && this.open?.stamper.clock.aheadMs(intake.nowMs()) !== undefined;
    const isUseless = this.answer?.missing.size === this.settings.points.length;
    const isAlarming = faults.length > 0 && (isOffClock || isUseless || this.troubles >= TROUBLES_BEFORE_ALARM);
    const told = JSON.stringify([state, faults.length, faults.at(0), isAlarming, !this.answer]);
    if (told === this.told) return;
    if (!faults.length && this.answer) intake.clearAlarm(key);
    if (isAlarming) {
      const [first] = faults;
      const missing = first.channel
        ? mention(
            intake.channels(),
            faults.map(({ channel }) => channel),
          )
        : undefined;
      intake.raiseAlarm({
        key,
        priority: 'low',
        message: headline(address, missing, isOffClock),
        advice: first.message,
      });
    }
    this.told = told;
    intake.statusChanged();
  }
}
