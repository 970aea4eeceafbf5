import { DAY_MS } from '../../../engine/common/time.ts';
import { channelKey, type Channel } from '../../../engine/measurements/measurement.ts';
import { CLOCK_TOLERANCE_MS } from '../../../engine/measurements/quality.ts';
import type { Quantity } from '../../../engine/measurements/quantities.ts';
import type { WatchMemory } from '../../../engine/watch/memory.ts';
import { readSetting, writeSetting } from '../../store/database.ts';
import type { Live } from './settings.ts';

/** An older reading is history only, however good: it says nothing of how the feeder stands. */
export const OLDEST_TELLING_MS = 14 * DAY_MS;

/** A device's output is judged as one, so its three quantities share a time. */
const PARTS: Partial<Record<Quantity, Quantity>> = {
  closed: 'closed',
  tap: 'tap',
  soc: 'soc',
  kw: 'kw',
  kvar: 'kw',
  on: 'kw',
};

/** When each part of the watch's memory was last read, by any source. */
export type LastRead = Record<string, number | undefined>;

const settingOf = (siteId: number): string => `live.${siteId}.lastRead`;

function partOf({ quantity, name }: Channel): string | undefined {
  const part = PARTS[quantity];
  return part && channelKey({ quantity: part, name });
}

/** Times ahead of the clock are left out, or setting it back would shut every reading out. */
export function lastReadOf({ context, siteId }: Live): LastRead {
  const stored = (readSetting(context.db, settingOf(siteId)) ?? {}) as Record<string, number>;
  const nowMs = context.nowMs();
  return Object.fromEntries(
    Object.entries(stored).filter(([, ms]) => ms <= nowMs + CLOCK_TOLERANCE_MS && ms >= nowMs - OLDEST_TELLING_MS),
  );
}

export function saveLastRead({ context, siteId }: Live, before: LastRead, read: [Channel, timeMs: number][]): void {
  const after = { ...before };
  let hasChanged = false;
  for (const [channel, timeMs] of read) {
    const part = partOf(channel);
    if (!part || timeMs <= (after[part] ?? -Infinity)) continue;
    after[part] = timeMs;
    hasChanged = true;
  }
  if (hasChanged) writeSetting(context.db, settingOf(siteId), after);
}

export const wasReadAfter = (lastRead: LastRead, channel: Channel, timeMs: number): boolean =>
  timeMs < (lastRead[partOf(channel) ?? ''] ?? -Infinity);

/** What an instant has made of the memory, but for the devices and the tap that have been read since. */
export function withNewerKept(
  after: WatchMemory,
  before: WatchMemory,
  lastRead: LastRead,
  timeMs: number,
): WatchMemory {
  const newer = (quantity: Quantity, name: string): WatchMemory =>
    wasReadAfter(lastRead, { quantity, name }, timeMs) ? before : after;
  const devices = Object.keys({ ...before.devices, ...after.devices })
    .map((id) => [id, { ...newer('kw', id).devices[id], charge: newer('soc', id).devices[id]?.charge }] as const)
    .filter(([, device]) => Object.values(device).some((part) => part !== undefined));
  return { ...after, devices: Object.fromEntries(devices), tap: newer('tap', '').tap };
}
