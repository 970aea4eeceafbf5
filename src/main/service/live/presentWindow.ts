import { channelKey, type Measurement } from '../../../engine/measurements/measurement.ts';
import { isPolled, PRESENT_WITHIN_MS } from '../../../engine/watch/moment.ts';
import { hasMeasurements, iterateMeasurements, LONGEST_SPAN_MS } from '../../store/measurements.ts';
import type { Database } from '../../store/sql.ts';
import { perService } from '../core/context.ts';
import type { Live } from './settings.ts';

const WINDOW_MS = PRESENT_WITHIN_MS + LONGEST_SPAN_MS;
/** With fewer values than this in the window, reading them afresh is quick. */
const WORTH_KEEPING = 2000;

interface Window {
  /** It answers for this time and later ones. */
  timeMs: number;
  /** From here on, the store may have more. */
  unreadFromMs: number;
  measurements: Measurement[];
}

const windows = perService(() => new Map<number, Window>());

/** A link's good value makes its earlier ones of that channel needless. Both lists are oldest first. */
function withoutSuperseded(kept: Measurement[], more: Iterable<Measurement>): { all: Measurement[]; count: number } {
  const byChannel = new Map<string, Measurement[]>();
  let count = 0;
  for (const part of [kept, more])
    for (const one of part) {
      const key = `${one.source} ${channelKey(one)}`;
      const earlier = byChannel.get(key);
      if (earlier && !(one.quality === 'good' && isPolled(one))) earlier.push(one);
      else byChannel.set(key, [one]);
      count++;
    }
  return { all: [...byChannel.values()].flat().sort((a, b) => a.timeMs - b.timeMs), count };
}

/** The measurements that may still say how things stood at a time, oldest first. */
export function measurementsAround({ context, siteId }: Live, timeMs: number): Measurement[] {
  const { db } = context;
  const known = windows(context).get(siteId);
  const window = known && known.timeMs <= timeMs ? known : undefined;
  const fromMs = Math.max(timeMs - WINDOW_MS, window?.unreadFromMs ?? -Infinity);
  const kept = window?.measurements.filter((one) => one.timeMs >= timeMs - WINDOW_MS && one.timeMs < fromMs) ?? [];
  const { all, count } = withoutSuperseded(kept, iterateMeasurements(db, siteId, fromMs, timeMs + 1));
  const isNewest = window ?? (!known || known.timeMs > context.nowMs());
  if (isNewest && !db.inTransaction && (window || count > WORTH_KEEPING))
    windows(context).set(siteId, { timeMs, unreadFromMs: timeMs + 1, measurements: all });
  return all;
}

export function noteAdded({ context, siteId }: Live, added: Measurement[]): void {
  const window = windows(context).get(siteId);
  if (!window) return;
  for (const { timeMs } of added)
    if (timeMs >= window.timeMs - WINDOW_MS) window.unreadFromMs = Math.min(window.unreadFromMs, timeMs);
}

export const hasMeasurementsAround = (db: Database, siteId: number, timeMs: number): boolean =>
  hasMeasurements(db, siteId, timeMs - WINDOW_MS, timeMs + 1);
