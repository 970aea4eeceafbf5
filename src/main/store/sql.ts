import { createHash } from 'node:crypto';
import { brotliCompressSync, brotliDecompressSync, constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Database, Statement } from 'better-sqlite3';
import { InputError } from '../../engine/common/inputError.ts';
import { text } from '../../engine/common/text.ts';

export type { Database };

const statements = new WeakMap<Database, Map<string, Statement>>();

/** A statement, prepared once for each connection. Values go in as parameters, never into `source`. */
export function sql<Row = never>(db: Database, source: string): Statement<unknown[], Row> {
  const known = statements.get(db) ?? new Map<string, Statement>();
  const statement = known.get(source) ?? db.prepare(source);
  statements.set(db, known.set(source, statement));
  return statement as Statement<unknown[], Row>;
}

/** All or nothing. It takes the write lock first, so what it reads stays true while another process writes. */
export const inTransaction = <Result>(db: Database, work: () => Result): Result => db.transaction(work).immediate();

/** For several queries that must see the same records, while another process may be writing. */
export function inSnapshot<Result>(db: Database, read: () => Result): Result {
  if (db.inTransaction) return read();
  sql(db, 'BEGIN').run();
  try {
    return read();
  } finally {
    if (db.inTransaction) sql(db, 'ROLLBACK').run();
  }
}

/** `table` and the keys of `row` come from our code. Returns the new row's id. */
export function insertRow(db: Database, table: string, row: Record<string, unknown>): number {
  const columns = Object.keys(row);
  const source = `INSERT INTO ${table} (${columns.join(', ')}) VALUES (${columns.map(() => '?').join(', ')})`;
  const values = Object.values(row).map((value) => (typeof value === 'boolean' ? Number(value) : (value ?? null)));
  return Number(sql(db, source).run(values).lastInsertRowid);
}

/** No deflate stream starts with this byte, which would name a block type that does not exist. */
const BROTLI_MARK = 0x07;
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 18 } };
/** In characters. Brotli gains little on shorter texts, and would hold the thread too long on longer ones. */
const [SHORTEST_FOR_BROTLI, LONGEST_FOR_BROTLI] = [4000, 4_000_000];

export function pack(value: unknown): Buffer {
  const json = JSON.stringify(value);
  return json.length < SHORTEST_FOR_BROTLI || json.length > LONGEST_FOR_BROTLI
    ? deflateRawSync(json, { level: 3 })
    : Buffer.concat([Buffer.of(BROTLI_MARK), brotliCompressSync(json, BROTLI)]);
}

export const unpack = (blob: Uint8Array): unknown =>
  JSON.parse((blob[0] === BROTLI_MARK ? brotliDecompressSync(blob.subarray(1)) : inflateRawSync(blob)).toString());

export function digestOf(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('base64url');
}

const SUBJECTS = {
  site: text('site', '站点'),
  siteVersion: text('site version', '站点版本'),
  profile: text('time series', '时间序列'),
  schedule: text('schedule', '调度计划'),
  alarm: text('alarm', '告警'),
  replay: text('replay', '回放'),
};

/** The row that a look-up by id gave, or an error that says what is missing. */
export function found<Row>(row: Row | undefined, subject: keyof typeof SUBJECTS, id: number): Row {
  if (row !== undefined) return row;
  const { en, zh } = SUBJECTS[subject];
  throw new InputError({
    code: `${subject}.notFound`,
    place: text(`${en} ${id}`, `${zh} ${id}`),
    cause: text(`This data folder holds no such ${en}.`, `此数据目录中没有该${zh}。`),
    cure: text('Choose one from the list.', '请从列表中选择。'),
  });
}
