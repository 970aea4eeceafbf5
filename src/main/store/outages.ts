import { randomUUID } from 'node:crypto';
import type { Span } from '../../engine/common/time.ts';
import type { OutageSpan } from '../../engine/dispatch/outages.ts';
import type { Signature } from './audit.ts';
import { insertRow, sql, type Database } from './sql.ts';

export interface Outage extends OutageSpan {
  operator: string | null;
  note: string;
}

const touches = (fromMs: string, toMs: string): string =>
  `from_ms < ${toMs} AND (to_ms IS NULL OR to_ms > max(from_ms, ${fromMs}))`;

/** Those that hold at some time in a span, oldest first. */
export const listOutages = (db: Database, siteId: number, { fromMs, toMs }: Span): Outage[] =>
  sql<Outage>(
    db,
    `SELECT device, from_ms AS fromMs, to_ms AS toMs, operator, note FROM outages
     WHERE site_id = @siteId AND ${touches('@fromMs', '@toMs')} ORDER BY from_ms, id`,
  ).all({ siteId, fromMs, toMs });

/** Those that nobody has ended, begun or still to begin. */
export const listStandingOutages = (db: Database, siteId: number): Outage[] =>
  listOutages(db, siteId, { fromMs: Number.MAX_SAFE_INTEGER, toMs: Number.MAX_SAFE_INTEGER });

export function addOutage(db: Database, siteId: number, device: string, fromMs: number, by: Signature): void {
  const { operator, note = '' } = by;
  insertRow(db, 'outages', { uid: randomUUID(), site_id: siteId, device, from_ms: fromMs, operator, note });
}

export function closeOutage(db: Database, siteId: number, device: string, toMs: number): void {
  sql(db, 'UPDATE outages SET to_ms = ? WHERE site_id = ? AND device = ? AND to_ms IS NULL').run(toMs, siteId, device);
}

/** One text for the rows of `source` that bear on a span. A return after the span changes nothing in it. */
export const outageKeySql = (source: string, fromMs: string, toMs: string): string => `(
  SELECT group_concat(device || '@' || from_ms || '-' || iif(to_ms < ${toMs}, to_ms, '') ORDER BY device, from_ms)
  FROM ${source} WHERE ${touches(fromMs, toMs)})`;

const GIVEN = `(SELECT value ->> 'device' AS device, value ->> 'fromMs' AS from_ms, value ->> 'toMs' AS to_ms
  FROM json_each(@outages))`;

/** Worked out by the query that later tests it, so that the two cannot differ. */
export const outageKeyOf = (db: Database, outages: OutageSpan[], { fromMs, toMs }: Span): string | null =>
  sql<string | null>(db, `SELECT ${outageKeySql(GIVEN, '@fromMs', '@toMs')}`)
    .pluck()
    .get({ outages: JSON.stringify(outages), fromMs, toMs }) ?? null;
