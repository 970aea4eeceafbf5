import { strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { TABLE_LIMITS } from '../../../../src/engine/formats/table/limits.ts';
import { readTable } from '../../../../src/engine/formats/table/readTable.ts';
import { refusalTextOf } from '../../../support/refusal.ts';
import { bytesOf, formatted, workbookOf } from '../../../support/seriesFiles.ts';

const rowsOf = async (content: string | Uint8Array, options = {}) =>
  (await readTable(bytesOf(content), options)).sheets[0].rows.filter((row) => row.some((cell) => cell !== ''));
const hex = (digits: string) => Buffer.from(digits, 'hex');

describe('encodings', () => {
  const content = '时间,Größe\n1,2';
  test.each([
    ['UTF-8', Buffer.from(content)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${content}`)],
    ['UTF-16LE with a mark', Buffer.from(`\ufeff${content}`, 'utf16le')],
    ['UTF-16LE', Buffer.from(content, 'utf16le')],
    ['UTF-16BE with a mark', Buffer.from(`\ufeff${content}`, 'utf16le').swap16()],
    ['UTF-16BE', Buffer.from(content, 'utf16le').swap16()],
  ])('%s', async (_, bytes) =>
    expect(await rowsOf(bytes)).toEqual([
      ['时间', 'Größe'],
      ['1', '2'],
    ]),
  );

  test('GBK', async () => expect(await rowsOf(hex('cab1bce42cb8babac9286b5729'))).toEqual([['时间', '负荷(kW)']]));

  test('Windows-1252', async () =>
    expect(await rowsOf(Buffer.from('Gr\xf6\xdfe;Aufl\xf6sungen;\x80/MWh', 'latin1'))).toEqual([
      ['Größe', 'Auflösungen', '€/MWh'],
    ]));

  test('one that is named', async () => {
    expect(await rowsOf(hex('c4e0f2e02c31'), { encoding: 'windows-1251' })).toEqual([['Дата', '1']]);
    expect(await refusalTextOf(rowsOf('a,b', { encoding: 'morse' }))).toMatch(/ask\.encoding/);
  });
});

test.each([
  'a;b\n1,5;x y',
  'a\tb\r1,5\tx y\r',
  'a|b\n1,5|x y',
  'a, b\n"1,5", "x y"',
  'sep=:\na:b\n1,5:x y',
  '"a,""b"""\n"""1,5"",x y"',
  '<html><table><tr><th>a<th>b<tr><td>1,5<td>x<br>y</table>',
])('%j has two columns', async (content) =>
  expect(await rowsOf(content)).toEqual([
    ['a', 'b'],
    ['1,5', 'x y'],
  ]),
);

test('a bar inside a cell is not the separator', async () =>
  expect(await rowsOf('t,Load BZN|BE,v\n1,BZN|BE,2')).toEqual([
    ['t', 'Load BZN|BE', 'v'],
    ['1', 'BZN|BE', '2'],
  ]));

test.each(['xlsx', 'biff8'] as const)('%s keeps numbers, and spells out dates and percentages', async (bookType) => {
  const cells = [
    ' 负荷 & <x> ',
    1.5,
    formatted(43272.25, 'yyyy-mm-dd hh:mm'),
    formatted(0.5, 'h:mm'),
    formatted(0.655, '0.0%'),
    formatted(2, '0.0 "kWh"'),
    true,
  ];
  const { sheets } = await readTable(workbookOf({ 数据: [[], [null, ...cells]] }, { bookType }));
  expect(sheets).toEqual([
    { name: '数据', rows: [[], ['', '负荷 & <x>', 1.5, '2018-06-21T06:00:00', '12:00:00', '65.5%', 2, 'TRUE']] },
  ]);
});

test.each(['biff8', 'biff5', 'xlml'] as const)('%s with more text than one record holds', async (bookType) => {
  const rows = Array.from({ length: 400 }, (_, i) => [
    `${bookType === 'biff5' ? 'a' : 'ö负'[i % 2]} ${'x'.repeat(50)} ${i}`,
    i / 8 - 9,
  ]);
  expect(await rowsOf(workbookOf({ S: rows, hidden: [[1]] }, { bookType, bookSST: bookType === 'biff8' }))).toEqual(
    rows,
  );
});

const xlsxWith = (sheetData: string, more = {}) =>
  zipSync({
    'xl/workbook.xml': strToU8('<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>'),
    'xl/_rels/workbook.xml.rels': strToU8(
      '<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>',
    ),
    'xl/s.xml': strToU8(`<x:worksheet><x:sheetData>${sheetData}</x:sheetData></x:worksheet>`),
    ...more,
  });

test('XLSX as other writers leave it: prefixes, no references, runs, phonetic guides and formulas', async () => {
  const strings = strToU8('<sst><si><r><t>lo</t></r><r><t>ad</t></r><rPh><t>guide</t></rPh></si></sst>');
  const row =
    '<x:row><x:c t="s"><x:v>0</x:v></x:c><x:c t="inlineStr"><x:is><x:t>p_x0076_</x:t></x:is></x:c><x:c/><x:c><x:f>1+2</x:f><x:v>3</x:v></x:c></x:row>';
  expect(await rowsOf(xlsxWith(row, { 'xl/sharedStrings.xml': strings }))).toEqual([['load', 'pv', '', 3]]);
});

describe('refusals', () => {
  /** Rewrites the size that the zip's directory declares for its last part. */
  function declaring(bytes: number, zip: Uint8Array) {
    const edited = Buffer.from(zip);
    edited.writeUInt32LE(bytes, edited.lastIndexOf(hex('504b0102')) + 24);
    return edited;
  }

  function circularXls() {
    const bytes = workbookOf({ S: [['a', 1]] }, { bookType: 'biff8' });
    const [tableAt, directory] = [512 * (bytes.readUInt32LE(76) + 1), bytes.readUInt32LE(48)];
    bytes.writeUInt32LE(directory, tableAt + 4 * directory);
    return bytes;
  }

  test.each<[string, () => string | Uint8Array, RegExp]>([
    ['an XLS file whose sectors form a circle', circularXls, /damaged/],
    ['nothing', () => ' \n', /empty/],
    ['a picture', () => hex('89504e470d0a1a0a0000000d49484452'), /notTable/],
    ['JSON', () => '{"format": 1}', /notTable/],
    ['half a workbook', () => xlsxWith('').subarray(0, 200), /damaged/],
    ['another kind of zip', () => zipSync({ 'a.txt': strToU8('a') }), /damaged/],
    ['too many bytes', () => new Uint8Array(TABLE_LIMITS.bytes + 1), /tooLarge.*64 MB/],
    ['too many columns', () => ','.repeat(TABLE_LIMITS.columns), /tooLarge.*columns/],
    ['a cell far down', () => xlsxWith('<row r="999999999"><c><v>1</v></c></row>'), /tooLarge.*rows/],
    ['a cell far across', () => xlsxWith('<row><c r="ZZZZZZ1"><v>1</v></c></row>'), /tooLarge.*columns/],
    ['deep nesting', () => xlsxWith('<a>'.repeat(100)), /tooLarge.*nested/],
    [
      'a workbook that inflates past the limit',
      () => declaring(TABLE_LIMITS.inflatedBytes, xlsxWith('')),
      /tooLarge.*inflates/,
    ],
    [
      'a workbook that inflates past what it declares',
      () => declaring(100, xlsxWith('<row/>'.repeat(10_000))),
      /damaged/,
    ],
  ])('%s', async (_, content, expected) => expect(await refusalTextOf(rowsOf(content()))).toMatch(expected));
});
