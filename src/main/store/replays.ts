import { randomUUID } from 'node:crypto';
import type { SchemeComparison } from '../../engine/realtime/comparison.ts';
import type { Scheme } from '../../engine/realtime/scheme.ts';
import type { Walkthrough } from '../../engine/realtime/walkthrough.ts';
import type { Site } from '../../engine/site/schema.ts';
import { readSiteVersion } from './sites.ts';
import { found, insertRow, pack, sql, unpack, type Database } from './sql.ts';

export interface ReplayResults {
  walkthrough: Walkthrough;
  comparison: SchemeComparison;
}

export interface ReplaySummary {
  id: number;
  siteId: number;
  siteVersionId: number;
  fromDay: string;
  toDay: string;
  /** Null for a comparison. */
  scheme: Scheme | null;
  gamma: number;
  data: 'stored' | 'synthetic';
  /** Also true of stored data whose forecast is synthetic. */
  isSynthetic: boolean;
  /** How many of its days had no stored forecast, and were forecast from history. */
  daysFromHistory: number;
  createdMs: number;
}

const FIELDS = `id, site_id AS siteId, site_version_id AS siteVersionId, from_day AS fromDay, to_day AS toDay, scheme,
  gamma, data, is_synthetic AS isSynthetic, days_from_history AS daysFromHistory, created_ms AS createdMs`;

const withFlag = <Row extends ReplaySummary>(row: Row): Row => ({ ...row, isSynthetic: Boolean(row.isSynthetic) });

export const addReplay = <Kind extends keyof ReplayResults>(
  db: Database,
  kind: Kind,
  summary: Omit<ReplaySummary, 'id'>,
  result: ReplayResults[Kind],
): number =>
  insertRow(db, 'replays', {
    uid: randomUUID(),
    site_id: summary.siteId,
    site_version_id: summary.siteVersionId,
    kind,
    from_day: summary.fromDay,
    to_day: summary.toDay,
    scheme: summary.scheme,
    gamma: summary.gamma,
    data: summary.data,
    is_synthetic: summary.isSynthetic,
    days_from_history: summary.daysFromHistory,
    created_ms: summary.createdMs,
    result: pack(result),
  });

/** Newest first. */
export const listReplays = (db: Database, siteId: number, kind: keyof ReplayResults, limit: number): ReplaySummary[] =>
  sql<ReplaySummary>(db, `SELECT ${FIELDS} FROM replays WHERE site_id = ? AND kind = ? ORDER BY id DESC LIMIT ?`)
    .all(siteId, kind, limit)
    .map(withFlag);

export function readReplay<Kind extends keyof ReplayResults>(
  db: Database,
  kind: Kind,
  replayId: number,
): ReplaySummary & { site: Site; result: ReplayResults[Kind] } {
  const row = sql<ReplaySummary & { result: Buffer }>(
    db,
    `SELECT ${FIELDS}, result FROM replays WHERE id = ? AND kind = ?`,
  ).get(replayId, kind);
  const { result, ...summary } = withFlag(found(row, 'replay', replayId));
  return {
    ...summary,
    site: readSiteVersion(db, summary.siteVersionId).site,
    result: unpack(result) as ReplayResults[Kind],
  };
}
