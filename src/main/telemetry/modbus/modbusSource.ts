import { text, type Text } from '../../../engine/common/text.ts';
import {
  channelsOf,
  findChannel,
  mention,
  storedValue,
  type SiteChannel,
} from '../../../engine/measurements/channels.ts';
import type { Reading } from '../../../engine/measurements/measurement.ts';
import { isPossible } from '../../../engine/measurements/quality.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { LINK_ALARM, type Intake, type TelemetrySource } from '../source.ts';
import { ModbusClient } from './client.ts';
import { ModbusPoller } from './poller.ts';
import { checkRegisterMap, linksOf, type ModbusLink, type ModbusSettings } from './registerMap.ts';
import { scaled, type Register } from './registers.ts';

/** One failed poll is no reason to call the operator. */
const FAILURES_BEFORE_ALARM = 3;

/** One source for each link, so that none waits for another. */
export function modbusSources(intake: Intake, settings: ModbusSettings): TelemetrySource[] {
  const links = settings.readsModbus ? linksOf(settings) : [];
  return links.map((link, i) => new ModbusSource(intake, link, i ? `${LINK_ALARM}.modbus.${i + 1}` : LINK_ALARM));
}

/** Polls the registers of one Modbus TCP address. */
class ModbusSource implements TelemetrySource {
  readonly name = 'modbus';
  readonly labels: string[];
  private readonly intake: Intake;
  private readonly registers: Register[];
  private readonly poller: ModbusPoller;
  private readonly address: string;
  private readonly alarmKey: string;
  private failures = 0;

  constructor(intake: Intake, link: ModbusLink, alarmKey: string) {
    this.alarmKey = alarmKey;
    this.intake = intake;
    this.address = `${link.host}:${link.port}`;
    this.registers = link.registers;
    this.labels = link.registers.map(({ channel }) => channel);
    this.poller = new ModbusPoller(link);
  }

  get link(): TelemetrySource['link'] {
    return { alarmKey: this.alarmKey, address: this.address, status: this.poller.status };
  }

  async poll(): Promise<void> {
    const { intake, poller } = this;
    const timeMs = Math.floor(intake.nowMs());
    if (!poller.isDue(timeMs)) return;
    const replies = await poller.poll(intake.nowMs);
    const channels = intake.channels();
    const readings = replies.flatMap(({ raw }, i) =>
      raw === undefined ? [] : (readingOf(channels, this.registers[i], raw, timeMs) ?? []),
    );
    if (readings.length) intake.take(readings, { source: this.name });
    if (intake.signal?.aborted) return;

    const { faults } = poller.status;
    if (faults.length || this.failures) intake.statusChanged();
    this.failures = faults.length ? this.failures + 1 : 0;
    if (this.failures === 0) intake.clearAlarm(this.alarmKey);
    if (this.failures < FAILURES_BEFORE_ALARM) return;
    const labels = mention(
      channels,
      faults.map(({ channel }) => channel),
    );
    const message = text(`Modbus gives no value of ${labels.en}.`, `Modbus 未能读取${labels.zh}。`);
    intake.raiseAlarm({ key: this.alarmKey, priority: 'low', message, advice: faults[0].message });
  }

  close(): void {
    this.poller.close();
  }
}

/** Undefined for a register whose device has since left the site. */
function readingOf(channels: SiteChannel[], register: Register, raw: number, timeMs: number): Reading | undefined {
  const channel = findChannel(channels, register.channel);
  if (!channel) return undefined;
  const value = storedValue(channel, scaled(register, raw), register.unit);
  return { quantity: channel.quantity, name: channel.name, timeMs, spanMs: 0, value };
}

interface RegisterTest {
  /** Before and after scaling; null for what is not a number, or was not read. */
  raw: number | null;
  value: number | null;
  isPossible: boolean;
  fault: Text | null;
}

/** Reads each register once, and stores nothing. */
export async function testLink(site: Site, link: ModbusLink): Promise<RegisterTest[]> {
  checkRegisterMap(site, link);
  const channels = channelsOf(site);
  const client = new ModbusClient(link);
  const replies = await client.read(link.registers).finally(() => client.close());
  return replies.map(({ raw = NaN, fault }, i) => {
    const register = link.registers[i];
    const channel = findChannel(channels, register.channel);
    const value = readingOf(channels, register, raw, 0)?.value ?? null;
    return {
      raw: Number.isFinite(raw) ? raw : null,
      value,
      isPossible: channel !== undefined && value !== null && isPossible(channel, value),
      fault: fault?.message ?? null,
    };
  });
}
