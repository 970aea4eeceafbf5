import type { Text } from '../../../engine/common/text.ts';
import { quarterStart } from '../../../engine/common/time.ts';
import { findOrderChannel, orderChannelsOf, type OrderChannel } from '../../../engine/realtime/orderChannels.ts';
import type { Orders } from '../../../engine/realtime/orders.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { LOOPBACK } from '../host.ts';
import { Iec104Client } from './client.ts';
import { isLoopback } from './peers.ts';
import type { StationFile } from './stationFile.ts';

const RETRY_MS = 500;

type Versioned = Orders & { version: number };

/**
 * The simulated control system: it takes the set points from our station on loopback. Those of a trial are all marked
 * invalid, so it goes by the version, which is 0 while there is no plan.
 */
export class SetPointReader {
  private readonly channelAt: Map<number, OrderChannel | undefined>;
  private readonly newest: Versioned = { tap: 0, devices: {}, version: 0 };
  /** The last orders of this quarter-hour and of the one before, which the feeder may still have to live through. */
  private quarters: [fromMs: number, orders: Versioned][] = [];
  private client?: Iec104Client;
  private retry?: NodeJS.Timeout;

  constructor(site: Site, station: StationFile, nowMs: () => number, onDown: (fault: Text) => void) {
    const channels = orderChannelsOf(site);
    this.channelAt = new Map(
      station.points.map(({ address, channel }) => [address, findOrderChannel(channels, channel)]),
    );
    const link = { ...station, host: isLoopback(station.host) ? station.host : LOOPBACK, interrogationSeconds: 0 };
    const connect = (): void => {
      this.client = new Iec104Client(link, {
        onReady: () => this.client?.interrogate(),
        onValues: (values) => {
          for (const { address, raw } of values) this.take(this.channelAt.get(address), raw);
          const fromMs = quarterStart(nowMs());
          this.quarters = [
            ...this.quarters.filter(([ms]) => ms < fromMs).slice(-1),
            [fromMs, structuredClone(this.newest)],
          ];
        },
        onSkipped: () => undefined,
        onInterrogated: (fault) => fault && onDown(fault),
        onDown: (fault) => {
          onDown(fault);
          this.retry = setTimeout(connect, RETRY_MS);
        },
      });
    };
    connect();
  }

  ordersAt(quarterMs: number): Versioned | undefined {
    const orders = this.quarters.findLast(([fromMs]) => fromMs <= quarterMs)?.[1];
    return orders?.version ? orders : undefined;
  }

  close(): void {
    clearTimeout(this.retry);
    this.client?.close();
  }

  private take(channel: OrderChannel | undefined, raw: number): void {
    if (!channel || channel.quantity === 'heartbeat') return;
    const { quantity, name } = channel;
    if (quantity === 'tap' || quantity === 'version') this.newest[quantity] = raw;
    else
      this.newest.devices[name] = {
        ...(this.newest.devices[name] ?? { kw: 0, kvar: 0 }),
        [quantity]: quantity === 'on' ? raw === 1 : raw,
      };
  }
}
