import { InputError } from '../../common/inputError.ts';
import { text, type Text } from '../../common/text.ts';
import { WHOLE_FILE } from './table.ts';

const MB = 2 ** 20;

/** Chosen so that a file at any limit is read, and one past it refused, within a heap of 512 MB. */
export const TABLE_LIMITS = {
  bytes: 64 * MB,
  inflatedBytes: 256 * MB,
  /** Of one tag or text in a workbook, which its parser has to hold whole. */
  tokenBytes: 4 * MB,
  /** Of all the text in a workbook's cells. */
  characters: 64 * MB,
  rows: 1_100_000,
  columns: 16_384,
  cells: 6_000_000,
  sheets: 1_000,
  nesting: 64,
};

type Limit = keyof typeof TABLE_LIMITS;

const CAUSES: Record<Limit, (amount: string) => Text> = {
  bytes: (mb) => text(`It is larger than the limit of ${mb} MB.`, `文件大小超过 ${mb} MB 的上限。`),
  inflatedBytes: (mb) => text(`It inflates to more than the limit of ${mb} MB.`, `解压后超过 ${mb} MB 的上限。`),
  tokenBytes: (mb) =>
    text(`One of its cells inflates to more than the limit of ${mb} MB.`, `单个单元格解压后超过 ${mb} MB 的上限。`),
  characters: (mb) => text(`It holds more than the limit of ${mb} MB of text.`, `文本总量超过 ${mb} MB 的上限。`),
  rows: (n) => text(`It has more than the limit of ${n} rows.`, `行数超过 ${n} 行的上限。`),
  columns: (n) => text(`It has more than the limit of ${n} columns.`, `列数超过 ${n} 列的上限。`),
  cells: (n) => text(`It has more than the limit of ${n} cells.`, `单元格数超过 ${n} 个的上限。`),
  sheets: (n) => text(`It has more than the limit of ${n} sheets or parts.`, `工作表或部件数超过 ${n} 个的上限。`),
  nesting: (n) => text(`It is nested deeper than the limit of ${n} levels.`, `嵌套深度超过 ${n} 层的上限。`),
};

export function checkLimit(limit: Limit, amount: number): void {
  const most = TABLE_LIMITS[limit];
  if (amount <= most) return;
  throw new InputError({
    code: 'table.tooLarge',
    place: WHOLE_FILE,
    cause: CAUSES[limit]((most % MB ? most : most / MB).toLocaleString('en')),
    cure: text(
      'Keep only the rows and columns that you need, or split the file.',
      '请只保留需要的行和列，或拆分文件。',
    ),
  });
}

/** Counts a file's rows and cells as they are read, so that reading stops at a limit. */
export class Tally {
  private rows = 0;
  private cells = 0;

  add(rows: number, cells: number): void {
    checkLimit('columns', cells);
    checkLimit('rows', (this.rows += rows));
    checkLimit('cells', (this.cells += cells));
  }
}
