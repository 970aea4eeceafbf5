import { setTimeout } from 'node:timers/promises';
import { laterTrails, type FileTrails } from '../../../engine/measurements/judgedFile.ts';
import type { Trails } from '../../../engine/measurements/quality.ts';
import { changeFileProgress, readFileProgress, type QualityCounts } from '../../store/fileProgress.ts';
import { SliceOrder } from '../../telemetry/folder/sliceOrder.ts';
import { measurementsIn, type SlicedFile } from '../../telemetry/folder/slices.ts';
import { record } from '../core/context.ts';
import type { ServiceEvent } from '../core/events.ts';
import { keepTrails, storeJudged, trailsOf } from './intake.ts';
import type { Live } from './settings.ts';

/** No further slice is begun in a transaction of this age. */
const TRANSACTION_MS = 15;
/** For the cycle, the links and the screens, and for other processes that wait to write. */
const REST_MS = 3;
/** History leaves the processor to a correction that is being solved. */
const REST_FOR_CYCLE_MS = 200;

interface Storing {
  name: string;
  arrivedMs: number;
  /** From after the file. */
  trails: FileTrails;
  revisedMs?: number | null;
  /** Given in the background, where no poll waits for the end. */
  onShare?: (stored: number) => void;
  /** Called in the last transaction. */
  finish: (counts: QualityCounts, storedDigest: string | undefined) => void;
}

/**
 * Stores a file in short transactions, each with the progress that it makes: first the values that tell of the present,
 * then the history. It returns early when the cycle stops.
 */
export async function storeSlices(live: Live, file: SlicedFile, storing: Storing): Promise<void> {
  const { context, siteId, signal } = live;
  const { name, arrivedMs, trails, revisedMs, onShare, finish } = storing;
  const { counts = {}, storedRun } = readFileProgress(context.db, siteId, name);
  const order = new SliceOrder(file, storedRun);

  /** Gives true if a value was put right, which the trails in memory do not show. */
  function storeSome(announce: (event: ServiceEvent) => void, reached: Trails | undefined): boolean {
    const [startMs, goodBefore] = [performance.now(), counts.good];
    let isRevised = false;
    while (!order.isDone && performance.now() - startMs < TRANSACTION_MS) {
      const measurements = measurementsIn(file, order.take(), context.nowMs());
      for (const { quality, timeMs } of storeJudged(live, measurements, revisedMs, reached)) {
        counts[quality] = (counts[quality] ?? 0) + 1;
        isRevised ||= timeMs === revisedMs;
      }
    }
    const isLast = order.isDone;
    // Each of these events has the limits judged and the screens read again, which history alone does not call for.
    if (counts.good !== goodBefore || (isLast && Object.keys(counts).length > 0))
      announce({ type: 'changed', subject: 'measurements', siteId });
    if (isLast) finish(counts, order.storedRun?.digest ?? file.skipped.digest);
    else changeFileProgress(context.db, siteId, name, { counts, storedRun: order.storedRun });
    return isRevised;
  }

  for (let isFirst = true; !signal?.aborted; isFirst = false) {
    const reached = isFirst || order.isAtPresent ? trailsOf(live, 'folder', arrivedMs) : undefined;
    if (record(context, (announce) => storeSome(announce, reached))) keepTrails(live, 'folder', arrivedMs);
    else if (reached)
      keepTrails(live, 'folder', arrivedMs, order.isAtPresent ? reached : new Map(laterTrails([...reached], trails)));
    if (order.isDone) return;
    onShare?.(order.storedShare);
    await setTimeout(onShare && !order.isAtPresent && context.pool.isTodayBusy ? REST_FOR_CYCLE_MS : REST_MS);
  }
}
