import type { Text } from '../../engine/common/text.ts';
import type { Span } from '../../engine/common/time.ts';
import { insertRow, sql, type Database } from './sql.ts';

/** Who did something, and why. */
export interface Signature {
  operator?: string;
  note?: string;
}

export interface AuditEntry {
  id: number;
  timeMs: number;
  siteId: number | null;
  scheduleId: number | null;
  /** Stable, for scripts: `schedule.approved`. */
  action: string;
  /** Null when no operator was named, or the console acted on its own. */
  operator: string | null;
  note: string;
  summary: Text;
}

type NewAuditEntry = Pick<AuditEntry, 'timeMs' | 'action' | 'summary'> & Partial<Omit<AuditEntry, 'id'>>;

export function appendAudit(db: Database, entry: NewAuditEntry): void {
  insertRow(db, 'audit', {
    time_ms: entry.timeMs,
    site_id: entry.siteId,
    schedule_id: entry.scheduleId,
    action: entry.action,
    operator: entry.operator,
    note: entry.note ?? '',
    summary: JSON.stringify(entry.summary),
  });
}

interface AuditQuery {
  siteId: number;
  span?: Span;
  beforeId?: number;
  /** Actions to leave out. */
  except?: string[];
  limit: number;
}

/** A site's entries and those of the whole data folder, newest first. */
export function listAudit(db: Database, { siteId, span, beforeId, except = [], limit }: AuditQuery): AuditEntry[] {
  const page = sql<Omit<AuditEntry, 'summary'> & { summary: string }>(
    db,
    `SELECT id, time_ms AS timeMs, site_id AS siteId, schedule_id AS scheduleId, action, operator, note, summary
     FROM audit INDEXED BY ${span ? 'audit_by_time' : 'audit_by_site'}
     WHERE site_id IS @siteId AND id < @beforeId ${span ? 'AND time_ms >= @fromMs AND time_ms < @toMs' : ''}
       AND action NOT IN (SELECT value FROM json_each(@except))
     ORDER BY id DESC LIMIT @limit`,
  );
  const values = { ...span, beforeId: beforeId ?? Number.MAX_SAFE_INTEGER, except: JSON.stringify(except), limit };
  return [siteId, null]
    .flatMap((id) => page.all({ ...values, siteId: id }))
    .sort((a, b) => b.id - a.id)
    .slice(0, limit)
    .map((row) => ({ ...row, summary: JSON.parse(row.summary) as Text }));
}

export const lastAuditId = (db: Database): number => sql<number>(db, 'SELECT max(id) FROM audit').pluck().get() ?? 0;

export const hasAuditSince = (db: Database, afterId: number, action: string): boolean =>
  sql<number>(db, 'SELECT 1 FROM audit WHERE id > ? AND action = ?').get(afterId, action) !== undefined;
