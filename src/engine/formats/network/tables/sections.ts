import { text, type Text } from '../../../common/text.ts';
import { quoted } from '../../../site/fault.ts';
import { decimalMarkOf, parseNumber, type DecimalMark } from '../../table/numbers.ts';
import { isBlank, rowPlace, shown, type Cell, type Table } from '../../table/table.ts';
import { networkError, type Origin } from '../draft.ts';
import type { Notes } from '../notes.ts';
import {
  BRANCH_FIELDS,
  BUS_FIELDS,
  fold,
  headingsOf,
  MORE_BRANCH_FIELDS,
  MORE_BUS_FIELDS,
  type Field,
  type Heading,
} from './columns.ts';

export type SectionKind = 'buses' | 'branches';

const FIELDS: Record<SectionKind, Record<string, Field>> = {
  buses: { ...BUS_FIELDS, ...MORE_BUS_FIELDS },
  branches: { ...BRANCH_FIELDS, ...MORE_BRANCH_FIELDS },
};
const HEADINGS = { buses: headingsOf(FIELDS.buses), branches: headingsOf(FIELDS.branches) };
const MAX_HEADER_CELLS = 200;

/** The rows under one header. A sheet may hold a bus table and a branch table, one above the other. */
export interface Section {
  kind: SectionKind;
  file: string;
  sheet: string;
  separator?: string;
  headerRow: number;
  header: Cell[];
  /** With their indices in the sheet. */
  rows: [number, Cell[]][];
}

function kindOf(row: Cell[]): SectionKind | undefined {
  const words = row.slice(0, MAX_HEADER_CELLS).filter((cell) => typeof cell === 'string' && /^[^\d.-]/.test(cell));
  if (words.length < 2) return undefined;
  const has = (kind: SectionKind, ...fields: string[]): boolean =>
    words.some((word) => fields.includes(HEADINGS[kind](word)?.field ?? ''));
  if (has('branches', 'from') && has('branches', 'to')) return 'branches';
  return has('buses', 'id', 'name') && has('buses', 'kv', 'loadKw') ? 'buses' : undefined;
}

export function sectionsOf(file: string, { sheets, separator }: Table, notes: Notes): Section[] {
  return sheets.flatMap(({ name: sheet, rows }) => {
    const sections: Section[] = [];
    rows.forEach((row, index) => {
      const kind = kindOf(row);
      if (kind) sections.push({ kind, file, sheet, separator, headerRow: index, header: row, rows: [] });
      else if (!row.every(isBlank)) sections.at(-1)?.rows.push([index, row]);
    });
    if (!sections.length && rows.length)
      notes.leftOut('Sheets with no bus or branch table', '不含节点表或支路表的工作表', sheet || file);
    return sections;
  });
}

const YES = /^(1|y|yes|true|x|on|是|有|wahr|vrai)$/;
const NO = /^(0|n|no|false|off|否|无|falsch|faux)$/;

/** Reads a section's cells by field, in base units. */
export class SectionReader {
  private readonly section: Section;
  private readonly columns = new Map<string, Heading & { index: number }>();
  private readonly mark: DecimalMark;

  constructor(section: Section, notes: Notes) {
    this.section = section;
    section.header.forEach((cell, index) => this.addColumn(cell, index, notes));
    this.mark = this.decimalMark();
  }

  has(field: string): boolean {
    return this.columns.has(field);
  }

  require(...fields: string[]): void {
    for (const field of fields.filter((one) => !this.has(one))) {
      const { en, zh } = FIELDS[this.section.kind][field].heading;
      throw this.headerFault(
        text(`The table has no column "${en}".`, `表中缺少“${zh}”列。`),
        text('Add it, or name it as the template does.', '请添加该列，或按模板命名。'),
      );
    }
  }

  originOf(row: number): Origin {
    const { file, sheet } = this.section;
    const place = rowPlace(row);
    return { file, place: sheet ? text(`sheet "${sheet}", ${place.en}`, `工作表“${sheet}”${place.zh}`) : place };
  }

  text(cells: Cell[], field: string): string {
    return String(this.cell(cells, field) ?? '');
  }

  /** NaN unless the cell holds a number. */
  plainNumber(cells: Cell[], field: string): number {
    return parseNumber(this.cell(cells, field), this.mark);
  }

