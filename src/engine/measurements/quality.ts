import { clamp } from '../common/numbers.ts';
import { MINUTE_MS } from '../common/time.ts';
import { channelFor, type SiteChannel } from './channels.ts';
import {
  channelKey,
  endOf,
  isSourceFlag,
  type Measurement,
  type Quality,
  type Reading,
  type SourceName,
} from './measurement.ts';

/** Two clocks that are kept in step still differ by this much. */
export const CLOCK_TOLERANCE_MS = 2 * MINUTE_MS;
/** Equal values in a row that count as frozen. Fewer happen by chance in an hourly file with two decimals. */
const FROZEN_COUNT = 4;

interface QualityRules {
  lateAfterMinutes: number;
  frozenAfterMinutes: number;
}

interface Arrival {
  source: SourceName;
  nowMs: number;
  /** Before `nowMs` for a file that waited in the folder while the product was off. */
  arrivedMs: number;
}

/** A source's newest value of a channel, and the run of equal values that it ends. */
export interface Trail {
  timeMs: number;
  value: number | null;
  equalSinceMs: number;
  equalCount: number;
}

/** By channel key. */
export type Trails = Map<string, Trail>;

/** Where a source's values have got to, from what is stored, oldest first. */
export function trailsIn(stored: Iterable<Measurement>, source: SourceName): Trails {
  const trails: Trails = new Map();
  for (const one of stored)
    if (one.source === source && one.quality !== 'future' && one.value !== null && !isSourceFlag(one.quality))
      follow(trails, one);
  return trails;
}

/**
 * Gives each reading its quality, in the order of arrival and on its own, so one bad value costs its row nothing.
 * It moves `trails` on.
 */
export function qualify(
  readings: Reading[],
  channels: SiteChannel[],
  trails: Trails,
  arrival: Arrival,
  rules: QualityRules,
): Measurement[] {
  const { source, nowMs, arrivedMs } = arrival;

  const qualityOf = (reading: Reading): Quality => {
    const { timeMs, value } = reading;
    const channel = channelFor(channels, reading);
    if (timeMs > nowMs + CLOCK_TOLERANCE_MS) return 'future';
    if (reading.flag) return reading.flag;
    if (value === null) return 'notANumber';
    const trail = follow(trails, reading);
    if (!channel || !isPossible(channel, value)) return 'outOfRange';
    if (arrivedMs - endOf(reading) > rules.lateAfterMinutes * MINUTE_MS) return 'late';
    // Someone who types a value chooses its time, and may well read the same figure twice.
    if (source === 'typed') return 'good';
    if (timeMs < trail.timeMs) return 'outOfOrder';
    return isFrozen(channel, value, trail, rules) ? 'frozen' : 'good';
  };

  return readings.map((reading) => {
    const { quantity, name, timeMs, value } = reading;
    const quality = qualityOf(reading);
    // A mean cannot cover time that had not yet passed when it arrived.
    const spanMs = quality === 'future' ? reading.spanMs : clamp(nowMs - timeMs, 0, reading.spanMs);
    return { quantity, name, timeMs, spanMs, value, source, quality, receivedMs: nowMs };
  });
}

function follow(trails: Trails, reading: Reading): Trail {
  const { timeMs, value } = reading;
  const last = trails.get(channelKey(reading));
  if (last && timeMs <= last.timeMs) return last;
  const trail =
    last?.value === value
      ? { ...last, timeMs, equalCount: last.equalCount + 1 }
      : { timeMs, value, equalSinceMs: timeMs, equalCount: 1 };
  trails.set(channelKey(reading), trail);
  return trail;
}

export const isPossible = ({ min, max, isWhole }: SiteChannel, value: number): boolean =>
  value >= min && value <= max && (!isWhole || Number.isInteger(value));

function isFrozen({ quantity, movesWithin }: SiteChannel, value: number, trail: Trail, rules: QualityRules): boolean {
  if (value === 0 && quantity !== 'profile') return false;
  if (!movesWithin || value <= movesWithin[0] || value >= movesWithin[1] || value !== trail.value) return false;
  return trail.equalCount >= FROZEN_COUNT && trail.timeMs - trail.equalSinceMs >= rules.frozenAfterMinutes * MINUTE_MS;
}
