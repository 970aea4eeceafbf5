import { z } from 'zod';
import type { Text } from '../../../engine/common/text.ts';
import { channelsOf, findChannel } from '../../../engine/measurements/channels.ts';
import type { SourceFlag } from '../../../engine/measurements/measurement.ts';
import { isPossible } from '../../../engine/measurements/quality.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { MAX_POINTS } from './address.ts';
import type { PointValue } from './asdu.ts';
import { Iec104Client } from './client.ts';
import { iec104LinkSchema, pointListFaults, pointSchema, throwFaults, type Iec104Link } from './pointList.ts';
import { readingOf } from './readings.ts';

const MOST_OTHERS = 200;
/** For a station whose answer never ends. */
const LONGEST_TEST_MS = 300_000;

/** With no points, a test only lists what the station has. */
export const testedLinkSchema = iec104LinkSchema.extend({ points: z.array(pointSchema).max(MAX_POINTS) });

interface SentValue {
  /** The type identification that it came under. */
  type: number;
  /** Before scaling; null for what is not a number. */
  raw: number | null;
}

export interface LinkTest {
  fault: Text | null;
  /** In the order of the point list; null where the station sent nothing. */
  points: ((SentValue & { value: number | null; isPossible: boolean; flag: SourceFlag | null }) | null)[];
  /** The first of the addresses that the station sent and the list lacks, and how many there are. */
  others: (SentValue & { address: number })[];
  otherCount: number;
  unknownTypes: number[];
}

/** Connects, interrogates once, and stores nothing. */
export async function testIec104Link(site: Site, link: Iec104Link, signal?: AbortSignal): Promise<LinkTest> {
  throwFaults(pointListFaults(site, link.points));
  const mapped = new Set(link.points.map(({ address }) => address));
  const sent = new Map<number, PointValue & { type: number }>();
  const unknownTypes = new Set<number>();
  const outcome = Promise.withResolvers<Text | undefined>();
  const client: Iec104Client = new Iec104Client(link, {
    onReady: () => client.interrogate(),
    onValues: (values, { type }) => {
      for (const value of values)
        if (mapped.has(value.address) || sent.size < 5 * MAX_POINTS) sent.set(value.address, { ...value, type });
    },
    onSkipped: (type) => type === undefined || unknownTypes.add(type),
    hasAll: () => mapped.size > 0 && link.points.every(({ address }) => sent.has(address)),
    onInterrogated: outcome.resolve,
    onDown: outcome.resolve,
  });
  const giveUp = (): void => outcome.resolve(undefined);
  const timer = setTimeout(giveUp, LONGEST_TEST_MS);
  signal?.addEventListener('abort', giveUp);
  const fault = await outcome.promise;
  clearTimeout(timer);
  signal?.removeEventListener('abort', giveUp);
  client.close();
  signal?.throwIfAborted();

  const channels = channelsOf(site);
  const shown = ({ type, raw }: { type: number; raw: number }): SentValue => ({
    type,
    raw: Number.isFinite(raw) ? raw : null,
  });
  const others = [...sent.values()].filter(({ address }) => !mapped.has(address)).sort((a, b) => a.address - b.address);
  return {
    fault: fault ?? null,
    points: link.points.map((point) => {
      const [one, channel] = [sent.get(point.address), findChannel(channels, point.channel)];
      if (!one || !channel) return null;
      const value = readingOf(channels, { ...one, point, timeMs: 0 })?.value ?? null;
      return { ...shown(one), value, isPossible: value !== null && isPossible(channel, value), flag: one.flag ?? null };
    }),
    others: others.slice(0, MOST_OTHERS).map((one) => ({ address: one.address, ...shown(one) })),
    otherCount: others.length,
    unknownTypes: [...unknownTypes],
  };
}