  /** A blank cell gives the fallback, and is a fault where there is none. */
  number([row, cells]: [number, Cell[]], field: string, fallback?: number): number {
    const column = this.columns.get(field);
    if (fallback !== undefined && (!column || /^[-–—]?$/.test(this.text(cells, field)))) return fallback;
    const value = this.plainNumber(cells, field);
    if (!column || Number.isNaN(value)) throw this.cellFault([row, cells], field, text('a number', '数字'));
    if (column.isPerKm) this.require('lengthKm');
    return value * column.factor * (column.isPerKm ? this.number([row, cells], 'lengthKm') : 1);
  }

  /** Undefined for a blank cell. */
  flag(row: [number, Cell[]], field: string, alsoYes: RegExp, alsoNo: RegExp): boolean | undefined {
    if (!this.has(field)) return undefined;
    const number = this.plainNumber(row[1], field);
    const word = Number.isNaN(number) ? fold(this.text(row[1], field).replace(/[✓✔√]/, 'y')) : String(number);
    if (!word) return undefined;
    if (alsoYes.test(word) || alsoNo.test(word)) return alsoYes.test(word);
    if (YES.test(word) || NO.test(word)) return YES.test(word);
    throw this.cellFault(row, field, text('yes or no', '“是”或“否”'));
  }

  cellFault([row, cells]: [number, Cell[]], field: string, wanted: Text): Error {
    const heading = shown(this.section.header[this.columns.get(field)?.index ?? -1]);
    const cell = quoted(this.text(cells, field));
    return networkError(
      'tableCell',
      this.originOf(row),
      text(`"${heading}" must be ${wanted.en}, but is ${cell}.`, `“${heading}”应为${wanted.zh}，实际为 ${cell}。`),
      text('Correct the cell.', '请更正该单元格。'),
    );
  }

  private cell(cells: Cell[], field: string): Cell | undefined {
    const column = this.columns.get(field);
    return column && cells[column.index];
  }

  private headerFault(cause: Text, cure: Text): Error {
    return networkError('tableHeader', this.originOf(this.section.headerRow), cause, cure);
  }

  private addColumn(cell: Cell, index: number, notes: Notes): void {
    const heading = HEADINGS[this.section.kind](cell);
    if (!heading) {
      if (!isBlank(cell)) notes.leftOut('Columns that are not known', '无法识别的列', shown(cell));
      return;
    }
    const { field, assumedUnit, isForeignUnit } = heading;
    if (isForeignUnit)
      throw this.headerFault(
        text(
          `The unit of the column "${shown(cell)}" is not one that we convert.`,
          `无法换算“${shown(cell)}”列的单位。`,
        ),
        text(`Give it in ${assumedUnit}.`, `请以 ${assumedUnit} 为单位给出。`),
      );
    const twin = this.columns.get(field);
    if (twin)
      throw this.headerFault(
        text(
          `The columns "${shown(this.section.header[twin.index])}" and "${shown(cell)}" give the same thing.`,
          `“${shown(this.section.header[twin.index])}”列与“${shown(cell)}”列含义相同。`,
        ),
        text('Remove or rename one.', '请删除其中一列或为其改名。'),
      );
    if (assumedUnit)
      notes.assumed(`Columns with no unit are in ${assumedUnit}`, `未注明单位的列以 ${assumedUnit} 计`, shown(cell));
    this.columns.set(field, { ...heading, index });
  }

  /** Where every cell could be read both ways, a comma-separated file has points, as has a workbook. */
  private decimalMark(): DecimalMark {
    const { rows, separator, kind } = this.section;
    const numeric = [...this.columns.values()].filter(({ field }) => FIELDS[kind][field].quantity || field === 'ratio');
    const cells = rows.flatMap(([, row]) => numeric.map(({ index }) => row[index]));
    const mark = decimalMarkOf(cells);
    if (mark !== 'ambiguous') return mark ?? '.';
    const doubtful = cells.find(
      (cell) => parseNumber(cell, '.') !== parseNumber(cell, ',') && /\d[.,]\d/.test(`${cell}`),
    );
    if (separator !== ';' && !String(doubtful).includes(',')) return '.';
    throw this.headerFault(
      text(
        `${quoted(doubtful)} may have a decimal mark or a thousands separator.`,
        `无法判断 ${quoted(doubtful)} 中是小数点还是千位分隔符。`,
      ),
      text(
        'Save the table as XLSX, or write one value with another number of decimals.',
        '请将表格另存为 XLSX，或将某个数值写成其他小数位数。',
      ),
    );
  }
}
