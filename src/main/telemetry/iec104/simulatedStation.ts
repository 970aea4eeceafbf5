import type { SiteChannel } from '../../../engine/measurements/channels.ts';
import { QUANTITIES } from '../../../engine/measurements/quantities.ts';
import type { ServedValue } from './asdu.ts';
import { serveStation, type StationServer } from './server.ts';

/** As Chinese stations number them: states from 0001H, and measurements from 4001H. */
const FIRST_STATE = 0x0001;
const FIRST_MEASUREMENT = 0x4001;

interface Simulated {
  channels: SiteChannel[];
  /** In the order of the channels; NaN for what cannot be measured. */
  values: () => number[];
  port: number;
  timeZone: string;
  nowMs: () => number;
}

/** Plays a feeder's meters as a station on loopback. */
export async function playStation(
  simulated: Simulated,
): Promise<StationServer & { points: { channel: string; address: number }[] }> {
  const { channels, port, timeZone, nowMs } = simulated;
  let [state, measurement] = [FIRST_STATE, FIRST_MEASUREMENT];
  const kinds = channels.map(({ quantity }): ServedValue['kind'] =>
    quantity === 'tap' ? 'step' : QUANTITIES[quantity].isWhole ? 'single' : 'float',
  );
  const points = channels.map(({ label }, i) => ({
    channel: label,
    address: kinds[i] === 'single' ? state++ : measurement++,
  }));
  const values = (): ServedValue[] =>
    simulated.values().map((value, i) => ({
      address: points[i].address,
      kind: kinds[i],
      value: Math.fround(value),
      isInvalid: Number.isNaN(value),
    }));
  return { ...(await serveStation({ port, timeZone, nowMs, values })), points };
}
