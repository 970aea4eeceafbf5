import type { Cell } from './table.ts';

export type DecimalMark = '.' | ',';

const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const LONGEST = 64;
const GROUPED: Record<DecimalMark, RegExp> = {
  '.': /^[-+]?[1-9]\d{0,2}(?:(?:[, ']\d{3})+|(?:,\d\d)+,\d{3})(?:\.\d*)?$/,
  ',': /^[-+]?[1-9]\d{0,2}(?:[. ']\d{3})+(?:,\d*)?$/,
};

/** Undoes what typing and spreadsheets add: full-width digits, typographic signs, `="1"`, `(1)` or `1-` for -1. */
const tidy = (cell: string): string =>
  cell
    .normalize('NFKC')
    .replace(/^="(.*)"$|^'(.*)$/, '$1$2')
    .replace(/[−–‐]/g, '-')
    .replace(/’/g, "'")
    .replace(/^\((.+)\)$|^([\d.,]+)-$/, '-$1$2');

/** NaN for a cell that is not a finite number with this decimal mark. Thousands may be grouped. */
export function parseNumber(cell: Cell | undefined, mark: DecimalMark = '.'): number {
  if (typeof cell === 'number') return cell;
  if (!cell || cell.length > LONGEST) return NaN;
  const value = mark === '.' && PLAIN.test(cell) ? Number(cell) : parseSpelt(tidy(cell), mark);
  return Number.isFinite(value) ? value : NaN;
}

function parseSpelt(cell: string, mark: DecimalMark): number {
  const digits = GROUPED[mark].test(cell) ? cell.replace(mark === '.' ? /[, ']/g : /[. ']/g, '') : cell;
  if (mark === ',' && digits.includes('.')) return NaN;
  const plain = digits.replace(mark, '.');
  return PLAIN.test(plain) ? Number(plain) : NaN;
}

/** The mark that the first telling cell shows; `ambiguous` if there are only cells such as `1.234`. */
export function decimalMarkOf(cells: Iterable<Cell | undefined>): DecimalMark | 'ambiguous' | undefined {
  let found: 'ambiguous' | undefined;
  for (const cell of cells) {
    if (typeof cell !== 'string' || !/[.,，．]/.test(cell)) continue;
    const [withPoint, withComma] = [parseNumber(cell, '.'), parseNumber(cell, ',')].map(Number.isFinite);
    if (withPoint !== withComma) return withPoint ? '.' : ',';
    if (withPoint) found = 'ambiguous';
  }
  return found;
}
