import type { EstimatedQuarter } from '../../engine/watch/quarter.ts';
import { pack, sql, unpack, type Database } from './sql.ts';

export function saveEstimatedQuarter(
  db: Database,
  siteId: number,
  timeMs: number,
  { levels, ...figures }: EstimatedQuarter,
): void {
  const save = sql(db, 'INSERT OR REPLACE INTO estimated_quarters VALUES (?, ?, ?, ?)');
  save.run(siteId, timeMs, JSON.stringify(levels), pack(figures));
}

const BETWEEN = 'FROM estimated_quarters WHERE site_id = ? AND time_ms >= ? AND time_ms < ?';

const figuresIn = (stored: string | Buffer) =>
  (typeof stored === 'string' ? JSON.parse(stored) : unpack(stored)) as Omit<EstimatedQuarter, 'levels'>;

/** By the quarter-hour's start. */
export function readEstimatedQuarters(
  db: Database,
  siteId: number,
  fromMs: number,
  toMs: number,
): Map<number, EstimatedQuarter> {
  const rows = sql<[number, string, string | Buffer]>(db, `SELECT time_ms, levels, figures ${BETWEEN}`).raw();
  return new Map(
    rows
      .all(siteId, fromMs, toMs)
      .map(([timeMs, levels, figures]) => [timeMs, { ...figuresIn(figures), levels: JSON.parse(levels) }]),
  );
}

export function readEstimatedLevels(
  db: Database,
  siteId: number,
  fromMs: number,
  toMs: number,
): Map<number, EstimatedQuarter['levels']> {
  const rows = sql<[number, string]>(db, `SELECT time_ms, levels ${BETWEEN}`).raw();
  return new Map(rows.all(siteId, fromMs, toMs).map(([timeMs, levels]) => [timeMs, JSON.parse(levels)]));
}
