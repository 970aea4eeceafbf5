import { text, type Text } from '../../common/text.ts';
import { isBlank, rowPlace, shown, type Cell, type Sheet } from '../table/table.ts';
import { headerOf, radixIn, type Header } from './headings.ts';

export interface Row {
  place: Text;
  cells: Cell[];
}

/** A header and the rows under it. A sheet may hold several, such as states above measurements. */
export interface Section extends Header {
  header: Row;
  rows: Row[];
}

function placeOf(sheet: string, index: number): Text {
  const row = rowPlace(index);
  return sheet ? text(`sheet "${shown(sheet)}", ${row.en}`, `工作表“${shown(sheet)}”${row.zh}`) : row;
}

export function sectionsOf({ name, rows }: Sheet): Section[] {
  const sections: Section[] = [];
  for (const [index, cells] of rows.entries()) {
    if (cells.every(isBlank)) continue;
    const row = { place: placeOf(name, index), cells };
    const section = sections.at(-1);
    const address = section && cells[section.columns.address];
    const hasAddress = typeof address === 'number' || /^\d[\da-fhx]*$/i.test(address ?? '');
    const header = hasAddress ? undefined : headerOf(cells, rows[index + 1]);
    if (header) sections.push({ ...header, header: row, rows: [] });
    else if (section?.rows.length || !radixIn(address)) section?.rows.push(row);
  }
  return sections;
}
