import type { Span } from '../../engine/common/time.ts';
import { insertRow, sql, type Database } from './sql.ts';

/** A time when nothing was watching any site, or of which a restore has left no record. */
export interface Gap extends Span {
  cause: 'stopped' | 'crashed' | 'slept' | 'restored';
}

export function addGap(db: Database, { fromMs, toMs, cause }: Gap): void {
  insertRow(db, 'operation_gaps', { from_ms: fromMs, to_ms: toMs, cause });
}

/** Those that touch a span, oldest first. */
export const listGaps = (db: Database, { fromMs, toMs }: Span): Gap[] =>
  sql<Gap>(
    db,
    `SELECT from_ms AS fromMs, to_ms AS toMs, cause FROM operation_gaps
     WHERE to_ms >= ? AND from_ms < ? ORDER BY to_ms`,
  ).all(fromMs, toMs);
