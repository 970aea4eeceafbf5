import { sql, type Database } from './sql.ts';

/** Undefined until it is first written. */
export function readSetting(db: Database, key: string): unknown {
  const row = sql<{ value: string }>(db, 'SELECT value FROM settings WHERE key = ?').get(key);
  return row && JSON.parse(row.value);
}

export function writeSetting(db: Database, key: string, value: unknown): void {
  sql(db, 'INSERT OR REPLACE INTO settings (key, value) VALUES (?, ?)').run(key, JSON.stringify(value));
}
