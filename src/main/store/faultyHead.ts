import { QUARTER_HOUR_MS } from '../../engine/common/time.ts';
import type { WatchMemory } from '../../engine/watch/memory.ts';
import { readSetting, writeSetting } from './database.ts';
import type { Database } from './sql.ts';

/** A time for which the operator has marked the feeder head's meter as faulty. It has no end while that stands. */
export interface FaultySpan {
  fromMs: number;
  toMs?: number;
}

const keyOf = (siteId: number): string => `live.${siteId}.faultyHead`;

export const readFaultyHead = (db: Database, siteId: number): FaultySpan[] =>
  (readSetting(db, keyOf(siteId)) as FaultySpan[] | undefined) ?? [];

/** The watch forgets a verdict once the meter agrees again, but what it read meanwhile must never be billed. */
export function trackFaultyHead(db: Database, siteId: number, { doubts }: WatchMemory, nowMs: number): void {
  const spans = readFaultyHead(db, siteId);
  const open = spans.find(({ toMs }) => toMs === undefined);
  const doubt = doubts.gridKw as WatchMemory['doubts'][string] | undefined;
  if ((doubt?.verdict === 'ignore') === (open !== undefined)) return;
  const ended = spans.filter((span) => span !== open);
  if (doubt?.verdict === 'ignore') ended.push({ fromMs: doubt.sinceMs });
  // With the doubt still there, the operator has taken the word back.
  else if (open && !doubt) ended.push({ ...open, toMs: nowMs });
  writeSetting(db, keyOf(siteId), ended);
}

export const isQuarterFaulty = (spans: FaultySpan[], timeMs: number): boolean =>
  spans.some(({ fromMs, toMs = Infinity }) => fromMs < timeMs + QUARTER_HOUR_MS && timeMs < toMs);
