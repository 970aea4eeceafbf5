import type { Row } from '../../program/program.ts';
import type { DeviceSystem } from '../deviceSystem.ts';
import { groupByKey, type Pattern } from './pattern.ts';

/** The non-zeros of A, in order of row. */
export interface Terms {
  row: Int32Array;
  column: Int32Array;
  coefficient: Float64Array;
}

export function termsOf(rows: Row[]): Terms {
  let count = 0;
  for (const { terms } of rows) count += terms.length;
  const flat = { row: new Int32Array(count), column: new Int32Array(count), coefficient: new Float64Array(count) };
  for (let row = 0, k = 0; row < rows.length; row++) {
    const { terms } = rows[row];
    for (let i = 0; i < terms.length; i++, k++) {
      flat.row[k] = row;
      flat.column[k] = terms[i][0];
      flat.coefficient[k] = terms[i][1];
    }
  }
  return flat;
}

/** out += A·u */
export function addProduct(out: Float64Array, { row, column, coefficient }: Terms, u: Float64Array): void {
  for (let k = 0; k < row.length; k++) out[row[k]] += coefficient[k] * u[column[k]];
}

/** out += sign·Aᵀ·y */
export function addTransposed(out: Float64Array, terms: Terms, y: Float64Array, sign: number): void {
  const { row, column, coefficient } = terms;
  for (let k = 0; k < row.length; k++) out[column[k]] += sign * coefficient[k] * y[row[k]];
}

/** The term A·H⁻¹·Aᵀ of the rows' Schur complement, which joins rows that share a column or a disc. */
export class ColumnSchur {
  /** The columns that are in a row. */
  readonly columns: Int32Array;

  private readonly inverse: Float64Array;
  private readonly firstEntry: number;
  /** By entry: it is `weight` times entry `from` of H⁻¹. */
  private readonly from: Int32Array;
  private readonly weight: Float64Array;

  constructor({ row, column, coefficient }: Terms, { peers, inverse, value }: DeviceSystem, pattern: Pattern) {
    const { start, members } = groupByKey(column, value.length);
    let most = 0;
    for (let a = 0; a < column.length; a++)
      for (let at = 3 * column[a]; at < 3 * column[a] + 3; at++) most += start[peers[at] + 1] - start[peers[at]];
    const columns = new Int32Array(column.length);
    const from = new Int32Array(most);
    const weight = new Float64Array(most);
    let columnCount = 0;
    let count = 0;
    this.firstEntry = pattern.length;
    for (let a = 0; a < column.length; a++) {
      const j = column[a];
      if (members[start[j]] === a) columns[columnCount++] = j;
      for (let at = 3 * j; at < 3 * j + 3; at++) {
        const peer = peers[at];
        if (at > 3 * j && peer === j) continue;
        for (let k = start[peer]; k < start[peer + 1] && row[members[k]] <= row[a]; k++) {
          pattern.add(row[a], row[members[k]]);
          from[count] = at;
          weight[count++] = coefficient[a] * coefficient[members[k]];
        }
      }
    }
    this.columns = columns.subarray(0, columnCount);
    this.from = from.subarray(0, count);
    this.weight = weight;
    this.inverse = inverse;
  }

  fill(entries: Float64Array): void {
    const { from, weight, inverse, firstEntry } = this;
    for (let k = 0; k < from.length; k++) entries[firstEntry + k] = weight[k] * inverse[from[k]];
  }
}
