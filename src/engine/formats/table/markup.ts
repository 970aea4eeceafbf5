import { Parser } from 'htmlparser2';
import { checkLimit, Tally } from './limits.ts';
import type { Cell, Sheet } from './table.ts';

/** The tables of the HTML, or Excel 2003 XML, that many systems save with the ending .xls. */
export function readMarkup(content: string): Sheet[] {
  const sheets: Sheet[] = [];
  const tally = new Tally();
  let [name, depth] = ['', 0];
  let row: Cell[] = [];
  let cell: { text: string; type?: string; span: number } | undefined;

  function padRow(length: number): void {
    checkLimit('columns', length || 0);
    while (row.length < length) row.push('');
  }

  function open(tag: string, attributes: Record<string, string | undefined>): void {
    checkLimit('nesting', ++depth);
    const before = Number(attributes['ss:index']) - 1;
    if (tag === 'worksheet') name = attributes['ss:name'] ?? '';
    if (tag === 'table') checkLimit('sheets', sheets.push({ name: name || `Table ${sheets.length + 1}`, rows: [] }));
    if (tag === 'tr' || tag === 'row') {
      const rows = sheets.at(-1)?.rows ?? [];
      tally.add(Math.max(0, before - rows.length) || 0, 0);
      while (rows.length < before) rows.push([]);
      rows.push((row = []));
    } else if (tag === 'td' || tag === 'th' || tag === 'cell') {
      padRow(before);
      cell = { text: '', span: Number(attributes.colspan ?? 1) + Number(attributes['ss:mergeacross'] ?? 0) };
    } else if (cell && tag === 'data') cell.type = attributes['ss:type'];
    else if (cell && tag === 'br') cell.text += ' ';
  }

  function close(tag: string): void {
    depth--;
    if (tag === 'tr' || tag === 'row') tally.add(1, row.length);
    if (!cell || !['td', 'th', 'cell', 'data'].includes(tag)) return;
    const text = cell.text.trim();
    const isNumber = cell.type === 'Number' && text !== '' && Number.isFinite(Number(text));
    row.push(
      isNumber
        ? Number(text)
        : cell.type === 'DateTime'
          ? text.replace(/^1899-12-3[01]T|(T00:00:00)?\.000$/g, '')
          : text,
    );
    padRow(row.length + cell.span - 1);
    cell = undefined;
  }

  const local = (tag: string): string => tag.replace(/^ss:/, '');
  new Parser(
    {
      onopentag: (tag, attributes) => open(local(tag), attributes),
      ontext: (text) => cell && (cell.text += text),
      onclosetag: (tag) => close(local(tag)),
    },
    { xmlMode: /<(ss:)?Workbook\b/.test(content.slice(0, 4096)), lowerCaseTags: true, lowerCaseAttributeNames: true },
  ).end(content);
  return sheets;
}
