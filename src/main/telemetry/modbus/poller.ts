import { backOffMs, LONGEST_RETRY_MS } from '../reconnecting.ts';
import type { LinkStatus } from '../source.ts';
import { ModbusClient, type RegisterReply } from './client.ts';
import type { ModbusLink } from './registerMap.ts';

/** Decides when to read: once in each poll interval of the clock, and ever more rarely while the link is down. */
export class ModbusPoller {
  status: LinkStatus = { state: 'connecting', faults: [] };
  private readonly link: ModbusLink;
  private readonly client: ModbusClient;
  private lastSlot?: number;
  private failures = 0;

  constructor(link: ModbusLink) {
    this.link = link;
    this.client = new ModbusClient(link);
  }

  isDue(nowMs: number): boolean {
    const { retryAtMs } = this.status;
    if (retryAtMs === undefined) return this.slotOf(nowMs) !== this.lastSlot;
    const wasClockSetBack = retryAtMs - nowMs > LONGEST_RETRY_MS;
    return nowMs >= retryAtMs || wasClockSetBack;
  }

  /** One reply for each register of the map. */
  async poll(nowMs: () => number): Promise<RegisterReply[]> {
    const { registers } = this.link;
    const startMs = nowMs();
    this.lastSlot = this.slotOf(startMs);
    const replies = await this.client.read(registers);
    const faults = replies.flatMap(({ fault }, i) =>
      fault ? [{ channel: registers[i].channel, message: fault.message }] : [],
    );
    const lastReadMs = faults.length < replies.length ? startMs : this.status.lastReadMs;
    if (replies.some(({ fault }) => !fault || fault.kind === 'exception')) {
      this.failures = 0;
      this.status = { state: faults.length ? 'partial' : 'up', lastReadMs, faults };
    } else {
      const retryAtMs = nowMs() + backOffMs(this.failures++);
      this.status = { state: 'down', lastReadMs, retryAtMs, faults };
    }
    return replies;
  }

  close(): void {
    this.client.close();
  }

  private slotOf(timeMs: number): number {
    return Math.floor(timeMs / (1000 * this.link.pollSeconds));
  }
}
