import type { Span } from '../../engine/common/time.ts';
import { insertRow, sql, type Database } from './sql.ts';

/** It cannot be changed or removed. */
export interface HandoverNote {
  id: number;
  siteId: number;
  shift: Span;
  operator: string;
  note: string;
  signedMs: number;
}

const select = (db: Database, condition: string, values: object): HandoverNote[] =>
  sql<Omit<HandoverNote, 'shift'> & Span>(
    db,
    `SELECT id, site_id AS siteId, shift_from_ms AS fromMs, shift_to_ms AS toMs, operator, note, signed_ms AS signedMs
     FROM handover_notes WHERE site_id = @siteId AND (${condition}) ORDER BY id`,
  )
    .all(values)
    .map(({ fromMs, toMs, ...note }) => ({ ...note, shift: { fromMs, toMs } }));

export const addHandoverNote = (
  db: Database,
  { siteId, shift, operator, note, signedMs }: Omit<HandoverNote, 'id'>,
): number =>
  insertRow(db, 'handover_notes', {
    site_id: siteId,
    shift_from_ms: shift.fromMs,
    shift_to_ms: shift.toMs,
    operator,
    note,
    signed_ms: signedMs,
  });

/** Those of every shift that overlaps a span, in the order of signing. */
export const listHandoverNotes = (db: Database, siteId: number, span: Span): HandoverNote[] =>
  select(db, 'shift_to_ms > @fromMs AND shift_from_ms < @toMs', { siteId, ...span });

/**
 * The note signed last, and all those of the latest shift that has any, so that an afterthought hides nothing. Only
 * shifts that have ended by `endedByMs` count.
 */
export function lastHandoverNotes(db: Database, siteId: number, endedByMs = Number.MAX_SAFE_INTEGER): HandoverNote[] {
  const isLatest = (column: string): string =>
    `${column} = (SELECT max(${column}) FROM handover_notes WHERE site_id = @siteId AND shift_to_ms <= @endedByMs)`;
  return select(db, `${isLatest('shift_to_ms')} OR ${isLatest('id')}`, { siteId, endedByMs });
}
