import type { Span } from '../../../engine/common/time.ts';
import type { Quantity } from '../../../engine/measurements/quantities.ts';
import { sql, type Database } from '../sql.ts';

const ROWS = `
  SELECT count(*), total(value), max(received_ms) FROM measurements
  WHERE site_id = @siteId AND time_ms >= @fromMs AND time_ms < @toMs AND quantity IN (SELECT value FROM json_each(@quantities))`;

const BLOCKS = `
  SELECT total(id), total(value_count), total(bytes) FROM measurement_blocks
  WHERE last_ms >= @fromMs AND first_ms < @toMs AND group_id IN (
    SELECT id FROM channel_groups WHERE site_id = @siteId AND quantity IN (SELECT value FROM json_each(@quantities)))`;

const ESTIMATES = `
  SELECT count(*), total(length(figures)) FROM estimated_quarters
  WHERE site_id = @siteId AND time_ms >= @fromMs AND time_ms < @toMs`;

/** Changes when a span's values or estimates do, whichever process stored them. It unpacks nothing. */
export function fingerprintOf(db: Database, siteId: number, span: Span, quantities: Quantity[]): string {
  const values = { siteId, ...span, quantities: JSON.stringify(quantities) };
  return [ROWS, BLOCKS, ESTIMATES].map((source) => sql<unknown[]>(db, source).raw().get(values)).join();
}
