import { text } from '../../../common/text.ts';
import type { Rows } from '../../table/rows.ts';
import { isBlank, rowPlace, shown, type Cell } from '../../table/table.ts';
import { refuse } from '../faults.ts';
import { isNumberLike } from '../values/values.ts';

const SUMMARY = /total|sum|mean|average|avg|min|max|count|gesamt|mittel|合计|总计|小计|平均|最大|最小/i;

const COMMENT = /^(#|\/\/)(?![A-Z/]+[!?]?$|#+$)/;

const isComment = (row: Cell[]): boolean => typeof row[0] === 'string' && COMMENT.test(row[0]);

export const hasValue = (row: Cell[], timeColumns: number[]): boolean =>
  row.some((cell, i) => !timeColumns.includes(i) && isNumberLike(cell));

/** The first row of data. A dated title is told from it by the header that follows. */
export function firstDataRow(rows: Rows, timeColumns: number[], isTime: (row: Cell[]) => boolean): number {
  let lone = -1;
  for (let i = 0; i < rows.length; i++) {
    const row = rows.row(i);
    if (!isTime(row)) continue;
    let next = i + 1;
    while (next < rows.length && rows.row(next).every(isBlank)) next++;
    const following = rows.row(next);
    const hasNumbers = hasValue(row, timeColumns);
    if (isTime(following) || (hasNumbers && hasValue(following, timeColumns))) return i;
    const isUnderHeader = row.length > timeColumns.length && row.length === rows.widthOf(i - 1);
    if (lone < 0 && (hasNumbers || isUnderHeader)) lone = i;
  }
  return lone;
}

interface Body<T> {
  rows: number[];
  times: T[];
}

/**
 * The rows from `first` on that have a time. A row with numbers and no time is refused unless it is plainly no data.
 * `timeOf` is given only the first `timeWidth` cells of a row that has something in the first time column.
 */
export function bodyOf<T>(
  rows: Rows,
  first: number,
  timeColumns: number[],
  timeOf: (row: Cell[]) => T | undefined,
  timeWidth?: number,
): Body<T> {
  const body: Body<T> = { rows: [], times: [] };
  const header = rows.slice(0, first).findLast((row) => !row.every(isBlank));
  const spelling = (row: Cell[]): string =>
    timeColumns
      .map((i) => row[i] ?? '')
      .join(' ')
      .trim();
  let suspect: number | undefined;
  for (let i = first; i < rows.length; i++) {
    let head = rows.row(i, timeWidth);
    if (isBlank(head.at(timeColumns[0]))) head = rows.row(i);
    const time = isComment(head) ? undefined : timeOf(head);
    if (time !== undefined) {
      if (suspect !== undefined) throw badTime(suspect, spelling(rows.row(suspect)));
      body.rows.push(i);
      body.times.push(time);
      continue;
    }
    const row = rows.row(i);
    if (hasValue(row, timeColumns) && !isComment(row) && !SUMMARY.test(row.join(' ').slice(0, 200))) {
      if (header && row.join() === header.join()) continue;
      // Text under the data is a footer, but what starts like a time is a broken one.
      if (/^\d/.test(spelling(row))) throw badTime(i, spelling(row));
      suspect ??= i;
    }
  }
  if (!body.rows.length) throw badTime(first, spelling(rows.row(first)));
  dropDatedFooter(rows, body);
  return body;
}

function dropDatedFooter<T>(rows: Rows, body: Body<T>): void {
  const [before, last] = body.rows.slice(-2);
  if (last - before > 1 && rows.row(last).filter((cell) => !isBlank(cell)).length === 1) {
    body.rows.pop();
    body.times.pop();
  }
}

export const badTime = (row: number, spelling: string): Error =>
  refuse(
    'badTime',
    rowPlace(row),
    spelling
      ? text(`"${shown(spelling)}" is not a date and time.`, `“${shown(spelling)}”不是有效的日期和时间。`)
      : text('It has values but no time.', '该行有数值但没有时间。'),
    text('Write it like the other rows, or remove the row.', '请按其他行的格式填写，或删除该行。'),
  );
