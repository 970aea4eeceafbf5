import { read, set_cptable, type CellObject, type ParsingOptions } from '@e965/xlsx';
import * as codePages from '@e965/xlsx/dist/cpexcel.full.mjs';
import { styledCell, styleOf } from './excelCell.ts';
import { checkLimit, Tally } from './limits.ts';
import type { Cell, Sheet } from './table.ts';

set_cptable(codePages);

const OPTIONS: ParsingOptions = {
  dense: true,
  raw: true,
  cellNF: true,
  cellText: false,
  cellFormula: false,
  cellHTML: false,
};

/** The visible sheets of an XLS workbook, or of the HTML or XML that many systems save under that name. */
export function readXls(content: Uint8Array | string): Sheet[] {
  checkLimit('xlsBytes', content.length);
  const book = read(content, { ...OPTIONS, type: typeof content === 'string' ? 'string' : 'array' });
  const from1904 = book.Workbook?.WBProps?.date1904 ?? false;
  const tally = new Tally();
  return book.SheetNames.filter((_, i) => !book.Workbook?.Sheets?.[i]?.Hidden).map((name) => ({
    name,
    rows: Array.from(book.Sheets[name]['!data'] ?? [], (row: CellObject[] = []) => {
      tally.add(1, row.length);
      return Array.from(row, (cell) => cellOf(cell, from1904));
    }),
  }));
}

function cellOf(cell: CellObject | undefined, from1904: boolean): Cell {
  if (cell?.v === undefined) return '';
  if (cell.t === 'e') return '#N/A';
  if (cell.t === 'b') return cell.v ? 'TRUE' : 'FALSE';
  if (typeof cell.v !== 'number') return String(cell.v).trim();
  return styledCell(cell.v, styleOf(0, String(cell.z ?? '')), from1904);
}
